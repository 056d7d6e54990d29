//! The `curve` and `tornado` analyses.

use super::tracer::Tracer;
use super::{MOST_VARIABLES, UNCONFIRMED};
use crate::engine::report::{Answer, CurveReport, Piece, Status, Swing, TornadoReport};
use crate::engine::robust::{Subject, caveats};
use crate::engine::{Error, Job, Report};
use crate::model::number::trimmed;
use crate::model::{Effect, Interval, Model, Span, Target, Term, TermKind, Units};
use crate::notation::{self, did_you_mean};

pub fn curve(model: &Model, job: &Job) -> Result<Report, Error> {
    let name = job
        .options
        .text("term")
        .ok_or_else(|| Error::new("a curve needs a term; give `--term` a parameter, `rhs(row)` or `cost(variable)`"))?;
    let term = find_term(model, name, job)?;
    let mut tracer = Tracer::new(model, &term, &Units::of(&model.program), job.budget);
    let mut range = tracer.window();
    for (end, option) in [(&mut range.low, "from"), (&mut range.high, "to")] {
        *end = Some(job.options.number(option) - term.nominal).filter(|given| !given.is_nan()).unwrap_or(*end);
    }
    if range.width() <= 0.0 {
        return Err(Error::new("the curve's range is empty; give both `--from` and a larger `--to`"));
    }

    let mut traced: Vec<usize> = (0..model.variables.len().min(MOST_VARIABLES)).collect();
    if let Some(wanted) = job.options.text("variable") {
        let names = || model.variables.iter().map(|variable| variable.name.as_str());
        let unknown = || {
            Error::new(format!("no variable `{wanted}`; {}", did_you_mean(wanted, names(), "name one of the model's")))
        };
        traced.extend(
            Some(names().position(|name| name == wanted).ok_or_else(unknown)?)
                .filter(|&column| column >= MOST_VARIABLES),
        );
    }

    let pieces = tracer.pieces(range, &traced);
    let mut warnings = caveats(model, job);
    warnings.extend(tracer.has_doubt.then(|| UNCONFIRMED.to_owned()));
    let report =
        CurveReport { term: term.name(), nominal: term.nominal, exact: !term.moves_matrix(), pieces, warnings };
    Ok(Answer::Curve(report).into())
}

pub fn tornado(model: &Model, job: &Job) -> Result<Report, Error> {
    let subject = Subject::new(model, job.options.number("scale"), job)?;
    let units = Units::of(&model.program);
    let mut report = TornadoReport { terms: Default::default(), warnings: caveats(model, job) };
    for (index, term) in model.uncertainty.terms.iter().enumerate() {
        let range = subject.domain.reach(index).scaled(subject.units[index]);
        let mut tracer = Tracer::new(model, term, &units, job.budget);
        let pieces = tracer.pieces(range, &[]);
        if pieces.iter().any(|piece| piece.status == Status::Limit) {
            let name = term.name();
            report.warnings.push(match tracer.has_doubt {
                true => format!(
                    "unconfirmed: round-off kept the curve of `{name}` from passing its check, so it is left out"
                ),
                false => format!("`{name}` could not be traced within the limits, and is left out"),
            });
            if job.budget.is_spent() {
                break;
            }
            continue;
        }

        let values = Interval::around(pieces.iter().flat_map(extreme_values).map(trimmed));
        let swing = Swing {
            range: tracer.values_on(range, range),
            objective: Some(values).filter(|values| values.width() >= 0.0),
            breaks: pieces.iter().any(|piece| piece.status != Status::Optimal),
        };
        report.terms.insert(term.name(), swing);
        job.progress(|| Answer::Tornado(report.clone()).into());
    }
    Ok(Answer::Tornado(report).into())
}

/// The objective at a piece's ends, and where it turns.
fn extreme_values(piece: &Piece) -> Vec<f64> {
    let Some([start, middle, end]) = piece.objective else { return Vec::new() };
    let turning =
        Some(0.5 + (end - start) / (8.0 * middle - 4.0 * (start + end))).filter(|share| (0.0..1.0).contains(share));
    [start, end]
        .into_iter()
        .chain(turning.and_then(|share| piece.value(None, piece.range.low + share * piece.range.width())))
        .collect()
}

/// Any cost, right-hand side or parameter, whether or not it is in the `uncertain` section.
fn find_term(model: &Model, name: &str, job: &Job) -> Result<Term, Error> {
    let (kind, owner) = TermKind::split(name);
    let (noun, names): (_, Vec<&str>) = match kind {
        TermKind::Parameter => {
            ("parameter", model.parameters.iter().map(|parameter| parameter.name.as_str()).collect())
        }
        TermKind::Rhs => ("row", model.rows.iter().map(|row| row.name.as_str()).collect()),
        TermKind::Cost => ("variable", model.variables.iter().map(|variable| variable.name.as_str()).collect()),
    };
    let unknown = || {
        Error::new(format!(
            "no {noun} `{owner}`; {}",
            did_you_mean(owner, names.iter().copied(), "a term is a parameter, `rhs(row)` or `cost(variable)`")
        ))
    };
    let index = names.iter().position(|&name| name == owner).ok_or_else(unknown)?;
    let (nominal, targets) = match kind {
        TermKind::Parameter => {
            let mut term = notation::parameter_term(job.text, owner, job.context())
                .map_err(|error| Error::at(job.text, vec![error]))?
                .ok_or_else(unknown)?;
            // A row that is switched off stays so.
            term.effects
                .retain(|effect| effect.target.row().is_none_or(|row| model.program.limits[row] != Interval::FREE));
            return Ok(term);
        }
        TermKind::Cost => (model.program.costs[index], vec![Target::Cost(index)]),
        TermKind::Rhs => (model.program.rhs(index), model.program.rhs_targets(index)),
    };
    let effects = targets.into_iter().map(|target| Effect { target, rate: 1.0 }).collect();
    Ok(Term { kind, owner: owner.to_owned(), nominal, span: Span::default(), effects })
}
