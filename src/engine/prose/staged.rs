//! A two-stage model's results in words.

use super::text::table;
use super::{assignments, listing, percent};
use crate::engine::report::{ScenarioReport, StagedReport, Status, Trial};
use crate::model::Sense;
use crate::model::number::{brief, counted, grouped, show};

/// A smaller relative gap is not mentioned.
const LEAST_GAP: f64 = 1e-4;
/// In a relative gap, the objective counts as at least this share of its parts.
const LEAST_OBJECTIVE: f64 = 1e-2;

fn amount(value: f64) -> String {
    grouped(brief(value, 6))
}

impl ScenarioReport {
    fn spelt_out(&self) -> String {
        format!("the scenario {}", assignments(&self.values, 8))
    }
}

impl Trial {
    /// The mean, unless some test cannot be met.
    pub fn summary(&self) -> String {
        if self.infeasible > 0.0 { format!("infeasible in {}", percent(self.infeasible)) } else { amount(self.mean) }
    }
}

impl StagedReport {
    pub fn headline(&self) -> String {
        let name = self.objective_name.as_deref().unwrap_or("objective");
        let subject = match &self.approach[..] {
            "average" => format!("the mean {name} over the samples"),
            "robust" => format!("the {name} in the worst scenario"),
            _ => format!("the worst mean {name} within a radius of {}", brief(self.radius, 3)),
        };
        let (side, most) = if self.sense == Sense::Minimize { ("An upper", "most") } else { ("A lower", "least") };
        // An objective may be near 0 only because its parts cancel.
        let parts = self.scenarios.iter().map(|it| it.worst * it.recourse).chain(self.first_stage).map(f64::abs);
        let least = LEAST_OBJECTIVE * parts.sum::<f64>();
        let gap = self.objective.zip(self.bound).map(|(value, bound)| (value - bound).abs() / value.abs().max(least));
        let gap = gap.filter(|gap| gap.is_finite()).unwrap_or(0.0);
        let is_unconfirmed = self.warnings.iter().any(|warning| warning.starts_with("unconfirmed"));

        match (self.status, self.objective.map(amount), &self.infeasible_scenarios[..]) {
            (Status::Infeasible, _, []) => "Infeasible: the first stage's own rows cannot all hold.".to_owned(),
            (Status::Infeasible, _, [only]) => {
                format!("Infeasible: no decision has a second stage in {}.", only.spelt_out())
            }
            (Status::Infeasible, _, several) => {
                format!(
                    "Infeasible: no one decision suits all of {}.",
                    listing(several.iter().map(|it| it.name.clone()), 4)
                )
            }
            (Status::Unbounded, ..) => format!("Unbounded: {subject} improves without limit."),
            (_, Some(value), _) if is_unconfirmed => format!("Unconfirmed: {subject} came to {value}."),
            (_, Some(value), _) if self.is_conservative => format!("{side} bound: {subject} is at {most} {value}."),
            (Status::Optimal, Some(value), _) if gap > LEAST_GAP => {
                format!("Within {} of optimal: {subject} is {value}.", percent(gap))
            }
            (Status::Optimal, Some(value), _) => format!("Optimal: {subject} is {value}."),
            (_, value, _) => format!(
                "Not finished: {}{}.",
                value
                    .map_or("no decision is assured yet".to_owned(), |value| format!("{subject} is at {most} {value}")),
                self.bound.map(|bound| format!(", and none can beat {}", amount(bound))).unwrap_or_default()
            ),
        }
    }

    /// How the answer was reached.
    pub fn effort(&self) -> String {
        let method = match &self.method[..] {
            _ if self.approach == "average" => "The extensive form",
            "extensive" => "The extensive form",
            "benders" => "Benders's method",
            "relaxation" => "The continuous relaxation",
            "lift" => "The Lovász-Schrijver lift",
            _ => "Column-and-constraint generation",
        };
        let mut text = format!(
            "{method} took {} and {}",
            counted(self.rounds.len(), "round"),
            counted(self.solves, "second-stage solve")
        );
        text += &self.enumerated.map(|count| format!(", where enumeration would take {count}")).unwrap_or_default();
        text += &format!(
            ". The support has {} scenarios, and there {} {}.",
            brief(self.support, 4),
            if self.samples == 1 { "is" } else { "are" },
            counted(self.samples, "sample")
        );
        if self.lifted > 0 {
            text += &format!(" It lifted {}.", counted(self.lifted, "parameter"));
        }
        if let Some(penalty) = &self.penalty {
            let check = if penalty.is_checked { "the whole support" } else { "the scenarios met" };
            text += &format!(
                " The penalty started at {} and ended at {}, checked over {check}.",
                brief(penalty.first, 4),
                brief(penalty.value, 4)
            );
        }
        text
    }

    pub fn trial_sentence(&self) -> Option<String> {
        let Trial { mean, worst, infeasible, infeasible_scenario } = self.out_of_sample.as_ref()?;
        let values = format!("the mean is {} and the worst is {}", amount(*mean), amount(*worst));
        Some(match infeasible_scenario {
            None => format!("On the tests {values}."),
            Some(first) => {
                let others = if mean.is_nan() { String::new() } else { format!(" On the others {values}.") };
                format!(
                    "The second stage is infeasible in {} of the tests, such as {}.{others}",
                    percent(*infeasible),
                    first.spelt_out()
                )
            }
        })
    }

    pub(super) fn paragraphs(&self) -> Vec<String> {
        let maybe = |value: Option<f64>| value.map(show).unwrap_or_default();
        let values =
            self.variables.iter().filter(|it| it.1.value != 0.0 && (it.1.is_linking || self.variables.len() <= 100));
        let scenarios = self
            .scenarios
            .iter()
            .take(100)
            .map(|it| [it.name.clone(), brief(it.sampled, 4), brief(it.worst, 4), show(it.recourse)]);
        let name = |place: usize| self.scenarios[place].name.clone();
        let sweep = self.sweep.iter().map(|it| {
            let (trial, status) =
                (it.out_of_sample.as_ref().map(Trial::summary), Some(it.status).filter(|&it| it != Status::Optimal));
            [
                show(it.radius),
                maybe(it.first_stage),
                maybe(it.objective),
                trial.unwrap_or_default(),
                status.map_or("", Status::word).to_owned(),
            ]
        });
        vec![
            [Some(self.headline()), self.trial_sentence(), self.objective.map(|_| self.effort())]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join("\n"),
            table(["First stage", "Value"], values.map(|(name, it)| [name.clone(), show(it.value)])),
            table(["Scenario", "Sampled", "Worst", "Second stage"], scenarios),
            table(
                ["Mass moves from", "To", "Mass"],
                self.moves.iter().take(100).map(|it| [name(it.from), name(it.to), brief(it.mass, 4)]),
            ),
            table(["Radius", "First stage", "In sample", "Out of sample", "Status"], sweep),
        ]
    }
}
