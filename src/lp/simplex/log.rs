//! Notes the run's progress, if the settings ask for that.

use super::Simplex;
use crate::lp::{Budget, Phase, Step, Trace};

impl Simplex {
    /// Hands over the record so far and starts a new one.
    pub fn take_trace(&mut self) -> Trace {
        std::mem::take(&mut self.trace)
    }

    pub(super) fn remark(&mut self, note: impl FnOnce() -> String) {
        if self.settings.record {
            self.note = Some(self.note.take().map_or(String::new(), |earlier| earlier + "; ") + &note());
        }
    }

    /// Logs every early iteration, and later ever fewer.
    #[inline]
    pub(super) fn log(&mut self, phase: Phase, budget: Budget, is_last: bool) {
        if !self.settings.record {
            return;
        }
        let iteration = self.trace.iterations();
        let is_due = self
            .trace
            .steps
            .last()
            .is_none_or(|last| last.phase != phase || iteration > last.iteration + iteration / 40);
        if !is_due && !is_last {
            return;
        }
        let (objective, infeasibility) = match phase {
            Phase::DualFeasibility => (None, -crate::linalg::small::dot(&self.cost, &self.value)),
            _ => (Some(self.objective()), self.breach.iter().map(|breach| breach.sqrt()).sum()),
        };
        let earlier = self.trace.steps.pop_if(|last| last.iteration == iteration && last.phase == phase);
        let note = self.note.take().or(earlier.and_then(|step| step.note));
        let (seconds, infeasibility) = (budget.now(), infeasibility.max(0.0));
        self.trace.steps.push(Step { iteration, seconds, phase, objective, dual_objective: None, infeasibility, note });
    }

    /// Counts a pivot whose step is this many tolerances long, and says how many in a row have had no length at all.
    pub(super) fn count_stall(&mut self, stalled: usize, step: f64, is_primal: bool) -> usize {
        let counts = &mut self.trace.counts;
        // A step as short as a perturbation is degenerate in the model itself.
        let is_degenerate = step <= 100.0;
        *(if is_primal { &mut counts.primal_degenerate } else { &mut counts.dual_degenerate }) +=
            usize::from(is_degenerate);
        self.degenerate_run = if is_degenerate { self.degenerate_run + 1 } else { 0 };
        counts.longest_stall = counts.longest_stall.max(self.degenerate_run);
        if step <= 1e-3 { stalled + 1 } else { 0 }
    }
}
