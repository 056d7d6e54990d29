//! Branch and cut on one space.

mod audit;
mod fixing;
mod node;
mod queue;
mod root;
mod safety;

use super::branching::Pseudocosts;
use super::cuts::Pool;
use super::domain::Domain;
use super::ledger::{Ledger, Limit};
use super::problem::is_fractional;
use super::space::Space;
use super::{Selection, Settings};
use crate::lp::{self, Ending, Simplex};
use crate::model::LinearProgram;
use queue::{Open, Queue};

/// A plunge ends after this many nodes, so that an unbounded region cannot swallow the search.
const LONGEST_PLUNGE: usize = 200;
/// What round-off may add to a bound: a share of the objective's step, a share of its value, and at the least a share
/// of its costs, which are near 1 or above.
const STEP_MARGIN: f64 = 1e-4;
const RELATIVE_MARGIN: f64 = 1e-9;
const LEAST_MARGIN: f64 = 1e-10;

pub enum End {
    Finished(Option<Limit>),
    Unbounded,
    /// With the program to presolve again.
    Restart(LinearProgram),
}

/// Simplex iterations by purpose, which keep each other in proportion.
#[derive(Default)]
pub struct Effort {
    pub nodes: usize,
    pub strong: usize,
    pub heuristics: usize,
    pub heuristic_calls: usize,
    pub heuristic_successes: usize,
}

pub struct Search<'s, 'a> {
    pub space: &'s Space,
    pub ledger: &'s mut Ledger<'a>,
    pub settings: &'a Settings,
    pub domain: Domain<'s>,
    /// The relaxation: the space's rows, and then cuts.
    pub simplex: Simplex,
    pub pool: Pool,
    pub pseudocosts: Pseudocosts,
    pub effort: Effort,
    pub random: fastrand::Rng,
    /// Nodes solved in this search.
    pub solved: usize,
    queue: Queue,
    root_prices: fixing::RootPrices,
    /// The least bound among nodes that the simplex could not settle.
    abandoned: f64,
    is_unbounded: bool,
    witness: Option<Vec<f64>>,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(space: &'s Space, ledger: &'s mut Ledger<'a>) -> Self {
        let settings = ledger.settings;
        let lp_settings = lp::Settings { algorithm: settings.node_algorithm, record: false, ..settings.plan.settings };
        Self {
            space,
            ledger,
            settings,
            domain: Domain::new(space),
            simplex: Simplex::new(space.problem.program.clone(), lp_settings),
            pool: Pool::default(),
            pseudocosts: Pseudocosts::new(space.origin.len()),
            effort: Effort::default(),
            random: fastrand::Rng::with_seed(5),
            solved: 0,
            queue: Queue::new(settings),
            root_prices: fixing::RootPrices::default(),
            abandoned: f64::INFINITY,
            is_unbounded: false,
            witness: settings.witness.and_then(|witness| witness(&space.problem)),
        }
    }

    pub fn run(mut self) -> End {
        if let Some(program) = self.prepare_root() {
            return End::Restart(program);
        }
        let (mut next, mut plunged) = (Some(Open::root(self.ledger.bound)), 0);
        loop {
            let is_child = next.is_some();
            let Some(node) = next.take().or_else(|| self.queue.pop()) else { break };
            let open_bound = self.queue.least_bound().min(node.bound).min(self.abandoned);
            self.ledger.bound = self.ledger.bound.max(self.rounded_up(open_bound));
            self.ledger.counts.open = self.queue.len() + 1;
            self.ledger.log(None);
            if let Some(limit) = self.ledger.limit().filter(|_| self.solved > 0 && open_bound <= self.cutoff()) {
                return End::Finished(Some(limit));
            }
            if !is_child && self.update_root_bounds() && self.wants_restart() {
                return End::Restart(self.program_for_restart());
            }
            let children = self.process(node, is_child);
            if self.is_unbounded {
                return End::Unbounded;
            }
            plunged = if is_child { plunged + 1 } else { 0 };
            if let Some([first, second]) = children {
                self.queue.push(second);
                if self.goes_deeper(&first, plunged) { next = Some(first) } else { self.queue.push(first) }
            }
            self.ledger.counts.is_short_of_memory |= self.queue.is_full();
        }
        let is_settled = self.abandoned > self.cutoff() || self.abandoned == f64::INFINITY;
        self.ledger.counts.open = 0;
        self.ledger.bound = if is_settled { f64::INFINITY } else { self.ledger.bound.max(self.abandoned) };
        End::Finished((!is_settled).then(|| self.ledger.limit().unwrap_or(Limit::Accuracy)))
    }

