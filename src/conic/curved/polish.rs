//! One step of Newton's method from a confirmed optimum.
//!
//! Along a curved edge the objective is flat, so an interior point whose objective has ten digits has only five itself.
//! With each such edge replaced by its tangent, and its curvature put into the objective, the point gets all ten.

use super::attempt::Attempt;
use super::frame::Frame;
use super::{FINE, Problem, Solution};
use crate::check::Multipliers;
use crate::conic::clarabel::{self, Pace};
use crate::linalg::small::{dot, norm};
use crate::lp::Status;
use crate::model::{Curve, CurvedRow, Interval, LinearProgram};

/// In the frame's units, a cone whose weight is less than this does not hold the point back, and a norm of less has no
/// one tangent.
const NEGLIGIBLE: f64 = 1e-4;
/// The step is kept if its gap is no wider than before, or than this share of the objective's unit.
const NARROW_GAP: f64 = 1e-8;

pub(super) fn polished(problem: &Problem, solution: Solution) -> Solution {
    let frame = Frame::around(problem, &solution.values);
    let Some(stepped) = step(problem, &frame, &solution).map(|found| problem.judged(found, &frame)) else {
        return solution;
    };
    let gap = |solution: &Solution| problem.program.objective(&solution.values) - solution.bound;
    let is_as_good =
        stepped.status == Status::Optimal && gap(&stepped) <= gap(&solution).max(NARROW_GAP * frame.units.objective);
    if is_as_good { Solution { iterations: solution.iterations + stepped.iterations, ..stepped } } else { solution }
}

/// `None` if no edge is curved there.
fn step(problem: &Problem, frame: &Frame, solution: &Solution) -> Option<Attempt> {
    let (mut program, cones) = frame.applied(problem);
    let (width, height) = (program.column_count(), program.row_count());
    let (mut squares, mut kept, mut tangents) = (Vec::new(), Vec::new(), Vec::new());
    for (index, cone) in cones.iter().enumerate() {
        let weight = solution.cone_duals[index][0] * frame.units.of_entry(index, cone, 0) / frame.units.objective;
        let tangent = add_tangent(&mut program, &mut squares, cone, weight);
        kept.extend(tangent.is_none().then(|| cone.homogeneous()));
        tangents.push(tangent);
    }
    (kept.len() < cones.len()).then_some(())?;

    let found = clarabel::minimize(&program, &squares, &kept, Pace::to(FINE), problem.budget)?;
    (found.status == Status::Optimal).then_some(())?;
    let values = found.values[..width].to_vec();
    let mut of_kept = found.cone_duals.into_iter();
    let weights = |(cone, tangent): (&CurvedRow, Option<usize>)| match tangent {
        Some(row) => {
            let inner: Vec<f64> = cone.entries[1..].iter().map(|entry| entry.at(&values)).collect();
            let slopes = gradient(cone.curve, &inner).into_iter().map(|slope| -slope);
            Some([1.0].into_iter().chain(slopes).map(|weight| found.duals[row] * weight).collect())
        }
        None => Some(cone.weights_from_homogeneous(of_kept.next()?)),
    };
    let multipliers = Multipliers {
        rows: found.duals[..height].to_vec(),
        cones: cones.iter().zip(tangents).map(weights).collect::<Option<_>>()?,
    };
    let attempt = Attempt {
        status: found.status,
        is_accurate: found.is_accurate,
        values,
        multipliers,
        iterations: found.iterations,
    };
    Some(attempt.out_of(frame, &cones))
}

/// Of the sum of squares or the norm of the `inner` entries.
fn gradient(curve: Curve, inner: &[f64]) -> Vec<f64> {
    let factor = if curve == Curve::Square { 2.0 } else { 1.0 / norm(inner) };
    inner.iter().map(|entry| factor * entry).collect()
}

/// Adds the row of the cone's tangent at the origin, and to `squares` its curvature times `weight`.
fn add_tangent(
    program: &mut LinearProgram,
    squares: &mut Vec<(usize, f64)>,
    cone: &CurvedRow,
    weight: f64,
) -> Option<usize> {
    let (outer, entries) = cone.entries.split_first().filter(|_| weight > NEGLIGIBLE)?;
    let inner: Vec<f64> = entries.iter().map(|entry| entry.constant).collect();
    let (height, curvature) = match cone.curve {
        Curve::Square => (dot(&inner, &inner), weight),
        Curve::Norm if norm(&inner) > NEGLIGIBLE => (norm(&inner), 0.5 * weight / norm(&inner)),
        _ => return None,
    };

    let slopes = gradient(cone.curve, &inner);
    let mut slack = outer.clone();
    for (entry, &slope) in entries.iter().zip(&slopes) {
        slack = slack.plus(entry, -slope);
        // A norm does not bend along its own direction, in which it grows as the outer entry does.
        let bend = entry.clone().plus(outer, if cone.curve == Curve::Norm { -slope } else { 0.0 });
        let root = program.add_column(0.0, Interval::FREE);
        program.add_row(bend.with(root, -1.0).collected().slopes, Interval::point(0.0));
        squares.push((root, curvature));
    }
    Some(program.add_row(slack.collected().slopes, Interval::at_least(height - outer.constant)))
}
