//! The record of a decomposition, and a cutting-stock order.

use serde::{Deserialize, Serialize};

/// Rows that the text puts together.
#[derive(Clone, Debug, Default)]
pub struct RowGroup {
    pub name: String,
    pub rows: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Round {
    /// Missing while the master has no feasible point.
    pub objective: Option<f64>,
    /// The best so far.
    pub bound: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Gift {
    Point,
    Ray,
    OptimalityCut,
    FeasibilityCut,
}

/// A column or a cut. Those of round 0 are the opening ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arrival {
    pub round: usize,
    pub block: usize,
    pub kind: Gift,
    /// A column's cost, or a cut's constant.
    pub value: f64,
    /// A column's values, or a cut's slopes, by place in the block or among the linking variables.
    pub entries: Vec<(usize, f64)>,
    /// A column's weight in the answer.
    pub weight: f64,
}

/// One iteration of ADMM.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Exchange {
    pub iteration: usize,
    pub round: usize,
    pub primal_residual: f64,
    pub dual_residual: f64,
    pub tolerance: f64,
    pub penalty: f64,
    /// For the first few linking rows.
    pub prices: Vec<f64>,
    /// What the first few agents sent for those rows.
    pub sent: Vec<Vec<f64>>,
}

/// An agent's answer to "have you a better column?".
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub has_new_column: bool,
    /// What its present mixture costs.
    pub cost: f64,
    /// Its part of the Lagrangian bound.
    pub least: f64,
    /// Stands in for `least` where that is infinite only because the prices still differ a little.
    pub estimate: f64,
    /// For a stock: the factor that brings the prices down to where no pattern gains.
    pub shrink: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Agreement {
    pub iterations: usize,
    /// Theorem 2's limit on the relative violation.
    pub violation_bound: Option<f64>,
    /// Theorem 3's limit on how much worse than the optimum the objective is.
    pub gap_bound: Option<f64>,
    /// Evenly thinned.
    pub exchanges: Vec<Exchange>,
    /// By round, for the first few agents.
    pub verdicts: Vec<Vec<Verdict>>,
}

/// A piece with its demand, or a stock with its cost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Length {
    pub name: String,
    pub length: f64,
    /// The length in the order's finest step.
    pub steps: usize,
    pub amount: f64,
}

#[derive(Clone, Debug, Default)]
pub struct CuttingOrder {
    pub pieces: Vec<Length>,
    pub stocks: Vec<Length>,
}
