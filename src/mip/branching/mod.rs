//! The choice of the column to branch on.

mod pseudocosts;
mod strong;

pub use pseudocosts::Pseudocosts;

use super::search::Search;
use super::{Branch, Branching};

pub enum Decision {
    /// With the bounds of the children, down and up.
    Split { column: usize, value: f64, bounds: [f64; 2] },
    /// The other child is empty, so the node itself takes this bound.
    Narrow(Branch),
    /// Both children are.
    Close,
}

/// The first of the best.
fn best(candidates: &[(usize, f64)], score: impl Fn(usize, f64) -> f64) -> (usize, f64) {
    let scored = candidates.iter().map(|&(column, value)| (score(column, value), (column, value)));
    scored
        .reduce(|best, other| if other.0 > best.0 * (1.0 + 1e-9) { other } else { best })
        .map_or((0, 0.0), |best| best.1)
}

impl Search<'_, '_> {
    /// `bound` is the value of the relaxation, which is left as it was.
    pub fn choose_branching(&mut self, fractional: &[(usize, f64)], bound: f64) -> Decision {
        let priority = |column: usize| self.settings.priorities.get(self.space.origin[column]).copied().unwrap_or(0.0);
        let highest = fractional.iter().map(|found| priority(found.0)).fold(f64::NEG_INFINITY, f64::max);
        let candidates: Vec<(usize, f64)> =
            fractional.iter().copied().filter(|found| priority(found.0) == highest).collect();
        let (column, value) = match self.settings.branching {
            Branching::MostFractional => best(&candidates, |_, value| (value - value.round()).abs()),
            Branching::Pseudocost => best(&candidates, |column, value| self.pseudocosts.score(column, value)),
            Branching::Strong | Branching::Reliability => return self.branch_strongly(candidates, bound),
        };
        Decision::Split { column, value, bounds: [bound; 2] }
    }
}
