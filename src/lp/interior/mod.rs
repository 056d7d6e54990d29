//! Interior-point methods, on the program with equations only.

mod affine;
mod barrier;
mod form;
mod normal;

pub use normal::{Fill, dense_columns};

use super::{Algorithm, Budget, Phase, Plan, Step, Trace};
use crate::model::LinearProgram;
use form::Form;
use normal::Normal;

/// A point that is nearly optimal, in the program's own terms.
pub struct Point {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    pub has_converged: bool,
}

/// Where a method stands, in the scaled form.
struct Iterate<'a> {
    values: &'a [f64],
    duals: &'a [f64],
    dual_objective: f64,
    /// The larger of the relative primal and dual residuals.
    infeasibility: f64,
}

trait Method {
    fn iterate(&self) -> Iterate<'_>;

    /// False if the step could not be computed.
    fn step(&mut self, normal: &mut Normal) -> bool;
}

/// `None` if the method got nowhere near an optimum, as when there is none.
pub fn solve(program: &LinearProgram, plan: &Plan, budget: Budget, trace: &mut Trace) -> Option<Point> {
    follow(program, plan, budget, trace, None)
}

/// `solve`, which also adds each iterate to `path`.
pub fn follow(
    program: &LinearProgram,
    plan: &Plan,
    budget: Budget,
    trace: &mut Trace,
    mut path: Option<&mut Vec<Vec<f64>>>,
) -> Option<Point> {
    let form = Form::of(program, plan.settings.scaling)?;
    let mut normal = Normal::new(&form, plan.dense_columns, plan.reorder).filter(|normal| normal.fill().fits())?;
    let (mut method, phase, patience): (Box<dyn Method>, _, _) = match plan.settings.algorithm {
        Algorithm::Affine => (Box::new(affine::Affine::new(&form)), Phase::Affine, 60),
        _ => (Box::new(barrier::Barrier::new(&form, &mut normal)?), Phase::Barrier, 15),
    };
    let (mut best, mut least_error, mut idle) = (None, f64::INFINITY, 0);
    let mut to_beat = [f64::INFINITY; 2];
    loop {
        let Iterate { values, duals, dual_objective, infeasibility } = method.iterate();
        let objective = crate::linalg::small::dot(&form.costs, values);
        let (outer, outer_dual) = (form.outer_objective(objective), form.outer_objective(dual_objective));
        let gap = (objective - dual_objective).abs();
        let error = infeasibility.max((outer - outer_dual).abs() / (1.0 + outer.abs()));
        if !(gap + infeasibility).is_finite() {
            break;
        }
        if plan.settings.record {
            let (iteration, seconds) = (trace.iterations(), budget.now());
            let (objective, dual_objective) = (Some(outer), Some(outer_dual));
            trace.steps.push(Step { iteration, seconds, phase, objective, dual_objective, infeasibility, note: None });
        }
        if let Some(path) = &mut path {
            path.push(form.outer_values(values));
        }
        if error < least_error {
            (best, least_error) = (Some(form.outer_point(values, duals)), error);
        }
        idle += 1;
        for (size, mark) in [gap, infeasibility].into_iter().zip(&mut to_beat).filter(|(size, mark)| *size < **mark) {
            (*mark, idle) = (if size > 1e-12 { 0.8 * size } else { 0.0 }, 0);
        }
        trace.counts.interior_stalls += usize::from(idle > 0 && least_error < 1e-3);
        if error <= plan.barrier_tolerance || idle >= patience || budget.is_spent() || !method.step(&mut normal) {
            break;
        }
        trace.counts.interior_iterations += 1;
    }
    let (values, duals) = best.filter(|_| least_error <= plan.barrier_tolerance.max(1e-2))?;
    Some(Point { values, duals, has_converged: least_error <= plan.barrier_tolerance })
}

/// The size of the normal equations that `plan` would factor. `None` if they are too large even to count.
pub fn fill(program: &LinearProgram, plan: &Plan) -> Option<Fill> {
    Normal::new(&Form::of(program, plan.settings.scaling)?, plan.dense_columns, plan.reorder)
        .map(|normal| normal.fill())
}
