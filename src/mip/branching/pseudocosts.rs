//! What branching on each column has cost so far, for each unit that it moved.

use crate::mip::Branch;
use crate::model::Side;

#[derive(Clone, Copy, Default)]
struct History {
    loss: f64,
    count: f64,
    /// Times that the child was empty.
    cutoffs: f64,
}

pub struct Pseudocosts {
    /// By column, and last over all of them; down and up.
    history: Vec<[History; 2]>,
}

fn way(branch: Branch) -> usize {
    usize::from(branch.side == Side::Low)
}

impl Pseudocosts {
    pub fn new(width: usize) -> Self {
        Self { history: vec![Default::default(); width + 1] }
    }

    pub fn learn(&mut self, branch: Branch, distance: f64, loss: f64) {
        for line in [branch.variable, self.history.len() - 1].into_iter().filter(|_| loss.is_finite()) {
            let history = &mut self.history[line][way(branch)];
            history.loss += loss.max(0.0) / distance.max(1e-3);
            history.count += 1.0;
        }
    }

    pub fn learn_cutoff(&mut self, branch: Branch) {
        self.history[branch.variable][way(branch)].cutoffs += 1.0;
    }

    /// The fewer of the observations down and up.
    pub fn experience(&self, column: usize) -> f64 {
        self.history[column].iter().map(|history| history.count + history.cutoffs).fold(f64::INFINITY, f64::min)
    }

    pub fn loss(&self, branch: Branch, distance: f64) -> f64 {
        let known = [branch.variable, self.history.len() - 1].map(|line| self.history[line][way(branch)]);
        distance * known.iter().find(|history| history.count > 0.0).map_or(1.0, |history| history.loss / history.count)
    }

    /// Down and up.
    pub fn losses(&self, column: usize, value: f64) -> [f64; 2] {
        Branch::pair(column, value).map(|branch| self.loss(branch, (branch.value - value).abs()))
    }

    pub fn least_loss(&self, column: usize, value: f64) -> f64 {
        self.losses(column, value).into_iter().fold(f64::INFINITY, f64::min)
    }

    pub fn score(&self, column: usize, value: f64) -> f64 {
        self.score_of(column, self.losses(column, value))
    }

    /// The product favours a column that moves both children. How often they were empty breaks near ties.
    pub fn score_of(&self, column: usize, losses: [f64; 2]) -> f64 {
        let [down, up] = self.history[self.history.len() - 1];
        let usual = ((down.loss + up.loss) / (down.count + up.count).max(1.0)).max(1e-9);
        let cutoff_rate = self.history[column]
            .iter()
            .map(|history| history.cutoffs / (1.0 + history.count + history.cutoffs))
            .sum::<f64>();
        losses.iter().map(|loss| (loss / usual).max(1e-4)).product::<f64>() * (1.0 + 2.0 * cutoff_rate)
    }
}
