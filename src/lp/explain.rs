//! What lies behind a status: the conflict, its repair, other optima, and both sides of a degenerate dual.

use super::{Budget, Place, Settings, Simplex, Status};
use crate::check::{Checker, Precision, Sum};
use crate::linalg::small;
use crate::model::{Interval, LinearProgram, Sense, Side};

/// Values are the same within this share of their size plus their variable's unit.
const SAME_VALUE: f64 = 1e-10;
/// Prices are the same within this share of their size plus their variable's unit of price.
const SAME_PRICE: f64 = 1e-10;
/// A confirmed solve leaves at most this share of that unit in a price that is 0.
const PRICE_NOISE: f64 = 1e-13;
/// A row is implied if the others let it pass its limit by at most this share of its terms.
const IMPLIED: f64 = 1e-11;

/// One limit in a conflict. Written as `… ≤ …`, multiplied by their weights and added, they give `0 ≤` a negative.
#[derive(Clone, Debug, PartialEq)]
pub struct Cause<Weight> {
    pub variable: usize,
    pub side: Side,
    pub weight: Weight,
}

/// An irreducible conflict, for a `simplex` that has found its program infeasible. It is left at the basis that shows it.
///
/// The dual method stops on one row of the tableau, which gives a basic variable in terms of independent nonbasic
/// ones. Without any one of their bounds it could reach its own, so no filtering is needed.
pub fn conflict(simplex: &mut Simplex, budget: Budget) -> Option<Vec<Cause<f64>>> {
    let count = simplex.basis().0.len();
    if let Some(variable) = (0..count).find(|&variable| simplex.interval_of(variable).width() < 0.0) {
        return Some(Side::BOTH.map(|side| Cause { variable, side, weight: 1.0 }).into());
    }
    if simplex.infeasible_variable().is_none() {
        let program = LinearProgram { costs: vec![0.0; simplex.program().column_count()], ..simplex.program().clone() };
        let mut dual = Simplex::in_any_units(program, Settings::with_tolerance(simplex.settings().tolerance));
        dual.restore(&simplex.basis());
        (dual.solve_confirmed(budget) == Status::Infeasible).then_some(())?;
        *simplex = dual;
    }
    let variable = simplex.infeasible_variable()?;
    let side = if simplex.value_of(variable) < simplex.interval_of(variable).low { Side::Low } else { Side::High };
    let cause = |(other, rate): (usize, f64)| Cause {
        variable: other,
        side: if rate > 0.0 { side.opposite() } else { side },
        weight: rate.abs(),
    };
    let mut causes: Vec<_> = simplex.tableau_row(variable).into_iter().map(cause).collect();
    // Entries that the method took for 0 may point at a missing bound.
    causes.retain(|cause| simplex.interval_of(cause.variable).end(cause.side).is_finite());
    causes.push(Cause { variable, side, weight: 1.0 });
    is_contradiction(simplex.program(), &causes).then_some(causes)
}

fn is_contradiction(program: &LinearProgram, causes: &[Cause<f64>]) -> bool {
    let mut multipliers = vec![0.0; program.row_count()];
    for cause in causes {
        if let Some(row) = cause.variable.checked_sub(program.column_count()) {
            multipliers[row] -= cause.side.infinity().signum() * cause.weight;
        }
    }
    Checker::new(program, Precision::VERTEX).infeasibility(&multipliers).is_ok()
}

/// Whether the price of `variable` at an optimum is 0, as far as floating point can tell.
pub fn is_tied(optimal: &Simplex, variable: usize) -> bool {
    optimal.reduced_cost_of(variable).abs() <= SAME_PRICE * optimal.price_unit_of(variable)
}

/// Whether `value` is not the one that `variable` has in `optimal`.
pub fn differs(optimal: &Simplex, variable: usize, value: f64) -> bool {
    (value - optimal.value_of(variable)).abs() > SAME_VALUE * (value.abs() + optimal.unit_of(variable))
}

/// The program that minimises the total move of `program`'s limits, and the row and side of each column added.
pub fn elastic(program: &LinearProgram) -> (LinearProgram, Vec<(usize, Side)>) {
    let costs = vec![0.0; program.column_count()];
    let mut elastic =
        LinearProgram { sense: Sense::Minimize, costs, bounds: program.bounds.clone(), ..LinearProgram::default() };
    let mut moves = Vec::new();
    for (row, (entries, &limits)) in program.rows.lines().zip(&program.limits).enumerate() {
        let mut entries: Vec<(usize, f64)> = entries.iter().collect();
        for side in Side::BOTH.into_iter().filter(|&side| limits.end(side).is_finite()) {
            entries.push((elastic.add_column(1.0, Interval::NONNEGATIVE), -side.infinity().signum()));
            moves.push((row, side));
        }
        elastic.add_row(entries, limits);
    }
    (elastic, moves)
}

