use super::{Named, Status};
use crate::lp::{Counts, Step};
use crate::model::Interval;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Size {
    pub rows: usize,
    pub columns: usize,
    pub nonzeros: usize,
}

/// The least and greatest magnitudes other than 0 and infinity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Spread {
    pub matrix: Option<Interval>,
    pub costs: Option<Interval>,
    pub limits: Option<Interval>,
    pub bounds: Option<Interval>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DiagnoseReport {
    pub status: Status,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub seconds: f64,
    pub iterations: usize,
    pub nodes: Option<usize>,
    pub findings: Vec<Finding>,
    pub size: Size,
    pub presolved: Option<Size>,
    pub magnitudes: Spread,
    /// Of the last basis in the 1-norm, as given and after scaling.
    pub condition: Option<f64>,
    pub scaled_condition: Option<f64>,
    pub dense_columns: usize,
    /// Nonzeros in one triangle of the barrier's normal equations, and in their Cholesky factor.
    pub normal_nonzeros: Option<usize>,
    pub cholesky_nonzeros: Option<usize>,
    pub counts: Counts,
    pub log: Vec<Step>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    /// A fixed word for its kind.
    pub code: String,
    pub message: String,
    pub advice: String,
    pub rows: Vec<String>,
    pub variables: Vec<String>,
    pub remedies: Vec<Remedy>,
}

/// Other options, or another text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remedy {
    pub label: String,
    pub options: Named<String>,
    /// The whole model, in the notation.
    pub text: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RaceReport {
    pub entrants: Vec<Entrant>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entrant {
    pub label: String,
    pub options: Named<String>,
    pub status: Status,
    pub objective: Option<f64>,
    pub iterations: usize,
    pub seconds: f64,
}

/// The matrix on a grid that is small enough to draw.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sparsity {
    pub rows: usize,
    pub columns: usize,
    /// By rows: the power of ten, furthest from 1, among a cell's entries.
    pub cells: Vec<Option<i8>>,
}
