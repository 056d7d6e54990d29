//! Linear programs with Euclidean balls added.

use super::clarabel;
use crate::linalg::small::scaled;
use crate::lp::{Budget, Status};
use crate::model::{Ball, LinearProgram};

/// Clarabel's, on a program that the caller has equilibrated.
const TOLERANCE: f64 = 1e-8;

pub struct Solution {
    pub values: Vec<f64>,
    /// For each ball, the direction in its entries' space in which it holds the solution back.
    pub normals: Vec<Vec<f64>>,
}

/// Minimises `program` within `balls`, whose entries are affine in its columns. `None` if no optimum was found.
pub fn minimize(program: &LinearProgram, balls: &[Ball], budget: Budget) -> Option<Solution> {
    let solution = clarabel::minimize(
        program,
        &[],
        &Vec::from_iter(balls.iter().map(Ball::as_cone)),
        clarabel::Pace::to(TOLERANCE),
        budget,
    )?;
    let normals = solution.cone_duals.iter().map(|duals| scaled(&duals[1..], -1.0)).collect();
    (solution.status == Status::Optimal).then_some(Solution { values: solution.values, normals })
}
