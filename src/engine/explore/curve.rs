//! The `curve` and `tornado` analyses.

use super::{MOST_VARIABLES, status_of};
use crate::analysis::parametric::curve::{self, State};
use crate::analysis::parametric::{Family, Probe};
use crate::engine::report::{Answer, CurveReport, Piece, Status, Swing, TornadoReport};
use crate::engine::robust::{Subject, caveats};
use crate::engine::solve::tidy_range;
use crate::engine::{Error, Job, Report};
use crate::lp::{self, Simplex};
use crate::model::number::tidy;
use crate::model::{Effect, Interval, Model, Span, Target, Term, TermKind, Uncertainty};
use crate::notation::{self, did_you_mean};

/// Points on the curve of a term in the matrix.
const SAMPLES: u32 = 120;

pub fn curve(model: &Model, job: &Job) -> Result<Report, Error> {
    let name = job
        .options
        .text("term")
        .ok_or_else(|| Error::new("a curve needs a term; give `--term` a parameter, `rhs(row)` or `cost(variable)`"))?;
    let term = find_term(model, name, job)?;
    let mut tracer = Tracer::new(model, &term, job);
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
    Ok(Answer::Curve(CurveReport {
        term: term.name(),
        nominal: term.nominal,
        exact: !term.moves_matrix(),
        pieces,
        warnings: caveats(model, job),
    })
    .into())
}

pub fn tornado(model: &Model, job: &Job) -> Result<Report, Error> {
    let subject = Subject::new(model, job.options.number("scale"), job)?;
    let mut report = TornadoReport { terms: Default::default(), warnings: caveats(model, job) };
    for (index, term) in model.uncertainty.terms.iter().enumerate() {
        let range = subject.domain.reach(index).scaled(subject.units[index]);
        let pieces = Tracer::new(model, term, job).pieces(range, &[]);
        if pieces.iter().any(|piece| piece.status == Status::Limit) {
            report.warnings.push(format!("`{}` could not be traced within the limits, and is left out", term.name()));
            if job.budget.is_spent() {
                break;
            }
            continue;
        }
        let objective = Some(Interval::around(pieces.iter().flat_map(extreme_values)))
            .filter(|values| values.width() >= 0.0)
            .map(tidy_range);
        let breaks = pieces.iter().any(|piece| piece.status != Status::Optimal);
        report.terms.insert(term.name(), Swing { range: tidy_range(range.shifted(term.nominal)), objective, breaks });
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

/// Follows the optimum along one term. Ranges that it is given are changes from the nominal value.
struct Tracer<'a> {
    model: &'a Model,
    term: &'a Term,
    job: &'a Job<'a>,
    probe: Probe,
}

impl<'a> Tracer<'a> {
    fn new(model: &'a Model, term: &'a Term, job: &'a Job<'a>) -> Self {
        Self { model, term, job, probe: Probe::new(Family::new(&model.program, std::slice::from_ref(term), &[1.0])) }
    }

    /// A range that shows the nearest few breakpoints on each side.
    fn window(&mut self) -> Interval {
        const BREAKPOINTS: usize = 3;
        let size = if self.term.nominal == 0.0 { 1.0 } else { self.term.nominal.abs() };
        let [low, high] = [-1.0, 1.0].map(|direction: f64| {
            let mut reached = 0.0_f64;
            for _ in (0..BREAKPOINTS).filter(|_| !self.term.moves_matrix()) {
                let (_, sides) = State::around(&mut self.probe, &[reached + direction * 1e-5 * size], self.job.budget);
                let next = direction * curve::along_axis(&sides, 0).scaled(direction).high;
                if !next.is_finite() || (reached != 0.0 && next.abs() > 6.0 * size.max(reached.abs())) {
                    break;
                }
                reached = next;
            }
            reached
        });
        let reach = (0.25 * (high - low)).max(0.25 * size);
        Interval::new(low.min(-reach), high.max(reach)).padded(0.2)
    }

    fn pieces(&mut self, range: Interval, traced: &[usize]) -> Vec<Piece> {
        if self.term.moves_matrix() {
            return self.sampled(range, traced);
        }
        let sign = self.model.program.sense.sign();
        let traces = curve::trace(&mut self.probe, range, self.job.budget);
        let describe = |(range, state): (Interval, State)| {
            let mut piece = self.blank(range, status_of(&state));
            if let State::Optimal(region) = state {
                piece.objective =
                    Some([range.low, range.middle(), range.high].map(|at| tidy(sign * region.value.at(&[at]))));
                let ends = |column: usize| {
                    [range.low, range.high].map(|at| tidy(region.origin[column] + at * region.motions[0][column]))
                };
                piece.variables =
                    traced.iter().map(|&column| (self.model.variables[column].name.clone(), ends(column))).collect();
            }
            piece
        };
        traces.into_iter().map(describe).collect()
    }

    fn blank(&self, range: Interval, status: Status) -> Piece {
        Piece {
            range: tidy_range(range.shifted(self.term.nominal)),
            status,
            objective: None,
            variables: Default::default(),
        }
    }

    fn sampled(&self, range: Interval, traced: &[usize]) -> Vec<Piece> {
        let alone = Uncertainty { terms: vec![self.term.clone()], ..Uncertainty::default() };
        let solve = |step: u32| {
            let at = range.low + range.width() * f64::from(step) / f64::from(SAMPLES);
            let mut simplex = Simplex::new(alone.apply(&self.model.program, &[at]), lp::Settings::default());
            let status = if self.job.budget.is_spent() { Status::Limit } else { simplex.solve(self.job.budget).into() };
            (at, status, (status == Status::Optimal).then(|| (simplex.objective(), simplex.values())))
        };
        let samples: Vec<_> = (0..=SAMPLES).map(solve).collect();
        let mut pieces: Vec<Piece> = Vec::new();
        for (from, to) in samples.iter().zip(&samples[1..]) {
            let mut piece =
                self.blank(Interval::new(from.0, to.0), if from.1 == Status::Optimal { to.1 } else { from.1 });
            if let (Some((start, first)), Some((end, last))) = (&from.2, &to.2) {
                piece.objective = Some([*start, 0.5 * (start + end), *end].map(tidy));
                piece.variables = traced
                    .iter()
                    .map(|&column| (self.model.variables[column].name.clone(), [first[column], last[column]].map(tidy)))
                    .collect();
            }
            match pieces.last_mut().filter(|last| last.status == piece.status && piece.objective.is_none()) {
                Some(last) => last.range.high = piece.range.high,
                None => pieces.push(piece),
            }
        }
        pieces
    }
}
