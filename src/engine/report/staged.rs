//! The report of a two-stage model.

use super::{Named, Status};
use crate::model::Sense;
use crate::model::decomposition::Round;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StagedReport {
    pub status: Status,
    pub method: String,
    pub sense: Sense,
    pub objective_name: Option<String>,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    /// Whether the objective is only a guarantee, which the decision and the true optimum may both beat.
    pub is_conservative: bool,
    /// `average`, `wasserstein` or `robust`.
    pub approach: String,
    pub radius: f64,
    /// Radii from the sample average to the robust model.
    pub ladder: Vec<f64>,
    pub samples: usize,
    pub support: f64,
    pub first_stage: Option<f64>,
    pub variables: Named<DecisionReport>,
    pub scenarios: Vec<ScenarioReport>,
    pub moves: Vec<Move>,
    pub out_of_sample: Option<Trial>,
    /// No decision is feasible in all of these.
    pub infeasible_scenarios: Vec<ScenarioReport>,
    pub rounds: Vec<Round>,
    /// Second stages solved, and how many a full enumeration would solve for the same decisions.
    pub solves: usize,
    pub enumerated: Option<usize>,
    pub penalty: Option<PenaltyReport>,
    pub lifted: usize,
    pub sweep: Vec<SweepPoint>,
    pub seconds: f64,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DecisionReport {
    pub value: f64,
    /// Whether the second stage depends on it.
    pub is_linking: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ScenarioReport {
    pub name: String,
    pub values: Named<f64>,
    /// Its probability among the samples, and under the worst distribution.
    pub sampled: f64,
    pub worst: f64,
    /// The second stage's part of the objective.
    pub recourse: f64,
}

/// Between places among the scenarios.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Move {
    pub from: usize,
    pub to: usize,
    pub mass: f64,
    pub distance: f64,
}

/// The whole objective over the tests that have a feasible second stage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    pub mean: f64,
    pub worst: f64,
    /// The share of the others, and the first of them.
    pub infeasible: f64,
    pub infeasible_scenario: Option<ScenarioReport>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PenaltyReport {
    pub first: f64,
    pub value: f64,
    pub is_checked: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SweepPoint {
    pub radius: f64,
    pub status: Status,
    pub objective: Option<f64>,
    pub first_stage: Option<f64>,
    pub out_of_sample: Option<Trial>,
    /// The linking ones.
    pub variables: Named<f64>,
}
