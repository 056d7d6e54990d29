//! The `decompose` analysis.

mod blocks;
pub(super) mod cutting;

use super::options::Options;
use super::report::{Answer, ConvertReport, DecomposeReport, Decomposition, Drawings, PartReport, Status};
use super::solve::by_variable;
use super::{Error, Job, Report};
use crate::analysis::decomposition::team::Team;
use crate::analysis::decomposition::{Coupled, Observer, Outcome, Part, Structure, benders, classical, consensus};
use crate::formats::{Format, synthetic};
use crate::lp;
use crate::model::number::tidy;
use crate::model::{Interval, Model};

/// Below this many entries in the blocks, starting workers takes longer than the classical method does.
const LEAST_POOLED: usize = 20_000;
const MOST_WORKERS: usize = 8;
const METHODS: [(&str, Decomposition); 3] = [
    ("dantzig-wolfe", Decomposition::DantzigWolfe),
    ("consensus", Decomposition::Consensus),
    ("benders", Decomposition::Benders),
];

pub(super) fn synthetic(options: &Options) -> Result<Report, Error> {
    let sizes @ [blocks, variables, rows, links] =
        ["blocks", "variables", "rows", "links"].map(|name| options.number(name) as usize);
    if variables < blocks {
        return Err(Error::new("each block needs a variable; take more variables or fewer blocks"));
    } else if variables as f64 * (rows + links) as f64 > 4e6 {
        return Err(Error::new("this model has over 4 million coefficients; take fewer variables or rows"));
    }
    let text = synthetic::write(sizes, options.number("seed") as u64);
    Ok(Answer::Convert(ConvertReport { format: Format::Lw, text, warnings: Vec::new() }).into())
}

/// Runs either form of Dantzig-Wolfe. Also returns how many workers it used.
async fn coordinate(
    coupled: &Coupled,
    base: &DecomposeReport,
    job: &Job<'_>,
    observer: Observer<'_>,
) -> Result<(Outcome, usize), Error> {
    let (pool, is_consensus) = (job.host.pool(), base.method == Decomposition::Consensus);
    let workers = match job.options.number("workers") {
        given if !given.is_nan() => given as usize,
        _ if is_consensus || coupled.nonzeros() >= LEAST_POOLED => {
            pool.map_or(0, |pool| pool.cores().min(MOST_WORKERS))
        }
        _ => 0,
    };
    let mut team = Team::new(pool, workers.min(base.blocks), job.budget);
    let outcome = match is_consensus {
        true => consensus::solve(coupled, job.options.number("tolerance"), &mut team, observer).await,
        false => classical::solve(coupled, &mut team, observer).await,
    };
    let lost = |reason| {
        Error::new(format!("the agents could not finish, as {reason}; run it again, perhaps with fewer workers"))
    };
    Ok((outcome.map_err(lost)?, team.workers()))
}

fn told(base: &DecomposeReport, outcome: &Outcome) -> DecomposeReport {
    let mut report = DecomposeReport {
        status: outcome.status.into(),
        objective: outcome.objective.map(tidy),
        bound: outcome.bound.map(tidy),
        prices: base.master.rows.iter().cloned().zip(outcome.prices.iter().copied().map(tidy)).collect(),
        rounds: outcome.rounds.clone(),
        arrivals: outcome.arrivals.clone(),
        consensus: outcome.agreement.clone(),
        ..base.clone()
    };
    report.warnings.extend((outcome.status == lp::Status::Stalled).then(|| match base.method {
        Decomposition::Consensus => "the agents found no prices to agree on; the model may be unbounded or badly scaled, which the classical method can tell",
        _ => super::solve::LOST_ACCURACY,
    }.to_owned()));
    report
}

/// Relative to the limit, unless that is 0.
fn violation(limits: Interval, activity: f64) -> f64 {
    let limit = limits.nearest(activity);
    (limit - activity).abs() / if limit == 0.0 { 1.0 } else { limit.abs() }
}

fn describe(model: &Model, structure: &Structure, base: &DecomposeReport, outcome: &Outcome) -> DecomposeReport {
    let mut report = told(base, outcome);
    if !outcome.points.is_empty() {
        let (values, program) = (structure.joined(&outcome.points), &model.program);
        let missed = |&row: &usize| violation(program.limits[row], program.rows.line(row).dot(&values));
        report.violation = Some(structure.master.rows.iter().map(missed).fold(0.0, f64::max));
        report.variables = by_variable(model, &values);
    }
    if report.is_bound && report.status == Status::Unbounded {
        report
            .warnings
            .push("it is the mixtures that are unbounded; the model itself is unbounded or infeasible".to_owned());
    }
    report
}

pub(super) async fn run(model: &Model, job: &Job<'_>) -> Result<Report, Error> {
    if !model.logic.is_empty() || !model.curved.is_empty() {
        return Err(Error::new(
            "`decompose` takes linear rows only, with no square, cone, indicator, ordered set or semi-continuous variable; use `solve`",
        ));
    }
    let (start, (method, source, structure)) = (job.budget.now(), blocks::find(model, job)?);
    let part = |part: &Part| PartReport {
        name: part.name.clone(),
        rows: part.rows.iter().map(|&row| model.rows[row].name.clone()).collect(),
        variables: part.columns.iter().map(|&column| model.variables[column].name.clone()).collect(),
    };
    let base = DecomposeReport {
        method,
        sense: model.program.sense,
        is_bound: model.is_discrete() && method != Decomposition::Benders,
        blocks: structure.blocks.len(),
        source: source.to_owned(),
        parts: structure.blocks.iter().map(part).collect(),
        master: PartReport { name: "master".to_owned(), ..part(&structure.master) },
        warnings: job.warnings.clone(),
        ..DecomposeReport::default()
    };
    let pictures = job.host.wants_progress().then(|| Box::new(blocks::drawings(model, &structure)));
    let drawn = |report| Report {
        answer: Answer::Decompose(Box::new(report)),
        drawings: Drawings { blocks: pictures.clone(), ..Drawings::default() },
    };
    let observer = |outcome: &Outcome| job.progress(|| drawn(describe(model, &structure, &base, outcome)));
    let (outcome, workers) = match method {
        Decomposition::Benders => (benders::solve(model, &structure, job.budget, &observer), 0),
        _ => coordinate(&Coupled::of(model, &structure), &base, job, &observer).await?,
    };
    let mut report =
        DecomposeReport { workers, seconds: job.budget.now() - start, ..describe(model, &structure, &base, &outcome) };
    if job.options.is_on("check") && method == Decomposition::Consensus {
        job.progress(|| drawn(report.clone()));
        report.reference = reference(&Coupled::of(model, &structure), job).await;
    }
    Ok(drawn(report))
}

/// The classical method's optimum, to measure the consensus against.
async fn reference(coupled: &Coupled, job: &Job<'_>) -> Option<f64> {
    let outcome = classical::solve(coupled, &mut Team::new(None, 0, job.budget), &|_| {}).await.ok()?;
    outcome.objective.filter(|_| outcome.status == lp::Status::Optimal).map(tidy)
}
