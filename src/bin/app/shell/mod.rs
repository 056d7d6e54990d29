//! The page as a whole: the document, its one solve, and where everything stands.

mod course;
mod dialogs;
mod session;
mod share;
mod toolbar;

use crate::controls::activity;
use crate::desk::Desk;
use crate::editor::{EditorPane, Sliders, attachments};
use crate::run::{Phase, Run, use_run};
use crate::{IS_WHOLE, handover::Later, views};
use leeway::Analysis;
use leeway::internal::engine::page::Subject;
use leeway::internal::engine::report::Answer;
use leeway::internal::formats::Format;
use leeway::internal::model::number::counted;
use session::{is_embedded, use_session};
use toolbar::Toolbar;
use yew::prelude::*;

fn status(run: &Run) -> String {
    match (&run.phase, run.answer()) {
        (Phase::Refused(_), _) if !run.errors().is_empty() => {
            let kept = if run.shown.is_some() { " The last result stays in view." } else { "" };
            format!("The model has {}.{kept}", counted(run.errors().len(), "error"))
        }
        (Phase::Refused(_) | Phase::Crashed(_), _) => "The model was not solved.".to_owned(),
        (Phase::Stopped, _) if !run.is_current => "Stopped before there was a result.".to_owned(),
        (_, Some(Answer::Solve(report))) => report.headline(),
        (_, Some(Answer::Staged(report))) if IS_WHOLE => report.headline(),
        _ => "Solving…".to_owned(),
    }
}

/// What stands in for the toolbar while presenting or embedded.
fn stage_bar(desk: &Desk) -> Html {
    let has_model = desk.view("model").is_some();
    html! {
        <div class="stage-bar">
            <button type="button" aria-pressed={has_model.to_string()} onclick={desk.on(move |desk, _| desk.set_view("model", (!has_model).then(|| "on".to_owned())))}>{ "Model" }</button>
            if !is_embedded() {
                <button type="button" data-leave="" onclick={desk.on(|desk, _| desk.set_view("present", None))}>{ "Leave" }</button>
            } else if IS_WHOLE {
                <a href={share::address(desk, "").ok()} target="_blank" rel="noopener">{ "Open in Leeway" }</a>
            }
        </div>
    }
}

#[component]
pub fn App() -> Html {
    let session = use_session();
    let desk = &session.desk;
    let run = use_run(desk.text(), Some(desk.request(Analysis::Solve)));

    // Errors in the text are told under the editor.
    let told_elsewhere =
        !run.errors().is_empty() && run.source.as_ref().is_some_and(|source| !source.outline.diagnostics.is_empty());
    // What was solved for one document is no picture of the next.
    let serial = use_mut_ref(|| desk.open.serial);
    if run.is_current {
        *serial.borrow_mut() = desk.open.serial;
    }
    let shown = run.shown.clone().filter(|_| *serial.borrow() == desk.open.serial);
    let run = Run { shown: shown.clone(), ..run };
    let outline = run.source.as_ref().map(|source| &source.outline);
    let format = outline.map(|outline| outline.format).unwrap_or_default();
    // Handing over starts the solve again, so it is done before a long one, not when its views are first opened.
    let data = run.source.clone().filter(|source| {
        IS_WHOLE
            && matches!(source.outline.subject, Subject::Data | Subject::Network | Subject::Cutting | Subject::Coast)
    });
    let shown = shown.filter(|_| data.is_none());
    let is_presenting = desk.view("present").is_some();
    let is_stage = is_presenting || is_embedded();
    let is_light = desk.text().len() < 10_000
        && !is_embedded()
        && format == Format::Lw
        && desk.document().files.is_empty()
        && !run.needs_whole;
    html! {
        <>
            <Toolbar session={session.clone()} {format} />
            <main class={classes!(is_stage.then_some("stage"), is_presenting.then_some("present"), (desk.view("model").is_some() || shown.is_none() && data.is_none() && run.phase != Phase::Running).then_some("with-model"))}>
                if is_stage { <h1 class="unseen">{ desk.document().title() }</h1> }
                <section class="source" aria-label="Model and parameters">
                    <EditorPane desk={desk.clone()} source={run.source.clone()} shown={shown.clone()} />
                    if !IS_WHOLE && !is_light { <Later /> }
                    if IS_WHOLE { { attachments(desk) } }
                    if IS_WHOLE && format != Format::Lw && data.is_none() {
                        <div class="controls format">{ format!("Read as {}.", format.describe().1) }if run.errors().is_empty() { <views::Converter desk={desk.clone()} /> }</div>
                        if format == Format::Matpower && run.errors().is_empty() { <div class="controls format"><views::staged::Outages desk={desk.clone()} /></div> }
                    }
                    if let Some(shown) = shown.clone() { <Sliders desk={desk.clone()} {shown} /> }
                </section>
                <section class="results" aria-label="Results">
                    if let Some(source) = data.clone().filter(|source| source.outline.subject == Subject::Network) {
                        <views::network::NetworkResults key={desk.open.serial} desk={desk.clone()} {source}>if is_stage { { stage_bar(desk) } }</views::network::NetworkResults>
                    } else if let Some(source) = data.clone().filter(|source| source.outline.subject == Subject::Cutting) {
                        <views::blocks::CuttingResults key={desk.open.serial} desk={desk.clone()} {source}>if is_stage { { stage_bar(desk) } }</views::blocks::CuttingResults>
                    } else if let Some(source) = data.clone().filter(|source| source.outline.subject == Subject::Coast) {
                        <views::staged::ReliefResults key={desk.open.serial} desk={desk.clone()} {source}>if is_stage { { stage_bar(desk) } }</views::staged::ReliefResults>
                    } else if let Some(source) = data {
                        <views::DataResults key={desk.open.serial} desk={desk.clone()} {source}>if is_stage { { stage_bar(desk) } }</views::DataResults>
                    } else {
                        <div class="headline">
                            <p role="status" class={classes!((run.phase == Phase::Running && !run.is_current).then_some("awaiting"))}>{ status(&run) }</p>
                            if let Some(report) = shown.as_ref().and_then(|shown| shown.solved()).filter(|report| report.proof.is_some() && run.errors().is_empty()) {
                                <span class={classes!("badge", run.freshness())} title={report.proof_sentence()}>{ "✓ proved exactly" }</span>
                            }
                            if !told_elsewhere { { activity(&run) } }
                            if is_stage { { stage_bar(desk) } }
                        </div>
                        if let Some(shown) = shown { { views::views(desk, &shown, run.freshness()) } }
                    }
                </section>
            </main>
        </>
    }
}
