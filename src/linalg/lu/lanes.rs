//! Several dense solves in one pass through the factors, side by side in SIMD lanes.

use super::triangle::VACATED;
use super::{Lu, NEGLIGIBLE};
use crate::linalg::Line;

fn is_negligible<const LANES: usize>(values: [f64; LANES]) -> bool {
    values.iter().fold(true, |all, value| all & (value.abs() <= NEGLIGIBLE))
}

#[inline]
fn subtract<const LANES: usize>(line: Line, factors: [f64; LANES], from: &mut [[f64; LANES]]) {
    for (index, entry) in line.iter() {
        let old = from[index];
        from[index] = std::array::from_fn(|lane| old[lane] - entry * factors[lane]);
    }
}

impl Lu {
    /// `x ← B⁻ᵀ x` in each lane.
    pub fn solve_lanes_transposed<const LANES: usize>(&self, x: &mut [[f64; LANES]]) {
        for pivot in self.upper_order.iter().filter(|&&pivot| pivot != VACATED).map(|&pivot| pivot as usize) {
            if is_negligible(x[pivot]) {
                x[pivot] = [0.0; LANES];
            } else {
                x[pivot] = x[pivot].map(|value| value / self.diagonal[pivot]);
                subtract(self.upper_rows.list(pivot), x[pivot], x);
            }
        }
        for (eta, &row) in self.eta_rows.iter().enumerate().rev() {
            subtract(self.etas.line(eta), x[row as usize], x);
        }
        for pivot in self.lower_orders[1].iter().rev().map(|&pivot| pivot as usize) {
            if !is_negligible(x[pivot]) {
                subtract(self.lower_rows.list(pivot), x[pivot], x);
            }
        }
    }
}
