//! The robust view: how far the optimal value can move over the `uncertain` set.

mod builder;
mod fan;
mod map;
mod methods;
mod range;
mod tornado;

use super::Props;
use crate::controls::{activity, input_of, notes, show, tabs};
use crate::desk::Desk;
use crate::run::{Source, use_run};
use builder::Builder;
use leeway::Analysis;
use leeway::internal::engine::page::Outline;
use leeway::internal::engine::report::{Answer, Named, RobustReport};
use leeway::internal::model::{Span, TermKind};
use leeway::internal::notation::edit::Editor;
use yew::prelude::*;

/// What each part of the view is given.
#[derive(Clone, PartialEq, Properties)]
pub struct PartProps {
    desk: Desk,
    /// The robust analysis.
    shown: crate::run::Shown,
}

impl PartProps {
    fn report(&self) -> Option<&RobustReport> {
        if let Answer::Robust(report) = &self.shown.report.answer { Some(report) } else { None }
    }

    /// Writes the terms' values in `data` into the model.
    fn applying(&self, data: Named<f64>) -> Callback<MouseEvent> {
        let props = self.clone();
        self.desk.on(move |desk, _| {
            if let Some(term) = data.keys().find(|term| !is_written(props.shown.outline(), term)) {
let reason = format!("The data was not applied, since {term} shares its place in the text with others, or is in an attached file. Make it a parameter in a list or an inline table.");
return crate::bridge::window().alert_with_message(&reason).unwrap_or(());
}
let current = props.report().filter(|_| props.shown.source.text == desk.text());
            current.inspect(|report| desk.rewrite(with_data(&props.shown.source, report, &data), true));
        })
    }
}

/// Whether the term has a place of its own in the text.
fn is_written(outline: &Outline, term: &str) -> bool {
    match TermKind::split(term) {
        (TermKind::Parameter, name) => {
            !name.ends_with(']') || outline.parameters.iter().any(|known| known.name == name && known.cell.is_some())
        }
        (TermKind::Rhs, name) => outline.rows.iter().any(|row| row.name == name && row.written != Default::default()),
        (TermKind::Cost, _) => true,
    }
}

fn with_data(Source { text, outline }: &Source, report: &RobustReport, data: &Named<f64>) -> String {
    let mut editor = Editor::new(text);
    for (name, &value) in data {
        let change = report.terms.get(name).map_or(0.0, |term| value - term.nominal);
        match TermKind::split(name) {
            _ if change == 0.0 => {}
            (TermKind::Parameter, parameter) => {
                match outline.parameters.iter().find(|known| known.name == parameter).and_then(|known| known.cell) {
                    Some(cell) => editor.set_cell(cell, value),
                    None => editor.set_parameter(parameter, value),
                }
            }
            (TermKind::Cost, variable) => editor.shift_cost(variable, change),
            (TermKind::Rhs, row) => {
                let written = outline
                    .rows
                    .iter()
                    .filter(|known| known.name == row)
                    .flat_map(|row| [row.written.low, row.written.high]);
                let mut sides: Vec<Span> = written.flatten().collect();
                sides.dedup();
                sides.into_iter().for_each(|side| editor.shift_side(side, change));
            }
        }
    }
    editor.finish()
}

pub fn scale_of(desk: &Desk) -> f64 {
    desk.document().options.get("scale").and_then(|scale| scale.parse().ok()).unwrap_or(1.0)
}

fn scale_slider(desk: &Desk) -> Html {
    let oninput = desk.on(|desk, event: InputEvent| {
        desk.set_option("scale", Some(input_of(&event).value()).filter(|scale| scale != "1"))
    });
    html! {
        <label class="field scale">
            { "Size of the set" }
            <input type="range" min="0" max="2" step="0.05" value={scale_of(desk).to_string()} {oninput} />
            <span class="value">{ format!("× {}", show(scale_of(desk))) }</span>
        </label>
    }
}

#[component]
pub fn RobustView(Props { desk, shown: solved }: &Props) -> Html {
    let terms = &solved.outline().terms;
    let run = use_run(desk.text(), (!terms.is_empty()).then(|| desk.request(Analysis::Robust)));
    let builder = html! { <Builder desk={desk.clone()} shown={solved.clone()} /> };
    if terms.is_empty() {
        return html! { <><p class="lead">{ "How far can the answer move if the data is off? Say what is uncertain." }</p>{ builder }</> };
    }
    let mut parts = vec![
        ("range", "Range"),
        ("terms", "Each term"),
        ("fan", "Growth"),
        ("methods", "Methods"),
        ("set", "Change the set"),
    ];
    if terms.len() >= 2 {
        parts.insert(2, ("map", "Map"));
    }
    let (tabs, current) = tabs(desk, "part", "Parts of the robust view", &parts);
    let props = run.shown.clone().map(|shown| PartProps { desk: desk.clone(), shown });
    let report = props.as_ref().and_then(PartProps::report);
    let part = match (current, props.clone()) {
        ("set", _) => builder,
        (_, None) => Html::default(),
        ("terms", Some(props)) => html! { <tornado::Tornado ..props /> },
        ("map", Some(props)) => html! { <map::Map ..props /> },
        ("fan", Some(props)) => html! { <fan::Fan ..props /> },
        ("methods", Some(props)) => html! { <methods::Methods ..props /> },
        (_, Some(props)) => range::range(&props, solved),
    };
    html! {
        <>
            <div class="headline">
                <p class={classes!("lead", run.freshness())}>{ report.map(RobustReport::headline).unwrap_or_default() }</p>
                if run.errors().is_empty() || solved.source.text == desk.text() { { activity(&run) } }
            </div>
            <div class="controls">{ tabs }{ scale_slider(desk) }</div>
            <div class={classes!("part", if current == "set" { "" } else { run.freshness() })}>
                { for report.map(|report| notes(&report.warnings)) }
                { part }
            </div>
        </>
    }
}
