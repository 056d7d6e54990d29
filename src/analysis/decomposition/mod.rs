//! Decomposition: Dantzig-Wolfe, its consensus form, cutting stock and Benders. `docs/decomposition.md` has the methods.

mod agent;
pub mod benders;
mod block;
pub mod classical;
mod confirm;
pub mod consensus;
mod coupled;
pub mod cutting;
mod detection;
mod knapsack;
mod origin;
mod projection;
mod restated;
mod structure;
pub mod team;

pub use confirm::{Claim, confirmed};
pub use coupled::Coupled;
pub use detection::{by_rows, by_variables};
pub use restated::Restated;
pub use structure::{Part, Structure};

use crate::check::Doubt;
use crate::lp::Status;
use crate::model::decomposition::{Agreement, Arrival, Round};

/// An exact method has ended if its bound is within this share of its objective.
const GAP: f64 = 1e-6;
/// In a relative gap, an objective counts as at least this share of what a usual step of a variable costs.
const LEAST_OBJECTIVE: f64 = 1e-3;

/// A run so far, in the sense and the units of the program that the method was given.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    /// Why it is `Stalled`.
    pub doubt: Doubt,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    /// Benders's bound, if each cut and the master have been checked.
    pub checked_bound: Option<f64>,
    /// Each block's values, and last the master's own. Empty without a solution.
    pub points: Vec<Vec<f64>>,
    /// Of the linking rows.
    pub prices: Vec<f64>,
    /// Behind the best Lagrangian bound: each block's duals, if it tells them, and last the linking rows' prices.
    pub duals: Vec<Vec<f64>>,
    pub rounds: Vec<Round>,
    pub arrivals: Vec<Arrival>,
    pub agreement: Option<Agreement>,
}

impl Default for Outcome {
    fn default() -> Self {
        Self {
            status: Status::Interrupted,
            doubt: Doubt::NoAnswer,
            objective: None,
            bound: None,
            checked_bound: None,
            points: Vec::new(),
            prices: Vec::new(),
            duals: Vec::new(),
            rounds: Vec::new(),
            arrivals: Vec::new(),
            agreement: None,
        }
    }
}

impl Outcome {
    fn close_round(&mut self, objective: Option<f64>, bound: f64) {
        (self.objective, self.bound) = (objective, Some(bound).filter(|bound| bound.is_finite()));
        self.rounds.push(Round { objective, bound: self.bound });
    }

    /// A bound that has not been confirmed is withdrawn.
    fn cast_doubt(&mut self, doubt: Doubt) {
        self.status = Status::Stalled;
        self.doubt = doubt;
        self.bound = None;
    }

    fn end(&mut self, status: Status) {
        self.status = status;
        if matches!(status, Status::Infeasible | Status::Unbounded) {
            (self.objective, self.bound, self.points, self.prices) = (None, None, Vec::new(), Vec::new());
        }
    }
}

pub type Observer<'a> = &'a dyn Fn(&Outcome);

fn nonzeros(values: &[f64]) -> Vec<(usize, f64)> {
    values.iter().copied().enumerate().filter(|entry| entry.1 != 0.0).collect()
}
