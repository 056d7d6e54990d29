//! The views of a solved document, and the tabs that choose among those that apply.

mod curve;
mod diagnosis;
mod export;
mod reasons;
mod robust;
mod search;
mod solution;
mod tree;

pub use export::Converter;

use crate::IS_WHOLE;
use crate::controls::{notes, tabs};
use crate::desk::Desk;
use crate::handover::Later;
use crate::picture::{self, Picture};
use crate::run::Shown;
use leeway::internal::formats::Format;
use yew::prelude::*;

/// What each view is given: the document, and its last solve.
#[derive(Clone, PartialEq, Properties)]
pub struct Props {
    pub desk: Desk,
    pub shown: Shown,
}

pub fn views(desk: &Desk, shown: &Shown, freshness: &'static str) -> Html {
    let Some(report) = shown.solved() else { return Html::default() };
    let outline = shown.outline();
    let (is_linear, has_tree) = (!outline.variables.is_empty(), shown.record().is_some());
    let offered = [
        (("picture", "Picture"), outline.plane.is_some()),
        (("solution", "Solution"), true),
        (("tree", "Tree"), has_tree),
        (("search", "Search"), has_tree),
        (("curve", "What if"), is_linear),
        (("robust", "Robust"), is_linear),
        (("diagnosis", "Diagnosis"), is_linear),
        (("export", "Export"), true),
    ];
    let offered: Vec<_> = offered.into_iter().filter(|view| view.1).map(|view| view.0).collect();
    let (tabs, current) = tabs(desk, "tab", "Views", &offered);
    let props = Props { desk: desk.clone(), shown: shown.clone() };
    let view = match (current, &outline.plane) {
        ("picture", Some(plane)) => html! {
            <><Picture desk={desk.clone()} shown={shown.clone()} /><p class="caption">{ picture::caption(plane, report, outline) }</p></>
        },
        _ if !IS_WHOLE => html! { <Later /> },
        ("solution", _) => html! { <solution::SolutionView ..props /> },
        ("tree", _) => html! { <tree::TreeView ..props /> },
        ("search", _) => html! { <search::SearchView ..props /> },
        ("curve", _) => html! { <curve::CurveView ..props /> },
        ("robust", _) if outline.format != Format::Lw => html! {
            <p class="caption">{ "Only the notation can say what is uncertain. " }<Converter desk={desk.clone()} /></p>
        },
        ("robust", _) => html! { <robust::RobustView ..props /> },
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
