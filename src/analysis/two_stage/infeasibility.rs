//! The scenarios that no decision suits together.

use super::{Recourse, Stages, Step, in_time};
use crate::lp::{Budget, Status};
use crate::model::staged::Scenario;

/// A decision that has a second stage in all `scenarios`, or `None` if it has been checked that there is none.
fn suited(stages: &dyn Stages, scenarios: &[Scenario], budget: Budget) -> Step<Option<Vec<f64>>> {
    let mut program = stages.first().clone();
    for scenario in scenarios {
        in_time(budget)?;
        program.append(&stages.second(scenario, None), stages.first().width());
    }
    program.linear.costs.fill(0.0);
    match program.solve(0.0, budget) {
        Err(Status::Infeasible) => Ok(None),
        solved => solved.map(|solved| Some(solved.values)),
    }
}

/// Gathers `suspects` until no decision suits them all, and then drops those that are not needed for that.
pub fn culprits(stages: &dyn Stages, suspects: &[Scenario], budget: Budget) -> Step<Vec<Scenario>> {
    let mut gathered = Vec::new();
    let mut recourse = Recourse::new(stages, 1.0, budget);
    while let Some(values) = suited(stages, &gathered, budget)? {
        recourse.decide(&values);
        let others = suspects.iter().filter(|scenario| !gathered.contains(*scenario));
        let mut costs = others.map(|scenario| (scenario, recourse.cost(scenario)));
        let ending = costs.find(|(_, cost)| matches!(cost, Ok(f64::INFINITY) | Err(Status::Interrupted)));
        let (scenario, cost) = ending.ok_or(Status::Stalled)?;
        cost?;
        gathered.push(scenario.clone());
    }

    for place in (0..gathered.len().saturating_sub(1)).rev() {
        let dropped = gathered.remove(place);
        if suited(stages, &gathered, budget) != Ok(None) {
            gathered.insert(place, dropped);
        }
    }
    Ok(gathered)
}
