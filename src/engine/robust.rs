//! The `robust` and `fan` analyses.

use super::report::{
    Answer, ClassicalReport, Drawings, ExtremeReport, FanReport, FanStep, Named, RobustReport, Status, TermReport,
};
use super::solve::{by_variable, tidy_range};
use super::{Error, Job, Report};
use crate::analysis::robust::{
    self, Bracket, Breakage, Classical, Domain, Extreme, Families, Findings, Settings, Strategy,
};
use crate::geometry::Plane;
use crate::lp::{self, Budget, Simplex};
use crate::model::number::tidy;
use crate::model::{Diagnostic, Model, Term};

/// The classical tools keep a rate for each term and variable; they are left out past this many.
const MOST_CLASSICAL_RATES: usize = 4_000_000;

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
        let (domain, units) = Domain::new(&model.uncertainty.set, terms.len(), scale).map_err(|term| {
            let name = terms[term].name();
            let remedy = format!("limit it on both sides, as in `{name} +- 1`");
            Error::at(
                job.text,
                vec![Diagnostic::error(terms[term].span, format!("the set is unbounded in `{name}`"), remedy)],
            )
        })?;
        Ok(Self { model, domain, units })
    }

    pub fn analyse(&self, job: &Job, budget: Budget, observe: &mut dyn FnMut(&dyn Fn() -> Findings)) -> Findings {
        let strategy = match job.options.text("method") {
            Some("exact") => Strategy::Exact,
            Some("relaxation") => Strategy::Relaxation,
            _ => Strategy::Automatic,
        };
        let is_on = |name| job.options.is_on(name);
        let families =
            Families { rlt: is_on("rlt"), soc_rlt: is_on("soc-rlt"), complementarity: is_on("complementarity") };
        let settings = Settings { gap: wanted_gap(job), strategy, families };
        robust::analyse(self.model, &self.domain, &self.units, settings, budget, observe)
    }

    /// Each term's change from nominal at `point`.
    pub fn changes(&self, point: &[f64]) -> Vec<f64> {
        point.iter().zip(&self.units).map(|(value, unit)| value * unit).collect()
    }

    fn data_at(&self, point: &[f64]) -> Named<f64> {
        self.model
            .uncertainty
            .terms
            .iter()
            .zip(self.changes(point))
            .map(|(term, change)| (term.name(), tidy(term.nominal + change)))
            .collect()
    }

    /// A bracket's value and bound as the user's objective sees them.
    pub fn user_values(&self, extreme: Extreme, bracket: &Bracket) -> [f64; 2] {
        // The simplex's tolerance can leave a speck where the value is 0.
        let cleaned = [bracket.value, bracket.bound].map(|value| if value.abs() < 1e-10 { 0.0 } else { value });
        cleaned.map(|value| tidy(value * extreme.sign() * self.model.program.sense.sign()))
    }

    fn extreme_report(&self, extreme: Extreme, bracket: &Bracket) -> ExtremeReport {
        let [value, bound] = self.user_values(extreme, bracket);
        let gap = tidy((bracket.value - bracket.bound) / value.abs().max(1.0));
        ExtremeReport {
            value,
            bound,
            gap,
            proven: bracket.proven && bound.is_finite(),
            method: bracket.method,
            point: self.data_at(&bracket.point),
            solution: Named::new(),
        }
    }

    fn program_at(&self, point: &[f64]) -> crate::model::LinearProgram {
        self.model.uncertainty.apply(&self.model.program, &self.changes(point))
    }
}

/// A gap of 0 means as close as the arithmetic goes.
fn wanted_gap(job: &Job) -> f64 {
    job.options.number("gap").max(2e-8)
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
    let findings = subject.analyse(job, job.budget, &mut |findings| {
        job.progress(|| report(&subject, base.clone(), &findings(), false, job))
    });
    Ok(report(&subject, base, &findings, true, job))
}

