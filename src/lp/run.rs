//! A whole solve. Whatever the route, it ends on the program as given, with a status that the checker has confirmed.

use super::{Basis, Budget, Plan, Simplex, Status, Trace};
use crate::model::LinearProgram;
#[cfg(feature = "full")]
use {
    super::Algorithm,
    super::interior::Point,
    super::presolve::Presolver,
    crate::check::{Checker, Precision},
};

pub struct Run {
    pub status: Status,
    /// On the program as given, at the last basis.
    pub simplex: Simplex,
    /// Without crossover, the values and duals that stand in for the basis's.
    pub interior: Option<(Vec<f64>, Vec<f64>)>,
    /// Rows, columns and nonzeros after presolve.
    pub reduced: Option<[usize; 3]>,
    pub trace: Trace,
}

impl Run {
    /// Solves `program` by the simplex, from `basis` if there is one, after the work in `trace`.
    fn by_simplex(program: &LinearProgram, plan: &Plan, basis: Option<&Basis>, trace: Trace, task: Task) -> Self {
        let mut simplex = Simplex::in_any_units(program.clone(), plan.settings);
        basis.inspect(|basis| simplex.restore(basis));
        Self::finishing(simplex, trace, task)
    }

    fn finishing(mut simplex: Simplex, mut trace: Trace, Task { budget, is_final }: Task) -> Self {
        let status = if is_final { simplex.solve_confirmed(budget) } else { simplex.solve(budget) };
        trace.append(simplex.take_trace());
        Self { status, simplex, interior: None, reduced: None, trace }
    }
}

#[derive(Clone, Copy)]
struct Task<'a> {
    budget: Budget<'a>,
    /// Otherwise only the basis is wanted, as a start for another program.
    is_final: bool,
}

/// An infeasible or unbounded program gets its certificate from the simplex.
pub fn solve(program: &LinearProgram, plan: &Plan, budget: Budget) -> Run {
    follow(program, plan, Task { budget, is_final: true })
}

#[cfg(not(feature = "full"))]
fn follow(program: &LinearProgram, plan: &Plan, task: Task) -> Run {
    Run::by_simplex(program, plan, None, Trace::default(), task)
}

#[cfg(feature = "full")]
fn follow(program: &LinearProgram, plan: &Plan, task: Task) -> Run {
    let preliminary = Task { is_final: false, ..task };
    let is_interior = matches!(plan.settings.algorithm, Algorithm::Barrier | Algorithm::Affine);
    // Presolve and the dual model are undone through a basis.
    let has_basis = plan.crossover || !is_interior;
    if plan.presolve
        && has_basis
        && let Ok((reduced, postsolve)) = Presolver::new(program, None).run()
    {
        let run = follow(&reduced, &Plan { presolve: false, ..*plan }, preliminary);
        let basis = (run.status == Status::Optimal).then(|| postsolve.basis(&run.simplex));
        let size = [reduced.row_count(), reduced.column_count(), reduced.rows.nonzeros()];
        return Run { reduced: Some(size), ..Run::by_simplex(program, plan, basis.as_ref(), run.trace, task) };
    }
    if plan.dualize && has_basis {
        let dual = super::Dual::of(program);
        let run = follow(&dual.program, &Plan { presolve: false, dualize: false, ..*plan }, preliminary);
        let basis = (run.status == Status::Optimal).then(|| dual.primal_basis(&run.simplex.basis()));
        return Run::by_simplex(program, plan, basis.as_ref(), run.trace, task);
    }
    let mut trace = Trace::default();
    match plan.settings.algorithm {
        Algorithm::Dual | Algorithm::Primal => Run::by_simplex(program, plan, None, trace, task),
        Algorithm::Sifting => {
            let basis = super::sifting::sift(program, plan.settings, task.budget, &mut trace);
            Run::by_simplex(program, plan, Some(&basis), trace, task)
        }
        Algorithm::Barrier | Algorithm::Affine => {
            let mut simplex = Simplex::in_any_units(program.clone(), plan.settings);
            let checker = Checker::new(program, Precision::INTERIOR.allowing(plan.barrier_tolerance));
            let is_optimal = |point: &Point| checker.optimum(&point.values, &point.duals).is_ok();
            match super::interior::solve(program, plan, task.budget, &mut trace) {
                Some(point) if !plan.crossover && point.has_converged && is_optimal(&point) => {
                    let interior = Some((point.values, point.duals));
                    return Run { status: Status::Optimal, simplex, interior, reduced: None, trace };
                }
                Some(point) => simplex.cross_over(&point.values, &point.duals, task.budget),
                None => {}
            }
            Run::finishing(simplex, trace, task)
        }
    }
}
