//! A model with squares and cones, in its own sense and units.
//!
//! Clarabel solves it in a frame where its numbers are near 1, and the checker holds the answer against the model. If
//! that fails, or the answer turns out to hang on far finer differences, the frame moves there and it is solved again.

mod attempt;
mod drift;
mod frame;
mod polish;
mod recession;

pub use drift::Drift;

use super::clarabel::Pace;
use crate::check::{CurvedChecker, Doubt};
use crate::linalg::small::scaled;
use crate::lp::{Budget, Status};
use crate::model::{CurvedRow, LinearProgram, Sense};
use attempt::{Attempt, attempt};
use frame::Frame;

/// Clarabel's tolerances, on the program in its frame.
const FINE: f64 = 1e-10;
const BRISK: f64 = 1e-8;
const MOST_ATTEMPTS: usize = 7;
/// Each failure shortens the steps by this factor.
const SLOWING: f64 = 0.93;
/// A confirmed answer is solved again in a closer frame at most this often.
const MOST_REFINEMENTS: usize = 2;
/// Up to this many entries, an answer that passes as optimal is polished, and a way to improve for ever is looked for.
const SMALL: usize = 2000;

/// `bound` and `duals` are in the program's own sense. What is left `Stalled` is not to be trusted.
pub struct Solution {
    pub status: Status,
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    /// For each cone, the weights of its entries in the minimisation's dual.
    pub cone_duals: Vec<Vec<f64>>,
    pub bound: f64,
    pub iterations: usize,
    /// For each column and then the objective, the size against which its last digits are noise.
    pub resolution: Vec<f64>,
    /// Why it is `Stalled`.
    pub doubt: Doubt,
    /// How the point runs off, if there is no best one.
    pub drift: Option<Drift>,
}

pub fn solve(program: &LinearProgram, cones: &[CurvedRow], budget: Budget) -> Solution {
    in_own_sense(program, |minimised| {
        let problem = Problem::new(minimised, cones, budget);
        let solution = problem.solve(FINE, MOST_REFINEMENTS);
        let is_small = minimised.rows.nonzeros() + cones.iter().map(|cone| cone.entries.len()).sum::<usize>() <= SMALL;
        let solution =
            if is_small || solution.status == Status::Stalled { problem.with_escape(solution) } else { solution };
        match drift::examined(&problem, solution, is_small) {
            solution if is_small && solution.status == Status::Optimal => polish::polished(&problem, solution),
            solution => solution,
        }
    })
}

/// With fewer digits, for one of many solves.
pub fn solve_briskly(program: &LinearProgram, cones: &[CurvedRow], budget: Budget) -> Solution {
    in_own_sense(program, |minimised| {
        let problem = Problem::new(minimised, cones, budget);
        let solution = problem.solve(BRISK, 0);
        if solution.status == Status::Stalled { problem.with_escape(solution) } else { solution }
    })
}

fn in_own_sense(program: &LinearProgram, minimize: impl FnOnce(&LinearProgram) -> Solution) -> Solution {
    let sign = program.sense.sign();
    let costs = scaled(&program.costs, sign);
    let solution =
        minimize(&LinearProgram { sense: Sense::Minimize, costs, offset: sign * program.offset, ..program.clone() });
    Solution { bound: sign * solution.bound, duals: scaled(&solution.duals, sign), ..solution }
}

/// A minimisation.
struct Problem<'a> {
    program: &'a LinearProgram,
    cones: &'a [CurvedRow],
    checker: CurvedChecker<'a>,
    budget: Budget<'a>,
}

impl<'a> Problem<'a> {
    fn new(program: &'a LinearProgram, cones: &'a [CurvedRow], budget: Budget<'a>) -> Self {
        Self { program, cones, checker: CurvedChecker::new(program, cones), budget }
    }

