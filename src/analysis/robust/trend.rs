//! Terms that push the value one way only, and so have their extreme at an end of their range.

use super::domain::Domain;
use crate::analysis::parametric::{Family, Slopes};
use crate::model::{LinearProgram, Side};

/// Adds up products, well enough for the sum's sign to be right.
pub type Adder = fn(&[(f64, f64)]) -> f64;

/// Each term that moves a cost, is tied to no other, and has an end at which the value is lowest.
pub fn favourable_ends(family: &Family, domain: &Domain, add_up: Adder) -> Vec<(usize, Side)> {
    let mut is_tied = vec![false; family.terms.len()];
    domain.groups().flatten().for_each(|term| is_tied[term] = true);
    let favourable = |term: usize| {
        let side =
            Side::BOTH.into_iter().find(|&side| is_lowest_at(side, &family.program, &family.terms[term], add_up))?;
        Some((term, side))
    };
    family.cost_terms().into_iter().filter(|&term| !is_tied[term]).filter_map(favourable).collect()
}

/// Whether moving the term towards `side` loosens every row that it shifts and raises the objective at no point.
fn is_lowest_at(side: Side, program: &LinearProgram, slopes: &Slopes, add_up: Adder) -> bool {
    let way = side.infinity().signum();
    let end_towards = |rate: f64| if way * rate > 0.0 { Side::High } else { Side::Low };
    let loosens = |&(row, rate): &(usize, f64)| program.limits[row].end(end_towards(rate).opposite()).is_infinite();

    let worst = slopes.costs.iter().map(|&(column, rate)| (rate, program.bounds[column].end(end_towards(rate))));
    let products: Vec<(f64, f64)> = worst.filter(|&(rate, _)| rate != 0.0).chain([(slopes.offset, 1.0)]).collect();
    slopes.shifts.iter().all(loosens)
        && products.iter().all(|(_, end)| end.is_finite())
        && way * add_up(&products) <= 0.0
}
