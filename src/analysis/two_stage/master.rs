//! The extensive form of Theorem 1, over some of the scenarios or all.

use super::{Problem, Program, Step, in_time};
use crate::lp::Budget;
use crate::model::staged::Scenario;
use crate::model::{Affine, Interval};
use indexmap::{IndexMap, IndexSet};

pub struct Master<'a> {
    pub problem: &'a Problem<'a>,
    pub program: Program,
    /// The columns of α, which is the price of a stride, and of each sample's γ.
    pub price: usize,
    pub levels: Vec<usize>,
    /// The column of each second stage's cost, which follows the stage's own columns.
    pub copies: IndexMap<Scenario, usize>,
    /// Those that have a copy or a cut.
    pub met: IndexSet<Scenario>,
    pub links: IndexSet<(usize, Scenario)>,
}

impl<'a> Master<'a> {
    pub fn bare(problem: &'a Problem) -> Self {
        let mut program = problem.stages.first().clone();
        let price = match problem.radius > 0.0 && problem.radius.is_finite() {
            true => program.column(problem.radius / problem.stages.stride(), Interval::NONNEGATIVE),
            false => program.column(0.0, Interval::point(0.0)),
        };
        let levels = problem.samples.iter().map(|sample| program.column(sample.1, Interval::FREE)).collect();
        Self { problem, program, price, levels, copies: IndexMap::new(), met: IndexSet::new(), links: IndexSet::new() }
    }

    /// With each sample where it is.
    pub fn new(problem: &'a Problem, budget: Budget) -> Step<Self> {
        let mut master = Self::bare(problem);
        for (sample, scenario) in problem.sampled().enumerate() {
            in_time(budget)?;
            master.link(sample, scenario);
        }
        Ok(master)
    }

    pub fn extensive(problem: &'a Problem, support: &[Scenario], budget: Budget) -> Step<Self> {
        let mut master = Self::new(problem, budget)?;
        for scenario in support.iter().filter(|_| problem.radius > 0.0) {
            in_time(budget)?;
            master.link_all(scenario);
        }
        Ok(master)
    }

    pub fn has(&self, sample: usize, scenario: &Scenario) -> bool {
        self.links.contains(&(sample, scenario.clone()))
    }

    /// Lets the sample move to the scenario, whose second stage is copied in.
    pub fn link(&mut self, sample: usize, scenario: &Scenario) {
        if !self.links.insert((sample, scenario.clone())) {
            return;
        }
        let stages = self.problem.stages;
        let column = *self.copies.entry(scenario.clone()).or_insert_with(|| {
            let cost = self.program.append(&stages.second(scenario, None), stages.first().width());
            let column = self.program.column(0.0, Interval::FREE);
            self.program.keep(cost.with(column, -1.0), Interval::point(0.0));
            column
        });
        self.allow(sample, scenario, Affine::default().with(column, 1.0));
    }

    pub fn link_all(&mut self, scenario: &Scenario) {
        (0..self.levels.len()).for_each(|sample| self.link(sample, scenario));
    }

    /// The sample's level must cover `cost`, less the price of moving to the scenario.
    pub fn allow(&mut self, sample: usize, scenario: &Scenario, cost: Affine) {
        self.met.insert(scenario.clone());
        let stages = self.problem.stages;
        let distance = stages.distance(&self.problem.samples[sample].0, scenario) / stages.stride();
        self.program.keep(cost.with(self.price, -distance).with(self.levels[sample], -1.0), Interval::at_most(0.0));
    }

    /// The price and the levels among `values`.
    pub fn terms(&self, values: &[f64]) -> (f64, Vec<f64>) {
        let price = self.program.linear.bounds[self.price].nearest(values[self.price]) / self.problem.stages.stride();
        (price, self.levels.iter().map(|&level| values[level]).collect())
    }
}
