//! A decomposition in words.

use super::text::table;
use super::{listing, percent};
use crate::engine::report::{CuttingReport, DecomposeReport, Decomposition, PatternReport, Status};
use crate::model::decomposition::{Arrival, Gift};
use crate::model::number::{brief, counted, show};

impl CuttingReport {
    pub fn contents(&self, pattern: &PatternReport) -> String {
        listing(pattern.pieces.iter().map(|&(piece, count)| format!("{count} × {}", self.pieces[piece].name)), 12)
    }
}

impl DecomposeReport {
    pub fn headline(&self) -> String {
        let after = format!("{} and {}", counted(self.blocks, "block"), counted(self.rounds.len(), "round"));
        let digits = if self.method == Decomposition::Consensus { 5 } else { 7 };
        match (self.status, self.objective.map(|value| brief(value, digits)), &self.cutting) {
            (_, _, Some(cutting)) => {
                let rolls = counted(cutting.plan.iter().map(|pattern| pattern.rolls).sum::<f64>() as usize, "roll");
                let quality = match cutting.gap.zip(cutting.bound) {
                    Some((0.0, _)) => ", and no plan costs less".to_owned(),
                    Some((gap, bound)) => format!(", within {} of the bound {}", percent(gap), show(bound)),
                    None => String::new(),
                };
                format!("The order takes {rolls} at a cost of {}{quality}.", show(cutting.cost))
            }
            (Status::Infeasible, ..) => "Infeasible: the blocks and their links cannot all hold.".to_owned(),
            (Status::Unbounded, ..) => "Unbounded: the objective improves without limit.".to_owned(),
            (Status::Optimal, Some(value), _) if self.is_bound => {
                format!(
                    "A bound: no integer solution beats {value}, the best mixture of integer points. It took {after}."
                )
            }
            (Status::Optimal, Some(value), _) if self.method == Decomposition::Consensus => {
                format!("The agents agree on an objective of {value}, with {after}.")
            }
            (Status::Optimal, Some(value), _) => format!("Optimal: the objective is {value}, with {after}."),
            (_, value, _) => format!(
                "Not finished, with {after}: {}{}.",
                value.map_or("no solution yet".to_owned(), |value| format!("the objective is {value}")),
                self.bound.map(|bound| format!(", and none can beat {}", brief(bound, 7))).unwrap_or_default()
            ),
        }
    }

    pub fn structure(&self) -> String {
        let (noun, names) = match self.method {
            Decomposition::Benders => ("linking variable", &self.master.variables),
            _ => ("linking row", &self.master.rows),
        };
        let source = match &self.source[..] {
            "matrix" => "found in the matrix",
            "file" => "as the .dec file says",
            "stocks" => "one for each stock",
            _ => "as the model says",
        };
        let listed = if names.is_empty() { String::new() } else { format!(": {}", listing(names.iter().cloned(), 5)) };
        format!("{}, {source}, with {}{listed}.", counted(self.blocks, "block"), counted(names.len(), noun))
    }

    /// The variables of no block have an agent of their own.
    pub fn block_name(&self, block: usize) -> &str {
        self.parts.get(block).map_or("the other variables", |part| &part.name)
    }

    pub fn arrival(&self, Arrival { block, kind, value, entries, .. }: &Arrival) -> String {
        let is_cut = matches!(kind, Gift::OptimalityCut | Gift::FeasibilityCut);
        let names = &self.parts.get(*block).filter(|_| !is_cut).unwrap_or(&self.master).variables;
        let values =
            listing(entries.iter().map(|&(place, value)| format!("{} = {}", names[place], brief(value, 4))), 5);
        let slope = |&(place, slope): &(usize, f64)| {
            format!(" {} {} {}", if slope < 0.0 { '−' } else { '+' }, brief(slope.abs(), 4), names[place])
        };
        let sum = format!(
            "{}{}{}",
            brief(*value, 5),
            String::from_iter(entries.iter().take(5).map(slope)),
            if entries.len() > 5 { " …" } else { "" }
        );
        match kind {
            Gift::Point if entries.is_empty() => "the origin".to_owned(),
            Gift::Point => format!("the point {values}"),
            Gift::Ray if self.source == "stocks" => format!("the pattern {values}"),
            Gift::Ray => format!("the ray {values}"),
            Gift::OptimalityCut => format!("its share is no better than {sum}"),
            Gift::FeasibilityCut => format!("it needs {sum} ≤ 0"),
        }
    }

    /// Each theorem's subject, what happened, and what it promised.
    pub fn theorems(&self) -> Vec<[String; 3]> {
        let Some(agreement) = self.consensus.as_ref().filter(|_| self.status == Status::Optimal) else {
            return Vec::new();
        };
        let maybe = |value: Option<f64>| value.map_or("none".to_owned(), |value| brief(value, 3));
        let against = if self.reference.is_some() { "optimum" } else { "Lagrangian bound" };
        let gap =
            self.objective.zip(self.reference.or(self.bound)).map(|(found, best)| self.sense.sign() * (found - best));
        vec![
            ["Relative violation (Theorem 2)".to_owned(), maybe(self.violation), maybe(agreement.violation_bound)],
            [format!("Gap to the {against} (Theorem 3)"), maybe(gap), maybe(agreement.gap_bound)],
        ]
    }

    pub(super) fn paragraphs(&self) -> Vec<String> {
        let maybe = |value: Option<f64>| value.map(show).unwrap_or_default();
        let rounds = self
            .rounds
            .iter()
            .enumerate()
            .map(|(round, it)| [(round + 1).to_string(), maybe(it.objective), maybe(it.bound)]);
        let patterns = self.cutting.iter().flat_map(|cutting| {
            cutting
                .plan
                .iter()
                .map(|it| [cutting.contents(it), cutting.stocks[it.stock].name.clone(), show(it.rolls), show(it.waste)])
        });
        let values = self
            .variables
            .iter()
            .filter(|variable| *variable.1 != 0.0)
            .map(|(name, &value)| [name.clone(), show(value)]);
        vec![
            format!("{}\n{}", self.headline(), self.structure()),
            table(["Round", "Objective", "Bound"], rounds.skip(self.rounds.len().saturating_sub(20))),
            table(["Accuracy", "Measured", "At most"], self.theorems().into_iter()),
            table(["Linking row", "Price"], self.prices.iter().map(|(name, &price)| [name.clone(), show(price)])),
            table(["Variable", "Value"], values),
            table(["Pattern", "Stock", "Rolls", "Waste"], patterns),
        ]
    }
}
