//! What lies behind a status: the conflict, its repair, other optima, and both sides of a degenerate dual.

use super::{Budget, Place, Settings, Simplex, Status};
use crate::linalg::small;
use crate::model::{Interval, LinearProgram, Sense, Side};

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
        let mut dual = Simplex::new(program, Settings::with_tolerance(simplex.settings().tolerance));
        dual.restore(&simplex.basis());
        (dual.solve(budget) == Status::Infeasible).then_some(())?;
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
    Some(causes)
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
            let weight = program.sense.sign() * way * (1.0 + random.f64());
            match variable.checked_sub(values.len()) {
                Some(row) => program.rows.line(row).add_to(&mut costs, weight),
                None => costs[variable] += weight,
            }
        }
        face.set_costs(&costs);
        let other = match face.solve(budget) {
            Status::Optimal => face.values(),
            Status::Unbounded => {
                small::combine(&face.values(), &[face.ray().to_vec()], &[1.0 / small::largest_magnitude(face.ray())])
            }
            _ => return None,
        };
        if other.iter().zip(&values).any(|(other, value)| (other - value).abs() > 1e-6 * (1.0 + value.abs())) {
            return Some(Some(other));
        }
    }
    Some(None)
}

/// For each row whose dual holds on one side only, the objective's slope as its limit falls and as it rises.
/// A slope is infinite if that move leaves no feasible point.
pub fn one_sided_duals(optimal: &Simplex, ranges: &[Interval], budget: Budget) -> Vec<(usize, [f64; 2])> {
    let (width, sign) = (optimal.program().column_count(), optimal.program().sense.sign());
    let touches = |variable: usize, end: f64| {
        (optimal.value_of(variable) - end).abs() <= 1e-10 * (1.0 + end.abs()) && end.is_finite()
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
            let step = side.infinity().signum();
            cone.set_interval(variable, local(variable).shifted(step));
            let status = cone.solve(budget);
            cone.set_interval(variable, local(variable));
            match status {
                Status::Optimal => Some(step * cone.objective()),
                Status::Infeasible => Some(step * sign * f64::INFINITY),
                _ => None,
            }
        });
        if let [Some(down), Some(up)] = slopes
            && (down - up).abs() > 1e-9 * (1.0 + dual.abs())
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
    let mut simplex =
        Simplex::new(LinearProgram { sense: Sense::Maximize, offset: 0.0, ..program.clone() }, Settings::default());
    simplex.set_costs(&[]);
    if simplex.solve(budget) != Status::Optimal {
        return redundant;
    }
    for (row, &limits) in program.limits.iter().enumerate().rev().filter(|row| *row.1 != Interval::FREE) {
        simplex.set_limits(row, Interval::FREE);
        let mut is_implied = |sign: f64, limit: f64| {
            simplex.set_costs(&[]);
            program.rows.line(row).iter().for_each(|(column, entry)| simplex.set_cost(column, sign * entry));
            let size: f64 = program.rows.line(row).iter().map(|entry| entry.1.abs()).sum();
            limit.is_infinite()
                || (simplex.solve(budget) == Status::Optimal
                    && simplex.objective() <= limit + 1e-11 * (limit.abs() + size))
        };
        redundant[row] = is_implied(1.0, limits.high) && is_implied(-1.0, -limits.low);
        if !redundant[row] {
            simplex.set_limits(row, limits);
        }
    }
    redundant
}
