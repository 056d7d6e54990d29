//! The views of a solved document, and the tabs that choose among those that apply.

pub mod blocks;
mod curve;
mod data;
mod diagnosis;
mod dual;
mod export;
mod frontier;
pub mod network;
mod reasons;
mod region;
mod robust;
mod search;
mod solution;
pub mod staged;
mod steps;
mod tree;

pub use data::DataResults;
pub use export::Converter;

use crate::IS_WHOLE;
use crate::controls::{button, notes, tabs};
use crate::desk::Desk;
use crate::handover::Later;
use crate::run::{Phase, Run, Shown};
use leeway::internal::engine::page::Subject;
use leeway::internal::formats::Format;
use yew::prelude::*;

/// What each view is given: the document, and its last solve.
#[derive(Clone, PartialEq, Properties)]
pub struct Props {
    pub desk: Desk,
    pub shown: Shown,
}

/// If `run` was refused: why, and a button for each tab that may serve instead.
fn refusal(desk: &Desk, run: &Run, others: &[(&'static str, &str)]) -> Option<Html> {
    let Phase::Refused(error) = &run.phase else { return None };
    let offer = |&(tab, label): &(&'static str, &str)| {
        button(label, desk.on(move |desk, _| desk.set_view("tab", Some(tab.to_owned()))))
    };
    let reason = error.to_string();
    let (first, rest) = reason.split_at(reason.chars().next().map_or(0, char::len_utf8));
    run.errors().is_empty().then(|| html! { <><p class="lead">{ format!("{}{rest}.", first.to_ascii_uppercase()) }</p><div class="controls">{ for others.iter().map(offer) }</div></> })
}

pub fn views(desk: &Desk, shown: &Shown, freshness: &'static str) -> Html {
    if IS_WHOLE && shown.outline().subject == Subject::Staged {
        return html! { <staged::StagedView desk={desk.clone()} shown={shown.clone()} {freshness} /> };
    }
    let Some(report) = shown.solved() else { return Html::default() };
    let outline = shown.outline();
    let (is_linear, has_tree) = (outline.subject == Subject::Linear, shown.record().is_some());
    let is_drawn = outline.plane.is_some() || outline.space.is_some();
    let offered = [
        (("picture", "Picture"), is_drawn),
        (("solution", "Solution"), true),
        (("frontier", "Frontier"), outline.has_measure),
        (("picture", "Picture"), is_linear && !is_drawn),
        (("steps", "Steps"), is_linear),
        (("dual", "Dual"), is_linear),
        (("tree", "Tree"), has_tree),
        (("search", "Search"), has_tree),
        (("curve", "What if"), is_linear),
        (("robust", "Robust"), is_linear),
        (("blocks", "Blocks"), is_linear && (!is_drawn || desk.view("tab") == Some("blocks"))),
        (("diagnosis", "Diagnosis"), is_linear),
        (("export", "Export"), true),
        (("report", "Report"), desk.view("tab") == Some("report")),
    ];
    let offered: Vec<_> = offered.into_iter().filter(|view| view.1).map(|view| view.0).collect();
    let (tabs, current) = tabs(desk, "tab", "Views", &offered);
    let props = Props { desk: desk.clone(), shown: shown.clone() };
    let view = match (current, &outline.plane) {
        ("picture", Some(_)) => region::view(&props),
        _ if !IS_WHOLE => html! { <Later /> },
        ("solution", _) => html! { <solution::SolutionView ..props /> },
        ("picture", _) => region::view(&props),
        ("steps", _) => html! { <steps::StepsView ..props /> },
        ("frontier", _) => html! { <frontier::FrontierView ..props /> },
        ("dual", _) => html! { <dual::DualView ..props /> },
        ("report", _) => export::report(&props),
        ("tree", _) => html! { <tree::TreeView ..props /> },
        ("search", _) => html! { <search::SearchView ..props /> },
        ("curve", _) => html! { <curve::CurveView ..props /> },
        ("robust", _) if outline.format != Format::Lw => html! {
            <p class="caption">{ "Only the notation can say what is uncertain. " }<Converter desk={desk.clone()} /></p>
        },
        ("robust", _) => html! { <robust::RobustView ..props /> },
        ("blocks", _) => html! { <blocks::BlocksView ..props /> },
        ("diagnosis", _) => html! { <diagnosis::DiagnosisView ..props /> },
        _ => html! { <export::ExportView ..props /> },
    };
    html! {
        <>
            { tabs }
            <div class={classes!("view", freshness)} role="tabpanel" aria-label={current} tabindex="0">{ notes(&report.warnings) }{ view }</div>
        </>
    }
}
