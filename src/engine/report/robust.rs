use super::{Named, Status};
use crate::model::Method;
use crate::model::{Interval, Sense};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RobustReport {
    /// `Optimal` when both gaps are closed and `Limit` while one is open. If no data in the set has an optimum, the
    /// nominal model's status.
    pub status: Status,
    pub sense: Sense,
    pub objective_name: Option<String>,
    pub nominal: Option<f64>,
    pub best: Option<ExtremeReport>,
    pub worst: Option<ExtremeReport>,
    pub can_be_infeasible: Option<bool>,
    pub infeasible_point: Option<Named<f64>>,
    pub can_be_unbounded: Option<bool>,
    pub unbounded_point: Option<Named<f64>>,
    pub terms: Named<TermReport>,
    pub classical: Option<ClassicalReport>,
    /// The model has integer variables, and all of this is about its relaxation.
    pub relaxed: bool,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExtremeReport {
    pub value: f64,
    pub bound: f64,
    pub gap: f64,
    /// Whether the bound has passed a check in exact or outward-rounded arithmetic. Otherwise it is numerical.
    pub proven: bool,
    /// The optimal value at `point` as a fraction, if the program there was solved exactly.
    pub exact_value: Option<String>,
    pub method: Method,
    /// Each term's actual value.
    pub point: Named<f64>,
    /// An optimal solution with that data.
    pub solution: Named<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TermReport {
    pub nominal: f64,
    /// How far it can go in the set while all other terms stay nominal.
    pub range: Interval,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClassicalReport {
    /// For each term alone, the values that keep the nominal basis optimal.
    pub ranges: Named<Interval>,
    /// Wendell's tolerance, as a share of the nominal values.
    pub tolerance: f64,
    /// The 100% rule's sum at the best and at the worst point; 1 is 100%.
    pub rule_at_best: f64,
    pub rule_at_worst: f64,
}
