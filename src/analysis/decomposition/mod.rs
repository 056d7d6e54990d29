//! Decomposition: Dantzig-Wolfe, its consensus form, cutting stock and Benders. `docs/decomposition.md` has the methods.

mod agent;
pub mod benders;
mod block;
pub mod classical;
pub mod consensus;
mod coupled;
pub mod cutting;
mod detection;
mod knapsack;
mod projection;
mod structure;
pub mod team;

pub use coupled::Coupled;
pub use detection::{by_rows, by_variables};
pub use structure::{Part, Structure};

use crate::lp::Status;
use crate::model::decomposition::{Agreement, Arrival, Round};

/// A run so far, in the model's own sense and units.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    /// Each block's values, and last the master's own. Empty without a solution.
    pub points: Vec<Vec<f64>>,
    /// Of the linking rows.
    pub prices: Vec<f64>,
    pub rounds: Vec<Round>,
    pub arrivals: Vec<Arrival>,
    pub agreement: Option<Agreement>,
}

impl Default for Outcome {
    fn default() -> Self {
        Self {
            status: Status::Interrupted,
            objective: None,
            bound: None,
            points: Vec::new(),
            prices: Vec::new(),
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
