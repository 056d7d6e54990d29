use super::Named;
use crate::model::{Interval, Sense};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Optimal,
    Infeasible,
    Unbounded,
    /// Time, memory or accuracy ran out first.
    #[default]
    Limit,
}

impl From<crate::lp::Status> for Status {
    fn from(status: crate::lp::Status) -> Self {
        match status {
            crate::lp::Status::Optimal => Self::Optimal,
            crate::lp::Status::Infeasible => Self::Infeasible,
            crate::lp::Status::Unbounded => Self::Unbounded,
            crate::lp::Status::Interrupted | crate::lp::Status::Stalled => Self::Limit,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SolveReport {
    pub status: Status,
    pub sense: Sense,
    pub objective_name: Option<String>,
    pub objective: Option<f64>,
    /// No solution is better than this.
    pub bound: Option<f64>,
    pub variables: Named<VariableReport>,
    pub constraints: Named<ConstraintReport>,
    /// For an unbounded linear program, a direction in which the objective improves for ever.
    pub ray: Option<Named<f64>>,
    pub iterations: usize,
    pub nodes: Option<usize>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VariableReport {
    pub value: f64,
    pub cost: f64,
    pub reduced_cost: Option<f64>,
    pub cost_range: Option<Interval>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConstraintReport {
    pub activity: f64,
    /// The limit that the row rests on, or else the nearer one.
    pub rhs: f64,
    pub slack: f64,
    pub dual: Option<f64>,
    pub rhs_range: Option<Interval>,
}
