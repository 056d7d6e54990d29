//! The `robust` and `fan` analyses.

use super::report::{
    Answer, ClassicalReport, Drawings, ExtremeReport, FanReport, FanStep, Named, RobustReport, Status, TermReport,
};
use super::solve::{by_variable, proof, tidy_range_against};
use super::witness::{Witness, Witnesses};
use super::{Error, Job, Report};
use crate::analysis::robust::{
    self, Bracket, Breakage, Classical, Domain, Extreme, Families, Findings, Settings, Strategy,
};
use crate::geometry::Plane;
use crate::lp::{self, Budget};
use crate::model::number::{tidy, tidy_against, trimmed};
use crate::model::{Diagnostic, Method, Model, Term};

/// The classical tools keep a rate for each term and variable; they are left out past this many.
const MOST_CLASSICAL_RATES: usize = 4_000_000;
/// A bound is proven unasked at up to this many vertices, and on request at up to the second number.
const MOST_PROVEN_VERTICES: [usize; 2] = [1000, 20_000];
/// A gap of 0 means as close as the arithmetic goes.
const LEAST_GAP: f64 = 2e-8;
/// The search's value and the model's own at the same data must agree to this share of their size.
const AGREEMENT: f64 = 1e-6;
/// The simplex's tolerance can leave a speck of this share of the objective's least size where the value is 0.
const SPECK: f64 = 1e-10;
/// Data may lie outside the set by this share of its size.
const IN_SET: f64 = 1e-12;

/// A model with its set, ready for analysis.
pub(super) struct Subject<'a> {
    pub model: &'a Model,
    pub domain: Domain,
    pub units: Vec<f64>,
}

impl<'a> Subject<'a> {
    pub fn new(model: &'a Model, scale: f64, job: &Job) -> Result<Self, Error> {
        let terms = &model.uncertainty.terms;
        if terms.is_empty() {
            return Err(Error::new(
                "nothing is uncertain in this model; add a line `uncertain`, and under it one such as `cost(x) +- 10%`",
            ));
        }
        let (domain, units) = Domain::new(&model.uncertainty.set, terms.len(), scale, job.budget.with_grace())
            .map_err(|term| {
                let name = terms[term].name();
                let remedy = format!("limit it on both sides, as in `{name} +- 1`");
                Error::at(
                    job.text,
                    vec![Diagnostic::error(terms[term].span, format!("the set is unbounded in `{name}`"), remedy)],
                )
            })?;
        Ok(Self { model, domain, units })
    }

    /// Its bounds are numerical.
    pub fn analyse(&self, job: &Job, budget: Budget, observe: &mut dyn FnMut(&dyn Fn() -> Findings)) -> Findings {
        robust::analyse(self.model, &self.domain, &self.units, settings(job), budget, observe)
    }

