//! A two-stage model or a coast: the radius, the decision, the moved mass, the map and the bounds.

mod map;
mod mass;
mod radius;
mod settings;

pub use map::thumbnail;
pub use settings::Outages;

use super::export::{ExportView, report_buttons};
use crate::controls::{activity, button, notes, tabs};
use crate::desk::Desk;
use crate::plot::{Chart, Series};
use crate::run::{Phase, Run, Shown, use_run};
use leeway::Analysis;
use leeway::internal::engine::page::Subject;
use leeway::internal::engine::report::{Answer, StagedReport};
use leeway::internal::model::decomposition::Round;
use leeway::internal::model::staged::Radius;
use yew::prelude::*;

fn report_of(run: &Run) -> Option<&StagedReport> {
    match run.answer().filter(|_| !matches!(run.phase, Phase::Refused(_))) {
        Some(Answer::Staged(report)) => Some(report),
        _ => None,
    }
}

fn bounds(report: &StagedReport) -> Html {
    let line = |class, label, value: fn(&Round) -> Option<f64>| {
        let points = report.rounds.iter().zip(1..).filter_map(|(it, round)| Some([f64::from(round), value(it)?]));
        Series::new(class, label, points.collect())
    };
    let series = vec![line("best", "assured", |it| it.objective), line("colour-1", "bound", |it| it.bound)];
    html! {
        <>
            <Chart {series} axes={["round", "objective"]} description="What is assured, and the bound, round by round." />
            <p class="caption">{ report.effort() }</p>
        </>
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub desk: Desk,
    pub shown: Shown,
    pub freshness: &'static str,
}

#[component]
pub fn StagedView(Props { desk, shown, freshness }: &Props) -> Html {
    let (is_coast, sketch) = (shown.outline().subject == Subject::Coast, shown.report.drawings.sketch.as_deref());
    let analysis = if is_coast { Analysis::Relief } else { Analysis::Solve };
    let offered = [
        (("radius", "Radius"), true),
        (("map", if is_coast { "Map" } else { "Network" }), is_coast || sketch.is_some()),
        (("mass", "Moved mass"), true),
        (("approaches", "Approaches"), true),
        (("bounds", "Bounds"), true),
        (("export", "Export"), !is_coast),
    ];
    let (tabs, tab) = tabs(desk, "tab", "Views", &Vec::from_iter(offered.into_iter().filter(|it| it.1).map(|it| it.0)));
    // The sweep does not depend on the radius chosen, and is kept once it has been asked for.
    let is_swept = use_mut_ref(|| false);
    *is_swept.borrow_mut() |= matches!(tab, "radius" | "approaches");
    let report = if let Answer::Staged(report) = &shown.report.answer { Some(report) } else { None };
    let request =
        |least: &f64| desk.request_without(analysis, &Radius::RULES).option("radius", least).option("sweep", "on");
    let sweep =
        use_run(desk.text(), report.and_then(|it| it.ladder.first()).filter(|_| *is_swept.borrow()).map(request));
    let Some(report) = report else { return Html::default() };
    let points = report_of(&sweep).map(|swept| swept.sweep.clone()).unwrap_or_default();
    let view = match tab {
        "export" => html! { <ExportView desk={desk.clone()} shown={shown.clone()} /> },
        "map" => map::view(desk, &shown.source.text, report, sketch),
        "mass" => mass::view(report),
        "approaches" => radius::approaches(report, &points),
        "bounds" => bounds(report),
        _ => radius::view(desk, report, points),
    };
    html! {
        <>
            { tabs }
            <div class="view" role="tabpanel" aria-label={tab} tabindex="0">
                <div class="controls choices">
                    { settings::main(desk, analysis, report) }
                    <span>if matches!(tab, "radius" | "approaches") && sweep.errors().is_empty() { { activity(&sweep) } }</span>
                </div>
                <div class={classes!("part", *freshness)}>{ view }{ notes(&report.warnings) }</div>
                { settings::more(desk, analysis, report, is_coast.then(|| report_buttons(desk, &shown.report))) }
            </div>
        </>
    }
}

#[component]
pub fn ReliefResults(super::data::Props { desk, source, children }: &super::data::Props) -> Html {
    let run = use_run(desk.text(), Some(desk.request(Analysis::Relief)));
    let waiting = if run.phase == Phase::Running { "Solving…" } else { "The coast was not solved." };
    let place =
        run.errors().first().map(|error| button("Show the cell", crate::editor::select_span(desk, source, error.span)));
    html! {
        <>
            <div class="headline"><p role="status">{ report_of(&run).map_or(waiting.to_owned(), StagedReport::headline) }</p>{ activity(&run) }{ for place }{ children.clone() }</div>
            if let Some(shown) = run.shown.clone() {
                <StagedView desk={desk.clone()} {shown} freshness={run.freshness()} />
            } else {
                <div class="view">{ settings::more(desk, Analysis::Relief, &StagedReport::default(), None) }</div>
            }
        </>
    }
}
