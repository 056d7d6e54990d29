//! Each finding with its rows and its remedies, and what the last remedy changed.

use crate::controls::{button, colour, notes, row, show, table};
use crate::desk::{Change, Desk};
use crate::editor::select_span;
use crate::run::Shown;
use crate::views::Props;
use leeway::internal::engine::prose::duration;
use leeway::internal::engine::report::{Answer, DiagnoseReport, Finding, Remedy};
use leeway::internal::formats::document::Document;
use yew::prelude::*;

const MOST_NAMES: usize = 12;

/// A remedy that was tried, and how things stood before.
#[derive(Clone)]
struct Trial {
    label: String,
    document: Document,
    shown: Shown,
}

fn diagnosis(shown: &Shown) -> Option<&DiagnoseReport> {
    if let Answer::Diagnose(report) = &shown.report.answer { Some(report) } else { None }
}

#[component]
pub fn Findings(Props { desk, shown }: &Props) -> Html {
    let trial = use_state(|| None::<Trial>);
    let Some(report) = diagnosis(shown) else { return Html::default() };
    let apply = {
        let (trial, shown) = (trial.setter(), shown.clone());
        desk.on(move |desk, remedy: Remedy| {
            // An edit made for an older text must not overwrite the newer one.
            if remedy.text.is_none() || shown.source.text == desk.text() {
                trial.set(Some(Trial { label: remedy.label, document: desk.document().clone(), shown: shown.clone() }));
                desk.set_options(&remedy.options);
                remedy.text.into_iter().for_each(|text| desk.rewrite(text, true));
            }
        })
    };
    let comparison = (*trial).clone().and_then(|tried| {
        let (before, trial) = (diagnosis(&tried.shown)?.clone(), trial.setter());
        let after = Some(report).filter(|_| tried.shown != *shown);
        let (label, document) = (tried.label, tried.document);
        let undo = desk.on(move |desk, _| {
            desk.open.dispatch(Change::Options(document.options.clone()));
            desk.rewrite(document.text.clone(), true);
            trial.set(None);
        });
        let lines = [("Before", Some(&before)), ("After", after)].map(|(name, report)| row(name, report.map(figures).unwrap_or_default()));
        Some(html! {
            <section class="finding trial" aria-label="Before and after">
                <div class="bar"><h2>{ &label }</h2>{ button("Take it back", undo) }</div>
                { table("Before and after", &["Run", "Status", "Objective", "Iterations", "Nodes", "Time", "Condition", "Findings"], lines.into_iter()) }
            </section>
        })
    });
    html! {
        <>
            { for comparison }
            { for report.findings.iter().map(|found| finding(desk, shown, found, &apply)) }
            { notes(&report.warnings) }
            <dl class="facts">{ for report.facts().into_iter().map(|(label, figure)| html! { <><dt>{ label }</dt><dd>{ figure }</dd></> }) }</dl>
        </>
    }
}

fn figures(report: &DiagnoseReport) -> [String; 7] {
    let or_dash = |figure: Option<String>| figure.unwrap_or("–".to_owned());
    [
        report.status.word().to_owned(),
        or_dash(report.objective.map(show)),
        report.iterations.to_string(),
        or_dash(report.nodes.map(|nodes| nodes.to_string())),
        duration(report.seconds),
        or_dash(report.condition.map(|condition| format!("{condition:.1e}"))),
        report.findings.len().to_string(),
    ]
}

fn finding(desk: &Desk, shown: &Shown, finding: &Finding, apply: &Callback<Remedy>) -> Html {
    let rows = finding.rows.iter().take(MOST_NAMES).filter_map(|name| {
        let (index, row) = shown.outline().rows.iter().enumerate().find(|row| row.1.name == *name)?;
        let onclick = select_span(desk, &shown.source, row.span);
        Some(html! { <button type="button" class={classes!("chip", colour(index))} data-row={index.to_string()} {onclick}><span class="swatch" />{ name }</button> })
    });
    let variables = finding.variables.iter().take(MOST_NAMES).map(|name| html! { <code>{ name }</code> });
    let remedy = |remedy: &Remedy| {
        let chosen = remedy.clone();
        button(&remedy.label, apply.reform(move |_| chosen.clone()))
    };
    html! {
        <section class="finding" data-code={finding.code.clone()}>
            <h2>{ &finding.message }</h2>
            <p class="caption">{ &finding.advice }</p>
            if !finding.rows.is_empty() || !finding.variables.is_empty() {
                <div class="controls places">{ for rows }{ for variables }if finding.rows.len().max(finding.variables.len()) > MOST_NAMES { { "and more" } }</div>
            }
            <div class="controls">{ for finding.remedies.iter().map(remedy) }</div>
        </section>
    }
}