    fn witnesses(&self, job: &Job<'a>) -> Witnesses<'_> {
        let budget = job.budget.with_grace();
        Witnesses { model: self.model, units: &self.units, is_exact: proof::is_wanted(self.model, job), budget }
    }

    /// Each term's change from nominal at `point`.
    pub fn changes(&self, point: &[f64]) -> Vec<f64> {
        point.iter().zip(&self.units).map(|(value, unit)| value * unit).collect()
    }

    fn data_at(&self, changes: &[f64]) -> Named<f64> {
        let terms = self.model.uncertainty.terms.iter().zip(changes).zip(&self.units);
        terms.map(|((term, change), unit)| (term.name(), tidy_against(term.nominal + change, *unit))).collect()
    }

    /// A bracket's value and bound as the user's objective sees them.
    pub fn user_values(&self, extreme: Extreme, findings: &Findings, bracket: &Bracket) -> [f64; 2] {
        let cleaned = [bracket.value, bracket.bound]
            .map(|value| if value.abs() < SPECK * findings.least_size { 0.0 } else { value });
        cleaned.map(|value| trimmed(value * extreme.sign() * self.model.program.sense.sign()))
    }

    fn extreme_report(&self, extreme: Extreme, findings: &Findings, bracket: &Bracket) -> ExtremeReport {
        let [value, bound] = self.user_values(extreme, findings, bracket);
        ExtremeReport {
            value,
            bound,
            gap: tidy((value - bound).abs() / value.abs().max(findings.least_size)),
            proven: bracket.proven,
            exact_value: None,
            method: bracket.method,
            point: self.data_at(&self.changes(&bracket.point)),
            solution: Named::new(),
        }
    }

    /// With the value that the model itself has at the bracket's data. The error has no bound, since the search that gave
    /// it was wrong about that value.
    fn confirmed_report(
        &self,
        extreme: Extreme,
        findings: &Findings,
        bracket: &Bracket,
        job: &Job<'a>,
    ) -> Result<ExtremeReport, Box<ExtremeReport>> {
        let inner = findings.anchor.as_ref().unwrap_or(&bracket.point);
        let is_in_set = |changes: &[f64]| {
            let shares =
                changes.iter().zip(&self.units).map(|(change, &unit)| if unit > 0.0 { change / unit } else { 0.0 });
            self.domain.excess(&Vec::from_iter(shares)) <= IN_SET
        };
        let witness = self.witnesses(job).optimum_near(&self.changes(&bracket.point), &self.changes(inner), is_in_set);
        let mut settled = bracket.clone();
        let mut agrees = false;
        if let Some(Witness { objective, .. }) = witness {
            settled.value = objective * extreme.sign() * self.model.program.sense.sign();
            let noise = AGREEMENT * settled.value.abs().max(findings.least_size);
            agrees = (settled.value - bracket.value).abs() <= noise && settled.bound <= settled.value + noise;
            settled.bound = settled.bound.min(settled.value);
        }
        if !agrees {
            (settled.bound, settled.method, settled.proven) = (f64::NEG_INFINITY, Method::Search, false);
        }

        let mut report = self.extreme_report(extreme, findings, &settled);
        if let Some(Witness { changes, values, exact_objective, .. }) = witness {
            report.point = self.data_at(&changes);
            report.solution = by_variable(self.model, &values);
            report.exact_value = exact_objective.map(|objective| objective.to_string());
        }
        if agrees { Ok(report) } else { Err(Box::new(report)) }
    }
}

fn settings(job: &Job) -> Settings {
    let strategy = match job.options.text("method") {
        Some("exact") => Strategy::Exact,
        Some("relaxation") => Strategy::Relaxation,
        _ => Strategy::Automatic,
    };
    let is_on = |name| job.options.is_on(name);
    let families = Families { rlt: is_on("rlt"), soc_rlt: is_on("soc-rlt"), complementarity: is_on("complementarity") };
    Settings { gap: job.options.number("gap").max(LEAST_GAP), strategy, families, proof: None }
}

pub(super) fn caveats(model: &Model, job: &Job) -> Vec<String> {
    let mut warnings = job.warnings.clone();
    if model.is_discrete() {
        warnings.push(
            "this is the analysis of the linear relaxation: integer variables are treated as continuous".to_owned(),
        );
    }
    warnings
}

fn verdict(breakage: &Breakage) -> Option<bool> {
    match breakage {
        Breakage::Never => Some(false),
        Breakage::At(_) => Some(true),
        Breakage::Undecided => None,
    }
}

pub(super) fn run(model: &Model, job: &Job) -> Result<Report, Error> {
    let subject = Subject::new(model, job.options.number("scale"), job)?;
    let base = nominal_report(&subject, job);
    let proof = match job.options.switch("proof") {
        None => Some((proof::PATIENCE, MOST_PROVEN_VERTICES[0])),
        Some(is_on) => is_on.then_some((f64::INFINITY, MOST_PROVEN_VERTICES[1])),
    };
    let Subject { domain, units, .. } = &subject;
    let mut findings =
        robust::analyse(model, domain, units, Settings { proof, ..settings(job) }, job.budget, &mut |findings| {
            job.progress(|| report(&subject, base.clone(), &findings(), false, job))
        });

    for (breakage, status) in
        [(&mut findings.infeasible, lp::Status::Infeasible), (&mut findings.unbounded, lp::Status::Unbounded)]
    {
        if matches!(breakage, Breakage::At(point) if subject.witnesses(job).at(&subject.changes(point)).status != status)
        {
            *breakage = Breakage::Undecided;
        }
    }
    Ok(report(&subject, base, &findings, true, job))
}

fn nominal_report(subject: &Subject, job: &Job) -> RobustReport {
    let Subject { model, domain, units } = subject;
    let Witness { status, objective, .. } = subject.witnesses(job).at(&vec![0.0; units.len()]);
    let mut warnings = caveats(model, job);
    if let Some(term) = model.uncertainty.terms.iter().find(|term| term.moves_matrix()) {
        warnings.push(format!(
            "`{}` moves a coefficient of a row, so these values come from a search and have no bound",
            term.name()
        ));
    }
    let describe = |(index, term): (usize, &Term)| {
        let range = tidy_range_against(domain.reach(index).scaled(units[index]).shifted(term.nominal), units[index]);
        (term.name(), TermReport { nominal: term.nominal, range })
    };
    RobustReport {
        status: if status == lp::Status::Optimal { Status::Limit } else { status.into() },
        sense: model.program.sense,
        objective_name: model.objective_name.clone(),
        nominal: (status == lp::Status::Optimal).then(|| trimmed(objective)),
        best: None,
        worst: None,
        can_be_infeasible: None,
        infeasible_point: None,
        can_be_unbounded: None,
        unbounded_point: None,
        terms: model.uncertainty.terms.iter().enumerate().map(describe).collect(),
        classical: None,
        relaxed: model.is_discrete(),
        warnings,
    }
}

fn report(subject: &Subject, mut report: RobustReport, findings: &Findings, is_final: bool, job: &Job) -> Report {
    let witness = |breakage: &Breakage| {
        if let Breakage::At(point) = breakage { Some(subject.data_at(&subject.changes(point))) } else { None }
    };
    (report.can_be_infeasible, report.infeasible_point) =
        (verdict(&findings.infeasible), witness(&findings.infeasible));
    (report.can_be_unbounded, report.unbounded_point) = (verdict(&findings.unbounded), witness(&findings.unbounded));
    let mut drawings = Drawings::default();
    if findings.brackets.is_none() && !findings.is_void {
        report.status = Status::Limit;
    }
    if let Some(brackets) = &findings.brackets {
        let extremes = Extreme::BOTH.map(|extreme| {
            let bracket = &brackets[extreme as usize];
            if subject.model.variables.len() == 2 {
                drawings.extremes.extend(Plane::of(&subject.model.uncertainty.apply(&subject.model.program, &subject.changes(&bracket.point))));
            } else if !is_final {
                return subject.extreme_report(extreme, findings, bracket);
            }
            subject.confirmed_report(extreme, findings, bracket, job).unwrap_or_else(|unconfirmed| {
                let name = if extreme == Extreme::Best { "best" } else { "worst" };
                report.warnings.push(format!(
                    "unconfirmed: at the {name} data the model does not have the value that the search found, so there is no bound"
                ));
                *unconfirmed
            })
        });
        let closed = extremes.iter().all(|extreme| extreme.gap <= 1.001 * settings(job).gap + LEAST_GAP);
        report.status = if closed { Status::Optimal } else { Status::Limit };
        if findings.too_large && !closed {
            report.warnings.push(
                "the model is too large for the semidefinite relaxation, so the bounds come from weaker methods"
                    .to_owned(),
            );
        }
        report.classical = is_final.then(|| classical(subject, brackets, job)).flatten();
        [report.best, report.worst] = extremes.map(Some);
    }
    Report { answer: Answer::Robust(Box::new(report)), drawings }
}

fn classical(subject: &Subject, brackets: &[Bracket; 2], job: &Job) -> Option<ClassicalReport> {
    let (model, terms) = (subject.model, &subject.model.uncertainty.terms);
    let rates = terms.len().saturating_mul(model.variables.len() + model.rows.len() + terms.len());
    let tools = (rates <= MOST_CLASSICAL_RATES && !terms.iter().any(Term::moves_matrix))
        .then(|| Classical::of(model, &subject.units, job.budget.with_grace()))??;
    let [rule_at_best, rule_at_worst] =
        [0, 1].map(|side| tidy(tools.share_used(&subject.changes(&brackets[side].point))));
    let ranges = terms
        .iter()
        .zip(tools.ranges.iter().zip(&subject.units))
        .map(|(term, (range, unit))| {
            (term.name(), tidy_range_against(range.shifted(term.nominal), term.nominal.abs() + unit))
        })
        .collect();
    Some(ClassicalReport { ranges, tolerance: tidy(tools.tolerance), rule_at_best, rule_at_worst })
}

pub(super) fn fan(model: &Model, job: &Job) -> Result<Report, Error> {
    // Coarse to fine, so that a stopped run still spans the chart.
    const SCALES: [f64; 11] = [0.0, 1.0, 2.0, 0.6, 1.4, 0.2, 0.4, 0.8, 1.2, 1.6, 1.8];
    let mut report = FanReport { steps: Vec::new(), warnings: caveats(model, job) };
    for (done, scale) in SCALES.into_iter().enumerate().take_while(|(done, _)| *done == 0 || !job.budget.is_spent()) {
        let subject = Subject::new(model, scale, job)?;
        let findings = subject.analyse(job, job.budget.share(1.0 / (SCALES.len() - done) as f64), &mut |_| {});
        let Some(brackets) = &findings.brackets else { continue };
        let [[best, best_bound], [worst, worst_bound]] =
            Extreme::BOTH.map(|extreme| subject.user_values(extreme, &findings, &brackets[extreme as usize]));
        let (can_be_infeasible, can_be_unbounded) = (verdict(&findings.infeasible), verdict(&findings.unbounded));
        report.steps.push(FanStep { scale, best, best_bound, worst, worst_bound, can_be_infeasible, can_be_unbounded });
        report.steps.sort_by(|a, b| a.scale.total_cmp(&b.scale));
        job.progress(|| Answer::Fan(report.clone()).into());
    }
    Ok(Answer::Fan(report).into())
}