/// Another optimal point, or `Some(None)` if the optimum is unique. `is_tied` tells a reduced cost of 0.
pub fn other_optimum(optimal: &Simplex, is_tied: impl Fn(usize) -> bool, budget: Budget) -> Option<Option<Vec<f64>>> {
    let (program, values) = (optimal.program(), optimal.values());
    let movable = (0..values.len() + program.row_count())
        .filter(|&variable| optimal.place_of(variable) != Place::Basic && !optimal.interval_of(variable).is_point());
    let (tied, held): (Vec<usize>, Vec<usize>) = movable.partition(|&variable| is_tied(variable));
    if tied.is_empty() {
        return Some(None);
    }
    let mut face = optimal.clone();
    held.iter().for_each(|&variable| face.set_interval(variable, Interval::point(optimal.value_of(variable))));
    let has_free = tied.iter().any(|&variable| optimal.place_of(variable) == Place::Free);
    for free_way in [1.0, -1.0].into_iter().take(1 + usize::from(has_free)) {
        // Random weights keep two moves from cancelling.
        let (mut costs, mut random) = (vec![0.0; values.len()], fastrand::Rng::with_seed(7));
        for &variable in &tied {
            let way = optimal.place_of(variable).side().map_or(free_way, |side| side.infinity().signum());
            let weight = program.sense.sign() * way * (1.0 + random.f64()) / optimal.unit_of(variable);
            match variable.checked_sub(values.len()) {
                Some(row) => program.rows.line(row).add_to(&mut costs, weight),
                None => costs[variable] += weight,
            }
        }
        face.set_costs(&costs);
        let other = match face.solve_confirmed(budget) {
            Status::Optimal => face.values(),
            Status::Unbounded => along_ray(&face),
            _ => return None,
        };
        if other.iter().enumerate().any(|(column, &value)| differs(optimal, column, value)) {
            return Some(Some(other));
        }
    }
    Some(None)
}

/// A point on the ray of an unbounded program: one unit along it, or as far as it takes to show beside large values.
fn along_ray(unbounded: &Simplex) -> Vec<f64> {
    let (start, ray) = (unbounded.values(), unbounded.ray());
    let moving = start.iter().zip(ray).enumerate().filter(|(_, (_, step))| **step != 0.0);
    let visible = moving.map(|(column, (value, step))| 1e-3 * (value.abs() + unbounded.unit_of(column)) / step.abs());
    let length = visible.fold(f64::INFINITY, f64::min).max(1.0 / small::largest_magnitude(ray));
    small::combine(&start, &[ray.to_vec()], &[length])
}

/// For each row whose dual holds on one side only, the objective's slope as its limit falls and as it rises.
/// A slope is infinite if that move leaves no feasible point.
/// `exact` are the columns' values as a proof gave them, or empty.
pub fn one_sided_duals(
    optimal: &Simplex,
    ranges: &[Interval],
    exact: &[f64],
    budget: Budget,
) -> Vec<(usize, [f64; 2])> {
    let (width, sign) = (optimal.program().column_count(), optimal.program().sense.sign());
    let touches = |variable: usize, end: f64| match exact.get(variable) {
        Some(&value) => value == end,
        None => end.is_finite() && !differs(optimal, variable, end),
    };
    // Only the limits that the solution touches matter for a small move.
    let local =
        |variable: usize| {
            Interval::from(Side::BOTH.map(|side| {
                if touches(variable, optimal.interval_of(variable).end(side)) { 0.0 } else { side.infinity() }
            }))
        };
    let mut cone = None;
    let mut found = Vec::new();
    for (row, range) in ranges.iter().enumerate().filter(|&(row, _)| local(width + row) != Interval::FREE) {
        let (variable, dual) = (width + row, optimal.reduced_cost_of(width + row));
        let slopes = Side::BOTH.map(|side| {
            if !touches(variable, range.end(side)) {
                return Some(dual);
            }
            let cone = cone.get_or_insert_with(|| {
                let mut cone = optimal.clone();
                (0..width + ranges.len()).for_each(|variable| cone.set_interval(variable, local(variable)));
                cone.set_offset(0.0);
                cone
            });
            let step = side.infinity().signum() * optimal.unit_of(variable);
            cone.set_interval(variable, local(variable).shifted(step));
            let status = cone.solve_confirmed(budget);
            cone.set_interval(variable, local(variable));
            match status {
                Status::Optimal => Some(cone.net_objective() / step),
                Status::Infeasible => Some(step * sign * f64::INFINITY),
                _ => None,
            }
        });
        if let [Some(down), Some(up)] = slopes
            && (down - up).abs() > SAME_PRICE * dual.abs() + PRICE_NOISE * optimal.price_unit_of(variable)
        {
            found.push((row, [down, up]));
        }
    }
    found
}

/// For each row, whether the rest imply it. Those marked can all go together; of two equal rows it is the later.
/// None is marked in an infeasible program, or once the budget is spent.
pub fn redundant_rows(program: &LinearProgram, budget: Budget) -> Vec<bool> {
    let mut redundant = vec![false; program.row_count()];
    let mut simplex = Simplex::in_any_units(
        LinearProgram { sense: Sense::Maximize, offset: 0.0, ..program.clone() },
        Settings::default(),
    );
    simplex.set_costs(&[]);
    if simplex.solve_confirmed(budget) != Status::Optimal {
        return redundant;
    }
    for (row, &limits) in program.limits.iter().enumerate().rev().filter(|row| *row.1 != Interval::FREE) {
        simplex.set_limits(row, Interval::FREE);
        let mut is_implied = |sign: f64, limit: f64| {
            simplex.set_costs(&[]);
            program.rows.line(row).iter().for_each(|(column, entry)| simplex.set_cost(column, sign * entry));
            if limit.is_infinite() {
                return true;
            }
            let is_solved = simplex.solve_confirmed(budget) == Status::Optimal;
            let terms = program.rows.line(row).iter().map(|(column, entry)| entry * simplex.value_of(column));
            is_solved && simplex.objective() <= limit + IMPLIED * Sum::of(terms).size
        };
        redundant[row] = is_implied(1.0, limits.high) && is_implied(-1.0, -limits.low);
        if !redundant[row] {
            simplex.set_limits(row, limits);
        }
    }
    redundant
}
