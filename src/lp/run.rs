//! A whole solve. Whatever the route, the simplex confirms its basis on the program as given.

use super::{Basis, Budget, Plan, Simplex, Status, Trace};
use crate::model::LinearProgram;
#[cfg(feature = "full")]
use {super::Algorithm, super::presolve::Presolver};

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
    fn by_simplex(program: &LinearProgram, plan: &Plan, basis: Option<&Basis>, trace: Trace, budget: Budget) -> Self {
        let mut simplex = Simplex::new(program.clone(), plan.settings);
        basis.inspect(|basis| simplex.restore(basis));
        Self::finishing(simplex, trace, budget)
    }

    fn finishing(mut simplex: Simplex, mut trace: Trace, budget: Budget) -> Self {
        let status = simplex.solve(budget);
        trace.append(simplex.take_trace());
        Self { status, simplex, interior: None, reduced: None, trace }
    }
}

#[cfg(not(feature = "full"))]
pub fn solve(program: &LinearProgram, plan: &Plan, budget: Budget) -> Run {
    Run::by_simplex(program, plan, None, Trace::default(), budget)
}

/// An infeasible or unbounded program gets its certificate from the simplex.
#[cfg(feature = "full")]
pub fn solve(program: &LinearProgram, plan: &Plan, budget: Budget) -> Run {
    let is_interior = matches!(plan.settings.algorithm, Algorithm::Barrier | Algorithm::Affine);
    // Presolve and the dual model are undone through a basis.
    let has_basis = plan.crossover || !is_interior;
    if plan.presolve
        && has_basis
        && let Ok((reduced, postsolve)) = Presolver::new(program, None).run()
    {
        let run = solve(&reduced, &Plan { presolve: false, ..*plan }, budget);
        let basis = (run.status == Status::Optimal).then(|| postsolve.basis(&run.simplex));
        let size = [reduced.row_count(), reduced.column_count(), reduced.rows.nonzeros()];
        return Run { reduced: Some(size), ..Run::by_simplex(program, plan, basis.as_ref(), run.trace, budget) };
    }
    if plan.dualize && has_basis {
        let dual = super::Dual::of(program);
        let run = solve(&dual.program, &Plan { presolve: false, dualize: false, ..*plan }, budget);
        let basis = (run.status == Status::Optimal).then(|| dual.primal_basis(&run.simplex.basis()));
        return Run::by_simplex(program, plan, basis.as_ref(), run.trace, budget);
    }
    let mut trace = Trace::default();
    match plan.settings.algorithm {
        Algorithm::Dual | Algorithm::Primal => Run::by_simplex(program, plan, None, trace, budget),
        Algorithm::Sifting => {
            let basis = super::sifting::sift(program, plan.settings, budget, &mut trace);
            Run::by_simplex(program, plan, Some(&basis), trace, budget)
        }
        Algorithm::Barrier | Algorithm::Affine => {
            let mut simplex = Simplex::new(program.clone(), plan.settings);
            match super::interior::solve(program, plan, budget, &mut trace) {
                Some(point) if !plan.crossover && point.has_converged && program.violation(&point.values) <= 1e-5 => {
                    let interior = Some((point.values, point.duals));
                    return Run { status: Status::Optimal, simplex, interior, reduced: None, trace };
                }
                Some(point) => simplex.cross_over(&point.values, &point.duals, budget),
                None => {}
            }
            Run::finishing(simplex, trace, budget)
        }
    }
}
