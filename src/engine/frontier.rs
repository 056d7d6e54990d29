//! The `frontier` analysis: the least risk for each limit on the expected loss.

use super::report::{Answer, FrontierPoint, FrontierReport};
use super::risk::{distribution, worst_case_weights};
use super::solve::curved::rounded;
use super::{Error, Job, Report};
use crate::analysis::risk::{Profile, Sample};
use crate::check::Sum;
use crate::lp::{self, Plan, Status};
use crate::model::number::tidy_against;
use crate::model::quadrangle::Corner;
use crate::model::{Affine, Interval, Measure, Model, Sense, Units, is_auxiliary};
use crate::{conic, mip};
use std::rc::Rc;

const MOST_VARIABLES: usize = 200;
/// A limit that an optimum meets exactly is eased by this share of its terms, for a linear and for a curved model.
const LINEAR_SLACK: f64 = 1e-10;
const CURVED_SLACK: f64 = 1e-6;
/// A frontier is one point if its ends' expected losses differ by less than this many slacks.
const SHORTEST: f64 = 10.0;
/// Rows are multiples of each other if their entries' ratios differ by less than this share.
const PARALLEL: f64 = 1e-9;

/// Every status is a checked one.
fn optimum(model: &Model, job: &Job) -> Result<Vec<f64>, Status> {
    let (status, values) = if job.budget.is_spent() {
        return Err(Status::Interrupted);
    } else if !model.curved.is_empty() {
        let solution = conic::curved::solve(&model.program, &model.curved, job.budget);
        (solution.status, solution.values)
    } else if model.is_discrete() {
        let outcome = mip::solve(&mip::Problem::of(model), &mip::Settings::default(), job.budget, &mut |_| {});
        let status = match outcome.verdict {
            mip::Verdict::Optimal => Status::Optimal,
            mip::Verdict::Infeasible => Status::Infeasible,
            mip::Verdict::Unbounded => Status::Unbounded,
            mip::Verdict::Limit(mip::Limit::Accuracy) => Status::Stalled,
            mip::Verdict::Limit(_) => Status::Interrupted,
        };
        (status, outcome.incumbent.into_iter().flatten().take(model.variables.len()).collect())
    } else {
        let run = lp::solve(&model.program, &Plan::default(), job.budget);
        (run.status, run.simplex.values())
    };
    if status == Status::Optimal { Ok(values) } else { Err(status) }
}

/// The size of the terms of the losses at `values`.
fn size_of_losses(measure: &Measure, values: &[f64]) -> f64 {
    let size = |loss: &Affine| Sum::of(loss.slopes.iter().map(|&(column, slope)| slope * values[column])).size;
    measure.losses.iter().zip(&measure.probabilities).map(|(loss, probability)| probability * size(loss)).sum()
}

/// Without round-off, and without the digits that an interior point does not have.
fn cleaned(model: &Model, units: &[f64], values: &[f64]) -> Vec<f64> {
    let scaled: Vec<f64> = values.iter().zip(units).map(|(value, unit)| value / unit).collect();
    let kept = if model.curved.is_empty() { scaled } else { rounded(&scaled) };
    let clean = |((&value, &unit), kept): ((&f64, &f64), f64)| match kept {
        0.0 => 0.0,
        _ if model.curved.is_empty() => tidy_against(value, unit),
        _ => format!("{value:.8e}").parse().unwrap_or(value),
    };
    values.iter().zip(units).zip(kept).map(clean).collect()
}

fn broken_off(status: Status, place: &str) -> String {
    match status {
        Status::Interrupted => format!("time ran out before {place}"),
        _ => format!("unconfirmed: round-off kept the solver from {place}; bring the coefficients closer in size"),
    }
}

/// Measured on the losses themselves, not read off the reformulation.
fn describe(model: &Model, measure: &Measure, units: &[f64], values: &[f64]) -> FrontierPoint {
    let values = &cleaned(model, units, values);
    let sample = Rc::new(Sample::new(
        measure.losses.iter().map(|loss| loss.at(values)).collect(),
        &measure.probabilities,
        measure.groups.clone(),
    ));
    let profile = Profile::new(&measure.quadrangle, &sample);
    let spread = if matches!(measure.corner, Corner::Risk | Corner::Deviation) {
        profile.deviation()
    } else {
        profile.error(0.0)
    };
    let own =
        model.variables.iter().zip(values).filter(|(variable, value)| !is_auxiliary(&variable.name) && **value != 0.0);

    let size = size_of_losses(measure, values);
    let tidy = |value: f64| tidy_against(value, size);
    let statistic = profile.statistic();
    FrontierPoint {
        mean: tidy(sample.mean),
        value: match measure.corner {
            Corner::Risk | Corner::Regret => tidy(sample.mean + spread),
            // A variance is not in the losses' unit.
            Corner::Deviation | Corner::Error => tidy_against(spread, size.min(size * size)),
        },
        statistic: Interval::new(tidy(statistic.low), tidy(statistic.high)),
        risk: tidy(sample.mean + profile.deviation()),
        variables: own.take(MOST_VARIABLES).map(|(variable, &value)| (variable.name.clone(), value)).collect(),
        distribution: distribution(&sample, &worst_case_weights(&sample, &profile)),
    }
}

