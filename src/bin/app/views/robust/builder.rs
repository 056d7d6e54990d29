//! Writes the `uncertain` section for someone who does not know its syntax.

use crate::controls::{button, checkbox, input_of, select};
use crate::views::Props;
use leeway::internal::engine::page::Outline;
use leeway::internal::model::{TermKind, number};
use leeway::internal::notation::edit::Editor;
use leeway::internal::notation::write_term;
use yew::prelude::*;

/// Check boxes of each kind. The buttons for all costs and all limits have no such limit.
const MOST_BOXES: usize = 60;
const SHAPES: [&str; 3] = ["all at once", "within an ellipsoid", "sharing one budget"];

#[derive(Clone, PartialEq)]
struct Candidate {
    kind: TermKind,
    owner: String,
    nominal: f64,
}

/// A percentage of 0 is nothing, so numbers that are 0 are not offered.
fn candidates(outline: &Outline) -> Vec<Candidate> {
    let parameters = outline
        .parameters
        .iter()
        .filter(|parameter| !parameter.derived)
        .map(|parameter| (TermKind::Parameter, &parameter.name, parameter.value));
    let rows = outline.rows.iter().zip(&outline.right_sides).map(|(row, &rhs)| (TermKind::Rhs, &row.name, rhs));
    let costs =
        outline.variables.iter().zip(&outline.costs).map(|(variable, &cost)| (TermKind::Cost, &variable.name, cost));
    costs
        .chain(rows)
        .chain(parameters)
        .filter(|term| term.2 != 0.0)
        .map(|(kind, owner, nominal)| Candidate { kind, owner: owner.clone(), nominal })
        .collect()
}

fn section(chosen: &[Candidate], percent: f64, shape: &str) -> Vec<String> {
    let written = |term: &Candidate| write_term(term.kind, &term.owner);
    if shape == SHAPES[0] {
        return chosen.iter().map(|term| format!("{} +- {}%", written(term), number::literal(percent))).collect();
    }
    let entry = |term: &Candidate| format!("delta({}) / {}", written(term), number::rounded(term.nominal.abs(), 12));
    let entries: Vec<String> = chosen.iter().map(entry).collect();
    vec![format!(
        "norm{}({}) <= {}",
        if shape == SHAPES[1] { 2 } else { 1 },
        entries.join(",\n        "),
        number::literal(percent / 100.0)
    )]
}

#[component]
pub fn Builder(Props { desk, shown }: &Props) -> Html {
    let all = candidates(shown.outline());
    let picked = use_state(|| shown.outline().terms.clone());
    let (percent, shape) = (use_state(|| 10.0), use_state(|| SHAPES[0].to_owned()));
    let write = |label: &str, keep: &dyn Fn(&Candidate) -> bool| {
        let chosen: Vec<Candidate> = all.iter().filter(|term| keep(term)).cloned().collect();
        let (disabled, percent, shape) = (chosen.is_empty(), *percent, (*shape).clone());
        let onclick = desk.on(move |desk, _| {
            let mut editor = Editor::new(desk.text());
            editor.set_uncertain(&section(&chosen, percent, &shape));
            desk.rewrite(editor.finish(), true);
            desk.set_view("part", None);
        });
        html! { <button type="button" {disabled} {onclick}>{ format!("{label} ± {}%", number::show(percent)) }</button> }
    };
    let group = |kind: TermKind, title: &str| {
        let boxes = all.iter().filter(|term| term.kind == kind).take(MOST_BOXES).map(|term| {
            let (name, picked) = (kind.spell(&term.owner), picked.clone());
            checkbox(
                &term.owner,
                picked.contains(&name),
                Callback::from(move |on: bool| {
                    picked.set(
                        picked
                            .iter()
                            .filter(|other| **other != name)
                            .cloned()
                            .chain(on.then(|| name.clone()))
                            .collect(),
                    );
                }),
            )
        });
        let boxes: Vec<Html> = boxes.collect();
        html! { if !boxes.is_empty() { <fieldset><legend>{ title }</legend>{ for boxes }</fieldset> } }
    };
    let set_percent = {
        let percent = percent.setter();
        Callback::from(move |event: Event| {
            Some(input_of(&event).value_as_number())
                .filter(|value| (1e-6..=1e6).contains(value))
                .into_iter()
                .for_each(|value| percent.set(value))
        })
    };
    let set_shape = {
        let shape = shape.setter();
        Callback::from(move |chosen| shape.set(chosen))
    };
    let clear = {
        let picked = picked.setter();
        Callback::from(move |_| picked.set(Vec::new()))
    };
    html! {
        <div class="stack builder">
            <div class="controls">
                <label class="field">{ "Numbers may be off by" }<input type="number" min="0" step="any" value={percent.to_string()} onchange={set_percent} />{ "%" }</label>
                { select("moving", SHAPES.map(str::to_owned).to_vec(), &shape, set_shape) }
            </div>
            <div class="controls">
                { write("All costs", &|term| term.kind == TermKind::Cost) }
                { write("All limits", &|term| term.kind == TermKind::Rhs) }
                { write("Both", &|term| term.kind != TermKind::Parameter) }
            </div>
            { group(TermKind::Cost, "Or choose: costs of") }
            { group(TermKind::Rhs, "Limits of") }
            { group(TermKind::Parameter, "Parameters") }
            <div class="controls">
                { write("The chosen ones", &|term| picked.contains(&term.kind.spell(&term.owner))) }
                { button("Clear", clear) }
            </div>
            <p class="note">{ "This writes the model's uncertain section, in place of the one it has. Undo brings that back." }</p>
        </div>
    }
}
