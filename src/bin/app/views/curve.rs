//! What if: the optimal value, or a variable, as one number in the model moves.

use super::Props;
use crate::controls::{activity, brief, notes, row, select, show, table};
use crate::plot::{Frame, Labels, Size, circle, hatching, line, use_size};
use crate::run::use_run;
use leeway::Analysis;
use leeway::internal::engine::page::Outline;
use leeway::internal::engine::prose;
use leeway::internal::engine::report::{Answer, CurveReport, Piece, Status};
use leeway::internal::geometry::Point;
use leeway::internal::model::{Interval, TermKind};
use yew::prelude::*;

const OBJECTIVE: &str = "the optimal value";
/// The menus list this many names of each kind. Any other is reached from its row in Solution.
const MOST_CHOICES: usize = 300;

fn terms(outline: &Outline) -> impl Iterator<Item = (usize, String)> {
    let parameters = outline.parameters.iter().map(|parameter| parameter.name.clone());
    let rows = outline.rows.iter().map(|row| TermKind::Rhs.spell(&row.name));
    let costs = outline.variables.iter().map(|variable| TermKind::Cost.spell(&variable.name));
    parameters.enumerate().chain(rows.enumerate()).chain(costs.enumerate())
}

#[component]
pub fn CurveView(Props { desk, shown }: &Props) -> Html {
    let outline = shown.outline();
    let term = terms(outline)
        .find(|term| Some(term.1.as_str()) == desk.view("term"))
        .or(terms(outline).next())
        .unwrap_or_default()
        .1;
    let variable = desk.view("output").filter(|name| outline.variables.iter().any(|variable| variable.name == *name));
    let request = desk.request(Analysis::Curve).option("term", &term);
    let run = use_run(
        desk.text(),
        Some(variable.into_iter().fold(request, |request, name| request.option("variable", name))),
    );
    let (node, size) = use_size();

    let term_choices =
        terms(outline).filter(|(index, name)| *index < MOST_CHOICES || *name == term).map(|term| term.1).collect();
    let outputs = [OBJECTIVE]
        .into_iter()
        .chain(outline.variables.iter().take(MOST_CHOICES).map(|variable| variable.name.as_str()));
    let report = if let Some(Answer::Curve(report)) = run.answer() { Some(report) } else { None };
    html! {
        <>
            <div class="controls">
                { select("Show", outputs.map(str::to_owned).collect(), variable.unwrap_or(OBJECTIVE), desk.on(|desk, name| desk.set_view("output", Some(name)))) }
                { select("against", term_choices, &term, desk.on(|desk, name| desk.set_view("term", Some(name)))) }
                if run.errors().is_empty() || shown.source.text == desk.text() { { activity(&run) } }
            </div>
            <div class={classes!("canvas", run.freshness())} ref={node}>
                if let (Some(report), Some(size)) = (report, size) {
                    <svg role="img" aria-label={caption(report, variable)}>{ chart(report, variable, size) }</svg>
                    { crate::plot::saving() }
                }
            </div>
            if let Some(report) = report {
                <p class="caption">{ caption(report, variable) }</p>
                { notes(&report.warnings) }
                if report.exact { <details><summary>{ "The pieces as a table" }</summary>{ pieces_table(report, variable) }</details> }
            }
        </>
    }
}

pub fn status_word(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Infeasible => "infeasible",
        Status::Unbounded => "unbounded",
        Status::Limit => "not reached",
    }
}

/// The values at the start, the middle and the end.
fn values(piece: &Piece, variable: Option<&str>) -> Option<[f64; 3]> {
    let at = |at: f64| piece.value(variable, at);
    Some([at(piece.range.low)?, at(piece.range.middle())?, at(piece.range.high)?])
}

/// The change per unit, if the piece is straight.
fn slope(piece: &Piece, variable: Option<&str>) -> Option<f64> {
    let [start, middle, end] = values(piece, variable)?;
    let straight = (start + end - 2.0 * middle).abs() <= 1e-9 * (start.abs() + end.abs()) && piece.range.width() > 0.0;
    straight.then(|| if (end - start).abs() <= 1e-11 * end.abs() { 0.0 } else { (end - start) / piece.range.width() })
}

