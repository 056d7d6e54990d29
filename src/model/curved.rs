//! What makes a model more than linear: cones, and the measures of risk that it mentions.

use super::Affine;
use super::quadrangle::{Corner, Quadrangle};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curve {
    /// The first entry is at least the Euclidean length of the rest.
    Norm,
    /// The first entry is at least the sum of the others' squares.
    Square,
    /// For entries `x, y, z`: `y exp(x / y) <= z`.
    Exponential,
    /// For entries `x, y, z`: `x^a y^(1 − a) >= |z|`.
    Power(f64),
}

/// Its entries are affine in the model's columns.
#[derive(Clone, Debug, PartialEq)]
pub struct CurvedRow {
    pub curve: Curve,
    pub entries: Vec<Affine>,
}

impl CurvedRow {
    pub fn renumbered(&self, place: impl Fn(usize) -> usize) -> Self {
        Self { curve: self.curve, entries: self.entries.iter().map(|entry| entry.renumbered(&place)).collect() }
    }

    /// As a true cone: `t ≥ |e|²` is `t + 1 ≥ |(t − 1, 2e)|`, which is well scaled if `t` is near 1.
    pub fn homogeneous(&self) -> Self {
        if self.curve != Curve::Square {
            return self.clone();
        }
        let sum = &self.entries[0];
        let ends = [1.0, -1.0].into_iter().map(|shift| Affine { constant: sum.constant + shift, ..sum.clone() });
        Self {
            curve: Curve::Norm,
            entries: ends.chain(self.entries[1..].iter().map(|entry| entry.times(2.0))).collect(),
        }
    }

    /// The weights of its own entries, from those of the entries of `homogeneous`.
    pub fn weights_from_homogeneous(&self, weights: Vec<f64>) -> Vec<f64> {
        if self.curve != Curve::Square {
            return weights;
        }
        [weights[0] + weights[1]].into_iter().chain(weights[2..].iter().map(|weight| 2.0 * weight)).collect()
    }
}

/// A corner of a quadrangle, applied to a loss over scenarios.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    /// The variable that is at least its value.
    pub name: String,
    pub quadrangle: Quadrangle,
    pub corner: Corner,
    pub probabilities: Vec<f64>,
    pub groups: Vec<usize>,
    /// Empty unless they were asked for.
    pub losses: Vec<Affine>,
}

/// Whether a variable or a row belongs to a reformulation, and was not typed.
pub fn is_auxiliary(name: &str) -> bool {
    let stem = name.split('[').next().unwrap_or(name);
    stem.split_once('.')
        .is_some_and(|(owner, _)| owner.ends_with(|letter: char| letter.is_ascii_digit()) && owner.starts_with('_'))
}
