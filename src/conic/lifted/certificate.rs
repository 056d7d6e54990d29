//! Turns an inexact dual point into a bound, by paying for its infeasibility.

use crate::linalg::dense::{Eigen, Matrix};
use crate::linalg::small::{dot, norm};

/// A dual point subtracts from the objective products that are nonnegative at every true point, and leaves a
/// quadratic `uᵀ Q u` below it. Were the dual point exact, that would be a constant plus a sum of squares. It is not,
/// so with `u = (u₀, v)`, `Q = [q₀ qᵀ; q P]` and any shift `τ ≥ 0` that makes `P + τI` positive definite we use
///
/// `uᵀ Q u ≥ u₀² (q₀ − qᵀ (P + τI)⁻¹ q) − τ |v|²`.
pub struct Certificate {
    /// `q₀`.
    corner: f64,
    /// Each eigenvalue of `P`, with the squared overlap of its eigenvector and `q`.
    spectrum: Vec<(f64, f64)>,
    /// `u₀`.
    first_coordinate: f64,
    /// Covers the round-off in forming `Q` and its eigenvalues.
    round_off: f64,
    multipliers: Matrix,
}

/// The claim that `objective ≥ level − weight × Σ form²` at every true point, and the multipliers that are to show it.
#[derive(Clone, Debug)]
pub struct DualPoint {
    /// One for each product of two forms.
    pub multipliers: Matrix,
    pub level: f64,
    pub weight: f64,
}

/// The share of `Q` that is allowed for round-off here. `outward` counts it strictly.
const ROUND_OFF: f64 = 1e-14;

impl Certificate {
    pub(super) fn new(remainder: &Matrix, multipliers: Matrix, first_coordinate: f64) -> Option<Self> {
        let order = remainder.rows - 1;
        let rest = Matrix::from_fn(order, order, |row, column| remainder[(row + 1, column + 1)]);
        let Eigen { values, vectors } =
            if order > 0 { rest.eigen()? } else { Eigen { values: Vec::new(), vectors: rest } };
        let coupling = |axis: usize| dot(vectors.column(axis), &remainder.column(0)[1..]).powi(2);
        let spectrum = values.iter().enumerate().map(|(axis, &value)| (value, coupling(axis))).collect();
        let round_off = ROUND_OFF * norm(&remainder.entries);
        Some(Self { corner: remainder[(0, 0)], spectrum, first_coordinate, round_off, multipliers })
    }

    /// A lower bound on the objective at every true point whose squared forms add up to at most `trace`.
    pub fn bound(&self, trace: f64) -> f64 {
        let (level, weight) = self.best_claim(trace);
        level - weight * trace
    }

    /// The dual point behind `bound`.
    pub fn dual_point(&self, trace: f64) -> DualPoint {
        let (level, weight) = self.best_claim(trace);
        DualPoint { multipliers: self.multipliers.clone(), level, weight }
    }

    /// A level and a weight, as in `DualPoint`.
    fn best_claim(&self, trace: f64) -> (f64, f64) {
        let fixed = self.first_coordinate.powi(2);
        let least_shift = self.spectrum.first().map_or(0.0, |lowest| (-lowest.0).max(0.0));
        let with_shift = |shift: f64| {
            let loss: f64 = self.spectrum.iter().map(|(value, coupling)| coupling / (value + shift)).sum();
            (fixed * (self.corner - loss + shift), shift + self.round_off)
        };
        // Every shift gives a valid bound; a fine geometric ladder finds nearly the best.
        let margins = std::iter::successors(Some(self.round_off.max(f64::MIN_POSITIVE)), |margin| Some(1.15 * margin));
        let bound = |(level, weight): (f64, f64)| level - weight * trace.max(fixed);
        let claims = margins.take(260).map(|margin| with_shift(least_shift + margin));
        claims.fold((f64::NEG_INFINITY, 0.0), |best, claim| if bound(claim) > bound(best) { claim } else { best })
    }
}
