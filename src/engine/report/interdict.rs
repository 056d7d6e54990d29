//! The report of an interdiction game.

use super::{Named, Status};
use serde::{Deserialize, Serialize};

/// Flows that differ by this share of themselves are one outcome.
const SAME_FLOW: f64 = 1e-10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InterdictReport {
    /// `optimal` if both values are within the gap of their bounds, else `limit`.
    pub status: Status,
    pub alpha: f64,
    pub randomized: StrategyReport,
    pub deterministic: StrategyReport,
    /// By how much the deterministic value is higher, as a share of the randomized one.
    pub value_of_randomization: f64,
    /// The strategy of the option `strategy`.
    pub given: Option<StrategyReport>,
    /// Whether the randomized strategy's flow is stochastically smaller than the given one's, under the reference.
    pub dominates_given: Option<bool>,
    pub reference: Named<f64>,
    /// With the option `sweep`: Γ, the randomized value and the deterministic one.
    pub sweep: Vec<[f64; 3]>,
    pub nodes: usize,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StrategyReport {
    /// The worst-case CVaR of the flow.
    pub value: f64,
    pub bound: Option<f64>,
    pub threshold: f64,
    /// The arcs of the likeliest plan.
    pub plan: Vec<String>,
    pub plans: Vec<PlanReport>,
    pub worst_distribution: Named<f64>,
    /// The worst-case CVaR of the flow once it is averaged over the plans, which hides the risk of the draw.
    pub averaged: f64,
    /// With the option `simulate`: the CVaR on fresh scenarios of the factor model.
    pub out_of_sample: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlanReport {
    pub probability: f64,
    pub arcs: Vec<String>,
    /// The maximum flow in each scenario.
    pub flows: Vec<f64>,
    /// With the option `flows`, for each scenario: the flow on each arc, and the rows of a minimum cut, from 0.
    pub arc_flows: Vec<Vec<f64>>,
    pub cuts: Vec<Vec<usize>>,
}

impl StrategyReport {
    /// The flows that can happen when the scenarios have these probabilities, rising, each with its own.
    pub fn outcomes(&self, distribution: &Named<f64>) -> Vec<(f64, f64)> {
        let each = self.plans.iter().flat_map(|plan| {
            plan.flows
                .iter()
                .zip(distribution.values())
                .map(|(&flow, probability)| (flow, probability * plan.probability))
        });
        let mut outcomes: Vec<(f64, f64)> = each.filter(|outcome| outcome.1 > 0.0).collect();
        outcomes.sort_by(|a, b| a.0.total_cmp(&b.0));
        outcomes.dedup_by(|later, earlier| {
            (later.0 - earlier.0 <= SAME_FLOW * later.0).then(|| earlier.1 += later.1).is_some()
        });
        outcomes
    }
}
