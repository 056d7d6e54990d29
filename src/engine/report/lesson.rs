//! The reports that a lecture draws on: exact steps, the dual, and sections.

use super::{Named, Status};
use crate::model::tableau::Tableau;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StepsReport {
    /// `optimal`, `infeasible`, `unbounded`, `cycling` or `limit`.
    pub status: String,
    pub objective: Option<String>,
    pub standard_form: Vec<String>,
    pub steps: Vec<Tableau>,
    /// The first move that was not allowed.
    pub objection: Option<Objection>,
    /// In up to three variables: `barrier`, `affine` and `central`, where they exist.
    pub paths: Named<Vec<Vec<f64>>>,
    /// Whether the text and LaTeX show dictionaries.
    pub dictionary: bool,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Objection {
    pub step: usize,
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DualityReport {
    pub primal: Problem,
    pub dual: Problem,
    /// At optima, one side of each has no slack.
    pub pairs: Vec<Pair>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Problem {
    pub goal: String,
    pub status: Status,
    pub objective: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pair {
    /// The primal row, unless the pair is about a bound.
    pub row: Option<usize>,
    pub name: String,
    pub primal: Condition,
    pub dual: Condition,
    /// The costs are the sum of all normals, each times its price.
    pub normal: Vec<f64>,
    pub price: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Condition {
    pub relation: String,
    /// Whether it limits a single variable by itself.
    pub is_bound: bool,
    /// At the optimum: the left side, and its distance from the limit. A free variable has no slack.
    pub value: Option<f64>,
    pub slack: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SectionReport {
    /// `projection` or `slice`.
    pub kind: String,
    pub variables: Vec<String>,
    /// If not, the true region may be smaller.
    pub complete: bool,
    /// With the variables' own bounds, these make the region.
    pub sides: Vec<SectionSide>,
    pub vertices: Vec<Vec<f64>>,
    pub optimum: Option<Vec<f64>>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SectionSide {
    /// In a slice, the row that it comes from.
    pub name: Option<String>,
    pub normal: Vec<f64>,
    pub limits: crate::model::Interval,
}
