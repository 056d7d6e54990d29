//! The search, at one decision and one price of moving mass, for each sample's worst scenario.

use super::{Problem, Recourse, Step, in_time};
use crate::model::staged::Scenario;

pub struct Probe<'a, 'b> {
    pub problem: &'a Problem<'a>,
    pub recourse: &'a mut Recourse<'b>,
    pub price: f64,
    /// For each sample, the score that the master allows for.
    pub levels: Vec<f64>,
    /// For each sample, the highest score so far.
    worst: Vec<(f64, Scenario)>,
    /// Scores closer than this are taken to be equal.
    pub tolerance: f64,
}

/// A way through a support, in passes that grow more thorough.
pub trait Search {
    fn passes(&self) -> usize;

    /// Returns whether no scenario that it left out can score above the probe's bars.
    fn run(&mut self, pass: usize, probe: &mut Probe) -> Step<bool>;

    fn penalty(&self) -> Option<super::binary::Penalty> {
        None
    }
}

impl Search for Vec<Scenario> {
    fn passes(&self) -> usize {
        1
    }

    fn run(&mut self, _pass: usize, probe: &mut Probe) -> Step<bool> {
        for scenario in self.iter() {
            if probe.visit(scenario)? == f64::INFINITY {
                break;
            }
        }
        Ok(true)
    }
}

impl<'a, 'b> Probe<'a, 'b> {
    /// Starts from the samples and from all that is known of the decision.
    pub fn new(
        problem: &'a Problem<'a>,
        recourse: &'a mut Recourse<'b>,
        (price, levels): (f64, Vec<f64>),
        tolerance: f64,
    ) -> Step<Self> {
        let worst = problem.samples.iter().map(|sample| (f64::NEG_INFINITY, sample.0.clone())).collect();
        let mut probe = Self { problem, recourse, price, levels, worst, tolerance };
        for (scenario, _) in probe.recourse.known().iter().chain(&problem.samples) {
            probe.visit(scenario)?;
        }
        Ok(probe)
    }

    pub fn toll(&self, sample: usize, scenario: &[f64]) -> f64 {
        self.price * self.problem.stages.distance(&self.problem.samples[sample].0, scenario)
    }

    /// Returns the scenario's cost. Every sample learns of it, which is the thesis's lazy enumeration.
    pub fn visit(&mut self, scenario: &Scenario) -> Step<f64> {
        in_time(self.recourse.budget)?;
        let cost = self.recourse.cost(scenario)?;
        for sample in 0..self.worst.len() {
            if cost > self.worst[sample].0 && cost - self.toll(sample, scenario) > self.worst[sample].0 {
                self.worst[sample] = (cost - self.toll(sample, scenario), scenario.clone());
            }
        }
        Ok(cost)
    }

    /// The scenario's cost less the price of moving the sample there.
    pub fn score(&mut self, sample: usize, scenario: &Scenario) -> Step<f64> {
        Ok(self.visit(scenario)? - self.toll(sample, scenario))
    }

    /// What a scenario must score to matter.
    pub fn bar(&self, sample: usize) -> f64 {
        self.worst[sample].0.max(self.levels[sample]) + self.tolerance
    }

    pub fn excess(&self, sample: usize) -> f64 {
        self.worst[sample].0 - self.levels[sample]
    }

    /// The samples that score above their levels, each with its scenario, the most telling first.
    pub fn breaches(&self) -> Vec<(usize, Scenario)> {
        let mut samples = Vec::from_iter((0..self.worst.len()).filter(|&sample| self.excess(sample) > self.tolerance));
        let weighed = |sample: usize| self.excess(sample) * self.problem.samples[sample].1;
        samples.sort_by(|&a, &b| weighed(b).total_cmp(&weighed(a)));
        samples.into_iter().map(|sample| (sample, self.worst[sample].1.clone())).collect()
    }

    /// After a search that left nothing out, the decision costs no more than this.
    pub fn ceiling(&self) -> f64 {
        let scores = self.problem.samples.iter().zip(&self.worst).zip(&self.levels);
        let mean: f64 = scores.map(|((sample, worst), level)| sample.1 * worst.0.max(*level)).sum();
        self.recourse.first_cost() + self.problem.toll(self.price) + mean
    }
}
