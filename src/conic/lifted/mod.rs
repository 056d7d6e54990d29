//! The semidefinite relaxation of a quadratic over an intersection of halfspaces and balls.
//!
//! A point is a vector `z`, and *forms* are linear functions of it: first the constant 1, then slacks that must be
//! nonnegative, then the coordinates of unit balls. The relaxation replaces the table of all products of two forms
//! by a positive semidefinite matrix, on which the paper's constraints become simple:
//!
//! - RLT: the product of two slacks is nonnegative.
//! - SOC-RLT: a slack times a ball's coordinates is no longer than the slack.
//! - Complementarity: the product of a slack and its price is 0.
//! - Always: a ball's squared coordinates add up to at most 1.

mod certificate;
mod interior;
pub mod outward;
mod splitting;

pub use certificate::{Certificate, DualPoint};

use crate::linalg::dense::{Eigen, Matrix};
use crate::linalg::small::{add_scaled, combine, norm, null_space, scaled};
use crate::lp::Budget;
use splitting::Splitting;
use std::ops::Range;

/// Up to this order the interior-point method is used. Its work grows with the sixth power of the order.
const LARGEST_INTERIOR_ORDER: usize = 32;
/// No form changes along an eigenvector whose eigenvalue is below this share of the largest.
const NULL: f64 = 1e-13;
/// An objective counts as at least this large, where the forms are about 1.
const LEAST_OBJECTIVE: f64 = 1e-12;

#[derive(Clone, Debug)]
pub struct Constraints {
    pub slacks: Range<usize>,
    pub balls: Vec<Range<usize>>,
    pub complementary: Vec<(usize, usize)>,
    pub slack_products: bool,
    pub ball_products: bool,
}

/// The relaxation in coordinates `u` where the forms are `basis · u` and the basis is orthonormal. So `|u|²` is the
/// sum of the squared forms. The constant form is a multiple of `u[0]`.
pub struct Lifted {
    pub constraints: Constraints,
    basis: Matrix,
    /// `z = to_point · u`.
    to_point: Matrix,
}

impl Lifted {
    /// `forms` has a row for each form. Directions in which no form changes are dropped.
    pub fn new(forms: &Matrix, constraints: Constraints) -> Option<Self> {
        let Eigen { values, vectors } = forms.gram().eigen()?;
        let first = values.partition_point(|value| *value <= NULL * values[values.len() - 1]);
        let order = values.len() - first;
        let whitening = Matrix::from_fn(values.len(), order, |row, column| {
            vectors[(row, first + column)] / values[first + column].sqrt()
        });
        let constant = forms.times(&whitening).transposed().column(0).to_vec();
        let mut axes = vec![scaled(&constant, 1.0 / norm(&constant))];
        axes.extend(null_space(&axes, order));
        let to_point = whitening.times(&Matrix::from_fn(order, order, |row, column| axes[column][row]));
        Some(Self { constraints, basis: forms.times(&to_point), to_point })
    }

    pub fn order(&self) -> usize {
        self.basis.columns
    }

    /// A sum of squared forms that no solution of interest is likely to reach, as each form is scaled to about 1.
    pub fn generous_trace(&self) -> f64 {
        30.0 * self.basis.rows as f64
    }

    /// `u[0]` at every true point.
    fn first_coordinate(&self) -> f64 {
        1.0 / self.basis[(0, 0)]
    }
}

/// One minimisation over a relaxation, which can be taken further a little at a time.
pub struct Run {
    objective: Matrix,
    splitting: Option<Splitting>,
}

pub struct Progress {
    pub certificate: Certificate,
    /// The relaxation's solution as a point `z`, which satisfies the linear constraints once it has converged.
    pub point: Vec<f64>,
    /// The sum of the squared forms at the relaxation's solution.
    pub trace: f64,
    pub converged: bool,
}

impl Run {
    /// Minimises `zᵀ objective z`.
    pub fn new(lifted: &Lifted, objective: &Matrix) -> Self {
        let objective = lifted.to_point.pull_back(objective);
        Self {
            splitting: (lifted.order() > LARGEST_INTERIOR_ORDER).then(|| Splitting::new(lifted, &objective)),
            objective,
        }
    }

    /// The interior-point method runs to its end at once; the first-order one makes `iterations` more.
    pub fn advance(&mut self, lifted: &Lifted, iterations: usize, budget: Budget) -> Option<Progress> {
        let (moments, multipliers, converged) = match &mut self.splitting {
            Some(splitting) => splitting.advance(lifted, &self.objective, iterations, budget)?,
            None => interior::solve(lifted, &self.objective, budget),
        };
        let mut remainder = self.objective.clone();
        add_scaled(&mut remainder.entries, -1.0, &lifted.basis.pull_back(&multipliers).entries);
        let mean = scaled(moments.column(0), lifted.first_coordinate() / moments[(0, 0)]);
        let axes: Vec<Vec<f64>> = (0..lifted.order()).map(|axis| lifted.to_point.column(axis).to_vec()).collect();
        Some(Progress {
            certificate: Certificate::new(&remainder, multipliers, lifted.first_coordinate())?,
            point: combine(&vec![0.0; lifted.to_point.rows], &axes, &mean),
            trace: (0..lifted.order()).map(|axis| moments[(axis, axis)]).sum(),
            converged,
        })
    }
}