fn nominal_report(subject: &Subject, job: &Job) -> RobustReport {
    let Subject { model, domain, units } = subject;
    let mut simplex = Simplex::new(model.program.clone(), lp::Settings::default());
    let status = simplex.solve(job.budget);
    let mut warnings = caveats(model, job);
    if let Some(term) = model.uncertainty.terms.iter().find(|term| term.moves_matrix()) {
        warnings.push(format!(
            "`{}` moves a coefficient of a row, so these values come from a search and have no bound",
            term.name()
        ));
    }
    let describe = |(index, term): (usize, &Term)| {
        let range = tidy_range(domain.reach(index).scaled(units[index]).shifted(term.nominal));
        (term.name(), TermReport { nominal: term.nominal, range })
    };
    RobustReport {
        status: if status == lp::Status::Optimal { Status::Limit } else { status.into() },
        sense: model.program.sense,
        objective_name: model.objective_name.clone(),
        nominal: (status == lp::Status::Optimal).then(|| tidy(simplex.objective())),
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
    let witness =
        |breakage: &Breakage| if let Breakage::At(point) = breakage { Some(subject.data_at(point)) } else { None };
    (report.can_be_infeasible, report.infeasible_point) =
        (verdict(&findings.infeasible), witness(&findings.infeasible));
    (report.can_be_unbounded, report.unbounded_point) = (verdict(&findings.unbounded), witness(&findings.unbounded));
    let mut drawings = Drawings::default();
    if let Some(brackets) = &findings.brackets {
        let mut extremes = Extreme::BOTH.map(|extreme| subject.extreme_report(extreme, &brackets[extreme as usize]));
        for (extreme, bracket) in
            extremes.iter_mut().zip(brackets).filter(|_| is_final || subject.model.variables.len() == 2)
        {
            let mut simplex = Simplex::new(subject.program_at(&bracket.point), lp::Settings::default());
            drawings.extremes.extend(Plane::of(simplex.program()));
            if simplex.solve(job.budget.with_grace()) == lp::Status::Optimal {
                extreme.solution = by_variable(subject.model, &simplex.values());
            }
        }
        let closed = extremes.iter().all(|extreme| extreme.gap <= 1.001 * wanted_gap(job));
        report.status = if closed { Status::Optimal } else { Status::Limit };
        if extremes.iter().any(|extreme| !extreme.proven && extreme.bound.is_finite()) {
            report.warnings.push(
                "a bound is numerical, not proven: the optimal prices have no known limit on this set".to_owned(),
            );
        }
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
        .then(|| Classical::of(model, job.budget.with_grace()))??;
    let [rule_at_best, rule_at_worst] =
        [0, 1].map(|side| tidy(tools.share_used(&subject.changes(&brackets[side].point))));
    let ranges = terms
        .iter()
        .zip(&tools.ranges)
        .map(|(term, range)| (term.name(), tidy_range(range.shifted(term.nominal))))
        .collect();
    Some(ClassicalReport { ranges, tolerance: tidy(tools.tolerance), rule_at_best, rule_at_worst })
}

pub(super) fn fan(model: &Model, job: &Job) -> Result<Report, Error> {
    // Coarse to fine, so that a stopped run still spans the chart.
    const SCALES: [f64; 11] = [0.0, 1.0, 2.0, 0.6, 1.4, 0.2, 0.4, 0.8, 1.2, 1.6, 1.8];
    let mut report = FanReport { steps: Vec::new(), warnings: caveats(model, job) };
    for (done, scale) in SCALES.into_iter().enumerate() {
        let subject = Subject::new(model, scale, job)?;
        let findings = subject.analyse(job, job.budget.share(1.0 / (SCALES.len() - done) as f64), &mut |_| {});
        let Some(brackets) = &findings.brackets else { continue };
        let [[best, best_bound], [worst, worst_bound]] =
            Extreme::BOTH.map(|extreme| subject.user_values(extreme, &brackets[extreme as usize]));
        let (can_be_infeasible, can_be_unbounded) = (verdict(&findings.infeasible), verdict(&findings.unbounded));
        report.steps.push(FanStep { scale, best, best_bound, worst, worst_bound, can_be_infeasible, can_be_unbounded });
        report.steps.sort_by(|a, b| a.scale.total_cmp(&b.scale));
        job.progress(|| Answer::Fan(report.clone()).into());
    }
    Ok(Answer::Fan(report).into())
}
