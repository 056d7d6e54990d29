//! Linear programs with Euclidean balls added, solved by Clarabel.

use crate::linalg::SparseMatrix;
use crate::lp::Budget;
use crate::model::{Ball, Interval, LinearProgram};
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

pub struct Solution {
    pub values: Vec<f64>,
    /// For each ball, the direction in its entries' space in which it holds the solution back.
    pub normals: Vec<Vec<f64>>,
}

/// Minimises `program` within `balls`, whose entries are affine in its columns. `None` if no optimum was found.
pub fn minimize(program: &LinearProgram, balls: &[Ball], budget: Budget) -> Option<Solution> {
    let width = program.column_count();
    let bounds: SparseMatrix = (0..width).map(|column| [(column, 1.0)]).collect();
    let linear = || program.rows.lines().zip(&program.limits).chain(bounds.lines().zip(&program.bounds));
    // Clarabel's form is `right - rows · x ∈ cones`.
    let (mut rows, mut right) = (SparseMatrix::default(), Vec::new());
    for (row, limits) in linear().filter(|(_, limits)| limits.is_point()) {
        rows.push(row.iter());
        right.push(limits.high);
    }
    let equations = right.len();
    for (row, &Interval { low, high }) in linear().filter(|(_, limits)| !limits.is_point()) {
        for (sign, limit) in [(1.0, high), (-1.0, low)].into_iter().filter(|end| end.1.is_finite()) {
            rows.push(row.iter().map(|(column, entry)| (column, sign * entry)));
            right.push(sign * limit);
        }
    }
    let mut cones =
        vec![SupportedConeT::ZeroConeT(equations), SupportedConeT::NonnegativeConeT(right.len() - equations)];
    let mut starts = Vec::new();
    for ball in balls {
        rows.push([]);
        right.push(ball.radius);
        starts.push(right.len());
        for entry in &ball.entries {
            rows.push(entry.slopes.iter().map(|&(column, slope)| (column, -slope)));
            right.push(entry.constant);
        }
        cones.push(SupportedConeT::SecondOrderConeT(ball.entries.len() + 1));
    }

    let settings = DefaultSettings {
        verbose: false,
        max_iter: 100,
        time_limit: budget.remaining().max(0.05),
        ..DefaultSettings::default()
    };
    let mut solver = DefaultSolver::new(
        &CscMatrix::zeros((width, width)),
        &program.costs,
        &compressed(&rows, width),
        &right,
        &cones,
        settings,
    )
    .ok()?;
    solver.solve();
    let solution = solver.solution;
    let normal = |(ball, &start): (&Ball, &usize)| {
        solution.z[start..start + ball.entries.len()].iter().map(|dual| -dual).collect()
    };
    let normals = balls.iter().zip(&starts).map(normal).collect();
    matches!(solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved)
        .then_some(Solution { values: solution.x, normals })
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
