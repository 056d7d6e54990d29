//! The `relief` analysis.

use super::{Lab, Study};
use crate::analysis::two_stage::generation::{self, Generation};
use crate::analysis::two_stage::relief::{Relief, Separation, Storms, Terms, Variant};
use crate::analysis::two_stage::{Observer, Outcome, Problem, Stages};
use crate::engine::report::{DecisionReport, Named, ScenarioReport, StagedReport};
use crate::engine::{Error, Job, Report, prose};
use crate::formats::coast;
use crate::lp::Budget;
use crate::model::number::{show, tidy_against};
use crate::model::relief::{Coast, Storm};
use crate::model::staged::{Cases, Radius, Scenario, distribution};
use crate::notation::columns::Data;

/// The most storms in an extensive form.
const MOST_WRITTEN_OUT: usize = 500;

struct Bench<'a> {
    relief: &'a Relief<'a>,
    storms: Storms<'a>,
    is_extensive: bool,
    gap: f64,
}

impl Lab for Bench<'_> {
    fn stages(&self) -> &dyn Stages {
        self.relief
    }

    fn solve(&self, mut samples: Cases, radius: f64, budget: Budget, observer: Observer) -> Outcome {
        if radius.is_infinite() {
            // From the strongest and widest storm, all weaker and narrower ones are dominated.
            let strongest = self.relief.coast.intensities[self.relief.coast.intensities.len() - 1];
            samples = vec![(Storm { reach: 500.0, intensity: strongest, ..Storm::of(&samples[0].0) }.scenario(), 1.0)];
        }
        let problem = &Problem { stages: self.relief, samples, radius, gap: self.gap };
        match self.is_extensive {
            _ if radius == 0.0 => generation::extensive(problem, &[], budget),
            true => generation::extensive(problem, &self.storms.all(), budget),
            false => Generation { problem, search: &mut self.storms.clone(), uses_cuts: false, budget, observer }.run(),
        }
    }

    fn describe(&self, scenario: &Scenario) -> ScenarioReport {
        let storm @ Storm { landfall, reach, intensity, .. } = Storm::of(scenario);
        let path = if reach > 0.0 { format!(", {} km {}", show(reach), storm.heading()) } else { String::new() };
        ScenarioReport {
            name: format!("{}{path}, {}", self.relief.coast.towns[landfall].name, prose::percent(intensity)),
            values: ["landfall", "reach", "angle", "intensity"]
                .map(str::to_owned)
                .into_iter()
                .zip(scenario.iter().copied())
                .collect(),
            ..ScenarioReport::default()
        }
    }

    fn decision(&self, values: &[f64]) -> Named<DecisionReport> {
        let (sites, towns) = (&self.relief.sites, &self.relief.coast.towns);
        let variable = |(column, value): (usize, &f64)| {
            let (family, unit) = if column < sites.len() { ("open", 1.0) } else { ("stock", self.relief.people) };
            // With stocks, they say all that the openings do.
            let is_linking = column + sites.len() >= values.len();
            (
                format!("{family}[{}]", towns[sites[column % sites.len()]].name),
                DecisionReport { value: tidy_against(unit * value, unit), is_linking },
            )
        };
        values.iter().enumerate().map(variable).collect()
    }
}

fn drawn(coast: &Coast, count: f64, seed: u64) -> Cases {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count as usize).map(|_| (coast.draw(&mut random).scenario(), 1.0)).collect()
}

pub fn run(data: &Data, job: &Job) -> Result<Report, Error> {
    let number = |name: &str| job.options.number(name);
    let coast = &coast::read(data, number("intensities") as usize).map_err(|fault| Error::at(job.text, vec![fault]))?;
    let seed = 2 * number("seed") as u64;
    let samples = match job.options.text("storms") {
        Some(text) => coast::storms(text, coast)
            .map(|storms| storms.into_iter().map(|storm| (storm.scenario(), 1.0)).collect())
            .map_err(|fault| Error::new(format!("in the storms, {}", fault.describe(text))))?,
        None => drawn(coast, number("samples"), seed),
    };
    let [opening, capacity, price, haulage, shortage, served] =
        ["opening", "capacity", "price", "haulage", "shortage", "served"].map(number);
    let variant = job
        .options
        .choice("variant", &[("assign", Variant::Assign), ("flow", Variant::Flow)])
        .unwrap_or(Variant::Stock);
    let relief =
        Relief::new(coast, variant, Terms { opening, capacity, price, haulage, shortage, served: served.floor() });
    let name = job.options.text("separation").unwrap_or("");
    let separation = Separation {
        is_fibonacci: name.starts_with("fibonacci"),
        is_hasty: name.ends_with("first"),
        screens: job.options.is_on("screening"),
    };
    let (storms, is_extensive) = (Storms::new(&relief, separation), job.options.text("method") == Some("extensive"));
    let footprints = &storms.footprints;
    let support = footprints.len() * coast.intensities.len();
    if (is_extensive && support > MOST_WRITTEN_OUT) || samples.len() > 1000 {
        return Err(Error::new(
            "relief takes at most 1,000 samples, and its extensive form 500 storms; take fewer, or use `ccg`",
        ));
    }
    let enumerated = storms.undominated_count(&distribution(&samples));
    let furthest = |&first: &Storm| {
        footprints
            .iter()
            .map(|&it| coast.dissimilarity(Storm { intensity: coast.intensities[0], ..first }, it))
            .fold(0.0, f64::max)
    };
    let base = StagedReport {
        method: if is_extensive { "extensive" } else { "ccg" }.to_owned(),
        objective_name: Some("cost".to_owned()),
        support: support as f64,
        warnings: job.warnings.clone(),
        ..StagedReport::default()
    };
    let (diameter, tests) =
        (footprints.iter().map(furthest).fold(0.0, f64::max), drawn(coast, number("tests"), seed + 1));
    let bench = Bench { relief: &relief, storms, is_extensive, gap: number("gap") };
    Study {
        lab: &bench,
        job,
        samples: &samples,
        tests: &tests,
        radii: [1e-5, 10.0],
        diameter,
        enumerated: Some(enumerated),
        base,
    }
    .run(Radius::Given(0.01))
}