    fn solve(&self, tolerance: f64, most_refinements: usize) -> Solution {
        let mut frame = Frame::at_origin(self.checker.units().clone());
        let mut fresh_starts = [Frame::near_cones, Frame::as_given].into_iter();
        let mut kept: Option<Solution> = None;
        let (mut iterations, mut refinements, mut has_followed) = (0, 0, false);
        let mut pace = Pace::to(tolerance);

        for _ in 0..MOST_ATTEMPTS {
            let found = attempt(self, &frame, pace);
            let (is_accurate, has_point) = (found.is_accurate, found.has_point());
            iterations += found.iterations;
            let solution = self.judged(found, &frame);
            let is_refinement = kept.as_ref().is_some_and(|kept| kept.status == Status::Optimal);

            match solution.status {
                Status::Optimal => {
                    let closer = (refinements < most_refinements).then(|| Frame::around(self, &solution.values));
                    let closer = closer
                        .filter(|closer| closer.is_much_closer_than(&frame) || (!is_accurate && refinements == 0));
                    kept = Some(solution);
                    refinements += 1;
                    let Some(closer) = closer else { break };
                    frame = closer;
                }
                Status::Stalled | Status::Interrupted if is_refinement => break,
                Status::Stalled => {
                    // A point that failed still shows where the answer is, unless following one has just failed.
                    has_followed = has_point && !has_followed;
                    let next = match has_followed {
                        true => Some(Frame::around(self, &solution.values)),
                        false => fresh_starts.next().map(|start| start(self)),
                    };
                    kept.get_or_insert(solution);
                    pace.step *= SLOWING;
                    let Some(next) = next else { break };
                    frame = next;
                }
                Status::Infeasible | Status::Unbounded | Status::Interrupted => {
                    return Solution { iterations, ..solution };
                }
            }
        }
        Solution { iterations, ..kept.unwrap_or_else(|| self.judged(Attempt::failed(self), &frame)) }
    }

    /// The attempt with the status that the checker grants it. A point may pass even though Clarabel gave up on it.
    fn judged(&self, found: Attempt, frame: &Frame) -> Solution {
        let mut bound = f64::NAN;
        let verdict = match found.status {
            Status::Optimal | Status::Stalled => self.checker.optimum(&found.values, &found.multipliers).map(|gap| {
                bound = self.program.objective(&found.values) - gap;
                Status::Optimal
            }),
            Status::Infeasible => self.checker.infeasibility(&found.multipliers).map(|()| Status::Infeasible),
            Status::Unbounded => self.checker.ray(&found.values).map(|()| self.status_given_escape()),
            Status::Interrupted => Ok(Status::Interrupted),
        };
        let status = verdict.unwrap_or(Status::Stalled);
        Solution {
            status,
            drift: (status == Status::Unbounded).then(|| Drift::Ray(self.without_dust(&found.values))),
            values: found.values,
            duals: found.multipliers.rows,
            cone_duals: found.multipliers.cones,
            bound,
            iterations: found.iterations,
            resolution: frame.units.columns.iter().copied().chain([frame.units.objective]).collect(),
            doubt: verdict.err().unwrap_or(Doubt::NoAnswer),
        }
    }

    /// `solution`, or the finding that the objective falls without limit.
    fn with_escape(&self, solution: Solution) -> Solution {
        if !matches!(solution.status, Status::Optimal | Status::Stalled) {
            return solution;
        }
        let Some(drift) = recession::escape(self) else { return solution };
        let status = self.status_given_escape();
        Solution { status, drift: (status == Status::Unbounded).then_some(drift), ..solution }
    }

    /// A way to improve for ever makes the model unbounded only if some point is feasible.
    fn status_given_escape(&self) -> Status {
        let costless = LinearProgram { costs: vec![0.0; self.program.column_count()], ..self.program.clone() };
        match Problem::new(&costless, self.cones, self.budget).solve(BRISK, 1).status {
            Status::Optimal => Status::Unbounded,
            other => other,
        }
    }

    fn without_dust(&self, ray: &[f64]) -> Vec<f64> {
        let dust = 100.0 * BRISK * self.checker.length(ray);
        let steps = ray.iter().zip(&self.checker.units().columns);
        steps.map(|(&step, unit)| if step.abs() > dust * unit { step } else { 0.0 }).collect()
    }
}