fn caption(report: &CurveReport, variable: Option<&str>) -> String {
    let (term, subject) = (&report.term, variable.unwrap_or(OBJECTIVE));
    if !report.exact {
        return format!("{term} moves a coefficient of a row, so this curve is sampled and may miss a sudden jump.");
    }
    let holding = |piece: &&Piece| piece.range.excess(report.nominal) <= 1e-9 * report.nominal.abs();
    let Some((place, piece)) =
        report.pieces.iter().enumerate().rfind(|(_, piece)| holding(piece) && piece.status == Status::Optimal)
    else {
        let solvable = Interval::around(
            report
                .pieces
                .iter()
                .filter(|piece| piece.status == Status::Optimal)
                .flat_map(|piece| [piece.range.low, piece.range.high]),
        );
        let elsewhere = if solvable.width() >= 0.0 {
            format!("it has one from {} on", show(solvable.nearest(report.nominal)))
        } else {
            "no value in view mends that".to_owned()
        };
        return format!("With {term} at {} the model has no optimum; {elsewhere}.", show(report.nominal));
    };
    let effect = match slope(piece, variable) {
        Some(0.0) => format!("{subject} does not change"),
        Some(slope) => format!(
            "each unit more {} {subject} by {}",
            if slope > 0.0 { "raises" } else { "lowers" },
            show(slope.abs())
        ),
        None => format!("{subject} follows a parabola"),
    };
    // An end at the edge of the chart is no breakpoint.
    let reach = match (place == 0, place + 1 == report.pieces.len()) {
        (true, true) => "anywhere in view".to_owned(),
        (true, false) => format!("in view and at most {}", show(piece.range.high)),
        (false, true) => format!("in view and at least {}", show(piece.range.low)),
        (false, false) => prose::range(piece.range),
    };
    format!("While {term} is {reach}, {effect}. At each dot another solution takes over.")
}

fn chart(report: &CurveReport, variable: Option<&str>, size: Size) -> Html {
    let path = |piece: &Piece| -> Vec<Point> {
        let steps = if slope(piece, variable).is_some() { 1 } else { 24 };
        let places = (0..=steps).map(|step| piece.range.low + piece.range.width() * f64::from(step) / f64::from(steps));
        places.filter_map(|at| Some([at, piece.value(variable, at)?])).collect()
    };
    let paths: Vec<Vec<Point>> = report.pieces.iter().map(path).collect();
    let across = Interval::around(report.pieces.iter().flat_map(|piece| [piece.range.low, piece.range.high]));
    let frame = Frame::new(size, [across, Interval::around(paths.iter().flatten().map(|point| point[1])).padded(0.14)]);
    let (mut labels, em, up) = (Labels::new(&frame), size.em, frame.data[1]);
    for step in paths.iter().flat_map(|path| path.windows(2)) {
        labels.prefer_off([frame.pixel(step[0]), frame.pixel(step[1])]);
    }
    labels.prefer_off([up.low, up.high].map(|end| frame.pixel([report.nominal, end])));

    let holding =
        report.pieces.iter().filter(|piece| piece.range.excess(report.nominal) <= 1e-9 * report.nominal.abs());
    let nominal = holding.filter_map(|piece| piece.value(variable, report.nominal)).next().map(|value| {
        let pixel = frame.pixel([report.nominal, value]);
        labels.near("optimal", &format!("now: {} → {}", brief(report.nominal), brief(value)), pixel, [-1.0, -1.0]);
        circle("optimum", pixel, 0.42 * em)
    });
    let mut breakpoints: Vec<Point> = paths
        .iter()
        .filter(|_| report.exact)
        .flat_map(|path| path.first().into_iter().chain(path.last()))
        .copied()
        .collect();
    breakpoints.retain(|point| {
        point[0] > across.low + 1e-9 * across.width() && point[0] < across.high - 1e-9 * across.width()
    });
    breakpoints
        .dedup_by(|a, b| (a[0] - b[0]).abs() <= 1e-9 * across.width() && (a[1] - b[1]).abs() <= 1e-7 * up.width());
    let dots = breakpoints.into_iter().map(|point| {
        labels.near("corner", &format!("{} → {}", brief(point[0]), brief(point[1])), frame.pixel(point), [1.0, 1.0]);
        circle("vertex", frame.pixel(point), 0.26 * em)
    });
    let dots: Html = dots.collect();
    let broken =
        report.pieces.iter().filter(|piece| piece.status != Status::Optimal).map(|Piece { range, status, .. }| {
            labels.near("", status_word(*status), frame.pixel([range.middle(), up.middle()]), [0.0, -1.0]);
            frame.polygon(
                "broken",
                &[[range.low, up.low], [range.high, up.low], [range.high, up.high], [range.low, up.high]],
            )
        });
    let broken: Html = broken.collect();
    html! {
        <>
            { hatching() }
            { frame.axes([&report.term, variable.unwrap_or("optimal value")]) }
            { broken }
            { line("level", [up.low, up.high].map(|end| frame.pixel([report.nominal, end]))) }
            { for paths.into_iter().map(|path| frame.polyline("curve", path)) }
            { dots }{ for nominal }{ labels.finish() }
        </>
    }
}

fn pieces_table(report: &CurveReport, variable: Option<&str>) -> Html {
    let rows = report.pieces.iter().map(|piece| {
        let range = format!("{} to {}", show(piece.range.low), show(piece.range.high));
        row(
            &range,
            match values(piece, variable) {
                Some([start, _, end]) => [
                    format!("{} to {}", show(start), show(end)),
                    slope(piece, variable).map_or("varies".to_owned(), show),
                ],
                None => [status_word(piece.status).to_owned(), String::new()],
            },
        )
    });
    table("Pieces", &[&report.term, variable.unwrap_or("Optimal value"), "Per unit"], rows)
}
