//! What outlasts a search: the incumbent, the bound, the counts and the record.

use super::record::Sample;
use super::{CutFamily, Problem, Record, Settings};
use crate::lp::Budget;
use crate::model::number::tidy;

/// A gap this small is tolerance, and still counts as optimal.
const NEGLIGIBLE_GAP: f64 = 1e-6;
/// Rounding an integer by less than this leaves the other columns' values as good as they were.
const WHOLE: f64 = 1e-11;
/// A solution is better only if it gains more than this share of the objective, which is round-off.
const LEAST_GAIN: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Time,
    Nodes,
    Gap,
    /// The simplex could not settle some node.
    Accuracy,
    /// Nodes wait for the user to branch.
    Choice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Optimal,
    Infeasible,
    Unbounded,
    Limit(Limit),
}

/// In the model's sense.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    pub incumbent: Option<Vec<f64>>,
    /// No solution is better than this.
    pub bound: f64,
    pub counts: Counts,
    pub record: Record,
    /// The steps that lost the witness.
    pub faults: Vec<&'static str>,
}

#[derive(Clone, Debug, Default)]
pub struct Counts {
    pub nodes: usize,
    pub open: usize,
    pub iterations: usize,
    /// Those spent on the root's first relaxation, and on the other nodes' own.
    pub root_iterations: usize,
    pub node_iterations: usize,
    pub cuts: [usize; CutFamily::ALL.len()],
    pub restarts: usize,
    /// Integral solutions of a relaxation that rounding spoilt.
    pub leaks: usize,
    pub is_short_of_memory: bool,
    pub used_start: bool,
}

/// Is handed a way to see the outcome so far.
pub type Observer<'a> = &'a mut dyn FnMut(&dyn Fn() -> Outcome);

pub struct Ledger<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub budget: Budget<'a>,
    pub incumbent: Option<Vec<f64>>,
    /// The incumbent's value, or the one to beat.
    pub value: f64,
    /// The least bound of what is still open or was given up.
    pub bound: f64,
    pub counts: Counts,
    pub record: Record,
    pub faults: Vec<&'static str>,
    start: f64,
    observer: Option<Observer<'a>>,
}

impl<'a> Ledger<'a> {
    pub fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        budget: Budget<'a>,
        observer: Option<Observer<'a>>,
    ) -> Self {
        let record =
            Record { helpers: problem.helpers.clone(), height: problem.program.row_count(), ..Record::default() };
        let (value, bound, counts, start) = (f64::INFINITY, f64::NEG_INFINITY, Counts::default(), budget.now());
        Self {
            problem,
            settings,
            budget,
            incumbent: None,
            value,
            bound,
            counts,
            record,
            faults: Vec::new(),
            start,
            observer,
        }
    }

    /// Takes `point` if, rounded and checked on the original rows, it is better. Says whether it was.
    pub fn offer(&mut self, point: Vec<f64>, source: &str) -> bool {
        let problem = self.problem;
        let is_whole = problem.integers().all(|column| (point[column] - point[column].round()).abs() <= WHOLE);
        let has_continuous = problem.integer.contains(&false);
        let checked = (is_whole || !has_continuous).then(|| problem.checked(point.clone())).flatten();
        let found = checked
            .or_else(|| has_continuous.then(|| problem.completed(&point, self.budget.with_grace()).ok()).flatten());
        let Some(point) = found.filter(|point| {
            problem.program.objective(point) < self.value - LEAST_GAIN * self.value.abs().min(f64::MAX)
        }) else {
            return false;
        };
        (self.value, self.incumbent) = (problem.program.objective(&point), Some(point));
        self.log(Some(format!("solution by {source}")));
        true
    }

    pub fn gap(&self) -> f64 {
        if self.incumbent.is_some() {
            (self.value - self.bound).max(0.0) / self.value.abs().max(1e-9)
        } else {
            f64::INFINITY
        }
    }

    /// The limit that has been reached, if any.
    pub fn limit(&self) -> Option<Limit> {
        let reached = [
            (Limit::Gap, self.settings.gap > 0.0 && self.gap() <= self.settings.gap),
            (Limit::Nodes, self.counts.nodes >= self.settings.node_limit),
            (Limit::Time, self.budget.is_spent()),
        ];
        reached.into_iter().find(|limit| limit.1).map(|limit| limit.0)
    }

    /// Adds a line with a `note`, and ever fewer without.
    pub fn log(&mut self, note: Option<String>) {
        let Counts { nodes, open, iterations, .. } = self.counts;
        if note.is_some() || self.record.log.last().is_none_or(|last| nodes > last.nodes + nodes / 25) {
            let [incumbent, bound] = [self.value, self.bound.min(self.value)]
                .map(|value| value.is_finite().then(|| tidy(self.problem.sign * value)));
            self.record.log.push(Sample {
                seconds: self.budget.now() - self.start,
                nodes,
                open,
                iterations,
                incumbent,
                bound,
                note,
            });
        }
        if let Some(observer) = self.observer.take() {
            observer(&|| self.outcome(Verdict::Limit(Limit::Time)));
            self.observer = Some(observer);
        }
    }

    /// The verdict when the search has ended, for good or at `limit`.
    pub fn verdict(&self, limit: Option<Limit>) -> Verdict {
        match limit {
            Some(Limit::Gap) if self.gap() <= NEGLIGIBLE_GAP => Verdict::Optimal,
            Some(limit) if self.bound < self.value => Verdict::Limit(limit),
            _ if self.incumbent.is_some() => Verdict::Optimal,
            _ => Verdict::Infeasible,
        }
    }

    pub fn outcome(&self, verdict: Verdict) -> Outcome {
        let bound = if verdict == Verdict::Unbounded { f64::NEG_INFINITY } else { self.bound.min(self.value) };
        let incumbent = self.incumbent.clone().filter(|_| verdict != Verdict::Unbounded);
        Outcome {
            verdict,
            incumbent,
            bound: self.problem.sign * bound,
            counts: self.counts.clone(),
            record: self.record.clone(),
            faults: self.faults.clone(),
        }
    }
}
