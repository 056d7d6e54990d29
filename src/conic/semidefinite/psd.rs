//! The cone of positive semidefinite matrices.

use super::cone::Scaling;
use crate::linalg::dense::{Eigen, Matrix};
use crate::linalg::small::add_scaled;
use crate::model::Block;

/// `W⁻ᵀ S = Pᵀ S P` and `W⁻¹ V = P V Pᵀ`, where `P` is `basis`. `λ` is diagonal.
pub struct Semidefinite {
    basis: Matrix,
    diagonal: Vec<f64>,
}

impl Semidefinite {
    pub fn new(order: usize, slack: &[f64], dual: &[f64]) -> Option<Self> {
        let cholesky = Matrix::square(order, slack).cholesky()?;
        let Eigen { values, vectors: mut basis } = cholesky.factor().pull_back(&Matrix::square(order, dual)).eigen()?;
        let diagonal: Vec<f64> =
            values.iter().map(|&value| (value > 0.0).then(|| value.sqrt())).collect::<Option<_>>()?;
        for (column, value) in diagonal.iter().enumerate() {
            basis.column_mut(column).iter_mut().for_each(|entry| *entry *= value.sqrt());
        }
        cholesky.solve_factor_transposed(&mut basis);
        Some(Self { basis, diagonal })
    }

    fn matrix(&self, entries: &[f64]) -> Matrix {
        Matrix::square(self.diagonal.len(), entries)
    }

    fn build(&self, entry: impl Fn(usize, usize) -> f64) -> Matrix {
        Matrix::from_fn(self.diagonal.len(), self.diagonal.len(), entry)
    }
}

impl Scaling for Semidefinite {
    fn point(&self) -> Vec<f64> {
        self.build(|row, column| if row == column { self.diagonal[row] } else { 0.0 }).entries
    }

    fn scale_slack(&self, slack: &[f64]) -> Vec<f64> {
        self.basis.pull_back(&self.matrix(slack)).entries
    }

    fn unscale_dual(&self, scaled: &[f64]) -> Vec<f64> {
        self.basis.push_forward(&self.matrix(scaled)).entries
    }

    fn product(&self, left: &[f64], right: &[f64]) -> Vec<f64> {
        let product = self.matrix(left).times(&self.matrix(right));
        self.build(|row, column| 0.5 * (product[(row, column)] + product[(column, row)])).entries
    }

    fn divide(&self, right: &[f64]) -> Vec<f64> {
        let order = self.diagonal.len();
        self.build(|row, column| 2.0 * right[row + column * order] / (self.diagonal[row] + self.diagonal[column]))
            .entries
    }

    fn longest_step(&self, direction: &[f64]) -> f64 {
        let order = self.diagonal.len();
        let relative = self
            .build(|row, column| direction[row + column * order] / (self.diagonal[row] * self.diagonal[column]).sqrt());
        relative.least_eigenvalue().map_or(0.0, |least| if least < 0.0 { -1.0 / least } else { f64::INFINITY })
    }

    /// Entry `(j, i)` is `⟨Fⱼ, T Fᵢ T⟩` with `T = P Pᵀ`. Each `T Fᵢ T` is formed whole or read entry by entry,
    /// whichever is cheaper (Fujisawa, Kojima and Nakata).
    fn add_schur(&self, block: &Block, schur: &mut Matrix) {
        let (order, weight) = (self.diagonal.len(), self.basis.outer());
        let mut entries_left = block.lines.nonzeros();
        for (first, line) in block.lines.lines().enumerate() {
            let mut used: Vec<usize> = line.iter().map(|(place, _)| place / order).collect();
            used.dedup();
            let mut left = Matrix::zeros(order, used.len());
            for (place, value) in line.iter() {
                add_scaled(
                    left.column_mut(used.partition_point(|&column| column < place / order)),
                    value,
                    weight.column(place % order),
                );
            }
            let whole = (8 * entries_left > order * order).then(|| {
                left.times_transpose(&Matrix::from_fn(order, used.len(), |row, column| weight[(row, used[column])]))
            });
            let entry = |place: usize| {
                used.iter()
                    .enumerate()
                    .map(|(at, &column)| left[(place % order, at)] * weight[(place / order, column)])
                    .sum::<f64>()
            };
            for second in first..block.variables.len() {
                let other = block.lines.line(second);
                schur[(block.variables[second], block.variables[first])] += match &whole {
                    Some(whole) => other.dot(&whole.entries),
                    None => other.iter().map(|(place, value)| value * entry(place)).sum(),
                };
            }
            entries_left -= line.len();
        }
    }
}
