//! How branch and cut went: its progress, its cuts, its conflicts, and another setting beside it.

mod compare;
mod conflicts;
mod cuts;
mod progress;

use super::Props;
use crate::controls::tabs;
use leeway::internal::mip::record::MOST_VALUES;
use yew::prelude::*;

#[component]
pub fn SearchView(props: &Props) -> Html {
    let (Props { desk, shown }, outline) = (props, props.shown.outline());
    let offered = [
        (("cuts", "Cuts"), outline.variables.len() <= MOST_VALUES),
        (("progress", "Progress"), true),
        (("conflicts", "Conflicts"), !shown.report.drawings.conflicts.is_empty()),
        (("compare", "Compare"), true),
    ];
    let mut offered: Vec<_> = offered.into_iter().filter(|part| part.1).map(|part| part.0).collect();
    // A run of a few nodes has little progress to show.
    if shown.solved().is_some_and(|report| report.nodes > Some(50)) {
        offered.sort_by_key(|part| part.0 != "progress");
    }
    let (tabs, part) = tabs(desk, "stage", "Parts of the search", &offered);
    let props = props.clone();
    html! {
        <>
            <div class="controls">{ tabs }</div>
            <div class="part">
                { match part {
                    "cuts" => html! { <cuts::CutsView ..props /> },
                    "conflicts" => html! { <conflicts::ConflictGraph ..props /> },
                    "compare" => html! { <compare::Comparison ..props /> },
                    _ => progress::view(shown),
                } }
            </div>
        </>
    }
}
