//! Solves a model with squares or cones.

use super::{LOST_ACCURACY, blank, describe_point};
use crate::conic::curved;
use crate::engine::report::{Answer, SolveReport};
use crate::engine::{Job, Report};
use crate::linalg::small::largest_magnitude;
use crate::lp::Status;
use crate::model::Model;

/// Without the digits that an interior point does not have.
pub fn rounded(values: &[f64]) -> Vec<f64> {
    let noise = 1e-9 * largest_magnitude(values).clamp(1e-3, 1e3);
    values
        .iter()
        .map(|&value| if value.abs() < noise { 0.0 } else { format!("{value:.8e}").parse().unwrap_or(value) })
        .collect()
}

pub fn run(model: &Model, job: &Job) -> Report {
    let solution = curved::solve(&model.program, &model.curved, job.budget);
    let mut report =
        SolveReport { status: solution.status.into(), iterations: solution.iterations, ..blank(model, job) };
    if solution.status == Status::Optimal {
        describe_point(&mut report, model, &rounded(&solution.values));
        let objective = model.program.objective(&solution.values);
        [report.objective, report.bound] = [objective, solution.bound].map(|value| rounded(&[value]).pop());
        for (row, dual) in report.constraints.values_mut().zip(rounded(&solution.duals)) {
            if row.slack <= 1e-7 * row.rhs.abs().max(1.0) && row.rhs.is_finite() {
                (row.activity, row.slack) = (row.rhs, 0.0);
            }
            row.dual = Some(if row.slack == 0.0 { dual } else { 0.0 });
        }
        let gap = ((objective - solution.bound).abs() / objective.abs().max(1.0)).max(1e-10);
        report.warnings.push(format!("this model is not linear; Clarabel solved it numerically, to a relative gap of {gap:.0e}, without ranges or proof"));
    }
    report.warnings.extend((solution.status == Status::Stalled).then(|| LOST_ACCURACY.to_owned()));
    Answer::Solve(Box::new(report)).into()
}
