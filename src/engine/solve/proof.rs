//! Puts the exact verdict in place of the floating-point one.

use super::linear::{describe_optimum, describe_ray, members};
use crate::check::Sum;
use crate::engine::Job;
use crate::engine::report::{ProofReport, SolveReport, Status};
use crate::lp::exact::{self, Proof, Verdict, float};
use crate::lp::{Basis, Budget, Simplex};
use crate::model::number::{brief, show};
use crate::model::{LinearProgram, Model, Side, Typed};
use dashu_int::ops::BitTest;
use dashu_ratio::Relaxed;

/// Models up to this size are proved unasked, for at most this many seconds.
const MOST_ROWS: usize = 200;
const MOST_NONZEROS: usize = 5000;
pub const PATIENCE: f64 = 2.0;
/// Longer fractions are of no use to a reader, and are given only on request.
const MOST_BITS: usize = 256;
/// A contradiction this small against its terms comes from the last digits of data that a program computed.
const ROUND_OFF: f64 = 1e-14;
/// A correction of the optimum is mentioned from this share of the objective's terms on.
pub const NOTICEABLE: f64 = 1e-6;

pub const UNFINISHED: &str = "the exact proof did not finish in time; `proof on` gives it the whole time limit";

pub fn is_wanted(model: &Model, job: &Job) -> bool {
    job.options
        .switch("proof")
        .unwrap_or(model.rows.len() <= MOST_ROWS && model.program.rows.nonzeros() <= MOST_NONZEROS)
}

pub fn budget<'a>(job: &Job<'a>) -> Budget<'a> {
    if job.options.switch("proof").is_some() { job.budget } else { job.budget.at_most(PATIENCE) }
}

/// As a fraction, unless it is too long to be of use unasked.
pub fn written(fraction: &Relaxed, job: &Job) -> Option<String> {
    if fraction.is_zero() {
        return Some("0".to_owned());
    }
    let is_wanted = job.options.switch("proof").is_some() || fraction.denominator().bit_len() <= MOST_BITS;
    is_wanted.then(|| fraction.clone().canonicalize().to_string())
}

/// The total size of the objective's terms.
pub fn objective_size(report: &SolveReport) -> f64 {
    Sum::of(report.variables.values().map(|variable| variable.cost * variable.value)).size
}

fn floats(fractions: &[Relaxed]) -> Vec<f64> {
    fractions.iter().map(float).collect()
}

pub fn optimal_values(program: &LinearProgram, typed: &Typed, basis: Basis, job: &Job) -> Option<Vec<f64>> {
    match exact::prove(program, typed, basis, None, budget(job))?.verdict {
        Verdict::Optimal { values, .. } => Some(floats(&values)),
        _ => None,
    }
}

/// Leaves `simplex` at the proved basis.
pub fn apply(report: &mut SolveReport, model: &Model, simplex: &mut Simplex, job: &Job) {
    let suspect = simplex.infeasible_variable();
    let Some(Proof { verdict, basis, pivots }) =
        exact::prove(&model.program, &model.typed, simplex.basis(), suspect, budget(job))
    else {
        return report.warnings.push(UNFINISHED.to_owned());
    };
    let written = |fraction: &Relaxed| written(fraction, job);
    let (width, rounded) = (model.variables.len(), report.objective);
    let is_round_off = |terms: &mut dyn Iterator<Item = f64>| {
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()));
        rounded.is_some() && f64::abs(sum) <= ROUND_OFF * size
    };
    let mut exact = SolveReport { iterations: report.iterations, log: report.log.clone(), ..super::blank(model, job) };
    exact.proof = Some(ProofReport { pivots, objective: None, leaves: None });
    let is_doubtful = match verdict {
        Verdict::Optimal { objective, values, prices } => {
            exact.status = Status::Optimal;
            describe_optimum(&mut exact, model, &floats(&values[..width]), &floats(&prices));
            (exact.objective, exact.bound) = [Some(objective.to_f64().value()); 2].into();
            exact.proof = Some(ProofReport { pivots, objective: Some(objective.to_string()), leaves: None });
            for (variable, value) in exact.variables.values_mut().zip(&values) {
                (variable.value, variable.exact_value) = (float(value), written(value));
            }
            exact.constraints.values_mut().zip(&prices[width..]).for_each(|(row, dual)| row.exact_dual = written(dual));
            simplex.restore(&basis);
            if pivots > 0 || report.status != Status::Optimal {
                simplex.evaluate_basis();
            }
            false
        }
        Verdict::Infeasible(causes) => {
            let conflict = members(model, causes, |weight| (float(weight), written(weight)));
            let terms = conflict
                .iter()
                .map(|member| member.multiplier * if member.side == Side::Low { -member.limit } else { member.limit });
            let is_doubtful = is_round_off(&mut terms.into_iter());
            (exact.status, exact.conflict) = (Status::Infeasible, Some(conflict));
            is_doubtful
        }
        Verdict::Unbounded { ray } => {
            let ray = floats(&ray[..width]);
            exact.status = Status::Unbounded;
            describe_ray(&mut exact, model, &ray);
            is_round_off(&mut ray.iter().zip(&model.program.costs).map(|(step, cost)| step * cost))
        }
    };
    let state = if exact.status == Status::Infeasible { "infeasible" } else { "unbounded" };
    if is_doubtful {
        return report.warnings.push(format!(
            "as typed the model is {state}, but only through the last of its 16 digits, so this answer stands unproved"
        ));
    }
    let size = objective_size(&exact);
    match (rounded, exact.objective) {
        (Some(rounded), None) => exact.warnings.push(format!(
            "within the solver's tolerances the model would pass as optimal at {}; exactly, it is {state}",
            show(rounded)
        )),
        (Some(rounded), Some(value)) if (rounded - value).abs() > NOTICEABLE * size => exact.warnings.push(format!(
            "within the solver's tolerances the optimum would be {}; exact pivots corrected it",
            brief(rounded, 7)
        )),
        _ => {}
    }
    *report = exact;
}
