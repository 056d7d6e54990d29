//! The master with relaxed copies, solved by Benders's cuts. With a few binaries over large copies, that is far
//! quicker than branching on the whole.

use super::Step;
use super::master::Master;
use super::program::Solved;
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::staged::Scenario;
use crate::model::{Affine, Interval};
use indexmap::IndexMap;

/// A whole decision has many tangents. One taken this far towards the middle says most about the other decisions.
const NUDGE: f64 = 1e-4;
const MIDDLE: f64 = 0.3;

pub struct Outline<'a> {
    small: Master<'a>,
    /// The column of each copy's cost, and its relaxed second stage.
    stages: IndexMap<Scenario, (usize, Simplex)>,
    links: usize,
    best: Option<Vec<f64>>,
}

impl<'a> Outline<'a> {
    /// The first stage must be binary, and the second feasible for any fraction of it.
    pub fn new(master: &Master<'a>) -> Self {
        Self { small: Master::bare(master.problem), stages: IndexMap::new(), links: 0, best: None }
    }

    /// The values are those of the master's columns up to its levels.
    pub fn solve(&mut self, master: &Master, gap: f64, budget: Budget) -> Step<Solved> {
        let shared = master.problem.stages.first().width();
        self.catch_up(master);
        let mut best = self.evaluate(&self.best.clone().unwrap_or(vec![1.0; shared]), budget)?;
        let mut tried = vec![best.values[..shared].to_vec()];
        loop {
            let Solved { values, bound, .. } = self.small.program.solve(gap / 4.0, budget)?;
            let decision = values[..shared].to_vec();
            let is_close = |best: &Solved| best.objective - bound <= gap * best.objective.abs();
            let is_new = !tried.contains(&decision);
            if is_new && !is_close(&best) {
                let found = self.evaluate(&decision, budget)?;
                best = if found.objective < best.objective { found } else { best };
                tried.push(decision);
            }
            if !is_new || is_close(&best) {
                self.best = Some(best.values[..shared].to_vec());
                return Ok(Solved { bound, ..best });
            }
        }
    }

    fn catch_up(&mut self, master: &Master) {
        for (sample, scenario) in master.links.iter().skip(self.links) {
            let &mut (column, _) = self.stages.entry(scenario.clone()).or_insert_with(|| {
                let relaxed = master.problem.stages.second(scenario, None).linear;
                (self.small.program.column(0.0, Interval::FREE), Simplex::new(relaxed, Settings::default()))
            });
            self.small.allow(*sample, scenario, Affine::default().with(column, 1.0));
        }
        self.links = master.links.len();
    }

    /// Adds each copy's tangent at the decision, and finds the price and the levels that go with it.
    fn evaluate(&mut self, decision: &[f64], budget: Budget) -> Step<Solved> {
        let near = Vec::from_iter(decision.iter().map(|value| value + NUDGE * (MIDDLE - value)));
        for (column, simplex) in self.stages.values_mut() {
            near.iter().enumerate().for_each(|(variable, &at)| simplex.set_interval(variable, Interval::point(at)));
            let status = simplex.solve_confirmed(budget);
            (status == Status::Optimal).then_some(()).ok_or(status)?;
            let slopes = (0..near.len()).map(|variable| (variable, simplex.reduced_cost_of(variable))).collect();
            let rise = Affine { constant: 0.0, slopes };
            let limit = Interval::at_most(rise.at(&near) - simplex.objective());
            self.small.program.keep(rise.with(*column, -1.0), limit);
        }
        self.small.program.settled(decision).solve(0.0, budget)
    }
}
