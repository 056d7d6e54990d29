//! Rules that choose the variable to branch on.

use super::Branch;
use crate::model::Side;

pub trait BranchingRule {
    /// How good a choice `variable` is at the fractional `value`; the highest score wins.
    fn score(&self, variable: usize, value: f64) -> f64;

    /// Hears that `branch`, which moved its variable by `distance`, worsened the bound by `loss`.
    fn learn(&mut self, _branch: Branch, _distance: f64, _loss: f64) {}
}

/// The textbook rule.
pub struct MostFractional;

impl BranchingRule for MostFractional {
    fn score(&self, _variable: usize, value: f64) -> f64 {
        (value - value.round()).abs()
    }
}

/// Predicts each child's loss from earlier branchings on the same variable, and takes the product.
pub struct Pseudocost {
    /// By variable, and last over all of them: the sum and the count of losses per unit, down and up.
    history: Vec<[(f64, f64); 2]>,
}

impl Pseudocost {
    pub fn new(variables: usize) -> Self {
        Self { history: vec![[(0.0, 0.0); 2]; variables + 1] }
    }

    fn loss_per_unit(&self, variable: usize, way: usize) -> f64 {
        let known = [variable, self.history.len() - 1].map(|line| self.history[line][way]);
        known.iter().find(|(_, count)| *count > 0.0).map_or(1.0, |(sum, count)| sum / count)
    }
}

impl BranchingRule for Pseudocost {
    fn score(&self, variable: usize, value: f64) -> f64 {
        let down = value - value.floor();
        (down * self.loss_per_unit(variable, 0).max(1e-6)) * ((1.0 - down) * self.loss_per_unit(variable, 1).max(1e-6))
    }

    fn learn(&mut self, branch: Branch, distance: f64, loss: f64) {
        for line in [branch.variable, self.history.len() - 1] {
            let (sum, count) = &mut self.history[line][usize::from(branch.side == Side::Low)];
            *sum += loss.max(0.0) / distance.max(1e-6);
            *count += 1.0;
        }
    }
}
