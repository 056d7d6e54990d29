//! `solve` for a two-stage model in the notation.

use super::{Lab, Study};
use crate::analysis::two_stage::binary::approximation::{self, Lifting};
use crate::analysis::two_stage::binary::{Cube, Flips, Form, Settings};
use crate::analysis::two_stage::generation::{self, Generation, Search};
use crate::analysis::two_stage::modelled::Modelled;
use crate::analysis::two_stage::{Observer, Outcome, Problem, Stages};
use crate::check::Sum;
use crate::engine::report::{DecisionReport, Named, ScenarioReport, StagedReport};
use crate::engine::solve::curved::rounded;
use crate::engine::{Error, Job, Report, prose};
use crate::lp::{Budget, Status};
use crate::model::number::{show, tidy_against};
use crate::model::staged::{Cases, Scenario, Staging, Support, distribution};
use crate::model::{Interval, Model, Relation, is_auxiliary};
use indexmap::IndexSet;

const MOST_SAMPLES: usize = 5000;
const MOST_BINARY: usize = 1000;
/// The most zero-one points that are counted, and that column-and-constraint generation goes through one by one.
const MOST_COUNTED: usize = 20_000;
const MOST_VISITED: usize = 300;
/// The most nonzeros in a master.
const LARGEST: usize = 5_000_000;
/// A scenario is within the robust model's budget if it is over by less than this share of its values.
const ROUND_OFF: f64 = 1e-12;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Extensive,
    Generation,
    Benders,
    Approximation(Lifting),
}

/// A table, a cube, or a cube that is small enough to be both.
pub(super) struct Scenarios {
    pub listed: Option<Vec<Scenario>>,
    cube: Option<Cube>,
}

impl Scenarios {
    /// With `most`, only those whose values add up to no more.
    pub fn of(staging: &Staging, most: f64, budget: Budget) -> Self {
        let is_within = |sum: Sum| most.is_nan() || sum.value <= most + ROUND_OFF * sum.size;
        let distinct = |more: &[Scenario]| -> IndexSet<Scenario> {
            let all = staging.samples.iter().map(|sample| &sample.0).chain(more);
            all.filter(|scenario| is_within(Sum::of(scenario.iter().copied()))).cloned().collect()
        };
        match &staging.support {
            Support::Table(table) => Self { listed: Some(distinct(table).into_iter().collect()), cube: None },
            Support::Binary(limits) => {
                let mut cube = Cube { size: staging.terms.len(), limits: limits.clone(), strays: Vec::new() };
                let slopes = (0..cube.size).map(|term| (term, 1.0)).collect();
                cube.limits.extend((!most.is_nan()).then_some(Relation { slopes, limits: Interval::at_most(most) }));
                cube.strays = distinct(&[]).into_iter().filter(|sample| !cube.holds(sample)).collect();
                Self { listed: cube.listed(MOST_COUNTED, budget.with_grace()), cube: Some(cube) }
            }
        }
    }

    /// Where a robust model's search can start.
    pub fn member(&self, budget: Budget) -> Option<Scenario> {
        match &self.listed {
            Some(listed) => listed.first().cloned(),
            None => self.cube.as_ref()?.lowest(budget).ok(),
        }
    }

    /// No less than the greatest distance.
    fn diameter(&self, staging: &Staging) -> f64 {
        let (size, metric) = (staging.terms.len(), staging.metric);
        match &self.listed {
            Some(all) if all.len() * all.len() * size <= 20_000_000 => {
                all.iter().flat_map(|first| all.iter().map(|second| metric.between(first, second))).fold(0.0, f64::max)
            }
            Some(all) => {
                let widths =
                    Vec::from_iter((0..size).map(|term| Interval::around(all.iter().map(|it| it[term])).width()));
                metric.between(&widths, &vec![0.0; size])
            }
            None => metric.of_flips(size),
        }
    }
}

/// Whether a master with so many second stages and links to them is within the limit.
pub(super) fn fits(stages: &Modelled, copies: usize, samples: usize) -> bool {
    let entries: usize = stages.rules.iter().map(|rule| rule.sum.slopes.len() + 1).sum();
    copies.saturating_mul(entries + stages.frame.width() + 3 * samples) <= LARGEST
}

