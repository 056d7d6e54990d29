//! A program in whole numbers, as it was typed: minimise `costs · x` with `[A −I] x = 0` and `x` within bounds.

use crate::linalg::rational::Column;
use crate::lp::Place;
use crate::model::{LinearProgram, Side, Target, Typed};
use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};

/// The least and the greatest value, where there is one.
pub type Ends = [Option<Relaxed>; 2];

pub struct ExactProgram {
    /// By variable, with each row multiplied through by its denominators.
    pub columns: Vec<Column>,
    pub costs: Vec<IBig>,
    /// What the costs were multiplied by; negative for a maximisation.
    pub cost_scale: IBig,
    pub offset: RBig,
    /// By variable.
    pub ends: Vec<Ends>,
    pub(super) height: usize,
}

/// The fractions times their least common denominator, and that denominator.
pub fn whole(fractions: &[RBig]) -> (Vec<IBig>, UBig) {
    if fractions.iter().all(RBig::is_int) {
        return (fractions.iter().map(|fraction| fraction.numerator().clone()).collect(), UBig::ONE);
    }
    let common = fractions.iter().filter(|fraction| !fraction.is_int()).fold(UBig::ONE, |common, fraction| {
        let divisor = (&common).gcd(fraction.denominator());
        common / divisor * fraction.denominator()
    });
    (fractions.iter().map(|fraction| fraction.numerator() * (&common / fraction.denominator())).collect(), common)
}

impl ExactProgram {
    pub fn new(program: &LinearProgram, typed: &Typed) -> Self {
        let (width, height) = (program.column_count(), program.row_count());
        let exact = |target: Target, value: f64| typed.at(target, value).fraction();
        let mut columns = vec![Column::new(); width + height];
        for (row, entries) in program.rows.lines().enumerate() {
            let fractions: Vec<RBig> =
                entries.iter().map(|(column, entry)| exact(Target::Entry { row, column }, entry)).collect();
            let (numerators, scale) = whole(&fractions);
            entries.iter().zip(numerators).for_each(|((column, _), entry)| columns[column].push((row, entry)));
            columns[width + row].push((row, -IBig::from(scale)));
        }
        let costs: Vec<RBig> =
            program.costs.iter().enumerate().map(|(column, &cost)| exact(Target::Cost(column), cost)).collect();
        let ((costs, scale), sign) = (whole(&costs), program.sense.sign() as i8);
        let ends = |(variable, interval): (usize, &crate::model::Interval)| {
            Side::BOTH.map(|side| {
                let target =
                    variable.checked_sub(width).map_or(Target::Bound(variable, side), |row| Target::Limit(row, side));
                Some(interval.end(side)).filter(|end| end.is_finite()).map(|end| exact(target, end).relax())
            })
        };
        Self {
            columns,
            costs: costs.into_iter().map(|cost| cost * sign).chain(vec![IBig::ZERO; height]).collect(),
            cost_scale: IBig::from(scale) * sign,
            offset: exact(Target::Offset, program.offset),
            height,
            ends: program.bounds.iter().chain(&program.limits).enumerate().map(ends).collect(),
        }
    }

    pub fn end(&self, variable: usize, side: Side) -> Option<&Relaxed> {
        self.ends[variable][side as usize].as_ref()
    }

    /// Keeps `variable` within `ends` as well as its own.
    pub fn narrow(&mut self, variable: usize, [low, high]: &Ends) {
        let [own_low, own_high] = &mut self.ends[variable];
        *own_low = own_low.take().into_iter().chain(low.clone()).max();
        *own_high = own_high.take().into_iter().chain(high.clone()).min();
    }

    /// Makes it the minimisation of `costs`, one for each column, with the same offset.
    pub fn set_costs(&mut self, costs: &[RBig]) {
        let (whole_costs, scale) = whole(costs);
        self.costs = whole_costs;
        self.costs.resize(self.columns.len(), IBig::ZERO);
        self.cost_scale = scale.into();
    }

    pub fn has_no_costs(&self) -> bool {
        self.costs.iter().all(IBig::is_zero)
    }

    /// The bound that `value` is beyond, if any.
    pub fn breach(&self, variable: usize, value: &Relaxed) -> Option<Side> {
        let is_beyond = |side: &Side| {
            self.end(variable, *side).is_some_and(|end| if *side == Side::Low { value < end } else { value > end })
        };
        Side::BOTH.into_iter().find(is_beyond)
    }

    /// Whether a nonbasic variable at `place` may move towards `side`.
    pub fn can_move(&self, variable: usize, place: Place, side: Side) -> bool {
        let [low, high] = &self.ends[variable];
        place != Place::Basic && place != Place::at(side) && (low.is_none() || low != high)
    }
}
