//! Ways to find good solutions early, and when to try them. Each leaves the relaxation and the domain as they were.

mod diving;
mod pump;
mod rins;
mod rounding;

use super::Heuristic;
use super::search::Search;
use crate::lp::Snapshot;
use diving::Rule;

impl Search<'_, '_> {
    /// Runs `heuristic` if it is switched on, and charges it its iterations.
    fn attempt(&mut self, heuristic: Heuristic, run: impl FnOnce(&mut Self) -> bool) -> bool {
        if !self.settings.heuristics.contains(&heuristic)
            || self.ledger.budget.is_spent()
            || self.simplex.objective() > self.cutoff()
        {
            return false;
        }
        let (mut snapshot, mark, before) =
            (Snapshot::default(), self.domain.trail.len(), self.ledger.counts.iterations);
        self.simplex.save(&mut snapshot);
        let has_improved = run(self);
        self.domain.undo_to(mark);
        self.simplex.return_to(&snapshot);
        self.effort.heuristics += self.ledger.counts.iterations - before + 10;
        self.effort.heuristic_calls += 1;
        self.effort.heuristic_successes += usize::from(has_improved);
        has_improved
    }

    pub fn round_at_root(&mut self) {
        self.attempt(Heuristic::Rounding, |search| {
            search.round_by_locks(&search.fractional(), "rounding") || search.round_and_propagate()
        });
    }

    pub fn run_heuristics_at_root(&mut self) {
        self.round_at_root();
        let allowance = 500 + self.ledger.counts.iterations / 3;
        for rule in [Rule::Locks, Rule::VectorLength, Rule::Fraction] {
            if self.ledger.counts.restarts == 0 || self.ledger.incumbent.is_none() {
                self.attempt(Heuristic::Diving, |search| search.dive(rule, allowance));
            }
        }
        if self.ledger.value.is_infinite() {
            self.attempt(Heuristic::Pump, |search| search.pump(2 * allowance));
        }
        self.attempt(Heuristic::Rins, |search| search.search_neighbourhood(false));
        if self.ledger.incumbent.is_some() {
            self.attempt(Heuristic::Rins, |search| search.search_neighbourhood(true));
        }
        self.effort.heuristics = 0;
    }

    pub fn run_heuristics_at_node(&mut self, depth: usize, fractional: &[(usize, f64)]) {
        if self.settings.heuristics.contains(&Heuristic::Rounding) {
            self.round_by_locks(fractional, "rounding");
        }
        let effort = &self.effort;
        let merit = if self.ledger.value.is_infinite() {
            3.0
        } else {
            0.3 + 3.0 * effort.heuristic_successes as f64 / (effort.heuristic_calls + 1) as f64
        };
        let allowance =
            self.settings.heuristic_effort * merit * (effort.nodes + effort.strong) as f64 - effort.heuristics as f64;
        if allowance < 50.0 || !(self.solved + depth).is_multiple_of(5) {
            return;
        }
        let rules = [Rule::Pseudocost, Rule::Guided, Rule::Locks, Rule::Fraction, Rule::VectorLength];
        match rules.get(effort.heuristic_calls % (rules.len() + 1)) {
            Some(&rule) if self.settings.heuristics.contains(&Heuristic::Diving) => {
                self.attempt(Heuristic::Diving, |search| search.dive(rule, 500 + 2 * allowance as usize))
            }
            _ => self.attempt(Heuristic::Rins, |search| search.search_neighbourhood(search.ledger.incumbent.is_some())),
        };
    }

    /// The incumbent's value for one of this space's columns.
    fn incumbent_value(&self, column: usize) -> Option<f64> {
        self.ledger.incumbent.as_ref().map(|point| point[self.space.origin[column]])
    }
}