struct Bench<'a> {
    model: &'a Model,
    staging: &'a Staging,
    stages: Modelled,
    method: Method,
    settings: Settings,
    gap: f64,
    support: Scenarios,
    /// The robust model's support, and one of its scenarios.
    robust: (Scenarios, Scenario),
}

impl Lab for Bench<'_> {
    fn stages(&self) -> &dyn Stages {
        &self.stages
    }

    fn solve(&self, samples: Cases, radius: f64, budget: Budget, observer: Observer) -> Outcome {
        let (support, samples) = if radius.is_finite() {
            (&self.support, samples)
        } else {
            (&self.robust.0, vec![(self.robust.1.clone(), 1.0)])
        };
        let problem = &Problem { stages: &self.stages, samples, radius, gap: self.gap };
        let flips = |cube| Flips::new(&self.stages, cube, self.settings, budget);
        let generated = |search: &mut dyn Search| {
            Generation { problem, search, uses_cuts: self.method == Method::Benders, budget, observer }.run()
        };
        let outcome = match (self.method, &support.listed, &support.cube) {
            _ if radius == 0.0 => return generation::extensive(problem, &[], budget),
            (Method::Extensive, Some(all), _) => return generation::extensive(problem, all, budget),
            (Method::Approximation(lifting), _, Some(cube)) => {
                approximation::solve(problem, flips(cube), lifting, budget, observer)
            }
            (Method::Generation, Some(all), _) if all.len() <= MOST_VISITED => generated(&mut all.clone()),
            (_, _, Some(cube)) => generated(&mut flips(cube)),
            (_, all, None) => generated(&mut all.clone().unwrap_or_default()),
        };
        // Only all scenarios together can tell that the model is unbounded.
        match (outcome.status, &support.listed) {
            (Status::Unbounded, Some(all)) if fits(&self.stages, all.len(), problem.samples.len()) => {
                generation::extensive(problem, all, budget)
            }
            (Status::Unbounded, _) => Outcome { status: Status::Stalled, ..outcome },
            _ => outcome,
        }
    }

    fn describe(&self, scenario: &Scenario) -> ScenarioReport {
        let values: Named<f64> =
            self.staging.terms.iter().map(|term| term.owner.clone()).zip(scenario.iter().copied()).collect();
        let name = match self.staging.labels.iter().find(|label| label.0 == *scenario) {
            Some(label) => label.1.clone(),
            None if self.support.cube.is_none() => {
                let shown = Vec::from_iter(scenario.iter().take(6).copied().map(show)).join(", ");
                format!("({shown}{})", if scenario.len() > 6 { ", …" } else { "" })
            }
            None => match Vec::from_iter(values.iter().filter(|it| *it.1 != 0.0).map(|it| it.0.clone())) {
                ones if ones.is_empty() => "all 0".to_owned(),
                ones => prose::listing(ones.into_iter(), 4),
            },
        };
        ScenarioReport { name, values, ..ScenarioReport::default() }
    }

    fn decision(&self, values: &[f64]) -> Named<DecisionReport> {
        let values = if self.model.curved.is_empty() { values.to_vec() } else { rounded(values) };
        let frame = self.stages.value_units.iter().zip(&self.stages.origin);
        let values =
            values.into_iter().zip(frame).map(|(value, (&unit, origin))| tidy_against(origin + value * unit, unit));
        let names = self.stages.columns.iter().map(|&column| self.model.variables[column].name.clone());
        let reports = values.zip(self.stages.linking()).map(|(value, is_linking)| DecisionReport { value, is_linking });
        names.zip(reports).filter(|variable| !is_auxiliary(&variable.0)).collect()
    }
}

