//! The report of `decompose`.

use super::{Named, Sparsity, Status};
use crate::geometry::Plane;
use crate::model::Sense;
use crate::model::decomposition::{Agreement, Arrival, Length, Round};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Decomposition {
    #[default]
    DantzigWolfe,
    Consensus,
    Benders,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DecomposeReport {
    pub status: Status,
    pub method: Decomposition,
    pub sense: Sense,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    /// Whether the objective is only a bound for a model with integer variables.
    pub is_bound: bool,
    pub violation: Option<f64>,
    /// The optimum by another route, if asked for.
    pub reference: Option<f64>,
    pub blocks: usize,
    /// Where the blocks came from: `notation`, `file`, `matrix` or `stocks`.
    pub source: String,
    pub parts: Vec<PartReport>,
    pub master: PartReport,
    pub variables: Named<f64>,
    pub prices: Named<f64>,
    pub rounds: Vec<Round>,
    pub arrivals: Vec<Arrival>,
    pub consensus: Option<Agreement>,
    pub cutting: Option<CuttingReport>,
    pub workers: usize,
    pub seconds: f64,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PartReport {
    pub name: String,
    pub rows: Vec<String>,
    pub variables: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CuttingReport {
    pub pieces: Vec<Length>,
    pub stocks: Vec<Length>,
    pub fractional: Vec<PatternReport>,
    pub plan: Vec<PatternReport>,
    pub cost: f64,
    /// The relaxation's bound, rounded up to what whole rolls can cost.
    pub bound: Option<f64>,
    pub gap: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PatternReport {
    pub stock: usize,
    /// Each piece with its count.
    pub pieces: Vec<(usize, f64)>,
    pub rolls: f64,
    pub waste: f64,
}

/// What the page draws of the blocks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BlockDrawings {
    pub as_written: Sparsity,
    /// Block after block, and the master last.
    pub reordered: Sparsity,
    /// The blocks that have two variables.
    pub planes: Vec<(usize, Plane)>,
}
