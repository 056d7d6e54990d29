//! A small relaxation as a conic program for the interior-point method. Its variables are the moments `uᵢ uⱼ`.

use super::{LEAST_OBJECTIVE, Lifted};
use crate::conic::semidefinite;
use crate::linalg::dense::Matrix;
use crate::linalg::small::{norm, scaled};
use crate::lp::Budget;
use crate::model::{Block, Cone, ConicProgram};

/// Complementary products may add up to this, which gives the program an interior. The bound does without it.
const COMPLEMENTARITY_SLACK: f64 = 1e-3;

/// Products of two forms, each with its weight.
type Quadratic = Vec<(usize, usize, f64)>;

/// The moments, the multipliers of the forms' products, and that the run is over.
pub fn solve(lifted: &Lifted, objective: &Matrix, budget: Budget) -> (Matrix, Matrix, bool) {
    let order = lifted.order();
    let fixed = lifted.first_coordinate().powi(2);
    let pairs: Vec<(usize, usize)> =
        (0..order).flat_map(|column| (0..=column).map(move |row| (row, column))).skip(1).collect();
    let on_moments = |quadratic: &[f64]| -> Vec<f64> {
        pairs
            .iter()
            .map(|&(row, column)| quadratic[row + column * order] * if row == column { 1.0 } else { 2.0 })
            .collect()
    };
    let groups = constraints(lifted, COMPLEMENTARITY_SLACK);
    let mut blocks: Vec<Block> = Vec::new();
    for (cone, quadratics) in &groups {
        let quadratics: Vec<Vec<f64>> = quadratics.iter().map(|quadratic| in_coordinates(quadratic, lifted)).collect();
        let rows = quadratics.iter().map(|quadratic| on_moments(quadratic)).enumerate();
        let entries = rows.flat_map(|(place, row)| {
            row.into_iter().enumerate().map(move |(variable, value)| (variable, place, value))
        });
        blocks.push(Block::new(
            *cone,
            quadratics.iter().map(|quadratic| fixed * quadratic[0]).collect(),
            entries.collect(),
        ));
    }
    let mut corner = vec![0.0; order * order];
    corner[0] = fixed;
    let places = |(variable, &(row, column)): (usize, &(usize, usize))| {
        let value = if row == column { 0.5 } else { 1.0 };
        [(variable, row + column * order, value), (variable, column + row * order, value)]
    };
    blocks.push(Block::new(Cone::Semidefinite(order), corner, pairs.iter().enumerate().flat_map(places).collect()));

    // Unlimited prices would let the iterates drift off. This cap is no true constraint, so its multiplier is not
    // taken off the objective, and the certificate pays for it.
    let squares = pairs.iter().enumerate().filter(|(_, pair)| pair.0 == pair.1);
    blocks.push(Block::new(
        Cone::Nonnegative,
        vec![1.0],
        squares.map(|(variable, _)| (variable, 0, -1.0 / lifted.generous_trace())).collect(),
    ));

    let costs = on_moments(&objective.entries);
    let size = norm(&costs).max(LEAST_OBJECTIVE);
    let found = semidefinite::solve(&ConicProgram { costs: scaled(&costs, 1.0 / size), blocks }, budget).iterate;
    let mut multipliers = Matrix::zeros(lifted.basis.rows, lifted.basis.rows);
    for ((_, quadratics), duals) in constraints(lifted, 0.0).iter().zip(&found.duals) {
        for (quadratic, dual) in quadratics.iter().zip(duals) {
            for &(first, second, weight) in quadratic {
                multipliers[(first, second)] += 0.5 * size * dual * weight;
                multipliers[(second, first)] += 0.5 * size * dual * weight;
            }
        }
    }
    (Matrix::square(order, &found.slacks[groups.len()]), multipliers, true)
}

/// As the entries of a symmetric matrix in `u`.
fn in_coordinates(quadratic: &Quadratic, lifted: &Lifted) -> Vec<f64> {
    let forms = &lifted.basis;
    let entry = |row: usize, column: usize| {
        let product = |&(a, b, weight): &(usize, usize, f64)| {
            0.5 * weight * (forms[(a, row)] * forms[(b, column)] + forms[(b, row)] * forms[(a, column)])
        };
        quadratic.iter().map(product).sum()
    };
    Matrix::from_fn(lifted.order(), lifted.order(), entry).entries
}

/// Groups of quadratics whose values lie in a cone at every true point.
fn constraints(lifted: &Lifted, slack_allowed: f64) -> Vec<(Cone, Vec<Quadratic>)> {
    let wanted = &lifted.constraints;
    let product = |first: usize, second: usize| vec![(first, second, 1.0)];
    let mut linear: Vec<Quadratic> = wanted.slacks.clone().map(|slack| product(0, slack)).collect();
    for second in wanted.slacks.clone().filter(|_| wanted.slack_products) {
        linear.extend((wanted.slacks.start..second).map(|first| product(first, second)));
    }
    if !wanted.complementary.is_empty() {
        let mut room = vec![(0, 0, slack_allowed)];
        for &(slack, price) in &wanted.complementary {
            room.push((slack, price, -1.0));
            linear.extend((!wanted.slack_products).then(|| product(slack, price)));
        }
        linear.push(room);
    }
    let mut groups = Vec::new();
    for ball in &wanted.balls {
        linear.push(ball.clone().map(|coordinate| (coordinate, coordinate, -1.0)).chain([(0, 0, 1.0)]).collect());
        for slack in wanted.slacks.clone().filter(|_| wanted.ball_products) {
            groups.push((
                Cone::SecondOrder,
                [0].into_iter().chain(ball.clone()).map(|form| product(slack, form)).collect(),
            ));
        }
    }
    groups.extend((!linear.is_empty()).then_some((Cone::Nonnegative, linear)));
    groups
}
