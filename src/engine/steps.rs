//! The `steps` analysis.

use super::report::{Answer, Named, Objection, StepsReport};
use super::{Error, Job, Report};
use crate::analysis::central_path::central_path;
use crate::analysis::tableau::{self, Ending, Move, Rule, Start};
use crate::lp::{self, Algorithm, Plan, Settings, Trace};
use crate::model::number::counted;
use crate::model::{Model, Units};
use std::collections::BTreeMap;

/// Rows, and variables. A larger tableau fits no screen.
const LARGEST: usize = 30;
/// The relative gap at which a drawn path ends. Later iterates would fall on one pixel.
const PATH_GAP: f64 = 1e-6;

pub(super) fn refuse_if_large(model: &Model, what: &str, largest: usize) -> Result<(), Error> {
    let (rows, variables) = (model.rows.len(), model.variables.len());
    if rows.max(variables) <= largest {
        return Ok(());
    }
    let size = format!("{} and {}", counted(rows, "row"), counted(variables, "variable"));
    Err(Error::new(format!(
        "{what} for models of up to {largest} rows and {largest} variables, and this one has {size}"
    )))
}

pub(super) fn relaxation_notes(model: &Model, job: &Job) -> Vec<String> {
    let note = model.is_discrete().then(|| "this is about the linear relaxation".to_owned());
    job.warnings.iter().cloned().chain(note).collect()
}

fn moves(script: &str) -> Result<BTreeMap<usize, Move<'_>>, Error> {
    let one = |written| {
        let (step, wish) = str::split_once(written, ':')?;
        let wish = match wish.split_once(" for ") {
            Some((entering, leaving)) => Move::Pivot { entering: entering.trim(), leaving: leaving.trim() },
            None => Move::Cut(wish.trim().strip_prefix("cut ")?.trim()),
        };
        Some((step.trim().parse().ok()?, wish))
    };
    let complaint = |written: &str| {
        Error::new(format!("option `moves` cannot have `{}`; write `0: x for s1` or `3: cut x`", written.trim()))
    };
    script
        .split(';')
        .filter(|written| !written.trim().is_empty())
        .map(|written| one(written).ok_or_else(|| complaint(written)))
        .collect()
}

fn paths(model: &Model, job: &Job) -> Named<Vec<Vec<f64>>> {
    let units = Units::of(&model.program);
    let program = units.applied(&model.program);
    let iterates = |algorithm: Algorithm| {
        let plan = Plan {
            settings: Settings { algorithm, ..Settings::default() },
            barrier_tolerance: PATH_GAP,
            ..Plan::default()
        };
        let mut points = Vec::new();
        let end = lp::interior::follow(&program, &plan, job.budget, &mut Trace::default(), Some(&mut points));
        end.map(|_| points.iter().map(|point| units.true_values(point)).collect()).unwrap_or_default()
    };
    let all = [
        ("barrier", iterates(Algorithm::Barrier)),
        ("affine", iterates(Algorithm::Affine)),
        ("central", central_path(&model.program, job.budget)),
    ];
    all.into_iter().filter(|path| !path.1.is_empty()).map(|(name, path)| (name.to_owned(), path)).collect()
}

pub(super) fn run(model: &Model, job: &Job) -> Result<Report, Error> {
    refuse_if_large(model, "steps are shown", LARGEST)?;
    let options = &job.options;
    let rules = [("bland", Rule::Bland), ("steepest", Rule::Steepest), ("greatest", Rule::Greatest)];
    let start =
        options.choice("simplex", &[("big-m", Start::BigM), ("dual", Start::ChangedCosts)]).unwrap_or(Start::TwoPhase);
    let moves = moves(options.text("moves").unwrap_or(""))?;
    let walk = tableau::walk(model, start, options.choice("rule", &rules).unwrap_or(Rule::Dantzig), &moves, job.budget);
    let status = match walk.ending {
        Ending::Optimal => "optimal",
        Ending::Infeasible => "infeasible",
        Ending::Unbounded => "unbounded",
        Ending::Cycling => "cycling",
        Ending::Limit => "limit",
    };
    let report = StepsReport {
        status: status.to_owned(),
        objective: walk.objective.map(|value| value.to_string()),
        standard_form: walk.standard_form,
        steps: walk.tableaux,
        objection: walk.objection.map(|(step, reason)| Objection { step, reason }),
        paths: if model.variables.len() <= 3 && walk.ending != Ending::Unbounded {
            paths(model, job)
        } else {
            Named::default()
        },
        dictionary: options.is_on("dictionary"),
        warnings: relaxation_notes(model, job),
    };
    Ok(Answer::Steps(Box::new(report)).into())
}
