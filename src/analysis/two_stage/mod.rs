//! Two-stage models under a Wasserstein ball, after sections 1.3, 3 and 4 of Mohamed El Tonbari's thesis.
//!
//! Inside, costs are minimised, in a unit that makes a usual one about 1. Every program is solved with a checked status,
//! and a decision is optimal when its cost, from its own second stages, meets a master's bound.

mod balance;
pub mod binary;
pub mod generation;
mod infeasibility;
pub mod master;
pub mod modelled;
mod origin;
mod outline;
mod probe;
mod program;
mod recourse;
pub mod relief;
pub mod transport;

pub use program::Program;
pub use recourse::Recourse;

use crate::lp::{Budget, Status};
use crate::model::staged::{Cases, Scenario};

/// Round-off in an objective is judged beside its own size, but beside no less than this share of a usual cost.
const LEAST_OBJECTIVE: f64 = 1e-2;

/// An error is the status that ends the run.
pub type Step<T> = Result<T, Status>;

pub trait Stages {
    fn first(&self) -> &Program;

    /// Its first columns stand for the first stage's. What `decision` rules out may be left out.
    fn second(&self, scenario: &[f64], decision: Option<&[f64]>) -> Program;

    fn distance(&self, from: &[f64], to: &[f64]) -> f64;

    /// What one unit of cost is in the model's objective; negative if that is maximised.
    fn unit(&self) -> f64;

    /// A fixed part of the second stage's cost that counts with the first's here, in the model's objective.
    fn carried(&self) -> f64 {
        0.0
    }

    /// The distance that a master counts as 1.
    fn stride(&self) -> f64 {
        1.0
    }

    /// Whether a binary first stage is best told of the relaxed second by cuts. Any fraction of it must be feasible.
    fn suits_outline(&self) -> bool {
        false
    }
}

pub struct Problem<'a> {
    pub stages: &'a dyn Stages,
    /// Distinct, with their probabilities.
    pub samples: Cases,
    /// An infinite one asks for the worst scenario, and one sample then serves as a place to start.
    pub radius: f64,
    /// The relative gap at which to stop.
    pub gap: f64,
}

impl Problem<'_> {
    fn sampled(&self) -> impl Iterator<Item = &Scenario> {
        self.samples.iter().map(|sample| &sample.0)
    }

    /// What the ball adds to the cost when moving mass has this price.
    fn toll(&self, price: f64) -> f64 {
        if price > 0.0 { self.radius * price } else { 0.0 }
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    /// Present once there is a `cost`.
    pub decision: Vec<f64>,
    /// The decision costs no more than this under any distribution in the ball.
    pub cost: Option<f64>,
    /// No decision costs less than this.
    pub bound: Option<f64>,
    /// Second-stage costs of the decision.
    pub known: Vec<(Scenario, f64)>,
    /// The cost and the bound after each round.
    pub rounds: Vec<[Option<f64>; 2]>,
    /// The second stages solved, and the decisions that they were solved for.
    pub solves: usize,
    pub decisions: usize,
    /// No decision is feasible in all of these, though one is in any fewer.
    pub culprits: Vec<Scenario>,
    pub penalty: Option<binary::Penalty>,
    /// How many parameters were lifted, over all samples.
    pub lifted: usize,
}

impl Default for Outcome {
    fn default() -> Self {
        Self {
            status: Status::Interrupted,
            decision: Vec::new(),
            cost: None,
            bound: None,
            known: Vec::new(),
            rounds: Vec::new(),
            solves: 0,
            decisions: 0,
            culprits: Vec::new(),
            penalty: None,
            lifted: 0,
        }
    }
}

impl Outcome {
    fn infeasible(culprits: Vec<Scenario>) -> Self {
        Self { status: Status::Infeasible, culprits, ..Self::default() }
    }

    fn ended(self, ending: Step<()>) -> Self {
        let bound = self.bound.map(|bound| bound.min(self.cost.unwrap_or(bound)));
        Self { status: ending.err().unwrap_or(Status::Optimal), bound, ..self }
    }

    /// Keeps the decision that `recourse` has, if it is the best so far.
    fn offer(&mut self, cost: f64, recourse: &Recourse) {
        if cost < self.cost.unwrap_or(f64::INFINITY) {
            (self.cost, self.decision, self.known) = (Some(cost), recourse.decision().to_vec(), recourse.known());
        }
    }

    fn close_round(&mut self, recourse: &Recourse) {
        self.rounds.push([self.cost, self.bound]);
        (self.solves, self.decisions) = (recourse.solves, recourse.decisions);
    }
}

/// The error that ends a run whose time is up.
fn in_time(budget: Budget) -> Step<()> {
    if budget.is_spent() { Err(Status::Interrupted) } else { Ok(()) }
}

pub type Observer<'a> = &'a dyn Fn(&Outcome);
