//! The `decompose` analysis.

mod blocks;
pub(super) mod cutting;

use super::options::Options;
use super::report::{Answer, ConvertReport, DecomposeReport, Decomposition, Drawings, PartReport, Status};
use super::solve::unconfirmed;
use super::{Error, Job, Report};
use crate::analysis::decomposition::team::Team;
use crate::analysis::decomposition::{
    Claim, Coupled, Observer, Outcome, Part, Restated, benders, classical, confirmed, consensus,
};
use crate::check::Doubt;
use crate::formats::{Format, synthetic};
use crate::lp;
use crate::model::Model;
use crate::model::number::tidy_against;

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

/// The consensus's own. The other methods are exact.
fn tolerance(method: Decomposition, job: &Job) -> Option<f64> {
    (method == Decomposition::Consensus).then(|| job.options.number("tolerance"))
}

fn doubt_in_words(doubt: Doubt, method: Decomposition, model: Option<&Model>) -> String {
    match model {
        _ if method == Decomposition::Consensus && doubt == Doubt::NoAnswer => {
            "unconfirmed: the agents found no prices to agree on; the classical method may find them".to_owned()
        }
        Some(model) => unconfirmed::because(doubt, model),
        None => unconfirmed::LOST_ACCURACY.to_owned(),
    }
}

/// Round-off in a cost is judged beside `cost_unit`, and in a linking row's price beside its `price_unit`.
fn told(
    base: &DecomposeReport,
    outcome: &Outcome,
    model: Option<&Model>,
    cost_unit: f64,
    price_unit: impl Fn(usize) -> f64,
) -> DecomposeReport {
    let prices = outcome.prices.iter().enumerate().map(|(link, &price)| tidy_against(price, price_unit(link)));
    let mut report = DecomposeReport {
        status: outcome.status.into(),
        objective: outcome.objective.map(|cost| tidy_against(cost, cost_unit)),
        bound: outcome.bound.map(|cost| tidy_against(cost, cost_unit)),
        prices: base.master.rows.iter().cloned().zip(prices).collect(),
        rounds: outcome.rounds.clone(),
        arrivals: outcome.arrivals.clone(),
        consensus: outcome.agreement.clone(),
        ..base.clone()
    };
    report
        .warnings
        .extend((outcome.status == lp::Status::Stalled).then(|| doubt_in_words(outcome.doubt, base.method, model)));
    report
}

/// `outcome` is in the model's units.
fn describe(restated: &Restated, base: &DecomposeReport, outcome: &Outcome) -> DecomposeReport {
    let Restated { model, structure, .. } = restated;
    let price_unit = |link: usize| restated.price_unit(structure.master.rows[link]);
    let mut report = told(base, outcome, Some(model), restated.cost_unit(), price_unit);
    if !outcome.points.is_empty() {
        let values = structure.joined(&outcome.points);
        let tidied = values.iter().enumerate().map(|(column, &value)| tidy_against(value, restated.value_unit(column)));
        report.variables = model.variables.iter().map(|variable| variable.name.clone()).zip(tidied).collect();
        report.violation = Some(restated.violation(&values));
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

    let restated = Restated::new(model, &structure);
    let (outcome, workers) = attempt(&restated, &base, job, &drawn).await?;

    let mut report =
        DecomposeReport { workers, seconds: job.budget.now() - start, ..describe(&restated, &base, &outcome) };
    if job.options.is_on("check") && method == Decomposition::Consensus {
        job.progress(|| drawn(report.clone()));
        let exact = reference(&restated, base.is_bound, job).await;
        report.reference = exact.and_then(|exact| exact.objective).map(|cost| tidy_against(cost, restated.cost_unit()));
    }
    Ok(drawn(report))
}

/// Runs the method and checks its answer, which is then in the model's units. Also returns how many workers it used.
async fn attempt(
    restated: &Restated<'_>,
    base: &DecomposeReport,
    job: &Job<'_>,
    drawn: &dyn Fn(DecomposeReport) -> Report,
) -> Result<(Outcome, usize), Error> {
    let observer = |outcome: &Outcome| job.progress(|| drawn(describe(restated, base, &restated.restored(outcome))));
    let (found, workers) = match base.method {
        Decomposition::Benders => (benders::solve(restated, job.budget, &observer), 0),
        _ => coordinate(&Coupled::of(restated), base, job, &observer).await?,
    };

    let claim = Claim { tolerance: tolerance(base.method, job), mixes_integers: base.is_bound };
    let mut outcome = confirmed(restated, claim, restated.restored(&found), job.budget.with_grace());
    // Along a ray, prices that are only nearly agreed give no bound. The classical method's do.
    if base.is_bound
        && base.method == Decomposition::Consensus
        && (outcome.status, outcome.doubt) == (lp::Status::Stalled, Doubt::Gap)
        && let Some(exact) = reference(restated, true, job).await
    {
        let found = Outcome { duals: exact.duals, ..restated.restored(&found) };
        outcome = confirmed(restated, claim, found, job.budget.with_grace());
    }
    Ok((outcome, workers))
}

/// The classical method's optimum, to measure the consensus against.
async fn reference(restated: &Restated<'_>, mixes_integers: bool, job: &Job<'_>) -> Option<Outcome> {
    let found = classical::solve(&Coupled::of(restated), &mut Team::new(None, 0, job.budget), &|_| {}).await.ok()?;
    let claim = Claim { tolerance: None, mixes_integers };
    Some(confirmed(restated, claim, restated.restored(&found), job.budget))
        .filter(|it| it.status == lp::Status::Optimal)
}
