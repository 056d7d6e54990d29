//! Solves a model that takes branching.

use super::{LOST_ACCURACY, blank, describe_point, integer_proof, linear};
use crate::engine::report::{Answer, Drawings, SearchReport, SolveReport, Status};
use crate::engine::{Error, Job, Report, plan};
use crate::linalg::small::largest_magnitude;
use crate::mip::record::MOST_VALUES;
use crate::mip::{self, CutFamily, Limit, Outcome, Problem, Record, Settings, Verdict};
use crate::model::Model;
use crate::model::number::{tidy, trimmed};

/// A tiny model that takes more nodes than this by the textbook gets the whole solver after all.
const TEXTBOOK_NODES: usize = 2000;
/// A gap is measured against at least this share of the largest cost, so that an objective of 0 has one.
const LEAST_OBJECTIVE: f64 = 1e-9;

pub fn run(model: &Model, job: &Job) -> Result<Report, Error> {
    let so_far = |outcome: Outcome| drawn(describe(model, &outcome, None, job), outcome.record, Vec::new());
    let (outcome, settings) = search(model, job, &mut |outcome| job.progress(|| so_far(outcome())))?;
    let mut solved = describe(model, &outcome, Some(&settings), job);
    if integer_proof::is_wanted(model, &outcome, job) {
        job.progress(|| drawn(solved.clone(), outcome.record.clone(), Vec::new()));
        integer_proof::apply(&mut solved, model, &outcome, job);
    }
    if solved.proof.is_none() {
        solved.warnings.extend(integer_proof::caveat(model, &outcome));
    }
    explain_by_relaxation(&mut solved, model, job);

    let is_small = model.variables.len() <= MOST_VALUES && model.logic.is_empty();
    let conflicts = if is_small { mip::conflicting_pairs(&Problem::of(model)) } else { Vec::new() };
    Ok(drawn(solved, outcome.record, conflicts))
}

pub fn search(model: &Model, job: &Job, observer: mip::Observer) -> Result<(Outcome, Settings), Error> {
    let problem = Problem::of(model);
    if job.options.text("branching") == Some("hand") {
        let choices = plan::choices(model, &problem, &job.options)?;
        let outcome = mip::branch_by_hand(&problem, &choices, job.budget).map_err(|place| {
            let node = choices[place].0;
            Error::new(format!("choice {} of `choices` does not fit: node {node} is not open, or that variable is whole there; take it out", place + 1))
        })?;
        return Ok((outcome, Settings::textbook()));
    }
    let is_tiny = problem.integers().count() <= 8 && crate::engine::plan::is_tiny(&model.program);
    let textbook = job.options.switch("textbook");
    if textbook.is_none() && is_tiny {
        let settings = plan::integer(model, &job.options, true)?;
        let capped = Settings { node_limit: settings.node_limit.min(TEXTBOOK_NODES), ..settings.clone() };
        let outcome = mip::solve(&problem, &capped, job.budget, observer);
        if outcome.verdict != Verdict::Limit(Limit::Nodes) || settings.node_limit <= TEXTBOOK_NODES {
            return Ok((outcome, settings));
        }
    }
    let settings = plan::integer(model, &job.options, textbook == Some(true))?;
    Ok((mip::solve(&problem, &settings, job.budget, observer), settings))
}

/// `settings` are known once the run has ended.
pub fn describe(model: &Model, outcome: &Outcome, settings: Option<&Settings>, job: &Job) -> SolveReport {
    let (status, limit) = match outcome.verdict {
        Verdict::Optimal => (Status::Optimal, None),
        Verdict::Infeasible => (Status::Infeasible, None),
        Verdict::Unbounded => (Status::Unbounded, None),
        Verdict::Limit(limit) => (Status::Limit, settings.map(|_| limit)),
    };
    let (counts, bound) = (&outcome.counts, Some(trimmed(outcome.bound)).filter(|bound| bound.is_finite()));
    let mut report =
        SolveReport { status, bound, iterations: counts.iterations, nodes: Some(counts.nodes), ..blank(model, job) };
    if let Some(values) = &outcome.incumbent {
        describe_point(&mut report, model, &values[..model.variables.len()]);
    }
    // The bound of a closed search is the incumbent's value, added up in another order.
    let bound = if status == Status::Optimal && outcome.counts.open == 0 { report.objective } else { bound };
    report.bound = bound;
    let least_size = LEAST_OBJECTIVE * largest_magnitude(&model.program.costs).clamp(f64::MIN_POSITIVE, 1.0);
    let gap =
        report.objective.zip(bound).map(|(value, bound)| tidy((value - bound).abs() / value.abs().max(least_size)));
    let stopped_by = limit.map(|limit| match limit {
        Limit::Time => "time",
        Limit::Nodes => "nodes",
        Limit::Gap => "gap",
        Limit::Accuracy => "accuracy",
        Limit::Choice => "choice",
    });
    let cuts = CutFamily::ALL
        .into_iter()
        .zip(counts.cuts)
        .filter(|found| found.1 > 0)
        .map(|(family, count)| (family.names().0.to_owned(), count));
    report.search = Some(SearchReport {
        gap,
        stopped_by: stopped_by.map(str::to_owned),
        seconds: outcome.record.log.last().map_or(0.0, |last| last.seconds),
        textbook: settings.is_some_and(|settings| !settings.propagation),
        open: counts.open,
        restarts: counts.restarts,
        cuts: cuts.collect(),
        log: outcome.record.log.iter().filter(|_| job.options.is_on("log")).cloned().collect(),
    });
    report.warnings.extend((limit == Some(Limit::Accuracy)).then(|| LOST_ACCURACY.to_owned()));
    if settings.is_some_and(|settings| !settings.start.is_empty()) && !counts.used_start {
        report
            .warnings
            .push("the starting solution breaks a constraint or could not be completed, so it was not used".to_owned());
    }
    report
}

/// The relaxation's own conflict or ray, if it has one, explains the integer model too.
fn explain_by_relaxation(report: &mut SolveReport, model: &Model, job: &Job) {
    if !matches!(report.status, Status::Infeasible | Status::Unbounded) {
        return;
    }
    let relaxed = linear::solve(model, &plan::linear(&model.program, &job.options, false), job).0;
    if relaxed.status == report.status && (relaxed.ray.is_none() || model.logic.is_empty()) {
        (report.conflict, report.ray) = (relaxed.conflict, relaxed.ray);
        if report.proof.is_none() && report.status == Status::Infeasible {
            report.proof = relaxed.proof;
        }
    }
}

fn drawn(solved: SolveReport, record: Record, conflicts: Vec<[(usize, bool); 2]>) -> Report {
    Report {
        answer: Answer::Solve(solved.into()),
        drawings: Drawings { record: Some(record), conflicts, ..Drawings::default() },
    }
}
