//! `decompose` for a cutting-stock order.

use super::{METHODS, coordinate, told, tolerance};
use crate::analysis::decomposition::cutting::{self, Pattern};
use crate::analysis::decomposition::team::Team;
use crate::analysis::decomposition::{Coupled, Outcome, classical};
use crate::engine::report::{Answer, CuttingReport, DecomposeReport, Decomposition, PartReport, PatternReport};
use crate::engine::{Error, Job, Report};
use crate::formats;
use crate::lp::Status;
use crate::model::decomposition::CuttingOrder;
use crate::model::number::{common_step, tidy};
use crate::notation::columns::Data;

/// A pattern with fewer rolls than this is not listed.
const LEAST_ROLLS: f64 = 1e-9;
/// A bound is lowered by this share of itself before it is rounded up, so that round-off cannot add a step.
const ROUND_OFF: f64 = 1e-12;

/// The most used first, and within each the longest pieces first.
fn listed(order: &CuttingOrder, patterns: &[Pattern]) -> Vec<PatternReport> {
    let describe = |Pattern { stock, counts, rolls }: &Pattern| {
        let mut pieces: Vec<(usize, f64)> = counts.iter().copied().enumerate().filter(|piece| piece.1 > 0.0).collect();
        pieces.sort_by_key(|piece| std::cmp::Reverse(order.pieces[piece.0].steps));
        let (whole, used) =
            (&order.stocks[*stock], pieces.iter().map(|&(piece, count)| count * order.pieces[piece].steps as f64));
        let waste = tidy((whole.steps as f64 - used.sum::<f64>()) * whole.length / whole.steps as f64);
        PatternReport { stock: *stock, pieces, rolls: tidy(*rolls), waste }
    };
    let mut listed: Vec<PatternReport> =
        patterns.iter().filter(|pattern| pattern.rolls > LEAST_ROLLS).map(describe).collect();
    listed.sort_by(|a, b| b.rolls.total_cmp(&a.rolls));
    listed
}

pub async fn run(data: &Data<'_>, job: &Job<'_>) -> Result<Report, Error> {
    let order = formats::cutting::read(data).map_err(|fault| Error::at(job.text, vec![fault]))?;
    let (start, method) = (job.budget.now(), job.options.choice("method", &METHODS).unwrap_or_default());
    if method == Decomposition::Benders {
        return Err(Error::new("a cutting order has no linking variables for Benders; use dantzig-wolfe or consensus"));
    }
    let mut names: Vec<String> = Vec::new();
    for piece in &order.pieces {
        names.push(if names.contains(&piece.name) {
            format!("{} ({})", piece.name, names.len() + 1)
        } else {
            piece.name.clone()
        });
    }
    let base = DecomposeReport {
        method,
        is_bound: true,
        blocks: order.stocks.len(),
        source: "stocks".to_owned(),
        parts: order
            .stocks
            .iter()
            .map(|stock| PartReport { name: stock.name.clone(), rows: Vec::new(), variables: names.clone() })
            .collect(),
        master: PartReport { name: "master".to_owned(), rows: names, variables: Vec::new() },
        warnings: job.warnings.clone(),
        ..DecomposeReport::default()
    };
    let (coupled, wrapped) = (Coupled::of_order(&order), |report| Report::from(Answer::Decompose(Box::new(report))));
    let cheapest = order.stocks.iter().map(|stock| stock.amount).fold(f64::INFINITY, f64::min);
    let told = |outcome: &Outcome| told(&base, outcome, None, cheapest, |_| cheapest);
    let observer = |outcome: &Outcome| job.progress(|| wrapped(told(outcome)));
    let (mut outcome, workers) = coordinate(&coupled, &base, job, &observer).await?;
    let patterns = cutting::patterns(&order, &outcome.arrivals);
    cutting::confirm(&order, &patterns, tolerance(method, job), &mut outcome, job.budget.with_grace());

    let plan = cutting::plan(&order, patterns.clone(), job.budget);
    let cost = tidy(plan.iter().map(|pattern| pattern.rolls * order.stocks[pattern.stock].amount).sum());
    let step = common_step(order.stocks.iter().map(|stock| stock.amount));
    let bound = outcome
        .bound
        .map(|bound| step.map_or(bound, |step| tidy((bound * (1.0 - ROUND_OFF) / step).ceil() * step)).max(0.0));
    let mut report = DecomposeReport {
        violation: Some(cutting::violation(&order, &patterns)),
        cutting: Some(CuttingReport {
            pieces: order.pieces.clone(),
            stocks: order.stocks.clone(),
            fractional: listed(&order, &patterns),
            plan: listed(&order, &plan),
            cost,
            bound,
            gap: bound.map(|bound| if cost > bound { (cost - bound) / cost } else { 0.0 }),
        }),
        workers,
        seconds: job.budget.now() - start,
        ..told(&outcome)
    };
    if job.options.is_on("check")
        && method == Decomposition::Consensus
        && let Ok(mut exact) = classical::solve(&coupled, &mut Team::new(None, 0, job.budget), &|_| {}).await
    {
        cutting::confirm(&order, &cutting::patterns(&order, &exact.arrivals), None, &mut exact, job.budget);
        report.reference = exact.objective.filter(|_| exact.status == Status::Optimal).map(tidy);
    }
    Ok(wrapped(report))
}
