//! Strong branching tries both children. Reliability branching does so only until a column's pseudocosts have settled.

use super::Decision;
use crate::lp::{Ending, Snapshot};
use crate::mip::search::Search;
use crate::mip::{Branch, Branching};

/// Observations each way after which pseudocosts are trusted.
const RELIABLE: f64 = 3.0;
/// Trials without a new best after which the choice stands.
const LOOKAHEAD: usize = 6;

impl Search<'_, '_> {
    pub(super) fn branch_strongly(&mut self, candidates: Vec<(usize, f64)>, bound: f64) -> Decision {
        let mut ranked: Vec<(f64, usize, f64)> = candidates
            .into_iter()
            .map(|(column, value)| (self.pseudocosts.score(column, value), column, value))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_full = self.settings.branching == Branching::Strong;
        let is_affordable = self.effort.strong < self.effort.nodes / 2 + 2000 + 20 * self.space.integers.len().min(500);
        let reliable = if is_full {
            f64::INFINITY
        } else if is_affordable {
            RELIABLE
        } else {
            1.0
        };
        let most_iterations = (2 * self.effort.nodes / (self.solved + 20)).clamp(15, 100);
        let (mut best, mut idle, mut snapshot) = ((f64::NEG_INFINITY, Decision::Close), 0, None);
        for (mut score, column, value) in ranked {
            let mut bounds = [bound; 2];
            let is_patient = idle < if is_full { 5 * LOOKAHEAD } else { LOOKAHEAD };
            if self.pseudocosts.experience(column) < reliable && is_patient && !self.ledger.budget.is_spent() {
                let snapshot = snapshot.get_or_insert_with(|| {
                    let mut snapshot = Snapshot::default();
                    self.simplex.save(&mut snapshot);
                    snapshot
                });
                let (branches, mut losses) = (Branch::pair(column, value), [0.0; 2]);
                for way in [1, 0] {
                    let trial = self.try_child(branches[way], most_iterations);
                    self.simplex.return_to(snapshot);
                    let Some((estimate, proven)) = trial.filter(|trial| trial.1 <= self.cutoff()) else {
                        self.pseudocosts.learn_cutoff(branches[way]);
                        return Decision::Narrow(branches[1 - way]);
                    };
                    (losses[way], bounds[way]) = (estimate - bound, proven.max(bound));
                    self.pseudocosts.learn(branches[way], (branches[way].value - value).abs(), losses[way]);
                }
                (score, idle) = (self.pseudocosts.score_of(column, losses), idle + 1);
            }
            if score > best.0 {
                (best, idle) = ((score, Decision::Split { column, value, bounds }), 0);
            }
        }
        if bound > self.cutoff() { Decision::Close } else { best.1 }
    }

    /// The child's value as far as the simplex got, and a bound on it. `None` if it is empty.
    fn try_child(&mut self, branch: Branch, most_iterations: usize) -> Option<(f64, f64)> {
        let mark = self.domain.trail.len();
        let solved = self.assume(branch.variable, branch.interval()).then(|| self.solve_relaxation(most_iterations));
        self.effort.strong += 2;
        let trial = solved.and_then(|(ending, iterations)| {
            self.effort.strong += iterations;
            let bound = self.proven_bound(ending);
            if ending == Ending::Optimal && self.fractional().is_empty() {
                self.offer(&self.simplex.values(), "strong branching");
            }
            (bound < f64::INFINITY).then(|| (self.simplex.objective(), bound))
        });
        self.domain.undo_to(mark);
        trial
    }
}
