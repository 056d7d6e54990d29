//! A bound on a minimum that holds however inexact the duals are, after Neumaier and Shcherbina.

use super::linear::favoured_side;
use crate::model::LinearProgram;

/// A reduced cost below this share of its terms counts as 0 on a column with no bound to rest on.
const NEGLIGIBLE_PRICE: f64 = 1e-9;

/// A number that is known to lie within `error` of `value`. Each step widens the error by more than it can round.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Enclosure {
    value: f64,
    error: f64,
}

impl Enclosure {
    fn exactly(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// Adds `left × right`. One of them may be the float nearest to a typed number.
    fn add_product(&mut self, left: f64, right: f64) {
        let product = left * right;
        self.value += product;
        self.error += f64::EPSILON * (2.0 * product.abs() + self.value.abs());
    }

    fn low(self) -> f64 {
        self.value - self.error
    }
}

/// No feasible point of `program`, which is minimised, has an objective below this. Without `costs` the objective is 0,
/// so a positive bound shows that no point is feasible.
///
/// It is `Σ dual × limit + Σ reduced cost × bound`, each at its least, with all rounding counted against it. Only
/// where a column has no bound does it trust that a negligible reduced cost is 0.
pub fn safe_bound(
    program: &LinearProgram,
    costs: Option<&[f64]>,
    duals: impl IntoIterator<Item = (usize, f64)>,
) -> f64 {
    let mut bound = Enclosure::exactly(costs.map_or(0.0, |_| program.offset));
    let mut prices = costs.map_or_else(|| vec![0.0; program.column_count()], <[f64]>::to_vec);
    let mut sizes: Vec<f64> = prices.iter().map(|cost| cost.abs()).collect();
    let mut count = 2.0;
    for (row, dual) in duals {
        // A dual of the wrong sign is replaced by 0.
        let limit = program.limits[row].end(favoured_side(dual));
        if dual != 0.0 && limit.is_finite() {
            bound.add_product(dual, limit);
            count += 1.0;
            for (column, entry) in program.rows.line(row).iter() {
                prices[column] -= dual * entry;
                sizes[column] += (dual * entry).abs();
            }
        }
    }

    for ((price, size), bounds) in prices.into_iter().zip(sizes).zip(&program.bounds) {
        let error = count * f64::EPSILON * size;
        let end = bounds.end(favoured_side(price));
        if end.is_finite() {
            bound.add_product(price, end);
            let may_turn = price.abs() <= error && bounds.is_bounded();
            bound.error += error * if may_turn { bounds.magnitude() } else { end.abs() };
        } else if price.abs() <= NEGLIGIBLE_PRICE * size {
            bound.add_product(price, bounds.nearest(0.0));
        } else {
            return f64::NEG_INFINITY;
        }
    }
    if bound.low().is_nan() { f64::NEG_INFINITY } else { bound.low() }
}
