//! The `solve` analysis.

#[cfg(feature = "full")]
pub(super) mod curved;
#[cfg(feature = "full")]
pub(super) mod integer;
#[cfg(feature = "full")]
mod integer_proof;
pub(super) mod linear;
pub(super) mod proof;
pub(super) mod unconfirmed;

#[cfg(feature = "full")]
pub(super) use unconfirmed::LOST_ACCURACY;

use super::report::{Answer, ConstraintReport, Named, SolveReport, VariableReport};
use super::{Error, Job, Report};
use crate::check::Sum;
#[cfg(feature = "full")]
use crate::lp;
use crate::model::number::{tidy_against, trimmed};
use crate::model::{Interval, Model};

/// A row is shown at its limit if it is within this share of its terms.
const AT_LIMIT: f64 = 1e-13;

pub(super) fn run(model: &Model, job: &Job) -> Result<Report, Error> {
    #[cfg(feature = "full")]
    if !model.curved.is_empty() {
        return Ok(curved::run(model, job));
    } else if model.is_discrete() {
        return integer::run(model, job);
    }
    let plan = super::plan::linear(&model.program, &job.options, job.options.is_on("log"));
    Ok(Answer::Solve(linear::solve(model, &plan, job).0.into()).into())
}

fn blank(model: &Model, job: &Job) -> SolveReport {
    SolveReport {
        sense: model.program.sense,
        objective_name: model.objective_name.clone(),
        warnings: job.warnings.clone(),
        ..SolveReport::default()
    }
}

pub(super) fn by_variable(model: &Model, values: &[f64]) -> Named<f64> {
    model.variables.iter().zip(values).map(|(variable, &value)| (variable.name.clone(), trimmed(value))).collect()
}

/// For a range that was computed from numbers of the given `size`.
pub(super) fn tidy_range_against(range: Interval, size: f64) -> Interval {
    Interval::new(tidy_against(range.low, size), tidy_against(range.high, size))
}

fn describe_point(report: &mut SolveReport, model: &Model, values: &[f64]) {
    let program = &model.as_written();
    let terms = program.costs.iter().zip(values).map(|(cost, value)| cost * value);
    report.objective = Some(trimmed(Sum::of(terms.chain([program.offset])).net()));
    report.variables.reserve(values.len());
    for ((variable, &value), &cost) in model.variables.iter().zip(values).zip(&program.costs) {
        report
            .variables
            .insert(variable.name.clone(), VariableReport { value: trimmed(value), cost, ..VariableReport::default() });
    }
    for ((row, entries), limits) in model.rows.iter().zip(program.rows.lines()).zip(&program.limits) {
        let sum = Sum::of(entries.iter().map(|(column, entry)| entry * values[column]));
        let rhs = if sum.value - limits.low < limits.high - sum.value { limits.low } else { limits.high };
        let activity = if (sum.value - rhs).abs() <= AT_LIMIT * sum.size { rhs } else { trimmed(sum.net()) };
        report.constraints.insert(
            row.name.clone(),
            ConstraintReport { activity, rhs, slack: trimmed((rhs - activity).abs()), ..ConstraintReport::default() },
        );
    }
}

#[cfg(feature = "full")]
pub(super) fn semidefinite(job: &Job) -> Result<Report, Error> {
    let program = &crate::formats::sdpa::read(job.text).map_err(|error| Error::at(job.text, vec![error]))?;
    let (solution, doubt) = crate::conic::semidefinite::solve_confirmed(program, job.budget);
    let mut report =
        SolveReport { status: solution.status.into(), iterations: solution.iterations, ..SolveReport::default() };
    if solution.status == lp::Status::Optimal {
        (report.objective, report.bound) = (Some(solution.objective), Some(solution.dual_objective));
        for (index, (&value, &cost)) in solution.iterate.values.iter().zip(&program.costs).enumerate() {
            report
                .variables
                .insert(format!("x{}", index + 1), VariableReport { value, cost, ..VariableReport::default() });
        }
        report.warnings.push(format!(
            "the objective and its bound are numerical, with a relative error of {:.0e}",
            solution.error
        ));
    } else if let Some(doubt) = doubt {
        report.warnings.push(format!(
            "{} (it came to {:.6e}, with a relative error of {:.0e})",
            unconfirmed::because(doubt, &Model::default()),
            solution.objective,
            solution.error
        ));
    }
    Ok(Answer::Solve(report.into()).into())
}

#[cfg(not(feature = "full"))]
pub(super) fn semidefinite(_job: &Job) -> Result<Report, Error> {
    Err(Error::beyond_this_build())
}
