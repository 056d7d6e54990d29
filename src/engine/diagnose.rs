//! The `diagnose` and `race` analyses.

use super::report::{
    Answer, DiagnoseReport, Drawings, Entrant, Finding, Named, RaceReport, Remedy, Size, Sparsity, Spread,
};
use super::{Error, Job, Report, plan, solve};
use crate::analysis::diagnosis::{self, Cure, Evidence, RowEdit};
use crate::formats::Format;
use crate::lp::{self, Algorithm, Plan, Pricing, Settings};
use crate::model::number::trimmed;
use crate::model::{Interval, LinearProgram, Model, Target};
use crate::notation::{self, print::print};
use std::collections::HashMap;

/// A finding names at most this many rows and variables.
const MOST_NAMED: usize = 100;
/// A remedy carries a text of at most this many bytes.
const LONGEST_TEXT: usize = 2 << 20;
const SPARSITY_CELLS: usize = 160;

pub(super) fn run(model: &Model, job: &Job) -> Result<Report, Error> {
    let program = &model.program;
    let plan = plan::linear(program, &job.options, true);
    let described = |found: Vec<diagnosis::Finding>| found.into_iter().map(|found| finding(found, model, job));

    // What needs no run comes before it, since the run may use up the time.
    let of_digits: Vec<Finding> = described(diagnosis::of_digits(model, &plan)).collect();
    let fill = lp::interior::fill(program, &plan);

    let start = job.budget.now();
    let (mut solved, mut run) = solve::linear::solve(model, &plan, job);
    let mut seconds = job.budget.now() - start;
    let log = std::mem::take(&mut solved.log);
    let has_basis = run.interior.is_none() && program.row_count() > 0;
    let [condition, scaled_condition] = [false, true]
        .map(|scaled| (has_basis && !job.budget.with_grace().is_spent()).then(|| run.simplex.condition(scaled)));
    let scaled_condition = scaled_condition.map(|found| found.0);

    let searched = model.is_discrete().then(|| solve::integer::search(model, job, &mut |_| {})).transpose()?;
    if let Some((outcome, settings)) = &searched {
        solved = solve::integer::describe(model, outcome, Some(settings), job);
        seconds = solved.search.as_ref().map_or(seconds, |search| search.seconds);
    }

    let search = searched.as_ref().map(|found| &found.0);
    let evidence = Evidence { model, plan: &plan, trace: &run.trace, condition, scaled_condition, fill, search };
    let report = DiagnoseReport {
        status: solved.status,
        objective: solved.objective,
        seconds,
        iterations: solved.iterations,
        nodes: solved.nodes,
        bound: solved.bound,
        findings: of_digits.into_iter().chain(described(diagnosis::findings(&evidence))).collect(),
        size: Size { rows: program.row_count(), columns: program.column_count(), nonzeros: program.rows.nonzeros() },
        presolved: run.reduced.map(|[rows, columns, nonzeros]| Size { rows, columns, nonzeros }),
        magnitudes: spread(program),
        condition: condition.map(|found| found.0),
        scaled_condition,
        dense_columns: fill.map_or(0, |fill| fill.dense_columns),
        normal_nonzeros: fill.map(|fill| fill.matrix),
        cholesky_nonzeros: fill.map(|fill| fill.factor),
        counts: run.trace.counts,
        log,
        warnings: solved.warnings,
    };
    Ok(Report {
        answer: Answer::Diagnose(report.into()),
        drawings: Drawings { sparsity: Some(sparsity(program)), ..Drawings::default() },
    })
}

fn named(options: &[(&str, &str)]) -> Named<String> {
    options.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect()
}

fn finding(found: diagnosis::Finding, model: &Model, job: &Job) -> Finding {
    let remedy = |(label, cure): (String, Cure)| match cure {
        Cure::Options(options) if options.iter().all(|&(name, value)| job.options.text(name) == Some(value)) => None,
        Cure::Options(options) => Some(Remedy { label, options: named(&options), text: None }),
        _ if job.text.len() > LONGEST_TEXT || job.budget.with_grace().is_spent() => None,
        _ => edited(&cure, model, job).map(|text| Remedy {
            label,
            options: named(&[("format", "auto")]),
            text: Some(text),
        }),
    };
    Finding {
        code: found.code.to_owned(),
        message: found.message,
        advice: found.advice.to_owned(),
        rows: found.rows.iter().take(MOST_NAMED).map(|&row| model.rows[row].name.clone()).collect(),
        variables: found
            .variables
            .iter()
            .take(MOST_NAMED)
            .map(|&column| model.variables[column].name.clone())
            .collect(),
        remedies: found.remedies.into_iter().filter_map(remedy).collect(),
    }
}

