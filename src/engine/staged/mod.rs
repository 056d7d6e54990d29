//! Two-stage models: the choice of the radius, the solve, and the sweep from the sample average to the robust model.

mod extensive;
mod findings;
mod modelled;
mod relief;

pub(super) use extensive::extensive_form;
pub(super) use modelled::run;
pub(super) use relief::run as relief;

use super::options::Options;
use super::report::{Answer, ConvertReport, DecisionReport, Named, ScenarioReport, StagedReport, SweepPoint};
use super::{Analysis, Error, Job, Report};
use crate::analysis::two_stage::{Observer, Outcome, Stages};
use crate::formats::failures::Risks;
use crate::formats::{Format, coast, design, matpower, power};
use crate::lp::Budget;
use crate::model::staged::{Cases, Radius, Scenario, distribution};

/// Positive radii on the ladder.
const RUNGS: usize = 7;
/// In cross-validation, a larger radius must do better by this share of the cost.
const LEAST_GAIN: f64 = 1e-6;

/// A family of problems that differ in their samples and their radius.
trait Lab {
    fn stages(&self) -> &dyn Stages;

    fn solve(&self, samples: Cases, radius: f64, budget: Budget, observer: Observer) -> Outcome;

    /// Its name and its values.
    fn describe(&self, scenario: &Scenario) -> ScenarioReport;

    fn decision(&self, values: &[f64]) -> Named<DecisionReport>;
}

struct Study<'a> {
    lab: &'a dyn Lab,
    job: &'a Job<'a>,
    samples: &'a [(Scenario, f64)],
    tests: &'a [(Scenario, f64)],
    /// The radii between which the decision is likely to change.
    radii: [f64; 2],
    /// No less than the greatest distance in the support.
    diameter: f64,
    /// What a full enumeration solves for each decision.
    enumerated: Option<usize>,
    base: StagedReport,
}

/// The options' rule for the radius, if they have one.
fn given_radius(options: &Options) -> Result<Option<Radius>, Error> {
    match Vec::from_iter(Radius::RULES.into_iter().filter(|rule| options.text(rule).is_some()))[..] {
        [] => Ok(None),
        [rule] => Radius::by(rule, options.number(rule))
            .map(Some)
            .map_err(|wanted| Error::new(format!("option `{rule}` must be {wanted}"))),
        [first, second, ..] => Err(Error::new(format!("`{first}` and `{second}` both set the radius; give one"))),
    }
}

