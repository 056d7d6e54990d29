//! The `duality` analysis. The two programs are solved apart, so that their agreement shows something.

use super::report::{Answer, Condition, DualityReport, Pair, Problem, SolveReport};
use super::solve::linear;
use super::steps::{refuse_if_large, relaxation_notes};
use super::{Error, Job, Report};
use crate::lp::{Dual, Place, Plan};
use crate::model::number::{show, tidy_within, trimmed};
use crate::model::{Interval, Model, Sense, Side};

const LARGEST: usize = 60;
/// A slack is 0 within this share of the terms in its sum: when the values are exact but for their rounding to
/// floats, and when they are the simplex's.
const PROVED_ROUND_OFF: f64 = 1e-14;
const ROUND_OFF: f64 = 1e-11;

fn sum(model: &Model, entries: impl Iterator<Item = (usize, f64)>) -> String {
    let entries: Vec<(usize, f64)> = entries.filter(|entry| entry.1 != 0.0).collect();
    let written = super::prose::sum(&entries, show, &|column| model.variables[column].name.clone());
    if written.is_empty() { "0".to_owned() } else { written }
}

fn problem(model: &Model, report: &SolveReport) -> Problem {
    let verb = if model.program.sense == Sense::Maximize { "maximize" } else { "minimize" };
    let offset = match model.program.offset {
        0.0 => String::new(),
        offset => format!(" {} {}", if offset < 0.0 { '−' } else { '+' }, show(offset.abs())),
    };
    let goal = format!("{verb} {}{offset}", sum(model, model.program.costs.iter().copied().enumerate()));
    Problem { goal, status: report.status, objective: report.objective }
}

/// The entries and the interval of a column's bounds, or of a row counted on from the columns.
fn limited(model: &Model, variable: usize) -> (Vec<(usize, f64)>, Interval) {
    match variable.checked_sub(model.variables.len()) {
        Some(row) => (model.program.rows.line(row).iter().collect(), model.program.limits[row]),
        None => (vec![(variable, 1.0)], model.program.bounds[variable]),
    }
}

/// `rests` is whether the basis holds it at its limit.
fn condition(
    model: &Model,
    report: &SolveReport,
    is_bound: bool,
    rests: bool,
    (entries, limits): &(Vec<(usize, f64)>, Interval),
) -> Condition {
    let (sign, limit) = match (limits.low.is_finite(), limits.high.is_finite()) {
        (true, true) => ("=", Some(limits.low)),
        (true, false) => ("≥", Some(limits.low)),
        (false, true) => ("≤", Some(limits.high)),
        (false, false) => ("free", None),
    };
    let terms = || entries.iter().map(|&(column, entry)| entry * report.variables[column].value);
    let round_off = if report.proof.is_some() { PROVED_ROUND_OFF } else { ROUND_OFF };
    let distance = |to: f64| tidy_within(terms().sum::<f64>() - to, round_off * terms().map(f64::abs).sum::<f64>());
    let written = limit.map(|limit| format!(" {}", show(limit).replacen('-', "−", 1))).unwrap_or_default();
    Condition {
        relation: format!("{} {sign}{written}", sum(model, entries.iter().copied())),
        is_bound,
        value: report.objective.map(|_| distance(0.0)),
        slack: report.objective.and(limit).map(|limit| if rests { 0.0 } else { distance(limit).abs() }),
    }
}

pub(super) fn run(primal: &Model, job: &Job) -> Result<Report, Error> {
    refuse_if_large(primal, "the dual is set beside the primal", LARGEST)?;
    let (dual, width) = (Dual::model(primal), primal.variables.len());
    if dual.variables.is_empty() {
        return Err(Error::new("the model has no limits, so its dual has no variables; add a row"));
    }
    let [(solved, run), (dual_solved, dual_run)] =
        [primal, &dual].map(|model| linear::solve(model, &Plan::default(), job));

    let pair = |(price, &(variable, side)): (usize, &(usize, Side))| {
        let (of_dual, (entries, interval)) = (limited(&dual, price), limited(primal, variable));
        let is_row = price >= dual.variables.len();
        let interval = match side {
            _ if is_row && of_dual.1.is_point() => Interval::FREE,
            _ if interval.is_point() => interval,
            Side::Low => Interval::at_least(interval.low),
            Side::High => Interval::at_most(interval.high),
        };
        let (row, mut normal) = (variable.checked_sub(width), vec![0.0; width]);
        entries.iter().for_each(|&(column, entry)| normal[column] = entry);
        let rests = run.simplex.place_of(variable) == Place::at(side);
        let price_rests = dual_run.simplex.place_of(price).side().is_some();
        let dual = condition(&dual, &dual_solved, !is_row, price_rests, &of_dual);
        Pair {
            row,
            name: row.map_or_else(|| &primal.variables[variable].name, |row| &primal.rows[row].name).clone(),
            primal: condition(primal, &solved, row.is_none(), rests, &(entries, interval)),
            price: dual.value.map(|value| match is_row {
                true if dual.slack == Some(0.0) => 0.0,
                true => trimmed(primal.program.costs[variable] - value),
                false => value,
            }),
            dual,
            normal,
        }
    };

    let mut warnings = relaxation_notes(primal, job);
    for (name, report) in [("primal", &solved), ("dual", &dual_solved)] {
        let own = report.warnings.iter().filter(|warning| warning.starts_with("unconfirmed: "));
        warnings.extend(own.map(|warning| format!("{warning} (in the {name})")));
    }
    let report = DualityReport {
        primal: problem(primal, &solved),
        dual: problem(&dual, &dual_solved),
        pairs: Dual::of(&primal.program).prices.iter().enumerate().map(pair).collect(),
        warnings,
    };
    Ok(Answer::Duality(Box::new(report)).into())
}
