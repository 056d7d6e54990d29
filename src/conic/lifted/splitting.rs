//! A first-order method for large relaxations: ADMM between the semidefinite cone and the table of products, as
//! Oliveira, Wolkowicz and Xu use it for quadratic assignment. An iteration costs one eigendecomposition, however
//! many RLT constraints there are.

use super::{Constraints, LEAST_OBJECTIVE, Lifted};
use crate::linalg::dense::{Eigen, Matrix};
use crate::linalg::small::{add_scaled, dot, norm};
use crate::lp::Budget;

const OVER_RELAXATION: f64 = 1.6;
/// Relative to the objective's size. Anything from 0.01 to 0.1 does about as well.
const PENALTY: f64 = 0.05;
/// The table, whose entries are about 1, has come to rest when an iteration moves it by less.
const AT_REST: f64 = 1e-8;

pub struct Splitting {
    /// The table before projection. It is the whole state: the projection is the primal point, the rest the dual.
    state: Matrix,
    penalty: f64,
}

impl Splitting {
    pub fn new(lifted: &Lifted, objective: &Matrix) -> Self {
        let forms = lifted.basis.rows;
        Self { state: Matrix::zeros(forms, forms), penalty: PENALTY * norm(&objective.entries).max(LEAST_OBJECTIVE) }
    }

    /// The moments, the multipliers of the forms' products, and whether further iterations would change nothing.
    pub fn advance(
        &mut self,
        lifted: &Lifted,
        objective: &Matrix,
        iterations: usize,
        budget: Budget,
    ) -> Option<(Matrix, Matrix, bool)> {
        let (mut factor, mut change) = (Matrix::default(), f64::INFINITY);
        for _ in 0..iterations.max(1) {
            (factor, change) = self.iterate(lifted, objective)?;
            if budget.is_spent() {
                break;
            }
        }
        let table = project(&self.state, &lifted.constraints);
        let mut multipliers = table.clone();
        add_scaled(&mut multipliers.entries, -1.0, &self.state.entries);
        // A projection's residual is least, over all admissible tables, at the projection itself.
        multipliers[(0, 0)] -= dot(&multipliers.entries, &table.entries);
        multipliers.entries.iter_mut().for_each(|multiplier| *multiplier *= self.penalty);
        Some((factor.outer(), multipliers, change < AT_REST))
    }

    /// Returns a factor of the moments, and how far the state moved.
    fn iterate(&mut self, lifted: &Lifted, objective: &Matrix) -> Option<(Matrix, f64)> {
        let table = project(&self.state, &lifted.constraints);
        let mut reflected = table.clone();
        reflected.entries.iter_mut().zip(&self.state.entries).for_each(|(entry, state)| *entry += *entry - state);
        let mut wanted = lifted.basis.pull_back(&reflected);
        add_scaled(&mut wanted.entries, -1.0 / self.penalty, &objective.entries);
        let Eigen { values, vectors } = wanted.eigen()?;
        let first = values.partition_point(|&value| value <= 0.0);
        let factor = Matrix::from_fn(values.len(), values.len() - first, |row, column| {
            vectors[(row, first + column)] * values[first + column].sqrt()
        });
        let mut difference = lifted.basis.times(&factor).outer();
        add_scaled(&mut difference.entries, -1.0, &table.entries);
        add_scaled(&mut self.state.entries, OVER_RELAXATION, &difference.entries);
        Some((factor, norm(&difference.entries)))
    }
}

/// The nearest table that meets every constraint but semidefiniteness.
fn project(state: &Matrix, constraints: &Constraints) -> Matrix {
    let mut table = state.clone();
    table[(0, 0)] = 1.0;
    for slack in constraints.slacks.clone() {
        let column = table.column_mut(slack);
        project_head(column, if constraints.ball_products { &constraints.balls } else { &[] });
        if constraints.slack_products {
            column[constraints.slacks.clone()].iter_mut().for_each(|product| *product = product.max(0.0));
        }
        for form in [0].into_iter().chain(constraints.slacks.end..state.rows) {
            table[(slack, form)] = table[(form, slack)];
        }
    }
    for &(slack, price) in &constraints.complementary {
        (table[(slack, price)], table[(price, slack)]) = (0.0, 0.0);
    }
    for ball in &constraints.balls {
        let excess = (ball.clone().map(|form| table[(form, form)]).sum::<f64>() - 1.0).max(0.0);
        ball.clone().for_each(|form| table[(form, form)] -= excess / ball.len() as f64);
    }
    table
}

/// Projects a slack's column so that its first entry, the slack itself, is at least 0 and each ball's length.
fn project_head(column: &mut [f64], balls: &[std::ops::Range<usize>]) {
    let mut lengths: Vec<f64> = balls.iter().map(|ball| norm(&column[ball.clone()])).collect();
    lengths.sort_by(|a, b| b.total_cmp(a));
    let (mut sum, mut count) = (column[0], 1.0);
    for length in lengths {
        if length > sum / count {
            (sum, count) = (sum + length, count + 1.0);
        }
    }
    let head = (sum / count).max(0.0);
    column[0] = head;
    for ball in balls {
        let length = norm(&column[ball.clone()]);
        if length > head {
            column[ball.clone()].iter_mut().for_each(|entry| *entry *= head / length);
        }
    }
}
