//! Turns an inexact dual point into a proven bound, by paying for its infeasibility.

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
}

impl Certificate {
    pub(super) fn new(remainder: &Matrix, first_coordinate: f64) -> Option<Self> {
        let order = remainder.rows - 1;
        let rest = Matrix::from_fn(order, order, |row, column| remainder[(row + 1, column + 1)]);
        let Eigen { values, vectors } =
            if order > 0 { rest.eigen()? } else { Eigen { values: Vec::new(), vectors: rest } };
        let coupling = |axis: usize| dot(vectors.column(axis), &remainder.column(0)[1..]).powi(2);
        let spectrum = values.iter().enumerate().map(|(axis, &value)| (value, coupling(axis))).collect();
        let round_off = 1e-14 * norm(&remainder.entries);
        Some(Self { corner: remainder[(0, 0)], spectrum, first_coordinate, round_off })
    }

    /// A lower bound on the objective at every true point whose squared forms add up to at most `trace`.
    pub fn bound(&self, trace: f64) -> f64 {
        let fixed = self.first_coordinate.powi(2);
        let least_shift = self.spectrum.first().map_or(0.0, |lowest| (-lowest.0).max(0.0));
        let with_shift = |shift: f64| {
            let loss: f64 = self.spectrum.iter().map(|(value, coupling)| coupling / (value + shift)).sum();
            fixed * (self.corner - loss) - shift * (trace - fixed).max(0.0) - self.round_off * trace
        };
        // Every shift gives a valid bound; a fine geometric ladder finds nearly the best.
        let margins = std::iter::successors(Some(self.round_off.max(1e-300)), |margin| Some(1.15 * margin)).take(260);
        margins.map(|margin| with_shift(least_shift + margin)).fold(f64::NEG_INFINITY, f64::max)
    }
}
