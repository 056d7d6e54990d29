//! Hands a linear program with cones to Clarabel.

use crate::linalg::SparseMatrix;
use crate::lp::{Budget, Status};
use crate::model::{Curve, CurvedRow, Interval, LinearProgram};
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

/// An inequality whose limit is further off than this is shrunk. Clarabel measures its errors against the largest limit.
const FAR_LIMIT: f64 = 100.0;

/// How the method runs.
#[derive(Clone, Copy)]
pub struct Pace {
    pub tolerance: f64,
    /// The share of the way to a cone's edge that a step may go. Shorter steps are slower, and get stuck less.
    pub step: f64,
}

impl Pace {
    pub const fn to(tolerance: f64) -> Self {
        Self { tolerance, step: 0.99 }
    }
}

pub struct Solution {
    pub status: Status,
    /// Whether it met `tolerance` itself, and not only Clarabel's looser fallback.
    pub is_accurate: bool,
    pub values: Vec<f64>,
    /// The change of the minimum for each unit of a row's limit.
    pub duals: Vec<f64>,
    pub cone_duals: Vec<Vec<f64>>,
    pub iterations: usize,
}

/// Minimises the costs plus `Σ squares[i] × x[i]²`. The program should be equilibrated, and no cone may be a `Square`.
pub fn minimize(
    program: &LinearProgram,
    squares: &[(usize, f64)],
    cones: &[CurvedRow],
    Pace { tolerance, step }: Pace,
    budget: Budget,
) -> Option<Solution> {
    (!budget.is_spent()).then_some(())?;
    let width = program.column_count();
    let bounds: SparseMatrix = (0..width).map(|column| [(column, 1.0)]).collect();
    let linear = || program.rows.lines().zip(&program.limits).chain(bounds.lines().zip(&program.bounds)).enumerate();
    // Clarabel's form is `right - rows · x ∈ cones`.
    let (mut rows, mut right, mut owners) = (SparseMatrix::default(), Vec::new(), Vec::new());
    for (owner, (row, limits)) in linear().filter(|(_, (_, limits))| limits.is_point()) {
        rows.push(row.iter());
        right.push(limits.high);
        owners.push((owner, 1.0));
    }
    let equations = right.len();
    for (owner, (row, &Interval { low, high })) in linear().filter(|(_, (_, limits))| !limits.is_point()) {
        for (sign, limit) in [(1.0, high), (-1.0, low)].into_iter().filter(|end| end.1.is_finite()) {
            let factor = sign * (FAR_LIMIT / limit.abs()).min(1.0);
            rows.push(row.iter().map(|(column, entry)| (column, factor * entry)));
            right.push(factor * limit);
            owners.push((owner, factor));
        }
    }
    let mut kinds =
        vec![SupportedConeT::ZeroConeT(equations), SupportedConeT::NonnegativeConeT(right.len() - equations)];
    for CurvedRow { curve, entries } in cones {
        for entry in entries {
            rows.push(entry.slopes.iter().map(|&(column, slope)| (column, -slope)));
            right.push(entry.constant);
        }
        kinds.push(match *curve {
            Curve::Norm => SupportedConeT::SecondOrderConeT(entries.len()),
            Curve::Exponential => SupportedConeT::ExponentialConeT(),
            Curve::Power(share) => SupportedConeT::PowerConeT(share),
            Curve::Square => return None,
        });
    }
    let mut diagonal = vec![0.0; width];
    squares.iter().for_each(|&(column, weight)| diagonal[column] = 2.0 * weight);
    let curvature: SparseMatrix = diagonal.into_iter().enumerate().map(|entry| [entry]).collect();
    let settings = DefaultSettings {
        verbose: false,
        max_iter: 200,
        max_step_fraction: step,
        tol_gap_abs: tolerance,
        tol_gap_rel: tolerance,
        tol_feas: tolerance,
        time_limit: budget.remaining(),
        ..DefaultSettings::default()
    };
    let mut solver = DefaultSolver::new(
        &compressed(&curvature, width),
        &program.costs,
        &compressed(&rows, width),
        &right,
        &kinds,
        settings,
    )
    .ok()?;
    solver.set_termination_callback(before_overrunning(budget.with_grace().remaining()));
    solver.solve();

    let solution = solver.solution;
    let (mut duals, mut rest) = (vec![0.0; program.row_count() + width], solution.z[owners.len()..].iter().copied());
    owners.iter().zip(&solution.z).for_each(|(&(owner, factor), dual)| duals[owner] -= factor * dual);
    duals.truncate(program.row_count());
    let status = match solution.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => Status::Optimal,
        SolverStatus::PrimalInfeasible => Status::Infeasible,
        SolverStatus::DualInfeasible => Status::Unbounded,
        SolverStatus::MaxTime | SolverStatus::CallbackTerminated => Status::Interrupted,
        _ => Status::Stalled,
    };
    let cone_duals = cones.iter().map(|cone| rest.by_ref().take(cone.entries.len()).collect()).collect();
    let (is_accurate, iterations) = (solution.status == SolverStatus::Solved, solution.iterations as usize);
    Some(Solution { status, is_accurate, duals, cone_duals, iterations, values: solution.x })
}

/// Stops the method rather than start an iteration that would end after so many `seconds`. Clarabel's own time lags an
/// iteration behind.
fn before_overrunning(seconds: f64) -> impl FnMut(&DefaultInfo<f64>) -> bool {
    let mut before = 0.0;
    move |info| {
        let last_iteration = info.solve_time - std::mem::replace(&mut before, info.solve_time);
        info.solve_time + 2.0 * last_iteration > seconds
    }
}

fn compressed(rows: &SparseMatrix, width: usize) -> CscMatrix<f64> {
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for column in rows.transposed(width).lines() {
        indices.extend(column.indices.iter().map(|&row| row as usize));
        values.extend(column.values);
        starts.push(values.len());
    }
    CscMatrix::new(rows.line_count(), width, starts, indices, values)
}
