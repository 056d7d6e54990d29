//! Puts the exact verdict on an integer model in place of the floating-point one.

use super::proof::{self, NOTICEABLE};
use super::{LOST_ACCURACY, blank, describe_point};
use crate::engine::report::{ProofReport, SolveReport, Status};
use crate::engine::{Job, plan};
use crate::lp::exact::float;
use crate::mip::proof::{Finding, Proof, Solution, prove};
use crate::mip::{Limit, Outcome, Problem, Verdict};
use crate::model::Model;
use crate::model::number::{has_all_digits, show};

const BEYOND_FLOATS: &str = "this model's numbers are too large for floating point to tell one whole value from the \
    next, so only an exact proof can settle its last digits; use larger units, or `proof on`";

/// Unasked, a small model is proved if its search has ended and no gap was allowed.
pub fn is_wanted(model: &Model, outcome: &Outcome, job: &Job) -> bool {
    let has_ended = !matches!(outcome.verdict, Verdict::Limit(limit) if limit != Limit::Accuracy);
    has_ended
        && job.options.switch("proof").unwrap_or(plan::is_tiny(&model.program) && job.options.number("gap") == 0.0)
}

pub fn apply(report: &mut SolveReport, model: &Model, outcome: &Outcome, job: &Job) {
    let Proof { finding, leaves, pivots } =
        prove(model, outcome.incumbent.as_deref(), &outcome.record.tree, proof::budget(job));
    let mut exact = SolveReport {
        iterations: report.iterations,
        nodes: report.nodes,
        search: report.search.clone(),
        proof: Some(ProofReport { pivots, objective: None, leaves: Some(leaves) }),
        ..blank(model, job)
    };
    match &finding {
        Finding::Optimal(solution) => {
            exact.status = Status::Optimal;
            describe_solution(&mut exact, model, solution, job);
            exact.bound = exact.objective;
            exact.proof.iter_mut().for_each(|proof| proof.objective = Some(solution.objective.to_string()));
        }
        Finding::Infeasible => exact.status = Status::Infeasible,
        Finding::Unbounded => exact.status = Status::Unbounded,
        Finding::Unfinished(best) => return note_unfinished(report, model, best.as_ref(), job),
    }
    if let Some(search) = &mut exact.search {
        (search.gap, search.stopped_by, search.open) = (exact.objective.map(|_| 0.0), None, 0);
    }

    exact.warnings = report.warnings.iter().filter(|warning| *warning != LOST_ACCURACY).cloned().collect();

    if report.status != Status::Limit && is_other_answer(report, &exact) {
        if report.status == Status::Optimal && model.program.numbers().any(|(_, number)| has_all_digits(number)) {
            return report.warnings.push(format!(
                "as typed the model is {}, but that may hang on the last of its 16 digits, so this answer stands unproved",
                state(&exact)
            ));
        }
        exact.warnings.push(format!(
            "within the solver's tolerances the model would pass as {}, as its tree shows; exactly, it is {}",
            state(report),
            state(&exact)
        ));
    }
    *report = exact;
}

/// For an answer that has no proof.
pub fn caveat(model: &Model, outcome: &Outcome) -> Option<String> {
    Problem::of(model).is_beyond_floats(outcome.incumbent.as_ref()?).then(|| BEYOND_FLOATS.to_owned())
}

fn state(report: &SolveReport) -> String {
    match (report.status, report.objective) {
        (Status::Optimal, Some(objective)) => format!("optimal at {}", show(objective)),
        (Status::Unbounded, _) => "unbounded".to_owned(),
        _ => "infeasible".to_owned(),
    }
}

fn is_other_answer(rounded: &SolveReport, exact: &SolveReport) -> bool {
    let is_far = |(rounded, value): (f64, f64)| (rounded - value).abs() > NOTICEABLE * proof::objective_size(exact);
    rounded.status != exact.status || rounded.objective.zip(exact.objective).is_some_and(is_far)
}

fn describe_solution(report: &mut SolveReport, model: &Model, solution: &Solution, job: &Job) {
    let values: Vec<f64> = solution.values[..model.variables.len()].iter().map(float).collect();
    describe_point(report, model, &values);
    report.objective = Some(solution.objective.to_f64().value());
    for (variable, value) in report.variables.values_mut().zip(&solution.values) {
        (variable.value, variable.exact_value) = (float(value), proof::written(value, job));
    }
}

/// An exact solution that beats the solver's refutes its status, even if the proof got no further.
fn note_unfinished(report: &mut SolveReport, model: &Model, best: Option<&Solution>, job: &Job) {
    let mut found = SolveReport { iterations: report.iterations, nodes: report.nodes, ..blank(model, job) };
    best.inspect(|solution| describe_solution(&mut found, model, solution, job));
    let sign = model.program.sense.sign();
    let is_refuted = match (found.objective, report.objective) {
        (Some(exact), Some(claimed)) => sign * (claimed - exact) > NOTICEABLE * proof::objective_size(&found),
        (Some(_), None) => report.status == Status::Infeasible,
        (None, _) => false,
    };
    if is_refuted {
        found.warnings.push(
            "unconfirmed: exact arithmetic found this solution, which the solver had missed; `proof on` searches on"
                .to_owned(),
        );
        *report = SolveReport { search: report.search.take(), ..found };
        if let Some(search) = &mut report.search {
            (search.gap, search.stopped_by) = (None, Some("accuracy".to_owned()));
        }
    } else {
        report.warnings.push(proof::UNFINISHED.to_owned());
    }
}
