//! The `solve` analysis.

#[cfg(feature = "full")]
pub(super) mod curved;
#[cfg(feature = "full")]
pub(super) mod integer;
pub(super) mod linear;
mod proof;

use super::report::{Answer, ConstraintReport, Named, SolveReport, VariableReport};
use super::{Error, Job, Report};
#[cfg(feature = "full")]
use crate::lp;
use crate::model::number::tidy;
use crate::model::{Interval, Model};

pub(super) const LOST_ACCURACY: &str =
    "round-off kept the solver from an answer that it could confirm; bring the coefficients closer in size";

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
    model.variables.iter().zip(values).map(|(variable, &value)| (variable.name.clone(), tidy(value))).collect()
}

pub(super) fn tidy_range(range: Interval) -> Interval {
    Interval::new(tidy(range.low), tidy(range.high))
}

fn describe_point(report: &mut SolveReport, model: &Model, values: &[f64]) {
    let program = &model.as_written();
    report.objective = Some(tidy(program.objective(values)));
    report.variables.reserve(values.len());
    for ((variable, &value), &cost) in model.variables.iter().zip(values).zip(&program.costs) {
        report
            .variables
            .insert(variable.name.clone(), VariableReport { value: tidy(value), cost, ..VariableReport::default() });
    }
    for ((row, entries), limits) in model.rows.iter().zip(program.rows.lines()).zip(&program.limits) {
        let sum = entries.dot(values);
        let rhs = if sum - limits.low < limits.high - sum { limits.low } else { limits.high };
        let size: f64 = entries.iter().map(|(column, entry)| (entry * values[column]).abs()).sum();
        let activity = if (sum - rhs).abs() <= 1e-12 * size { rhs } else { tidy(sum) };
        report.constraints.insert(
            row.name.clone(),
            ConstraintReport { activity, rhs, slack: tidy((rhs - activity).abs()), ..ConstraintReport::default() },
        );
    }
}

#[cfg(feature = "full")]
pub(super) fn semidefinite(job: &Job) -> Result<Report, Error> {
    let program = &crate::formats::sdpa::read(job.text).map_err(|error| Error::at(job.text, vec![error]))?;
    let solution = crate::conic::semidefinite::solve(program, job.budget);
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
    } else if solution.status == lp::Status::Stalled {
        report.warnings.push(format!(
            "{LOST_ACCURACY} (it came to {:.6e}, with a relative error of {:.0e})",
            solution.objective, solution.error
        ));
    }
    Ok(Answer::Solve(report.into()).into())
}

#[cfg(not(feature = "full"))]
pub(super) fn semidefinite(_job: &Job) -> Result<Report, Error> {
    Err(Error::beyond_this_build())
}
