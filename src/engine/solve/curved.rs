//! Solves a model with squares or cones.

use super::linear::describe_ray;
use super::{blank, describe_point, unconfirmed};
use crate::check::Sum;
use crate::conic::curved::{self, Drift, Solution};
use crate::engine::report::{Answer, SolveReport};
use crate::engine::{Job, Report};
use crate::linalg::small::largest_magnitude;
use crate::lp::Status;
use crate::model::number::brief;
use crate::model::{Model, is_auxiliary};

/// An interior point has about this many digits against its unit.
const DIGITS: i32 = 9;
/// A value far from its frame's origin gets at most this many digits more.
const EXTRA_DIGITS: i32 = 3;
/// A row is at its limit within this share of its terms, each counted up to a thousand units.
const TIGHT: f64 = 1e-7;
/// No smaller relative gap is claimed.
const LEAST_GAP: f64 = 1e-10;
/// A sentence names at most this many variables.
const MOST_NAMES: usize = 4;

/// Without the digits that an interior point does not have.
pub fn rounded(values: &[f64]) -> Vec<f64> {
    let unit = largest_magnitude(values).clamp(1e-3, 1e3);
    values
        .iter()
        .map(|&value| if value.abs() < 10f64.powi(-DIGITS) * unit { 0.0 } else { rounded_in(value, value.abs()) })
        .collect()
}

/// `value` to the digits that are more than noise, if it was found in steps of about `unit`.
fn rounded_in(value: f64, unit: f64) -> f64 {
    if value.abs() < 10f64.powi(1 - DIGITS) * unit {
        return 0.0;
    }
    let extra = ((value.abs() / unit).log10().floor() as i32 - EXTRA_DIGITS + 1).clamp(0, EXTRA_DIGITS);
    format!("{value:.*e}", (DIGITS - 1 + extra) as usize).parse().unwrap_or(value)
}

pub fn run(model: &Model, job: &Job) -> Report {
    let solution = curved::solve(&model.program, &model.curved, job.budget);
    let mut report =
        SolveReport { status: solution.status.into(), iterations: solution.iterations, ..blank(model, job) };
    match (&solution.drift, solution.status) {
        (Some(drift), _) => describe_drift(&mut report, model, drift),
        (None, Status::Optimal) => describe_optimum(&mut report, model, &solution),
        (None, Status::Stalled) => report.warnings.push(unconfirmed::because(solution.doubt, model)),
        (None, _) => {}
    }
    Answer::Solve(Box::new(report)).into()
}

fn describe_optimum(report: &mut SolveReport, model: &Model, solution: &Solution) {
    let Solution { values, resolution, duals, .. } = solution;
    let shown: Vec<f64> = values.iter().zip(resolution).map(|(&value, &unit)| rounded_in(value, unit)).collect();
    describe_point(report, model, &shown);
    let objective = model.program.objective(values);
    let objective_unit = resolution[values.len()];
    [report.objective, report.bound] = [objective, solution.bound].map(|value| Some(rounded_in(value, objective_unit)));

    for ((row, entries), &dual) in report.constraints.values_mut().zip(model.program.rows.lines()).zip(duals) {
        let size = |(column, entry): (usize, f64)| {
            entry * (values[column].abs().min(1e3 * resolution[column]) + resolution[column])
        };
        let unit = Sum::of(entries.iter().map(size)).size;
        if row.rhs.is_finite() && (row.rhs - entries.dot(values)).abs() <= TIGHT * unit {
            (row.activity, row.slack) = (row.rhs, 0.0);
        }
        row.dual = Some(if row.slack == 0.0 { rounded_in(dual, dual.abs().max(objective_unit / unit)) } else { 0.0 });
    }
    let gap = ((objective - solution.bound).abs() / objective.abs().max(objective_unit)).max(LEAST_GAP);
    report.warnings.push(format!(
        "this model is not linear; Clarabel solved it numerically, to a relative gap of {gap:.0e}, without ranges or proof"
    ));
}

fn describe_drift(report: &mut SolveReport, model: &Model, drift: &Drift) {
    let names = |columns: &[usize]| {
        let own = columns.iter().map(|&column| &model.variables[column].name).filter(|name| !is_auxiliary(name));
        own.take(MOST_NAMES).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(" and ")
    };
    let warning = match drift {
        Drift::Ray(ray) => return describe_ray(report, model, ray),
        Drift::Curve(growing) => {
            format!(
                "no straight ray shows this: the objective improves for ever along a curve, with no limit on {}",
                names(growing)
            )
        }
        Drift::Seen { growing, limit } if limit.is_finite() => format!(
            "unconfirmed: the optimum seems never to be attained; the objective only approaches about {}, with no limit \
             on {}; add a bound there to get an answer",
            brief(model.program.sense.sign() * limit, 3),
            names(growing)
        ),
        Drift::Seen { growing, .. } => format!(
            "unconfirmed: the model seems unbounded, though no ray shows it; the objective keeps improving, with no limit \
             on {}; add a bound there to get an answer",
            names(growing)
        ),
    };
    report.warnings.push(warning);
}
