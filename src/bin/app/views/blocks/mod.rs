//! A decomposition as it runs: the blocks, the rounds, the agents' prices and messages, and a cutting plan.

mod agents;
mod matrix;
mod patterns;
mod rounds;

pub use patterns::thumbnail;

use crate::controls::{activity, button, input_of, notes, option, tabs, tabs_for};
use crate::desk::Desk;
use crate::maker::Maker;
use crate::run::{Phase, Run, use_run};
use leeway::Analysis;
use leeway::internal::engine::options;
use leeway::internal::engine::report::{Answer, DecomposeReport, Decomposition};
use leeway::internal::formats::synthetic;
use yew::prelude::*;

#[hook]
fn use_decomposition(desk: &Desk) -> Run {
    use_run(desk.text(), Some(desk.request(Analysis::Decompose).option("check", "on")))
}

fn report_of(run: &Run) -> Option<&DecomposeReport> {
    match run.answer().filter(|_| !matches!(run.phase, Phase::Refused(_))) {
        Some(Answer::Decompose(report)) => Some(report),
        _ => None,
    }
}

fn settings(desk: &Desk, is_model: bool) -> Html {
    let known = options::of(Analysis::Decompose).filter(|known| ["tolerance", "workers"].contains(&known.name));
    let onchange = desk.on(|desk, event: Event| {
        desk.set_option("blocks", Some(input_of(&event).value()).filter(|text| !text.trim().is_empty()))
    });
    let make = desk.on(|desk, numbers: Vec<usize>| {
        desk.set_option("blocks", None);
        desk.rewrite(
            synthetic::write([numbers[0], numbers[1].max(numbers[0]), numbers[2], numbers[3]], numbers[4] as u64),
            true,
        );
    });
    let fields =
        &[("Blocks", 4, 50), ("Variables", 40, 5000), ("Rows each", 5, 50), ("Links", 2, 30), ("Seed", 1, 999_999_999)]
            [..];
    html! {
        <details class="settings small">
            <summary>{ if is_model { "Workers, a .dec file and a new model" } else { "Tolerance and workers" } }</summary>
            <div class="controls choices">
                { for known.map(|known| option(desk, known)) }
                if is_model {
                    <label class="field">{ "Paste or drop a .dec file" }<textarea rows="2" value={desk.document().options.get("blocks").cloned().unwrap_or_default()} {onchange} /></label>
                    <Maker {fields} label="Replace by this model" {make} />
                }
            </div>
        </details>
    }
}

fn body(desk: &Desk, run: &Run, is_model: bool) -> Html {
    let methods = tabs_for(
        desk,
        Analysis::Decompose,
        "method",
        &["Automatic", "Dantzig-Wolfe", "Consensus", "Benders"][..3 + usize::from(is_model)],
    );
    let parts = run.shown.as_ref().zip(report_of(run)).map(|(shown, report)| {
        let (drawings, has_agents) = (shown.report.drawings.blocks.as_deref(), report.method == Decomposition::Consensus);
        let offered = [
            (("plan", "Plan"), !is_model),
            (("mixture", "Fractional plan"), !is_model),
            (("matrix", "Matrix"), is_model),
            (("rounds", "Rounds"), true),
            (("polygons", "Polygons"), drawings.is_some_and(|it| !it.planes.is_empty()) && report.method != Decomposition::Benders),
            (("prices", "Prices"), has_agents),
            (("messages", "Messages"), has_agents),
        ];
        let (tabs, part) = tabs(desk, "facet", "Parts", &Vec::from_iter(offered.into_iter().filter(|part| part.1).map(|part| part.0)));
        let view = match (part, drawings, &report.consensus, &report.cutting) {
            ("plan", .., Some(cutting)) => patterns::view(cutting, &cutting.plan),
            ("mixture", .., Some(cutting)) => patterns::view(cutting, &cutting.fractional),
            ("matrix", Some(drawings), ..) => matrix::view(shown, report, drawings),
            ("polygons", Some(drawings), ..) => rounds::polygons(desk, report, drawings),
            ("prices", _, Some(agreement), _) => agents::prices(desk, report, agreement),
            ("messages", _, Some(agreement), _) => agents::messages(desk, report, agreement),
            _ => rounds::view(desk, report),
        };
        let buttons = matches!(part, "plan" | "matrix").then(|| super::export::report_buttons(desk, &shown.report));
        (tabs, html! { <>{ view }{ notes(&report.warnings) }<div class="controls settings small">{ for buttons }</div></> })
    });
    let (tabs, view) = parts.unzip();
    html! {
        <>
            <div class="controls">{ methods }{ for tabs }</div>
            <div class={classes!("part", run.freshness())}>{ for view }</div>
            { settings(desk, is_model) }
        </>
    }
}

#[component]
pub fn BlocksView(super::Props { desk, .. }: &super::Props) -> Html {
    let run = use_decomposition(desk);
    let refusal = super::refusal(desk, &run, &[]);
    html! {
        <>
            <div class="headline"><p class="lead">{ for report_of(&run).map(DecomposeReport::headline) }</p>if refusal.is_none() { { activity(&run) } }</div>
            <div>{ for refusal }</div>
            { body(desk, &run, true) }
        </>
    }
}

#[component]
pub fn CuttingResults(super::data::Props { desk, source, children }: &super::data::Props) -> Html {
    let run = use_decomposition(desk);
    let waiting = if run.phase == Phase::Running { "Solving…" } else { "The order was not solved." };
    let place =
        run.errors().first().map(|error| button("Show the cell", crate::editor::select_span(desk, source, error.span)));
    html! {
        <>
            <div class="headline"><p role="status">{ report_of(&run).map_or(waiting.to_owned(), DecomposeReport::headline) }</p>{ activity(&run) }{ for place }{ children.clone() }</div>
            <div class="view" role="group" aria-label="Cutting stock" tabindex="0">{ body(desk, &run, false) }</div>
        </>
    }
}
