//! The efficient frontier of a model with a measure of risk, and the loss at a chosen point of it.

use super::{Props, refusal};
use crate::controls::{activity, brief, button, notes, stepper};
use crate::plot::histogram::{Form, Histogram, marks};
use crate::plot::{Frame, Labels, circle, saving, use_size};
use crate::run::use_run;
use leeway::Analysis;
use leeway::internal::engine::prose::listing;
use leeway::internal::engine::report::{Answer, FrontierPoint, FrontierReport};
use leeway::internal::model::Interval;
use yew::prelude::*;

fn chart(report: &FrontierReport, chosen: &FrontierPoint, size: crate::plot::Size, choose: &Callback<usize>) -> Html {
    let place = |point: &FrontierPoint| [point.value, point.mean];
    let frame = Frame::new(
        size,
        [0, 1].map(|axis| {
            Interval::around(report.points.iter().chain(&report.own).map(|point| place(point)[axis])).padded(0.1)
        }),
    );
    let mut labels = Labels::new(&frame);
    let own = report.own.as_ref().map(|own| frame.pixel(place(own))).map(|pixel| {
        labels.near("optimal", "the model's optimum", pixel, [1.0, -1.0]);
        circle("optimum", pixel, 0.42 * size.em)
    });
    let dot = |(number, point): (usize, &FrontierPoint)| {
        let pixel = frame.pixel(place(point));
        html! { <g onclick={choose.reform(move |_| number + 1)}>{ circle("vertex", pixel, 0.26 * size.em) }{ circle("grip", pixel, 0.8 * size.em) }</g> }
    };
    html! {
        <svg role="img" aria-label={report.headline()}>
            { frame.axes([&report.measure, "expected loss"]) }{ frame.polyline("curve", report.points.iter().map(place)) }
            <g>{ for report.points.iter().enumerate().map(dot) }</g><g class="marks">{ for own }{ circle("ring", frame.pixel(place(chosen)), 0.62 * size.em) }</g>
            { labels.finish() }
        </svg>
    }
}

#[component]
pub fn FrontierView(Props { desk, shown }: &Props) -> Html {
    let (run, (node, size)) = (use_run(desk.text(), Some(desk.request(Analysis::Frontier))), use_size());
    let refusal = refusal(desk, &run, &[("solution", "Solution")]);
    let report = if let Some(Answer::Frontier(report)) = run.answer().filter(|_| refusal.is_none()) {
        Some(report)
    } else {
        None
    };
    let number = desk
        .view("point")
        .and_then(|number| number.parse().ok())
        .unwrap_or(0usize)
        .min(report.map_or(0, |report| report.points.len()));
    let chosen = report.and_then(|report| {
        number.checked_sub(1).map_or(report.own.as_ref().or(report.points.first()), |index| report.points.get(index))
    });
    let choose = desk.on(|desk, number: usize| desk.set_view("point", Some(number.to_string())));
    let reformulation = desk.on(|desk, _| {
        [("to", "lw"), ("expand", "on"), ("tab", "export")]
            .into_iter()
            .for_each(|(name, value)| desk.set_view(name, Some(value.to_owned())))
    });
    let story = report.zip(chosen).map(|(report, point)| {
        let values = listing(point.variables.iter().map(|(name, &value)| format!("{name} = {}", brief(value))), 9);
        let place = if number == 0 && report.own.is_some() { "At the model's optimum" } else { "Here" };
        format!(
            "{place} the {} is {} and the expected loss {}, with {}.",
            report.measure,
            brief(point.value),
            brief(point.mean),
            if values.is_empty() { "all at 0" } else { &values }
        )
    });
    let own_notes = report
        .iter()
        .flat_map(|report| &report.warnings)
        .filter(|note| shown.solved().is_none_or(|solved| !solved.warnings.contains(note)));
    html! {
        <>
            <div class="headline"><p class="lead">{ for report.map(|report| report.headline()) }</p>if refusal.is_none() { { activity(&run) } }</div>
            <div>{ for refusal }</div>
            <div class={classes!("pair", run.freshness())}>
                <div class="canvas" ref={node}>{ for report.zip(chosen).zip(size).map(|((report, chosen), size)| chart(report, chosen, size, &choose)) }{ saving() }</div>
                if let Some(point) = chosen {
                    <Histogram distribution={point.distribution.clone()} form={Form::Histogram} marks={marks(point.mean, point.statistic, point.risk)} name="loss" />
                }
            </div>
            <div class="controls">
                { for report.map(|report| stepper(desk, "point", "Point", number, 0..=report.points.len())) }
                <span class="settings small">{ button("View the reformulation", reformulation) }</span>
            </div>
            <p class="caption story" aria-live="polite">{ for story }</p>
            { notes(&own_notes.cloned().collect::<Vec<_>>()) }
        </>
    }
}
