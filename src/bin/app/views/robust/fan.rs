//! The best and the worst as the set shrinks to a point and grows to twice its size.

use super::range::sides;
use super::{PartProps, scale_of};
use crate::controls::{activity, brief};
use crate::plot::{Frame, Labels, Size, circle, extreme_mark, line, use_size};
use crate::run::use_run;
use leeway::Analysis;
use leeway::internal::engine::report::{Answer, FanStep, RobustReport};
use leeway::internal::geometry::Point;
use leeway::internal::model::Interval;
use yew::prelude::*;

fn breaks(step: &FanStep) -> bool {
    step.can_be_infeasible == Some(true) || step.can_be_unbounded == Some(true)
}

#[component]
pub fn Fan(props: &PartProps) -> Html {
    let run = use_run(props.desk.text(), Some(props.desk.request(Analysis::Fan)));
    let (node, size) = use_size();
    let steps = if let Some(Answer::Fan(fan)) = run.answer() { &fan.steps[..] } else { &[] };
    let breaking = steps
        .iter()
        .find(|step| breaks(step))
        .map(|step| format!(" From size {} on (hollow dots), some data has no optimum.", brief(step.scale)));
    let caption = format!(
        "Each dot is a whole analysis of the set at that size. The slider moves the dashed line.{}",
        breaking.unwrap_or_default()
    );
    let drawing = props.report().zip(size).filter(|_| !steps.is_empty()).map(|(report, size)| {
        html! {
            <svg role="img" aria-label={caption.clone()}>{ chart(steps, report, scale_of(&props.desk), size) }</svg>
        }
    });
    html! {
        <>
            <div class={classes!("canvas", run.freshness())} ref={node}>{ for drawing }{ crate::plot::saving() }</div>
            <div class="headline"><p class="caption">{ caption }</p>{ activity(&run) }</div>
        </>
    }
}

fn chart(steps: &[FanStep], report: &RobustReport, scale: f64, size: Size) -> Html {
    let up = Interval::around(steps.iter().flat_map(|step| [step.best, step.worst])).padded(0.12);
    let frame = Frame::new(size, [Interval::new(-0.04, 2.04), up]);
    let trace = |pick: fn(&FanStep) -> f64| -> Vec<Point> {
        steps.iter().map(|step| [step.scale, frame.data[1].nearest(pick(step))]).collect()
    };
    let between = |class, one: Vec<Point>, other: Vec<Point>| {
        frame.polygon(class, &one.into_iter().chain(other.into_iter().rev()).collect::<Vec<_>>())
    };
    let edge = |side: &'static str, pick: fn(&FanStep) -> f64| {
        let dots = trace(pick).into_iter().zip(steps).map(|(point, step)| {
            circle(classes!("mark", side, breaks(step).then_some("hollow")), frame.pixel(point), 0.24 * size.em)
        });
        html! { <>{ frame.polyline(classes!("curve", side), trace(pick)) }{ for dots }</> }
    };
    let mut labels = Labels::new(&frame);
    let current = sides(report).filter(|(_, extreme)| frame.shows([scale, extreme.value])).map(|(side, extreme)| {
        let pixel = frame.pixel([scale, extreme.value]);
        labels.near(
            side,
            &format!("{side} {}", brief(extreme.value)),
            pixel,
            [-1.0, if extreme.value > up.middle() { -1.0 } else { 1.0 }],
        );
        extreme_mark(side, pixel, 0.55 * size.em)
    });
    let current: Html = current.collect();
    html! {
        <>
            { frame.axes(["size of the set", "optimal value"]) }
            { between("region faded", trace(|step| step.best_bound), trace(|step| step.worst_bound)) }
            { between("region", trace(|step| step.best), trace(|step| step.worst)) }
            { edge("best", |step| step.best) }{ edge("worst", |step| step.worst) }
            { line("level", [frame.data[1].low, frame.data[1].high].map(|end| frame.pixel([scale, end]))) }
            { current }{ labels.finish() }
        </>
    }
}