impl Bench<'_> {
    /// Why the method cannot be used.
    fn objection(&self) -> Option<&'static str> {
        let (samples, stages) = (distribution(&self.staging.samples).len(), &self.stages);
        let size = self.staging.terms.len();
        Some(match self.method {
            _ if samples > MOST_SAMPLES || !fits(stages, samples, 1) => {
                "a model has at most 5,000 different samples, and 5 million nonzeros in their second stages; take fewer"
            }
            Method::Extensive if !self.support.listed.as_ref().is_some_and(|all| fits(stages, all.len(), samples)) => {
                "the extensive form would have over 20,000 zero-one scenarios or 5 million nonzeros; use the method `ccg`"
            }
            Method::Benders | Method::Approximation(_) if stages.frame.is_discrete() => {
                "this method needs a second stage without integer variables; use `ccg` or `extensive`"
            }
            Method::Approximation(_) if self.support.cube.is_none() => {
                "this method needs the line `support binary`; use `ccg`, `benders` or `extensive`"
            }
            Method::Approximation(Lifting::Exact) if !fits(stages, 3 * size * samples, 3 * size) => {
                "lifting every parameter would give over 5 million nonzeros; use the heuristic"
            }
            _ => return None,
        })
    }
}

pub fn run(model: &Model, staging: &Staging, job: &Job) -> Result<Report, Error> {
    let (options, stages) = (&job.options, Modelled::balanced(model, staging));
    let is_binary = matches!(staging.support, Support::Binary(_));
    if is_binary && staging.terms.len() > MOST_BINARY {
        return Err(Error::new("a binary support has at most 1,000 parameters; list its scenarios in a table"));
    }
    let [support, robust] = [f64::NAN, options.number("failures")].map(|most| Scenarios::of(staging, most, job.budget));
    let start = robust.member(job.budget.with_grace()).ok_or_else(|| match job.budget.is_spent() {
        true => Error::new("time ran out before a scenario within the limits was found; raise the time limit"),
        false => Error::new("no scenario is within the limits; raise them, or `failures`"),
    })?;

    let is_small = support.listed.as_ref().is_some_and(|all| all.len() <= MOST_VISITED);
    let name = match options.text("method").unwrap_or("auto") {
        "auto" if is_binary && !is_small && !stages.frame.cones.is_empty() => "relaxation",
        "auto" => "ccg",
        name => name,
    };
    let method = match name {
        "extensive" => Method::Extensive,
        "benders" => Method::Benders,
        "relaxation" => Method::Approximation(Lifting::None),
        "lift" if options.text("lifting") == Some("exact") => Method::Approximation(Lifting::Exact),
        "lift" => Method::Approximation(Lifting::Heuristic),
        _ => Method::Generation,
    };
    let effort = 3_000_000 / (stages.frame.width() + stages.rules.len() + 100 * stages.frame.cones.len() + 300);
    let settings = Settings {
        form: if options.text("reformulation") == Some("mccormick") { Form::McCormick } else { Form::Penalty },
        penalty: options.text("penalty").map(|_| options.number("penalty") / stages.unit().abs()),
        allowance: match options.switch("penalty-check") {
            None if support.listed.as_ref().is_some_and(|all| all.len() <= effort) => usize::MAX,
            // Beyond that the check ends only if its bounds cut deep, which shows early.
            None => effort / 10,
            Some(is_on) => usize::from(is_on) * usize::MAX,
        },
    };
    let bench = Bench {
        model,
        staging,
        stages,
        method,
        settings,
        gap: options.number("gap"),
        support,
        robust: (robust, start),
    };
    bench.objection().map_or(Ok(()), |objection| Err(Error::new(objection)))?;
    let mut base = StagedReport {
        method: name.to_owned(),
        sense: model.program.sense,
        objective_name: model.objective_name.clone(),
        is_conservative: matches!(method, Method::Approximation(_)),
        support: bench.support.listed.as_ref().map_or((staging.terms.len() as f64).exp2(), |all| all.len() as f64),
        warnings: job.warnings.clone(),
        ..StagedReport::default()
    };
    let strays = bench.support.cube.iter().flat_map(|cube| &cube.strays).take(3);
    base.warnings.extend(
        strays.map(|it| format!("the sample {} breaks the support's limits, and joins it", bench.describe(it).name)),
    );
    let diameter = bench.support.diameter(staging);
    let least = if is_binary { 0.02 / staging.samples.len().max(1) as f64 } else { diameter / 100.0 };
    let (samples, tests) = (&staging.samples[..], &staging.tests[..]);
    let mut report =
        Study { lab: &bench, job, samples, tests, radii: [least, diameter], diameter, enumerated: None, base }
            .run(staging.radius)?;
    report.drawings.sketch = staging.sketch.clone().map(Box::new);
    Ok(report)
}
