//! The `solve` analysis.

use super::report::{Answer, ConstraintReport, Drawings, Named, SolveReport, Status, VariableReport};
use super::{Error, Job, Report};
use crate::lp::{self, Algorithm, Settings, Simplex};
use crate::mip::{self, Outcome, Verdict};
use crate::model::number::tidy;
use crate::model::{Interval, Model};

const LOST_ACCURACY: &str =
    "round-off kept the solver from an answer that it could confirm; bring the coefficients closer in size";

pub(super) fn run(model: &Model, job: &Job) -> Report {
    let algorithm = if job.options.text("algorithm") == Some("primal") { Algorithm::Primal } else { Algorithm::Dual };
    let settings = Settings { algorithm, ..Settings::default() };
    if !model.has_integers() {
        return Answer::Solve(linear(model, settings, job)).into();
    }
    let integer: Vec<bool> = model.variables.iter().map(|variable| variable.integer).collect();
    let problem = mip::Problem { program: &model.program, integer: &integer, settings };
    let outcome =
        mip::solve(problem, job.budget, &mut |outcome| job.progress(|| integer_report(model, outcome(), job)));
    integer_report(model, outcome, job)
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

fn linear(model: &Model, settings: Settings, job: &Job) -> SolveReport {
    let mut simplex = Simplex::new(model.program.clone(), settings);
    let mut status = simplex.solve(job.budget);
    if status == lp::Status::Optimal && model.program.violation(&simplex.values()) > 1e-5 {
        status = lp::Status::Stalled;
    }
    let mut report = SolveReport { status: status.into(), iterations: simplex.iterations(), ..blank(model, job) };
    match status {
        lp::Status::Optimal => {
            describe_point(&mut report, model, &simplex.values());
            report.bound = report.objective;
            add_sensitivity(&mut report, &mut simplex, job);
        }
        lp::Status::Unbounded => {
            let length = crate::linalg::small::largest_magnitude(simplex.ray());
            report.ray = Some(by_variable(model, &crate::linalg::small::scaled(simplex.ray(), 1.0 / length)));
        }
        lp::Status::Stalled => report.warnings.push(LOST_ACCURACY.to_owned()),
        lp::Status::Infeasible | lp::Status::Interrupted => {}
    }
    report
}

fn describe_point(report: &mut SolveReport, model: &Model, values: &[f64]) {
    let program = &model.program;
    report.objective = Some(tidy(program.objective(values)));
    for ((variable, &value), &cost) in model.variables.iter().zip(values).zip(&program.costs) {
        report.variables.insert(
            variable.name.clone(),
            VariableReport { value: tidy(value), cost, reduced_cost: None, cost_range: None },
        );
    }
    for ((row, entries), limits) in model.rows.iter().zip(program.rows.lines()).zip(&program.limits) {
        let sum = entries.dot(values);
        let rhs = if sum - limits.low < limits.high - sum { limits.low } else { limits.high };
        let size: f64 = entries.iter().map(|(column, entry)| (entry * values[column]).abs()).sum();
        let activity = if (sum - rhs).abs() <= 1e-12 * size { rhs } else { tidy(sum) };
        report.constraints.insert(
            row.name.clone(),
            ConstraintReport { activity, rhs, slack: tidy((rhs - activity).abs()), dual: None, rhs_range: None },
        );
    }
}

fn add_sensitivity(report: &mut SolveReport, simplex: &mut Simplex, job: &Job) {
    let mut in_time = true;
    let mut has_time = |index: usize| {
        in_time &= index % 256 != 255 || !job.budget.is_spent();
        in_time
    };
    for (column, variable) in report.variables.values_mut().enumerate() {
        variable.reduced_cost = Some(tidy(simplex.reduced_cost_of(column)));
        variable.cost_range = has_time(column).then(|| tidy_range(simplex.cost_range(column)));
    }
    for (row, (constraint, dual)) in report.constraints.values_mut().zip(simplex.duals()).enumerate() {
        constraint.dual = Some(tidy(dual));
        constraint.rhs_range = has_time(row).then(|| tidy_range(simplex.rhs_range(row)));
    }
    if !in_time {
        report.warnings.push("the time limit cut the ranges short".to_owned());
    }
}

fn integer_report(model: &Model, outcome: Outcome, job: &Job) -> Report {
    let status = match outcome.verdict {
        Verdict::Optimal => Status::Optimal,
        Verdict::Infeasible => Status::Infeasible,
        Verdict::Unbounded => Status::Unbounded,
        Verdict::Limit => Status::Limit,
    };
    let bound = Some(tidy(outcome.bound)).filter(|bound| bound.is_finite());
    let mut report =
        SolveReport { status, bound, iterations: outcome.iterations, nodes: Some(outcome.nodes), ..blank(model, job) };
    if let Some(values) = &outcome.incumbent {
        describe_point(&mut report, model, values);
    }
    Report { answer: Answer::Solve(report), drawings: Drawings { tree: Some(outcome.tree), ..Drawings::default() } }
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
            report.variables.insert(
                format!("x{}", index + 1),
                VariableReport { value, cost, reduced_cost: None, cost_range: None },
            );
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
    Ok(Answer::Solve(report).into())
}

#[cfg(not(feature = "full"))]
pub(super) fn semidefinite(_job: &Job) -> Result<Report, Error> {
    Err(Error::beyond_this_build())
}
