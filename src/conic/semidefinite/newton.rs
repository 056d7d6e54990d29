//! The linear system of one interior-point iteration.

use super::Iterate;
use super::cone::{Scaling, scaling};
use crate::linalg::dense::{Cholesky, Matrix};
use crate::linalg::small::{add_scaled, norm, scaled};
use crate::model::ConicProgram;

const MOST_REFINEMENTS: usize = 4;
/// Shares of each diagonal entry that are added to it, until the matrix factors.
const NUDGES: [f64; 5] = [1e-15, 1e-13, 1e-11, 1e-9, 1e-6];
/// Stands in for the diagonal entry of a variable that no block uses.
const LEAST_PIVOT: f64 = 1e-30;
/// A direction is refined until it misses the dual equations by this share of the costs' length.
const REFINED: f64 = 1e-11;

pub struct Newton<'a> {
    program: &'a ConicProgram,
    pub scalings: Vec<Box<dyn Scaling>>,
    schur: Cholesky,
}

/// A direction, with its slack and dual parts also in the scaled space.
pub struct Direction {
    pub step: Iterate,
    pub scaled_slacks: Vec<Vec<f64>>,
    pub scaled_duals: Vec<Vec<f64>>,
}

impl<'a> Newton<'a> {
    pub fn new(program: &'a ConicProgram, at: &Iterate) -> Option<Self> {
        let pairs = program.blocks.iter().zip(at.slacks.iter().zip(&at.duals));
        let scalings: Vec<_> =
            pairs.map(|(block, (slack, dual))| scaling(block.cone, slack, dual)).collect::<Option<_>>()?;
        let count = program.costs.len();
        let mut schur = Matrix::zeros(count, count);
        scalings.iter().zip(&program.blocks).for_each(|(scaling, block)| scaling.add_schur(block, &mut schur));
        // Near the optimum the matrix is nearly singular. A nudge lets it factor, and refinement undoes the nudge.
        let schur = NUDGES.into_iter().find_map(|nudge| {
            (0..count).for_each(|index| schur[(index, index)] = schur[(index, index)] * (1.0 + nudge) + LEAST_PIVOT);
            schur.cholesky()
        })?;
        Some(Self { program, scalings, schur })
    }

    /// The direction that removes both residuals, and whose scaled slack and dual parts add up to `sums`.
    pub fn solve(&self, slack_residuals: &[Vec<f64>], cost_residual: &[f64], sums: &[Vec<f64>]) -> Direction {
        let scaled_slacks: Vec<_> = self
            .scalings
            .iter()
            .zip(slack_residuals)
            .map(|(scaling, residual)| scaling.scale_slack(residual))
            .collect();
        let mut scaled_duals = sums.to_vec();
        scaled_duals.iter_mut().zip(&scaled_slacks).for_each(|(dual, slack)| add_scaled(dual, -1.0, slack));
        let duals = self.scalings.iter().zip(&scaled_duals).map(|(scaling, dual)| scaling.unscale_dual(dual)).collect();
        let step = Iterate { values: vec![0.0; cost_residual.len()], slacks: slack_residuals.to_vec(), duals };
        let mut direction = Direction { step, scaled_slacks, scaled_duals };
        let mut last_error = f64::INFINITY;
        for _ in 0..=MOST_REFINEMENTS {
            let mut change = scaled(cost_residual, -1.0);
            self.program
                .blocks
                .iter()
                .zip(&direction.step.duals)
                .for_each(|(block, dual)| block.add_adjoint(dual, &mut change));
            let error = norm(&change);
            if last_error.is_finite()
                && (error > 0.5 * last_error || error <= REFINED * (1.0 + norm(&self.program.costs)))
            {
                break;
            }
            last_error = error;
            self.schur.solve(&mut change);
            self.add(&mut direction, &change);
        }
        direction
    }

    fn add(&self, direction: &mut Direction, change: &[f64]) {
        add_scaled(&mut direction.step.values, 1.0, change);
        for (index, (block, scaling)) in self.program.blocks.iter().zip(&self.scalings).enumerate() {
            let image = block.apply(change);
            let scaled = scaling.scale_slack(&image);
            add_scaled(&mut direction.step.slacks[index], 1.0, &image);
            add_scaled(&mut direction.scaled_slacks[index], 1.0, &scaled);
            add_scaled(&mut direction.scaled_duals[index], -1.0, &scaled);
            add_scaled(&mut direction.step.duals[index], -1.0, &scaling.unscale_dual(&scaled));
        }
    }

    /// The longest primal and dual steps along `direction` that stay in the cones.
    pub fn longest_steps(&self, direction: &Direction) -> [f64; 2] {
        [&direction.scaled_slacks, &direction.scaled_duals].map(|parts| {
            self.scalings
                .iter()
                .zip(parts)
                .map(|(scaling, part)| scaling.longest_step(part))
                .fold(f64::INFINITY, f64::min)
        })
    }
}
