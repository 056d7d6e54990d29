//! The views of a solved document, and the tabs that choose among those that apply.

mod curve;
mod robust;
mod solution;
mod tree;

pub use tree::branch_text;

use crate::controls::{notes, tabs};
use crate::desk::Desk;
use crate::picture::{self, Picture};
use crate::run::Shown;
use leeway::internal::engine::report::Answer;
use yew::prelude::*;

/// What each view is given: the document, and its last solve.
#[derive(Clone, PartialEq, Properties)]
pub struct Props {
    pub desk: Desk,
    pub shown: Shown,
}

pub fn views(desk: &Desk, shown: &Shown, freshness: &'static str) -> Html {
    let Answer::Solve(report) = &shown.report.answer else { return Html::default() };
    let outline = shown.outline();
    let is_linear = !outline.variables.is_empty();
    let offered = [
        (("picture", "Picture"), outline.plane.is_some()),
        (("solution", "Solution"), true),
        (("tree", "Tree"), shown.report.drawings.tree.is_some()),
        (("curve", "What if"), is_linear),
        (("robust", "Robust"), is_linear),
    ];
    let offered: Vec<_> = offered.into_iter().filter(|view| view.1).map(|view| view.0).collect();
    let (tabs, current) = tabs(desk, "tab", "Views", &offered);
    let props = Props { desk: desk.clone(), shown: shown.clone() };
    let view = match (current, &outline.plane) {
        ("picture", Some(plane)) => html! {
            <><Picture desk={desk.clone()} shown={shown.clone()} /><p class="caption">{ picture::caption(plane, report) }</p></>
        },
        ("tree", _) => html! { <tree::TreeView ..props /> },
        ("curve", _) => html! { <curve::CurveView ..props /> },
        ("robust", _) => html! { <robust::RobustView ..props /> },
        _ => html! { <solution::SolutionView ..props /> },
    };
    html! {
        <>
            { tabs }
            <div class={classes!("view", freshness)} role="tabpanel" aria-label={current} tabindex="0">{ notes(&report.warnings) }{ view }</div>
        </>
    }
}