/// Whether the row limits just the measure, or just the expected loss or gain.
fn is_target(entries: &[(usize, f64)], column: usize, mean: &Affine) -> bool {
    let slopes: Vec<&(usize, f64)> = mean.slopes.iter().filter(|slope| slope.1 != 0.0).collect();
    let is_multiple = |(entry, slope): (&(usize, f64), &&(usize, f64))| {
        entry.0 == slope.0 && (entry.1 * slopes[0].1 / (slope.1 * entries[0].1) - 1.0).abs() < PARALLEL
    };
    matches!(entries, [only] if only.0 == column)
        || (entries.len() == slopes.len() && entries.len() > 1 && entries.iter().zip(&slopes).all(is_multiple))
}

pub(super) fn run(model: &Model, job: &Job) -> Result<Report, Error> {
    let measure = model.measures.first().ok_or_else(|| {
        Error::new("a frontier needs a measure of risk in the model, such as `cvar(0.95, loss[s] for s in S)`")
    })?;
    let column = model.variables.iter().position(|variable| variable.name == measure.name).unwrap_or(0);
    let weighed =
        || measure.losses.iter().zip(&measure.probabilities).map(|(loss, &probability)| loss.times(probability));
    let mean = Affine {
        constant: weighed().map(|loss| loss.constant).sum(),
        slopes: weighed().flat_map(|loss| loss.slopes).collect(),
    }
    .collected();
    let units = Units::with_cones(&model.program, &model.curved).columns;
    let describe = |values: &[f64]| describe(model, measure, &units, values);

    let mut report = FrontierReport {
        measure: format!("{:?}", measure.corner).to_lowercase(),
        points: Vec::new(),
        own: optimum(model, job).ok().map(|values| describe(&values)),
        warnings: job.warnings.clone(),
    };
    let mut free = model.clone();
    for (row, entries) in model.program.rows.lines().enumerate().filter(|row| !is_auxiliary(&model.rows[row.0].name)) {
        if is_target(&Vec::from_iter(entries.iter()), column, &mean) {
            free.switch_off(row);
            report.warnings.push(format!(
                "the row {} limits what the frontier trades, and is left out of it",
                model.rows[row].name
            ));
        }
    }

    let [of_value, of_mean] =
        [vec![(column, 1.0)], mean.slopes.clone()].map(|slopes| free.program.add_row(slopes, Interval::FREE));
    (free.program.sense, free.program.offset) = (Sense::Minimize, 0.0);
    // The least of one of the two rows, with the other at most `limit`.
    let mut least = |row: usize, other: usize, limit: f64| {
        (free.program.limits[row], free.program.limits[other]) = (Interval::FREE, Interval::at_most(limit));
        free.program.costs.fill(0.0);
        free.program.rows.line(row).add_to(&mut free.program.costs, 1.0);
        optimum(&free, job)
    };

    // The safest end: the least risk, and with it the least expected loss.
    let safest = least(of_value, of_mean, f64::INFINITY).map_err(|status| match status {
        Status::Infeasible => Error::new("the model is infeasible, so it has no frontier; `solve` shows the conflict"),
        Status::Unbounded => Error::new("the risk has no least value here; check that the model is bounded"),
        Status::Interrupted => Error::new("time ran out before the least risk was found; raise the time limit"),
        _ => Error::new(broken_off(status, "the least risk")),
    })?;
    let share = if model.curved.is_empty() { LINEAR_SLACK } else { CURVED_SLACK };
    let safest = least(of_mean, of_value, safest[column] + share * safest[column].abs()).unwrap_or(safest);
    report.points.push(describe(&safest));

    // The other end: the least expected loss.
    let level = |values: &[f64]| mean.at(values) - mean.constant;
    let start = level(&safest);
    let mut size = size_of_losses(measure, &safest);
    let end = match least(of_mean, of_value, f64::INFINITY) {
        Ok(values) => {
            size = size.max(size_of_losses(measure, &values));
            level(&values)
        }
        Err(Status::Unbounded) => {
            let warning = "the expected loss has no least value, so the frontier goes on past its last point";
            report.warnings.push(warning.to_owned());
            let to_own = report.own.as_ref().map_or(0.0, |own| (own.mean - mean.constant - start).abs());
            let length = [to_own.max(start.abs()), size].into_iter().find(|&length| length > SHORTEST * share * size);
            start - 2.0 * length.unwrap_or_else(|| size_of_losses(measure, &units))
        }
        Err(status) => {
            report.warnings.push(broken_off(status, "the least expected loss"));
            start
        }
    };

    let slack = share * size;
    let count = if start - end > SHORTEST * slack { job.options.number("points") as usize } else { 1 };
    for place in 1..count {
        job.progress(|| Answer::Frontier(Box::new(report.clone())).into());
        let limit = start + (end - start) * place as f64 / (count - 1) as f64;
        match least(of_value, of_mean, limit).or_else(|_| least(of_value, of_mean, limit + slack)) {
            Ok(values) => report.points.push(describe(&values)),
            Err(status) => {
                report.warnings.push(broken_off(status, "the frontier's end"));
                break;
            }
        }
    }
    report.points.dedup_by(|later, earlier| later.mean == earlier.mean);
    Ok(Answer::Frontier(Box::new(report)).into())
}