/// The model's text after `cure`. A text in the notation keeps its comments and layout; any other is converted.
fn edited(cure: &Cure, model: &Model, job: &Job) -> Option<String> {
    if model.is_expanded {
        return None;
    }
    let text = if job.format == Format::Lw { job.text.to_owned() } else { print(model).0 };
    let model = notation::read(&text).model;
    let new = match cure {
        Cure::Options(_) => return None,
        Cure::Numbers(numbers) => notation::edit::with_numbers(&text, numbers),
        Cure::Rows(edits) => {
            let mut changed = model.clone();
            let edit_of: HashMap<usize, &RowEdit> = edits.iter().map(|edit| (edit.row, edit)).collect();
            let entries = |(row, old): (usize, crate::linalg::Line)| {
                let new = edit_of.get(&row).map(|edit| (edit.column, edit.entry));
                old.iter().filter(|entry| new.is_none_or(|new| new.0 != entry.0)).chain(new).collect::<Vec<_>>()
            };
            changed.program.rows = model.program.rows.lines().enumerate().map(entries).collect();
            for edit in edits {
                changed.program.limits[edit.row] = edit.limits;
                edit.when.inspect(|&when| changed.add_indicator(edit.row, edit.column, when));
            }
            notation::print::with_rows(&text, &changed, edits.iter().map(|edit| edit.row))
        }
        Cure::Zeros(columns) => {
            let (at, names) = (
                model.rows.last()?.span.end,
                columns.iter().map(|&column| notation::quote_name(&model.variables[column].name)),
            );
            let at = text[at..].find('\n').map_or(text.len(), |offset| at + offset);
            format!("{}\n  {} <= 0{}", &text[..at], names.collect::<Vec<_>>().join(", "), &text[at..])
        }
    };
    (new != text && !notation::read(&new).has_errors()).then_some(new)
}

fn spread(program: &LinearProgram) -> Spread {
    let mut spread = Spread::default();
    for (target, value) in program.numbers() {
        let range = match target {
            Target::Entry { .. } => &mut spread.matrix,
            Target::Cost(_) | Target::Offset => &mut spread.costs,
            Target::Limit(..) => &mut spread.limits,
            Target::Bound(..) => &mut spread.bounds,
        };
        *range = Some(Interval::around(range.iter().flat_map(|range| [range.low, range.high]).chain([value.abs()])));
    }
    spread
}

pub(super) fn sparsity(program: &LinearProgram) -> Sparsity {
    let (height, width) = (program.row_count(), program.column_count());
    let (rows, columns) = (height.min(SPARSITY_CELLS), width.min(2 * SPARSITY_CELLS));
    let share = |index: usize, cells: usize, count: usize| (index as u64 * cells as u64 / count as u64) as usize;
    let mut cells = vec![None; rows * columns];
    for (row, entries) in program.rows.lines().enumerate() {
        for (column, entry) in entries.iter() {
            let cell: &mut Option<i8> = &mut cells[share(row, rows, height) * columns + share(column, columns, width)];
            *cell = cell
                .iter()
                .copied()
                .chain([entry.abs().log10().clamp(-99.0, 99.0) as i8])
                .max_by_key(|power| power.abs());
        }
    }
    Sparsity { rows, columns, cells }
}

/// Each entrant gets an equal share of the time that is left.
pub(super) fn race(model: &Model, job: &Job) -> Report {
    let entrants = [
        ("Dual simplex", Algorithm::Dual, None),
        ("Primal simplex", Algorithm::Primal, None),
        ("Barrier", Algorithm::Barrier, None),
        ("Dual simplex, Devex", Algorithm::Dual, Some(("devex", Pricing::Devex))),
        ("Primal simplex, steepest edge", Algorithm::Primal, Some(("steepest", Pricing::Steepest))),
        ("Primal simplex, partial", Algorithm::Primal, Some(("partial", Pricing::Partial))),
        ("Sifting", Algorithm::Sifting, None),
        ("Affine scaling", Algorithm::Affine, None),
    ];
    let base = plan::linear(&model.program, &job.options, false);
    let mut report = RaceReport { entrants: Vec::new(), warnings: job.warnings.clone() };
    report.warnings.extend(model.is_discrete().then(|| "the race is on the linear relaxation".to_owned()));
    for (place, (label, algorithm, pricing)) in entrants.into_iter().enumerate() {
        let plan = Plan {
            settings: Settings { algorithm, pricing: pricing.map(|pricing| pricing.1), ..base.settings },
            ..base
        };
        let start = job.budget.now();
        let run = lp::solve(&model.program, &plan, job.budget.share(1.0 / (entrants.len() - place) as f64));
        let name = plan::ALGORITHMS.iter().find(|entry| entry.1 == algorithm).map_or("", |entry| entry.0);
        let objective = || {
            trimmed(
                run.interior
                    .as_ref()
                    .map_or_else(|| run.simplex.net_objective(), |point| model.program.objective(&point.0)),
            )
        };
        report.entrants.push(Entrant {
            label: label.to_owned(),
            options: named(&[("algorithm", name), ("pricing", pricing.map_or("auto", |pricing| pricing.0))]),
            status: run.status.into(),
            objective: (run.status == lp::Status::Optimal).then(objective),
            iterations: run.trace.iterations(),
            seconds: job.budget.now() - start,
        });
        job.progress(|| Answer::Race(report.clone()).into());
    }
    Answer::Race(report).into()
}
