//! Best, nominal and worst on one bar, and the data behind each.

use super::PartProps;
use crate::controls::{button, row, show, table};
use crate::picture::{Overlay, Picture};
use crate::plot::{Labels, Size, circle, extreme_mark, line, use_size};
use crate::run::Shown;
use leeway::internal::engine::report::{Answer, ExtremeReport, Named, RobustReport};
use leeway::internal::model::Interval;
use yew::prelude::*;

/// Tables of data show this many rows.
const MOST_ROWS: usize = 200;

pub fn sides(report: &RobustReport) -> impl Iterator<Item = (&'static str, &ExtremeReport)> + Clone {
    [("worst", &report.worst), ("best", &report.best)]
        .into_iter()
        .filter_map(|(side, extreme)| Some((side, extreme.as_ref()?)))
}

pub fn range(props: &PartProps, solved: &Shown) -> Html {
    let Some(report) = props.report() else { return Html::default() };
    let mut witnesses: Vec<(&str, &Named<f64>)> = sides(report).map(|(side, extreme)| (side, &extreme.point)).collect();
    witnesses.extend(
        [("infeasible", &report.infeasible_point), ("unbounded", &report.unbounded_point)]
            .into_iter()
            .filter_map(|(name, point)| Some((name, point.as_ref()?))),
    );
    let header: Vec<&str> = ["Data", "nominal"].into_iter().chain(witnesses.iter().map(|witness| witness.0)).collect();
    let data = report.terms.iter().take(MOST_ROWS).map(|(name, term)| {
        row(name, [show(term.nominal)].into_iter().chain(witnesses.iter().map(|witness| show(witness.1[name]))))
    });
    let buttons = witnesses
        .iter()
        .map(|(name, point)| button(&format!("Apply the {name} data"), props.applying((*point).clone())));

    let overlay = |((side, extreme), plane): ((&'static str, &ExtremeReport), &_)| Overlay {
        side,
        plane: Clone::clone(plane),
        optimum: extreme.solution.values().copied().collect::<Vec<_>>().try_into().ok(),
    };
    let overlays: Vec<Overlay> =
        sides(report).zip(props.shown.report.drawings.extremes.iter().rev()).map(overlay).collect();
    html! {
        <>
            if report.best.is_some() { <Bar ..props.clone() /> }
            <div class="pair">
                <div class="stack">
                    <ul class="assurances">
                        { for sides(report).map(|(side, extreme)| html! { <li><strong class={side}>{ format!("The {side}: ") }</strong>{ extreme.assurance() }</li> }) }
                        <li>{ report.breakage() }</li>
                    </ul>
                    <div class="controls">{ for buttons }</div>
                    { table("The data behind each case", &header, data) }
                    if report.terms.len() > MOST_ROWS { <p class="note">{ format!("The first {MOST_ROWS} of {} terms are shown.", report.terms.len()) }</p> }
                    { solutions(report, solved) }
                </div>
                if !overlays.is_empty() && solved.outline().plane.is_some() {
                    <Picture desk={props.desk.clone()} shown={solved.clone()} {overlays} />
                }
            </div>
        </>
    }
}

fn solutions(report: &RobustReport, solved: &Shown) -> Html {
    let (Some(worst), Some(best), Answer::Solve(nominal)) = (&report.worst, &report.best, &solved.report.answer) else {
        return Html::default();
    };
    let rows = worst.solution.iter().take(MOST_ROWS).map(|(name, &at_worst)| {
        let now = nominal.variables.get(name).filter(|_| !report.relaxed).map(|variable| variable.value);
        row(
            name,
            [now, Some(at_worst), best.solution.get(name).copied()].map(|value| value.map_or("–".to_owned(), show)),
        )
    });
    html! { if !worst.solution.is_empty() { { table("The solution in each case", &["Solution", "nominal", "worst", "best"], rows) } } }
}

#[component]
fn Bar(props: &PartProps) -> Html {
    let (node, size) = use_size();
    let drawing = props
        .report()
        .zip(size)
        .map(|(report, size)| html! { <svg role="img" aria-label={report.headline()}>{ bar(report, size) }</svg> });
    html! { <div class="canvas bracket" ref={node}>{ for drawing }{ crate::plot::saving() }</div> }
}

/// Values rise to the right. Beyond each attained end, a pale stretch shows what the bound still leaves open.
fn bar(report: &RobustReport, Size { width, height, em }: Size) -> Html {
    let attained = Interval::around(sides(report).map(|(_, extreme)| extreme.value));
    // A far or missing bound runs to the edge, and does not squeeze the bar.
    let room = attained.padded(0.25);
    let shown = Interval::around(sides(report).map(|(_, extreme)| room.nearest(extreme.bound)));
    let at = |value: f64| {
        [
            1.2 * em
                + (width - 2.4 * em)
                    * if shown.width() > 0.0 { (shown.nearest(value) - shown.low) / shown.width() } else { 0.5 },
            0.5 * height,
        ]
    };
    let mut labels = Labels::within([Interval::new(0.0, width), Interval::new(0.0, height)], em);
    (0..=(width / em) as u32).for_each(|step| labels.avoid([f64::from(step) * em, 0.5 * height], 0.52 * em));
    let nominal = report.nominal.map(|value| (value, at(value)));
    let marks = sides(report).map(|(side, extreme)| {
        let [x, y] = at(extreme.value);
        labels.centred(side, &format!("{side} {}", show(extreme.value)), x, [y - 1.25 * em, y + 1.25 * em]);
        let reach = nominal.map_or(at(attained.middle()), |nominal| nominal.1);
        html! { <>{ line(classes!("unsure", side), [[x, y], at(extreme.bound)]) }{ line(classes!("span", side), [reach, [x, y]]) }{ extreme_mark(side, [x, y], 0.6 * em) }</> }
    });
    let marks: Html = marks.collect();
    let nominal = nominal.map(|(value, [x, y])| {
        labels.centred("optimal", &format!("nominal {}", show(value)), x, [y + 1.25 * em, y - 1.25 * em]);
        circle("optimum", [x, y], 0.48 * em)
    });
    html! { <>{ marks }{ for nominal }{ labels.finish() }</> }
}
