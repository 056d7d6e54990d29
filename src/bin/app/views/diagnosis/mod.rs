//! What is troubling the model or its solve, with the evidence.

mod convergence;
mod findings;
mod race;
mod sparsity;

use super::Props;
use crate::controls::{activity, tabs};
use crate::run::use_run;
use leeway::Analysis;
use leeway::internal::engine::report::Answer;
use yew::prelude::*;

#[component]
pub fn DiagnosisView(props: &Props) -> Html {
    let desk = &props.desk;
    let (tabs, part) = tabs(
        desk,
        "evidence",
        "Parts of the diagnosis",
        &[("findings", "Findings"), ("log", "Iterations"), ("matrix", "Matrix"), ("race", "Race")],
    );
    // A race needs the processor to itself.
    let run =
        use_run(desk.text(), Some(desk.request(if part == "race" { Analysis::Race } else { Analysis::Diagnose })));
    let (lead, body) = match run.shown.as_ref().map(|shown| (shown, &shown.report.answer)) {
        Some((_, Answer::Race(report))) if part == "race" => (report.headline(), race::view(desk, report)),
        Some((shown, Answer::Diagnose(report))) if part != "race" => (
            report.headline(),
            match part {
                "log" => convergence::view(shown, report),
                "matrix" => html! { <sparsity::SparsityView shown={shown.clone()} /> },
                _ => html! { <findings::Findings desk={desk.clone()} shown={shown.clone()} /> },
            },
        ),
        _ => ("Solving with a log…".to_owned(), Html::default()),
    };
    html! {
        <>
            <div class="controls">{ tabs }</div>
            <div class="headline"><p class={classes!("lead", run.freshness())} aria-live="polite">{ lead }</p>{ activity(&run) }</div>
            <div class={classes!("part", run.freshness())}>{ body }</div>
        </>
    }
}
