//! An outcome in the model's own names and units, and its trial on other scenarios.

use super::Study;
use crate::analysis::two_stage::{Outcome, Problem, Recourse, transport};
use crate::engine::report::{Move, PenaltyReport, ScenarioReport, StagedReport, Trial};
use crate::lp::{Budget, Status};
use crate::model::decomposition::Round;
use crate::model::number::{tidy, tidy_against, trimmed};
use crate::model::staged::{Scenario, distribution};
use indexmap::IndexMap;

const UNCHECKED_PENALTY: &str = "unconfirmed: this holds if the penalty is large enough in every scenario, and it was \
    checked only in those met; `penalty-check` on goes through all";
const STALLED: &str = "unconfirmed: the method ended before a checked cost met a checked bound; try the method \
    `extensive`, or bring the coefficients closer in size";

impl Study<'_> {
    fn valued(&self, cost: f64) -> f64 {
        let unit = self.lab.stages().unit();
        tidy_against(unit * cost, unit.abs())
    }

    fn recourse<'a>(&'a self, outcome: &Outcome, budget: Budget<'a>) -> Recourse<'a> {
        let mut recourse = Recourse::new(self.lab.stages(), self.job.options.number("gap"), budget);
        recourse.decide(&outcome.decision);
        recourse.remember(&outcome.known);
        recourse
    }

    pub(super) fn told(&self, radius: f64, outcome: &Outcome) -> StagedReport {
        let valued = |cost: Option<f64>| cost.map(|cost| self.valued(cost));
        let unit = self.lab.stages().unit().abs();
        let mut report = StagedReport {
            status: outcome.status.into(),
            objective: valued(outcome.cost),
            bound: valued(outcome.bound),
            is_conservative: self.base.is_conservative && outcome.bound.is_none() && outcome.cost.is_some(),
            approach: ["average", "wasserstein", "robust"]
                [usize::from(radius > 0.0) + usize::from(radius.is_infinite())]
            .to_owned(),
            radius,
            infeasible_scenarios: outcome.culprits.iter().map(|scenario| self.lab.describe(scenario)).collect(),
            rounds: outcome
                .rounds
                .iter()
                .map(|&[cost, bound]| Round { objective: valued(cost), bound: valued(bound) })
                .collect(),
            solves: outcome.solves,
            enumerated: self.enumerated.filter(|_| radius > 0.0).map(|count| count * outcome.decisions),
            penalty: outcome.penalty.map(|it| PenaltyReport {
                first: tidy_against(unit * it.first, unit),
                value: tidy_against(unit * it.weight, unit),
                is_checked: it.is_checked,
            }),
            lifted: outcome.lifted,
            ..self.base.clone()
        };
        if outcome.cost.is_some() {
            let stages = self.lab.stages();
            report.first_stage =
                Some(self.valued(stages.first().linear.objective(&outcome.decision)) - stages.carried());
            report.variables = self.lab.decision(&outcome.decision);
            self.add_moves(&mut report, outcome);
        }

        if outcome.status == Status::Stalled {
            report.warnings.push(STALLED.to_owned());
        } else if outcome.status == Status::Optimal && outcome.penalty.is_some_and(|penalty| !penalty.is_checked) {
            report.status = Status::Stalled.into();
            report.warnings.push(UNCHECKED_PENALTY.to_owned());
        }
        report
    }

    fn add_moves(&self, report: &mut StagedReport, outcome: &Outcome) {
        let problem =
            Problem { stages: self.lab.stages(), samples: distribution(self.samples), radius: report.radius, gap: 0.0 };
        let (known, mut recourse) = (&outcome.known, self.recourse(outcome, self.job.budget.with_grace()));
        // A robust model's budget may leave out the samples, so they take no part in finding its worst.
        let costliest =
            (0..known.len()).max_by(|&a, &b| known[a].1.total_cmp(&known[b].1)).filter(|_| report.radius.is_infinite());
        let moves = match costliest {
            Some(place) => problem.samples.iter().enumerate().map(|(sample, it)| (sample, place, it.1)).collect(),
            None => transport::worst(&problem, known).moves,
        };
        let mut masses: IndexMap<&Scenario, [f64; 2]> =
            problem.samples.iter().map(|(it, mass)| (it, [*mass, 0.0])).collect();
        for (from, place, mass) in moves {
            let entry = masses.entry(&known[place].0);
            let (to, distance) = (entry.index(), problem.stages.distance(&problem.samples[from].0, &known[place].0));
            entry.or_default()[1] += mass;
            report.moves.extend((to != from).then(|| Move { from, to, mass: tidy(mass), distance: trimmed(distance) }));
        }
        costliest.into_iter().for_each(|place| masses.entry(&known[place].0).or_default()[1] = 1.0);
        let row = |(scenario, [sampled, worst]): (&Scenario, [f64; 2])| {
            let recourse = self.valued(recourse.cost(scenario).unwrap_or(f64::NAN)) + problem.stages.carried();
            ScenarioReport { sampled: tidy(sampled), worst: tidy(worst), recourse, ..self.lab.describe(scenario) }
        };
        report.scenarios = masses.into_iter().map(row).collect();
    }

    /// `None` without a decision, without tests, or without the time.
    pub(super) fn trial(&self, outcome: &Outcome, tests: &[(Scenario, f64)], budget: Budget) -> Option<Trial> {
        let (tests, mut recourse) = (distribution(tests), self.recourse(outcome, budget));
        outcome.cost.filter(|_| !tests.is_empty())?;
        let (mut total, mut worst, mut broken, mut first) = (0.0, f64::NEG_INFINITY, 0.0, None);
        for (scenario, probability) in &tests {
            match recourse.cost(scenario).ok()? {
                f64::INFINITY => (broken, first) = (broken + probability, first.or(Some(scenario))),
                cost => (total, worst) = (total + probability * cost, worst.max(cost)),
            }
        }
        let [mean, worst] = [total / (1.0 - broken), worst].map(|cost| if worst.is_finite() { cost } else { f64::NAN });
        let [mean, worst] = [mean, worst].map(|cost| self.valued(recourse.first_cost() + cost));
        Some(Trial {
            mean,
            worst,
            infeasible: tidy(broken),
            infeasible_scenario: first.map(|it| self.lab.describe(it)),
        })
    }
}
