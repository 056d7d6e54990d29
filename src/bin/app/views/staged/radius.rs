//! Cost and decision from the sample average to the robust model.

use super::settings::{position, set_rule};
use crate::controls::{amount, brief, row, table};
use crate::desk::Desk;
use crate::plot::{Frame, Labels, circle, line, pointer_in, saving, text, use_size};
use leeway::internal::engine::report::{StagedReport, Status, SweepPoint, Trial};
use leeway::internal::geometry::Point;
use leeway::internal::model::Interval;
use yew::prelude::*;

const MOST_BARS: usize = 60;

fn tested(trial: Option<&Trial>) -> Option<f64> {
    trial.filter(|trial| trial.infeasible == 0.0).map(|trial| trial.mean)
}

#[derive(PartialEq, Properties)]
struct Props {
    desk: Desk,
    ladder: Vec<f64>,
    points: Vec<SweepPoint>,
    radius: f64,
    /// In sample and out of it.
    values: [Option<f64>; 2],
}

#[component]
fn Costs(Props { desk, ladder, points, radius, values }: &Props) -> Html {
    let (node, size) = use_size();
    let curve = |value: fn(&SweepPoint) -> Option<f64>| -> Vec<Point> {
        points.iter().filter_map(|point| Some([position(ladder, point.radius), value(point)?])).collect()
    };
    let curves = [
        ("colour-1", "in sample", curve(|it| it.objective)),
        ("colour-0", "out of sample", curve(|it| tested(it.out_of_sample.as_ref()))),
    ];
    let drawing = size.map(|size| {
        let heights = Interval::around(curves.iter().flat_map(|curve| &curve.2).map(|point| point[1]).chain(values.iter().flatten().copied()));
        let frame = Frame::new(size, [Interval::new(-0.4, ladder.len() as f64 - 0.6), heights.padded(0.1)]);
        let ([across, up], here) = (frame.area, position(ladder, *radius));
        let stride = (3.2 * size.em / frame.scale()[0]).ceil() as usize;
        let tick = |(place, &rung): (usize, &f64)| text("tick", [frame.pixel([place as f64, 0.0])[0], up.high + 0.9 * size.em], &brief(rung));
        let is_named = |rung: &(usize, &f64)| rung.0 + 1 == ladder.len() || (rung.0.is_multiple_of(stride) && rung.0 + stride < ladder.len());
        let mut labels = Labels::new(&frame);
        let mut draw = |((class, label, path), value): (&(&'static str, &str, Vec<Point>), &Option<f64>)| {
            path.get(2 * path.len() / 3).map(|&point| labels.near(*class, label, frame.pixel(point), [-1.0, -1.0]));
            let dots = path.iter().map(|&point| circle("mark", frame.pixel(point), 0.22 * size.em));
            html! { <g class={*class}>{ frame.polyline("curve", path.iter().copied()) }{ for dots }{ for value.map(|it| circle("optimum", frame.pixel([here, it]), 0.38 * size.em)) }</g> }
        };
        let (lines, x): (Html, _) = (curves.iter().zip(values).map(&mut draw).collect(), frame.pixel([here, 0.0])[0]);
        let (node, rungs) = (node.clone(), ladder.clone());
        let onclick = desk.on(move |desk, event: MouseEvent| {
            let place = (frame.point(pointer_in(&node, &event))[0].round() as usize).min(rungs.len() - 1);
            set_rule(desk, "radius", &rungs[place].to_string());
        });
        html! {
            <svg role="img" class="sweep" aria-label="The objective in sample and out of sample, against the radius." {onclick}>
                { frame.heights("↑ objective", |tick| Some(amount(tick))) }
                <g class="axes">{ for ladder.iter().enumerate().filter(is_named).map(tick) }{ text("title end", [across.high, up.high + 2.1 * size.em], "radius →") }</g>
                { line("level", [[x, up.low], [x, up.high]]) }{ lines }{ labels.finish() }
            </svg>
        }
    });
    html! { <div class="canvas chart" ref={node}>{ for drawing }{ saving() }</div> }
}

/// A bar from 0 to `value` on the scale `extent`, and a tick at `mark`.
fn bar(extent: Interval, value: f64, mark: Option<f64>) -> Html {
    let at = |value: f64| 100.0 * (value - extent.low) / extent.width().max(1e-300);
    let percent = |share: f64| format!("{share:.1}%");
    html! {
        <td class="gauge"><svg aria-hidden="true">
            <rect x={percent(at(value.min(0.0)))} width={percent((at(value) - at(0.0)).abs())} y="15%" height="70%" rx="2" />
            { for mark.map(|mark| html! { <line x1={percent(at(mark))} x2={percent(at(mark))} y1="0" y2="100%" /> }) }
        </svg></td>
    }
}

fn decision(report: &StagedReport, points: &[SweepPoint]) -> Html {
    let others = |name: &String| Vec::from_iter(points.iter().filter_map(|point| point.variables.get(name).copied()));
    let is_used = |name: &String, value: f64| {
        report.variables.len() <= 12 || value != 0.0 || others(name).iter().any(|&it| it != 0.0)
    };
    let is_plain = report.variables.len() <= 12 && !report.variables.values().any(|it| it.is_linking);
    let shown = report.variables.iter().filter(|(name, it)| (it.is_linking || is_plain) && is_used(name, it.value));
    let extent = Interval::around(shown.clone().flat_map(|(name, it)| others(name).into_iter().chain([it.value, 0.0])));
    let lines = shown.clone().take(MOST_BARS).map(|(name, it)| {
        let average =
            points.first().filter(|point| point.radius == 0.0).and_then(|point| point.variables.get(name).copied());
        html! { <tr><th scope="row">{ name }</th>{ bar(extent, it.value, average) }<td>{ brief(it.value) }</td></tr> }
    });
    let more = Some(shown.count())
        .filter(|&count| count > MOST_BARS)
        .map(|count| row(&format!("{} more in the report", count - MOST_BARS), []));
    table("The first-stage decision", &["Decision", "The line marks radius 0", "Value"], lines.chain(more))
}

pub fn view(desk: &Desk, report: &StagedReport, points: Vec<SweepPoint>) -> Html {
    let (decision, values) = (decision(report, &points), [report.objective, tested(report.out_of_sample.as_ref())]);
    let advice = "Add a table `tests` to see the cost out of sample.";
    let caption = report.trial_sentence().or_else(|| {
        (!points.is_empty() && points.iter().all(|it| it.out_of_sample.is_none())).then(|| advice.to_owned())
    });
    html! {
        <>
            <div class="pair">
                <Costs desk={desk.clone()} ladder={report.ladder.clone()} {points} radius={report.radius} {values} />
                <div class="stack arrivals">{ decision }</div>
            </div>
            <p class="caption">{ for caption }</p>
        </>
    }
}

pub fn approaches(report: &StagedReport, points: &[SweepPoint]) -> Html {
    let end = |radius: f64| points.iter().find(|point| point.radius == radius).cloned();
    let StagedReport { radius, status, objective, first_stage, out_of_sample, .. } = report.clone();
    let own = SweepPoint { radius, status, objective, first_stage, out_of_sample, variables: Default::default() };
    let all = [("Sample average", end(0.0)), ("Wasserstein", Some(own)), ("Robust", end(f64::INFINITY))];
    let mean = |point: &Option<SweepPoint>| tested(point.as_ref()?.out_of_sample.as_ref());
    let extent = Interval::around(all.iter().filter_map(|it| mean(&it.1)).chain([0.0]));
    let best = all.iter().filter_map(|it| mean(&it.1)).min_by(|a, b| (report.sense.sign() * (a - b)).total_cmp(&0.0));
    let card = |(title, point): &(&str, Option<SweepPoint>)| {
        let (trial, number) = (point.as_ref().and_then(|it| it.out_of_sample.as_ref()), |value: Option<f64>| {
            [value.map_or("–".to_owned(), amount)]
        });
        let unfinished = point.as_ref().map(|it| it.status).filter(|&status| status != Status::Optimal);
        let lines = [
            html! { <tr><th scope="row">{ "Test mean" }</th>{ bar(extent, mean(point).unwrap_or(0.0), None) }</tr> },
            row("Worst test", number(trial.map(|it| it.worst).filter(|it| !it.is_nan()))),
            row("In sample", number(point.as_ref().and_then(|it| it.objective))),
            row("First stage", number(point.as_ref().and_then(|it| it.first_stage))),
        ];
        html! {
            <section class={classes!("approach", (mean(point).is_some() && mean(point) == best).then_some("best"))}>
                <h2>{ *title }</h2>
                <strong>{ trial.map_or("–".to_owned(), Trial::summary) }</strong>
                <table><tbody>{ for lines.into_iter().chain(unfinished.map(|status| row("Status", [status.word().to_owned()]))) }</tbody></table>
            </section>
        }
    };
    let caption = match report.out_of_sample {
        Some(_) => "Each decision is tried on the same tests. The large number is its mean objective there.",
        None => "Add a table `tests`, and each decision is tried on it.",
    };
    html! { <><div class="approaches">{ for all.iter().map(card) }</div><p class="caption">{ caption }</p></> }
}
