//! Sizes that make many products as near to 1 as they can be together: Curtis and Reid's scaling, with weights.
//!
//! It minimises `Σ weight × log²(|coefficient| × size[factor] / size[owner]^power)`, a least-squares problem in the
//! sizes' logarithms, by conjugate gradients.

use super::small::{add_scaled, dot};

const MOST_ITERATIONS: usize = 200;
/// The residual at which the sizes are good enough, in binary digits and weighted as the terms are.
const SETTLED: f64 = 1e-4;

/// `coefficient × size[factor]` should be about `size[owner]^power`.
#[derive(Clone, Copy)]
pub struct Term {
    pub coefficient: f64,
    pub factor: Option<usize>,
    pub owner: usize,
    pub power: f64,
}

impl Term {
    pub fn linear(coefficient: f64, factor: Option<usize>, owner: usize) -> Self {
        Self { coefficient, factor, owner, power: 1.0 }
    }
}

/// The normal equations.
pub struct Balance {
    diagonal: Vec<f64>,
    /// Each entry off the diagonal, once.
    links: Vec<(u32, u32, f64)>,
    right: Vec<f64>,
}

impl Balance {
    pub fn new(count: usize) -> Self {
        Self { diagonal: vec![0.0; count], links: Vec::new(), right: vec![0.0; count] }
    }

    /// A coefficient that is 0 or infinite says nothing about sizes, and is left out.
    pub fn add(&mut self, Term { coefficient, factor, owner, power }: Term, weight: f64) {
        if !coefficient.is_normal() {
            return;
        }
        let digits = coefficient.abs().log2();
        self.diagonal[owner] += weight * power * power;
        self.right[owner] += weight * power * digits;
        if let Some(factor) = factor {
            self.diagonal[factor] += weight;
            self.right[factor] -= weight * digits;
            self.links.push((factor as u32, owner as u32, -weight * power));
        }
    }

    fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product: Vec<f64> = self.diagonal.iter().zip(vector).map(|(entry, value)| entry * value).collect();
        for &(first, second, entry) in &self.links {
            product[first as usize] += entry * vector[second as usize];
            product[second as usize] += entry * vector[first as usize];
        }
        product
    }

    /// A size that no term mentions is 1.
    pub fn solve(self) -> Vec<f64> {
        let preconditioned = |residual: &[f64]| -> Vec<f64> {
            residual.iter().zip(&self.diagonal).map(|(value, &own)| if own > 0.0 { value / own } else { 0.0 }).collect()
        };
        let mut digits = vec![0.0; self.right.len()];
        let mut residual = self.right.clone();
        let mut direction = preconditioned(&residual);
        let mut error = dot(&residual, &direction);

        for _ in 0..MOST_ITERATIONS {
            let image = self.times(&direction);
            let curvature = dot(&direction, &image);
            if error <= SETTLED * SETTLED || curvature <= 0.0 {
                break;
            }
            add_scaled(&mut digits, error / curvature, &direction);
            add_scaled(&mut residual, -error / curvature, &image);

            let mut next = preconditioned(&residual);
            let next_error = dot(&residual, &next);
            add_scaled(&mut next, next_error / error, &direction);
            (direction, error) = (next, next_error);
        }
        digits.into_iter().map(f64::exp2).collect()
    }
}
