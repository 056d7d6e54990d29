//! The `frontier` analysis: the least risk for each limit on the expected loss.

use super::report::{Answer, FrontierPoint, FrontierReport};
use super::risk::{distribution, worst_case_weights};
use super::solve::curved::rounded;
use super::{Error, Job, Report};
use crate::analysis::risk::{Profile, Sample};
use crate::lp::{self, Plan, Status};
use crate::model::number::tidy;
use crate::model::quadrangle::Corner;
use crate::model::{Affine, Interval, Measure, Model, Sense, is_auxiliary};
use crate::{conic, mip};
use std::rc::Rc;

const MOST_VARIABLES: usize = 200;

fn optimum(model: &Model, job: &Job) -> Option<Vec<f64>> {
    if !model.curved.is_empty() {
        let solution = conic::curved::solve(&model.program, &model.curved, job.budget);
        (solution.status == Status::Optimal).then(|| rounded(&solution.values))
    } else if model.is_discrete() {
        let outcome = mip::solve(&mip::Problem::of(model), &mip::Settings::default(), job.budget, &mut |_| {});
        outcome
            .incumbent
            .filter(|_| outcome.verdict == mip::Verdict::Optimal)
            .map(|values| values[..model.variables.len()].to_vec())
    } else {
        let run = lp::solve(&model.program, &Plan::default(), job.budget);
        (run.status == Status::Optimal).then(|| run.simplex.values())
    }
}

/// Measured on the losses themselves, not read off the reformulation.
fn describe(model: &Model, measure: &Measure, values: &[f64]) -> FrontierPoint {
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
    let own = model
        .variables
        .iter()
        .zip(values)
        .filter(|(variable, value)| !is_auxiliary(&variable.name) && tidy(**value) != 0.0);
    FrontierPoint {
        mean: tidy(sample.mean),
        value: tidy(spread + if matches!(measure.corner, Corner::Risk | Corner::Regret) { sample.mean } else { 0.0 }),
        statistic: super::solve::tidy_range(profile.statistic()),
        risk: tidy(sample.mean + profile.deviation()),
        variables: own.take(MOST_VARIABLES).map(|(variable, &value)| (variable.name.clone(), tidy(value))).collect(),
        distribution: distribution(&sample, &worst_case_weights(&sample, &profile)),
    }
}

/// Whether the row limits just the measure, or just the expected loss or gain.
fn is_target(entries: &[(usize, f64)], column: usize, mean: &Affine) -> bool {
    let slopes: Vec<&(usize, f64)> = mean.slopes.iter().filter(|slope| slope.1 != 0.0).collect();
    let is_multiple = |(entry, slope): (&(usize, f64), &&(usize, f64))| {
        entry.0 == slope.0 && (entry.1 * slopes[0].1 / (slope.1 * entries[0].1) - 1.0).abs() < 1e-9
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
    let mut report = FrontierReport {
        measure: format!("{:?}", measure.corner).to_lowercase(),
        points: Vec::new(),
        own: optimum(model, job).map(|values| describe(model, measure, &values)),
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
    let slack = |value: f64| value + value.abs().max(1e-3) * if model.curved.is_empty() { 1e-10 } else { 1e-6 };
    let safest = least(of_value, of_mean, f64::INFINITY).ok_or_else(|| {
        Error::new("the risk has no least value here, or time ran out; check that the model is feasible and bounded")
    })?;
    let safest = least(of_mean, of_value, slack(safest[column])).unwrap_or(safest);
    let level = |values: &[f64]| mean.at(values) - mean.constant;
    let start = level(&safest);
    let end = least(of_mean, of_value, f64::INFINITY).map(|values| level(&values)).unwrap_or_else(|| {
        report
            .warnings
            .push("the expected loss has no least value, so the frontier goes on past its last point".to_owned());
        start
            - 2.0
                * report
                    .own
                    .iter()
                    .map(|own| (own.mean - mean.constant - start).abs())
                    .fold(start.abs().max(1e-3), f64::max)
    });
    report.points.push(describe(model, measure, &safest));
    let count = if start - end > 1e-6 * start.abs().max(1e-3) { job.options.number("points") as usize } else { 1 };
    for place in 1..count {
        job.progress(|| Answer::Frontier(Box::new(report.clone())).into());
        let limit = start + (end - start) * place as f64 / (count - 1) as f64;
        let Some(values) = least(of_value, of_mean, limit).or_else(|| least(of_value, of_mean, slack(limit))) else {
            report.warnings.push("time or accuracy ran out before the frontier's end".to_owned());
            break;
        };
        report.points.push(describe(model, measure, &values));
    }
    report.points.dedup_by(|later, earlier| later.mean == earlier.mean);
    Ok(Answer::Frontier(Box::new(report)).into())
}
