//! Checks each step against a known optimum, when a test supplies one.

use super::Search;
use super::queue::Path;

impl Search<'_, '_> {
    /// Notes a fault if `step` lost the witness while it was still better than the incumbent.
    pub(super) fn audit(&mut self, is_lost: bool, step: &'static str) {
        let is_needed = |point: &Vec<f64>| self.space.problem.program.objective(point) < self.ledger.value - 1e-6;
        if is_lost && self.witness.as_ref().is_some_and(is_needed) {
            self.ledger.faults.push(step);
        }
    }

    pub(super) fn holds_witness(&self, path: &Path) -> bool {
        let changes = std::iter::successors(Some(path), |path| path.parent.as_deref()).flat_map(|path| &path.changes);
        self.witness
            .as_ref()
            .is_some_and(|point| changes.into_iter().all(|(column, bounds)| bounds.excess(point[*column]) <= 1e-6))
    }

    pub(super) fn audit_bounds(&mut self) {
        let is_outside =
            |point: &Vec<f64>| self.domain.bounds.iter().zip(point).any(|(bounds, &value)| bounds.excess(value) > 1e-6);
        self.audit(self.witness.as_ref().is_some_and(is_outside), "a bound at the root");
    }

    pub(super) fn audit_cuts(&mut self) {
        let broken: Vec<_> = self.witness.iter().flat_map(|point| self.pool.broken_by(point)).collect();
        broken.into_iter().for_each(|family| self.audit(true, family.names().0));
    }
}