    fn goes_deeper(&self, child: &Open, plunged: usize) -> bool {
        let least = self.queue.least_bound().min(child.bound);
        match self.settings.selection {
            Selection::DepthFirst => true,
            _ if self.queue.is_full() => true,
            Selection::BreadthFirst | Selection::BestBound => false,
            Selection::Textbook => plunged < LONGEST_PLUNGE,
            Selection::BestEstimate => {
                plunged < LONGEST_PLUNGE && (plunged < 3 || child.bound - least <= 0.5 * (self.cutoff() - least))
            }
        }
    }

    /// The least objective at or above `bound` that an integer point can have.
    fn rounded_up(&self, bound: f64) -> f64 {
        let offset = self.space.problem.program.offset;
        self.space
            .step
            .map_or(bound, |step| offset + step * ((bound - offset) / step - self.margin(bound) / step).ceil())
    }

    /// What round-off may add to a bound near `value`.
    pub(super) fn margin(&self, value: f64) -> f64 {
        let size = value.abs().min(1e100);
        match self.space.step {
            Some(step) => (STEP_MARGIN * step + 10.0 * RELATIVE_MARGIN * size).min(0.5 * step),
            None => RELATIVE_MARGIN * size.min(1e3 + 1e-2 * size) + LEAST_MARGIN,
        }
    }

    /// A node whose bound is above this holds nothing better than the incumbent.
    pub fn cutoff(&self) -> f64 {
        match (self.ledger.value, self.space.step) {
            (value, Some(step)) if value.is_finite() => self.rounded_up(value) - step + self.margin(value),
            (value, _) => value - self.margin(value),
        }
    }

    /// `Domain::assume`, with or without propagation as the settings say.
    pub fn assume(&mut self, column: usize, within: crate::model::Interval) -> bool {
        self.domain.narrow(column, within) && self.propagate()
    }

    fn propagate(&mut self) -> bool {
        if self.settings.propagation { self.domain.propagate() } else { self.domain.apply_switches() }
    }

    /// Solves the relaxation on the domain's integer bounds, and says how many iterations that took.
    pub fn solve_relaxation(&mut self, most_iterations: usize) -> (Ending, usize) {
        self.space.integers.iter().for_each(|&column| self.simplex.move_bounds(column, self.domain.bounds[column]));
        for switch in &self.space.problem.switches {
            self.simplex.move_bounds(switch.column, self.domain.bounds[switch.column]);
        }
        // A student solves each relaxation to its end.
        let cutoff = if self.settings.propagation { self.cutoff() } else { f64::INFINITY };
        let before = self.simplex.iterations();
        let ending = self.simplex.resume(cutoff, most_iterations, self.ledger.budget);
        self.ledger.counts.iterations += self.simplex.iterations() - before;
        (ending, self.simplex.iterations() - before)
    }

    /// The integer columns that are fractional in the relaxation's solution, with their values.
    pub fn fractional(&self) -> Vec<(usize, f64)> {
        let value = |&column: &usize| (column, self.domain.bounds[column].nearest(self.simplex.value_of(column)));
        self.space.integers.iter().map(value).filter(|found| is_fractional(found.1)).collect()
    }

    /// Offers a point of this space as the incumbent.
    pub fn offer(&mut self, point: &[f64], source: &str) -> bool {
        self.space.problem.program.objective(point) <= self.cutoff()
            && self.ledger.offer(self.space.lifted(point), source)
    }
}
