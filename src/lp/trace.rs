//! The record of a run: its log, and the counts that show trouble.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Phase {
    DualFeasibility,
    Dual,
    PrimalFeasibility,
    Primal,
    Barrier,
    Affine,
    Crossover,
    Sifting,
}

/// A line of the log.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub iteration: usize,
    pub seconds: f64,
    pub phase: Phase,
    pub objective: Option<f64>,
    pub dual_objective: Option<f64>,
    /// Of the scaled model: what the phase is working to remove.
    pub infeasibility: f64,
    pub note: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    /// Simplex iterations.
    pub pivots: usize,
    /// Those that left the objective as it was.
    pub primal_degenerate: usize,
    pub dual_degenerate: usize,
    pub longest_stall: usize,
    pub perturbations: usize,
    /// Times that taking away shifts and perturbations left work to do.
    pub shift_repairs: usize,
    pub factorizations: usize,
    /// Times that the factors proved inaccurate or singular.
    pub accuracy_losses: usize,
    pub interior_iterations: usize,
    /// Those after which the gap and residuals were hardly smaller than before.
    pub interior_stalls: usize,
    pub crossover_pushes: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    pub steps: Vec<Step>,
    pub counts: Counts,
}

impl Trace {
    pub fn iterations(&self) -> usize {
        self.counts.pivots + self.counts.interior_iterations + self.counts.crossover_pushes
    }

    /// Adds a run that came after this one.
    pub fn append(&mut self, later: Self) {
        let before = self.iterations();
        self.steps.extend(later.steps.into_iter().map(|step| Step { iteration: before + step.iteration, ..step }));
        let (sum, more) = (&mut self.counts, later.counts);
        sum.pivots += more.pivots;
        sum.primal_degenerate += more.primal_degenerate;
        sum.dual_degenerate += more.dual_degenerate;
        sum.longest_stall = sum.longest_stall.max(more.longest_stall);
        sum.perturbations += more.perturbations;
        sum.shift_repairs += more.shift_repairs;
        sum.factorizations += more.factorizations;
        sum.accuracy_losses += more.accuracy_losses;
        sum.interior_iterations += more.interior_iterations;
        sum.interior_stalls += more.interior_stalls;
        sum.crossover_pushes += more.crossover_pushes;
    }
}
