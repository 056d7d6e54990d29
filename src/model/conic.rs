//! A conic program in inequality form.

use crate::linalg::SparseMatrix;

/// Minimise `costs · x` with each block's `constant + Σ x[i] × lines[i]` in its cone.
#[derive(Clone, Debug, Default)]
pub struct ConicProgram {
    pub costs: Vec<f64>,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub cone: Cone,
    pub constant: Vec<f64>,
    /// The variables that occur here, in rising order.
    pub variables: Vec<usize>,
    /// One for each of `variables`.
    pub lines: SparseMatrix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cone {
    Nonnegative,
    /// The first entry is at least the length of the rest.
    SecondOrder,
    /// A symmetric matrix of this order, with all its entries stored.
    Semidefinite(usize),
}

impl Block {
    /// From `(variable, place, value)` entries; repeated ones add up.
    pub fn new(cone: Cone, constant: Vec<f64>, mut entries: Vec<(usize, usize, f64)>) -> Self {
        entries.sort_by_key(|entry| (entry.0, entry.1));
        entries.dedup_by(|later, earlier| {
            let repeated = (later.0, later.1) == (earlier.0, earlier.1);
            earlier.2 += if repeated { later.2 } else { 0.0 };
            repeated
        });
        let by_variable = || entries.chunk_by(|a, b| a.0 == b.0);
        let lines = by_variable().map(|line| line.iter().map(|entry| (entry.1, entry.2))).collect();
        Self { cone, constant, variables: by_variable().map(|line| line[0].0).collect(), lines }
    }

    /// `Σ x[i] × lines[i]`.
    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let mut image = vec![0.0; self.constant.len()];
        self.lines.lines().zip(&self.variables).for_each(|(line, &variable)| line.add_to(&mut image, x[variable]));
        image
    }

    /// `sums[i] += lines[i] · weights`.
    pub fn add_adjoint(&self, weights: &[f64], sums: &mut [f64]) {
        self.lines.lines().zip(&self.variables).for_each(|(line, &variable)| sums[variable] += line.dot(weights));
    }
}
