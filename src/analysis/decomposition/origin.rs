//! An origin near a model's rows and bounds, for a model that was written far from them.
//!
//! About a far origin all of a block's points are nearly parallel, and a relative tolerance on a limit is wider than
//! the whole feasible region. The point nearest to all limits and bounds, by least squares, moves with the model.

use crate::linalg::SparseMatrix;
use crate::linalg::small::{add_scaled, dot, norm, scaled};
use crate::model::units::power_of_two;
use crate::model::{Interval, LinearProgram};

/// A coordinate is far if it is this many times the point's usual distance from the limits.
const FAR: f64 = 16.0;
/// Conjugate gradients stop when the gradient is this share of the residual, or after so many products of numbers.
const SETTLED: f64 = 1e-4;
const MOST_PRODUCTS: usize = 10_000_000;
const MOST_ITERATIONS: usize = 300;
/// Limits that pass within this share of their size of one point form a cone, which has no size to be far against.
const CONCURRENT: f64 = 1e-11;

/// Each finite end of a row or a bound, as a normal of length 1 and a distance from the origin.
fn hyperplanes(program: &LinearProgram) -> (SparseMatrix, Vec<f64>) {
    let mut normals = SparseMatrix::default();
    let mut distances = Vec::new();
    let ends = |interval: &Interval| [interval.low, interval.high].into_iter().filter(|end| end.is_finite());
    for (column, bounds) in program.bounds.iter().enumerate() {
        for end in ends(bounds) {
            normals.push([(column, 1.0)]);
            distances.push(end);
        }
    }
    for (row, limits) in program.rows.lines().zip(&program.limits).filter(|row| !row.0.is_empty()) {
        let length = norm(row.values);
        for end in ends(limits) {
            normals.push(row.iter().map(|(column, entry)| (column, entry / length)));
            distances.push(end / length);
        }
    }
    (normals, distances)
}

/// The point that makes `|distances − normals · point|` least, and that residual.
fn least_squares(normals: &SparseMatrix, distances: &[f64], width: usize) -> (Vec<f64>, Vec<f64>) {
    let gradient_at = |residual: &[f64]| {
        let mut gradient = vec![0.0; width];
        normals.lines().zip(residual).for_each(|(normal, &miss)| normal.add_to(&mut gradient, miss));
        gradient
    };
    let mut point = vec![0.0; width];
    let mut residual = distances.to_vec();
    let mut direction = gradient_at(&residual);
    let mut slope = dot(&direction, &direction);

    for _ in 0..(MOST_PRODUCTS / normals.nonzeros().max(1)).min(MOST_ITERATIONS) {
        if slope.sqrt() <= SETTLED * norm(&residual) || norm(&residual) <= CONCURRENT * norm(distances) {
            break;
        }
        let image: Vec<f64> = normals.lines().map(|normal| normal.dot(&direction)).collect();
        let step = slope / dot(&image, &image);
        add_scaled(&mut point, step, &direction);
        add_scaled(&mut residual, -step, &image);

        let gradient = gradient_at(&residual);
        let last_slope = std::mem::replace(&mut slope, dot(&gradient, &gradient));
        direction = scaled(&direction, slope / last_slope);
        add_scaled(&mut direction, 1.0, &gradient);
    }
    (point, residual)
}

/// For a `program` in balanced units. `None` if its own origin will do.
pub fn near_origin(program: &LinearProgram) -> Option<Vec<f64>> {
    let (normals, distances) = hyperplanes(program);
    let (point, residual) = least_squares(&normals, &distances, program.column_count());
    let usual = norm(&residual) / (residual.len() as f64).sqrt();
    let is_far = point.iter().any(|value| value.abs() > FAR * usual);
    let is_cone = norm(&residual) <= CONCURRENT * norm(&distances);

    // On a coarse grid, so that the limits about it are not round-off.
    let step = power_of_two(usual);
    (is_far && !is_cone).then(|| point.iter().map(|value| (value / step).round() * step).collect())
}
