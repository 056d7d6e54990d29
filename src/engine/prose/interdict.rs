//! An interdiction game in words.

use super::text::table;
use super::{assignments, listing, percent};
use crate::engine::report::{InterdictReport, Named, PlanReport, Status, StrategyReport};
use crate::model::number::{brief, show};

impl PlanReport {
    pub fn title(&self) -> String {
        if self.arcs.is_empty() { "no arc".to_owned() } else { listing(self.arcs.iter().cloned(), 6) }
    }
}

impl InterdictReport {
    pub fn strategies(&self) -> impl Iterator<Item = (&'static str, &StrategyReport)> + Clone {
        [("randomised", &self.randomized), ("deterministic", &self.deterministic)]
            .into_iter()
            .chain(self.given.iter().map(|given| ("given", given)))
    }

    pub fn headline(&self) -> String {
        let (mixed, single) = (&self.randomized, &self.deterministic);
        let [best, plain] = [mixed.value, single.value].map(|value| brief(value, 5));
        match mixed.plans.len() {
            _ if self.status != Status::Optimal => format!(
                "Not finished: the worst-case CVaR of the flow is {best} so far, and none can beat {}.",
                brief(mixed.bound.unwrap_or(0.0), 5)
            ),
            1 => format!(
                "Cutting {} holds the worst-case CVaR of the flow to {best}. Randomising does not help.",
                mixed.plans[0].title()
            ),
            count => format!(
                "Mixing {count} plans holds the worst-case CVaR of the flow to {best}. The best single plan gives {plain}, {} more.",
                percent(self.value_of_randomization)
            ),
        }
    }

    pub fn comparison(&self) -> Option<String> {
        let (given, best) = (self.given.as_ref()?, &self.randomized);
        let dominance = if self.dominates_given == Some(true) {
            " Under the reference distribution it is stochastically dominated: it is never less likely to pass any flow."
        } else {
            ""
        };
        let misleads = format!(
            " Averaging over the draw first would prefer it all the same, at {} against {}.",
            brief(given.averaged, 4),
            brief(best.averaged, 4)
        );
        Some(format!(
            "The given strategy has the worst-case CVaR {}.{dominance}{}",
            brief(given.value, 5),
            if given.averaged < best.averaged && given.value > best.value { &misleads } else { "" }
        ))
    }

    pub(super) fn paragraphs(&self) -> Vec<String> {
        let maybe = |value: Option<f64>| value.map(show).unwrap_or_default();
        let values = self.strategies().map(|(name, it)| {
            let likely: Named<f64> =
                it.worst_distribution.clone().into_iter().filter(|scenario| scenario.1 > 0.0).collect();
            [name.to_owned(), show(it.value), maybe(it.bound), maybe(it.out_of_sample), assignments(&likely, 4)]
        });
        let plans = self.strategies().flat_map(|(name, it)| {
            it.plans.iter().map(move |plan| [name.to_owned(), show(plan.probability), plan.arcs.join(", ")])
        });
        vec![
            self.headline(),
            table(["Strategy", "Worst-case CVaR", "Bound", "Out of sample", "Worst distribution"], values),
            table(["Strategy", "Probability", "Arcs cut"], plans),
            self.comparison().unwrap_or_default(),
            table(["Γ", "Randomised", "Deterministic"], self.sweep.iter().map(|point| point.map(show))),
        ]
    }
}
