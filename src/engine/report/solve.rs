use super::Named;
use crate::lp::Step;
use crate::model::{Interval, Sense, Side};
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
    /// For an infeasible one, limits that cannot all hold, though any fewer can.
    pub conflict: Option<Vec<ConflictMember>>,
    /// For an infeasible one, the changes of right-hand sides, least in total, that make it feasible.
    pub repair: Option<Named<f64>>,
    /// Whether no other point is optimal.
    pub unique: Option<bool>,
    /// The values that differ at another optimal point.
    pub other_optimum: Option<Named<f64>>,
    /// Present if the status was proved in exact arithmetic.
    pub proof: Option<ProofReport>,
    pub log: Vec<Step>,
    pub iterations: usize,
    pub nodes: Option<usize>,
    pub search: Option<SearchReport>,
    pub warnings: Vec<String>,
}

/// Of a model that takes branching.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SearchReport {
    /// Between the objective and the bound, as a share of the objective.
    pub gap: Option<f64>,
    pub stopped_by: Option<String>,
    pub seconds: f64,
    pub textbook: bool,
    /// Nodes left.
    pub open: usize,
    pub restarts: usize,
    /// How many of each family were used.
    pub cuts: Named<usize>,
    pub log: Vec<crate::mip::record::Sample>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProofReport {
    /// Exact pivots that the floating-point basis needed.
    pub pivots: usize,
    pub objective: Option<String>,
    /// For an integer model, the leaves of the tree that were checked.
    pub leaves: Option<usize>,
}

/// Written as `… ≤ …`, multiplied and added, the members give `0 ≤` a negative number: Farkas's certificate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConflictMember {
    pub name: String,
    /// A variable's bound, or else a row's limit.
    pub is_bound: bool,
    /// Among the variables, or among the rows.
    pub index: usize,
    pub side: Side,
    pub limit: f64,
    pub multiplier: f64,
    pub exact_multiplier: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct VariableReport {
    pub value: f64,
    pub exact_value: Option<String>,
    pub cost: f64,
    pub reduced_cost: Option<f64>,
    pub cost_range: Option<Interval>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ConstraintReport {
    pub activity: f64,
    /// The limit that the row rests on, or else the nearer one.
    pub rhs: f64,
    pub slack: f64,
    pub dual: Option<f64>,
    pub exact_dual: Option<String>,
    /// Where degeneracy makes the dual one-sided: the objective's slope as the limit falls, and as it rises.
    pub dual_sides: Option<[f64; 2]>,
    pub rhs_range: Option<Interval>,
}
