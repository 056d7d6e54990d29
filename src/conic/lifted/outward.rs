//! The bound that a dual point gives, with every rounding error counted against it.
//!
//! With `w = F z` for the forms, and multipliers `M` such that `wᵀ M w ≥ 0` at every true point,
//!
//! `objective ≥ level − weight × |w|² + zᵀ S z`, where `S = objective − Fᵀ (M − weight × I + level × e₀e₀ᵀ) F`.
//!
//! A Cholesky factorisation that runs to its end shows how little `S` can fall short of being semidefinite (Rump).

use super::{Constraints, DualPoint};
use crate::linalg::dense::Matrix;
use crate::linalg::small::{add_scaled, norm};

/// The factorisation is tried with this many shifts, each four times the last.
const MOST_SHIFTS: usize = 16;

/// A lower bound on the sum of the `products` at every true point whose squared forms add up to at most `trace`.
///
/// Each coordinate must be one of the `forms`, and the first the constant. The data may be off by a few roundings.
pub fn lower_bound(
    forms: &Matrix,
    products: &[(Vec<f64>, Vec<f64>)],
    constraints: &Constraints,
    DualPoint { multipliers, level, weight }: &DualPoint,
    trace: f64,
) -> Option<f64> {
    let order = forms.columns;
    let mut table = admissible(multipliers, constraints);
    (0..table.rows).for_each(|form| table[(form, form)] -= weight);
    table[(0, 0)] += level;

    let summed = |shape: fn(f64) -> f64| {
        Matrix::from_fn(order, order, |row, column| {
            products
                .iter()
                .map(|(left, right)| 0.5 * (shape(left[row] * right[column]) + shape(right[row] * left[column])))
                .sum()
        })
    };
    let sizes =
        |matrix: &Matrix| Matrix::from_fn(matrix.rows, matrix.columns, |row, column| matrix[(row, column)].abs());
    let mut remainder = summed(|term| term);
    add_scaled(&mut remainder.entries, -1.0, &forms.pull_back(&table).entries);
    let size =
        norm(&summed(f64::abs).entries) + norm(&sizes(forms).pull_back(&sizes(&table)).entries) + weight + level.abs();
    let error = (2 * forms.rows + products.len() + order + 32) as f64 * f64::EPSILON * size;

    let mut shifts = std::iter::successors(Some(error), |shift| Some(4.0 * shift)).take(MOST_SHIFTS);
    let shortfall = shifts.find_map(|shift| {
        let mut shifted = remainder.clone();
        (0..order).for_each(|axis| shifted[(axis, axis)] += shift);
        let diagonal: f64 = (0..order).map(|axis| shifted[(axis, axis)].abs()).sum();
        shifted.cholesky().map(|_| shift + error + (order + 2) as f64 * f64::EPSILON * diagonal)
    })?;
    let loss = (weight + shortfall) * trace;
    Some(level - loss - 4.0 * f64::EPSILON * (level.abs() + loss)).filter(|bound| bound.is_finite() && *weight >= 0.0)
}

/// The nearest multipliers whose products with the forms surely add up to at least 0.
fn admissible(given: &Matrix, constraints: &Constraints) -> Matrix {
    let upwards = 1.0 + (given.rows + 8) as f64 * f64::EPSILON;
    let mut table = Matrix::zeros(given.rows, given.rows);
    let mut set =
        |first: usize, second: usize, value: f64| (table[(first, second)], table[(second, first)]) = (value, value);

    // Slacks and their products are at least 0, and a ball's coordinates have a length of at most 1.
    for slack in constraints.slacks.clone() {
        (constraints.slacks.start..=slack).for_each(|other| set(other, slack, given[(other, slack)].max(0.0)));
        let mut lengths = 0.0;
        for ball in &constraints.balls {
            ball.clone().for_each(|form| set(form, slack, given[(form, slack)]));
            lengths += norm(&given.column(slack)[ball.clone()]);
        }
        set(0, slack, given[(0, slack)].max(upwards * lengths));
    }
    constraints.complementary.iter().for_each(|&(slack, price)| set(slack, price, given[(slack, price)]));
    let mut room = 0.0;
    for ball in &constraints.balls {
        let weight = ball.clone().map(|form| -given[(form, form)]).fold(0.0, f64::max);
        ball.clone().for_each(|form| set(form, form, -weight));
        room += weight;
    }
    set(0, 0, upwards * room);
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `z (1 − z) ≥ 0` on the unit interval, so `−z² ≥ −z ≥ −1` there.
    #[test]
    fn a_true_certificate_passes_and_one_that_claims_more_gains_nothing() {
        let forms = Matrix::from_fn(3, 2, |row, column| [[1.0, 0.0], [0.0, 1.0], [1.0, -1.0]][row][column]);
        let constraints = Constraints {
            slacks: 1..3,
            balls: Vec::new(),
            complementary: Vec::new(),
            slack_products: true,
            ball_products: true,
        };
        let bound = |level: f64, product: f64| {
            let multipliers = Matrix::square(3, &[0.0, 0.0, 0.5, 0.0, 0.0, product, 0.5, product, 0.0]);
            let dual_point = DualPoint { multipliers, level, weight: 0.0 };
            lower_bound(&forms, &[(vec![0.0, -1.0], vec![0.0, 1.0])], &constraints, &dual_point, 3.0)
        };
        assert!(bound(-1.0, 0.5).is_some_and(|bound| (-1.0 - 1e-10..=-1.0).contains(&bound)));
        assert!(
            [(-1.0 + 1e-9, 0.5), (-0.5, 0.5), (-1.0, -0.5)]
                .iter()
                .all(|&(level, product)| bound(level, product) <= Some(-1.0))
        );
    }
}