impl Study<'_> {
    fn ladder(&self) -> Vec<f64> {
        let [low, high] = self.radii;
        let rung = |step: usize| format!("{:.0e}", low * (high / low).powf(step as f64 / RUNGS as f64)).parse().ok();
        let rungs = (0..RUNGS).filter(|_| high > low && low > 0.0).filter_map(rung);
        let mut ladder = Vec::from_iter([0.0].into_iter().chain(rungs).chain([f64::INFINITY]));
        ladder.dedup();
        ladder
    }

    fn radius(&self, rule: Radius) -> Result<f64, Error> {
        let count = self.samples.len() as f64;
        match rule {
            Radius::Given(f64::INFINITY) => Ok(f64::INFINITY),
            _ if self.samples.is_empty() => Err(Error::new("a finite radius needs samples; add a table `samples`")),
            Radius::Given(radius) => Ok(radius),
            Radius::Nu(factor) => Ok(factor * ((count + 1.0).ln() / count).sqrt()),
            // Theorem 4.
            Radius::Confidence(level) => {
                Ok(self.diameter
                    * ((self.base.support * (count + 1.0).ln() - (1.0 - level).ln()) / (2.0 * count)).sqrt())
            }
            Radius::Folds(folds) if folds > self.samples.len() => {
                Err(Error::new(format!("{folds} folds need as many samples, and there are {count}; take fewer folds")))
            }
            Radius::Folds(folds) => (0..folds).map(|fold| Ok(self.best_radius(fold, folds)? / folds as f64)).sum(),
        }
    }

    /// The least radius of the ladder that does best on the samples of `fold` when it is trained on the others.
    fn best_radius(&self, fold: usize, folds: usize) -> Result<f64, Error> {
        let part = |is_held: bool| -> Cases {
            self.samples.iter().zip(0..).filter(|it| (it.1 % folds == fold) == is_held).map(|it| it.0.clone()).collect()
        };
        let (training, budget, mut best) = (distribution(&part(false)), self.job.budget, None::<(f64, f64)>);
        for radius in self
            .ladder()
            .into_iter()
            .map(|radius| radius.min(self.diameter))
            .filter(|_| !training.is_empty() && !budget.is_spent())
        {
            let trial = self.trial(&self.lab.solve(training.clone(), radius, budget, &|_| {}), &part(true), budget);
            let cost =
                trial.filter(|it| it.infeasible == 0.0).map_or(f64::INFINITY, |it| self.base.sense.sign() * it.mean);
            best = best.filter(|best| cost >= best.0 - LEAST_GAIN * cost.abs()).or(Some((cost, radius)));
        }
        match budget.is_spent() {
            true => Err(Error::new("cross-validation ran out of time; raise the time limit, or give a radius")),
            false => Ok(best.filter(|best| best.0 < f64::INFINITY).map_or(self.diameter, |best| best.1)),
        }
    }

    fn solved(&self, radius: f64, budget: Budget, observer: Observer) -> (StagedReport, Outcome) {
        let outcome = self.lab.solve(distribution(self.samples), radius, budget, observer);
        (self.told(radius, &outcome), outcome)
    }

    fn run(mut self, rule: Radius) -> Result<Report, Error> {
        let (job, wrapped) = (self.job, |report| Report::from(Answer::Staged(Box::new(report))));
        let (start, radius) = (job.budget.now(), self.radius(given_radius(&job.options)?.unwrap_or(rule))?);
        self.base.ladder = if self.samples.is_empty() { vec![f64::INFINITY] } else { self.ladder() };
        self.base.samples = self.samples.len();
        let (report, outcome) =
            self.solved(radius, job.budget, &|outcome| job.progress(|| wrapped(self.told(radius, outcome))));
        let mut report = StagedReport { seconds: job.budget.now() - start, ..report };
        job.progress(|| wrapped(report.clone()));
        report.out_of_sample = self.trial(&outcome, self.tests, job.budget.with_grace());
        let mut radii = if job.options.is_on("sweep") { self.base.ladder.clone() } else { Vec::new() };
        // The two ends first, since the approaches are compared by them.
        radii.rotate_right(usize::from(job.options.is_on("sweep")));
        for (done, &rung) in radii.iter().enumerate() {
            let budget = job.budget.share(2.0 / (radii.len() - done + 1) as f64);
            let point = match rung == radius {
                true => report.clone(),
                false => {
                    let (point, outcome) = self.solved(rung, budget, &|_| {});
                    StagedReport { out_of_sample: self.trial(&outcome, self.tests, budget.with_grace()), ..point }
                }
            };
            let variables =
                point.variables.into_iter().filter(|it| it.1.is_linking).map(|(name, it)| (name, it.value)).collect();
            let StagedReport { status, objective, first_stage, out_of_sample, .. } = point;
            report.sweep.push(SweepPoint { radius: rung, status, objective, first_stage, out_of_sample, variables });
            report.sweep.sort_by(|a, b| a.radius.total_cmp(&b.radius));
            job.progress(|| wrapped(report.clone()));
        }
        Ok(wrapped(report))
    }
}

/// The analyses that write a two-stage model or its data.
pub(super) fn generate(options: &Options, text: &str) -> Result<Report, Error> {
    let [samples, tests, seed, nodes, goods, towns, sites] =
        ["samples", "tests", "seed", "nodes", "goods", "towns", "sites"].map(|name| options.number(name) as usize);
    let risks =
        Risks { samples, tests, rarity: options.number("rarity"), impact: options.number("impact"), seed: seed as u64 };
    let (format, text) = match options.analysis() {
        Analysis::Coast => (Format::Table, coast::write(towns, sites, risks.seed)),
        Analysis::Design => (Format::Lw, design::write(nodes, goods, risks)),
        _ => (
            Format::Lw,
            power::write(&matpower::read(text).map_err(|fault| Error::at(text, vec![fault]))?, Some(risks)),
        ),
    };
    Ok(Answer::Convert(ConvertReport { format, text, warnings: Vec::new() }).into())
}
