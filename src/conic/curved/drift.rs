//! Notices a best point that only ever moves further out: solved within growing boxes, it keeps to their edge.

use super::frame::{moved, point_near_cones};
use super::{FINE, Problem, Solution};
use crate::lp::Status;
use crate::model::{Curve, Interval};

/// The boxes' radii, in balanced units. A confirmed point inside the second is taken to be where the model puts it.
const RADII: [f64; 3] = [30.0, 300.0, 3000.0];
/// A second look before a far point passes, since the method is least sure in the largest box.
const SMALLER_RADII: [f64; 3] = [8.0, 80.0, 800.0];
/// A point within this share of a box's radius from its edge is held back by it.
const AT_EDGE: f64 = 1e-2;
/// A gain below this share of the objective's unit is the solver's noise.
const LEAST_GAIN: f64 = 1e-7;
/// Gains that shrink to less than this share from one box to the next add up to a finite amount.
const DWINDLING: f64 = 0.9;
/// Gains that grow by more than this factor are no flat slope that a method could take for an optimum. If it has
/// confirmed one, that only lies far out.
const STEEPENING: f64 = 2.0;
/// So does one whose bound stays this share of the way from the limit to the largest box's value.
const SHORT_OF_LIMIT: f64 = 0.5;

/// How the point runs off while the objective improves.
#[derive(Clone, Debug, PartialEq)]
pub enum Drift {
    /// Without limit, along this ray.
    Ray(Vec<f64>),
    /// Without limit, along a curve on which these columns grow.
    Curve(Vec<usize>),
    /// As far as was tried, while these columns grow. The minimised objective seems to approach `limit`, which may be
    /// infinite.
    Seen { growing: Vec<usize>, limit: f64 },
}

/// `solution`, unless it is only as far as the method followed a drift. How far that is, is measured from the cones if
/// the problem `is_small`.
pub(super) fn examined(problem: &Problem, solution: Solution, is_small: bool) -> Solution {
    // With sums of squares only, a limit on the objective is always attained.
    let may_drift = problem.cones.iter().any(|cone| cone.curve != Curve::Square);
    if !may_drift || !matches!(solution.status, Status::Optimal | Status::Stalled) {
        return solution;
    }
    let origin = if is_small { point_near_cones(problem) } else { vec![0.0; solution.values.len()] };
    let (program, cones) = moved(problem, &origin);
    let centred = Problem::new(&program, &cones, problem.budget);

    let steps: Vec<f64> = solution.values.iter().zip(&origin).map(|(value, origin)| value - origin).collect();
    let bound = (solution.status == Status::Optimal).then_some(solution.bound);
    let is_suspect = bound.is_none() || centred.checker.length(&steps) > RADII[1];
    let mut boxes = [RADII, SMALLER_RADII].into_iter().take(if bound.is_some() { 2 } else { 1 });
    match is_suspect.then(|| boxes.find_map(|radii| follow(&centred, radii, bound))).flatten() {
        Some(drift) => Solution { status: Status::Stalled, drift: Some(drift), ..solution },
        None => solution,
    }
}

/// `bound` is that of a confirmed optimum.
fn follow(problem: &Problem, radii: [f64; 3], bound: Option<f64>) -> Option<Drift> {
    let units = problem.checker.units();
    let within = |radius: f64| {
        let mut boxed = problem.program.clone();
        for (bounds, unit) in boxed.bounds.iter_mut().zip(&units.columns) {
            let centre = bounds.nearest(0.0);
            let limited = |end: f64, sign: f64| if end.is_finite() { end } else { centre + sign * radius * unit };
            *bounds = Interval::new(limited(bounds.low, -1.0), limited(bounds.high, 1.0));
        }
        let solution = Problem::new(&boxed, problem.cones, problem.budget).solve(FINE, 0);
        (solution.status == Status::Optimal).then_some(solution)
    };
    let found = [within(radii[0])?, within(radii[1])?, within(radii[2])?];
    let step: Vec<f64> = found[2].values.iter().zip(&found[1].values).map(|(far, near)| far - near).collect();

    let values = found.each_ref().map(|solution| solution.bound);
    let gains = [values[0] - values[1], values[1] - values[2]];
    // So far out the objective is flat, and the method may stop short of the edge while its bound has not.
    let is_short = problem.program.objective(&found[2].values) - values[2] > AT_EDGE * gains[1];
    let least_step = if is_short { radii[1] } else { (1.0 - AT_EDGE) * (radii[2] - radii[1]) };
    let is_held_back = problem.checker.length(&step) >= least_step;
    if !is_held_back
        || gains.iter().any(|gain| *gain <= LEAST_GAIN * units.objective)
        || is_blocked(problem, &step, radii[2])
    {
        return None;
    }
    let decay = gains[1] / gains[0];
    let limit = if decay < DWINDLING { values[2] - gains[1] * decay / (1.0 - decay) } else { f64::NEG_INFINITY };
    if bound.is_some_and(|bound| decay > STEEPENING || bound - limit > SHORT_OF_LIMIT * (values[2] - limit)) {
        return None;
    }
    // A limit that is small against the last gain cannot be told from 0.
    let limit = if limit.abs() < 0.1 * gains[1] { 0.0 } else { limit };
    let grows = |&column: &usize| step[column].abs() > AT_EDGE * radii[2] * units.columns[column];
    Some(Drift::Seen { growing: (0..step.len()).filter(grows).collect(), limit })
}

/// Whether a row or a bound further out would stop the drift along `step`.
fn is_blocked(Problem { program, checker, .. }: &Problem, step: &[f64], radius: f64) -> bool {
    let slack: Vec<f64> = checker.units().columns.iter().map(|unit| AT_EDGE * radius * unit).collect();
    let of_columns = step.iter().copied().zip(slack.iter().copied());
    let of_rows = program
        .rows
        .lines()
        .map(|row| (row.dot(step), row.iter().map(|(column, entry)| entry.abs() * slack[column]).sum()));
    let intervals = program.bounds.iter().chain(&program.limits);
    of_columns
        .chain(of_rows)
        .zip(intervals)
        .any(|((change, slack), interval)| interval.recession().excess(change) > slack)
}
