//! The left half of the page: the editor, its errors, and a slider for each parameter.

mod annotations;
mod sliders;

use crate::bridge::Editor;
use crate::desk::{Change, Desk};
use crate::run::Source;
use annotations::Offsets;
use leeway::internal::model::Diagnostic;
pub use sliders::Sliders;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use yew::prelude::*;

/// More than these would push the editor off the screen; the rest are still marked in the text.
const MOST_LISTED: usize = 4;

#[derive(Properties)]
pub struct Props {
    pub desk: Desk,
    pub source: Option<Rc<Source>>,
}

impl PartialEq for Props {
    fn eq(&self, other: &Self) -> bool {
        let identity = |props: &Self| (props.desk.open.serial, props.source.as_ref().map(Rc::as_ptr));
        identity(self) == identity(other)
    }
}

#[component]
pub fn EditorPane(Props { desk, source }: &Props) -> Html {
    let host = use_node_ref();
    use_effect_with((), {
        let (desk, host) = (desk.clone(), host.clone());
        move |()| {
            let Some(parent) = host.cast() else { return };
            let changes = desk.open.dispatcher();
            let on_change = Closure::<dyn Fn(String)>::new(move |text| changes.dispatch(Change::Text(text)));
            let highlight = Closure::<dyn Fn(String) -> Vec<u32>>::new(|text: String| annotations::highlights(&text));
            desk.editor
                .get_or_init(|| Editor::new(&parent, &on_change.into_js_value(), &highlight.into_js_value()))
                .open(desk.text());
        }
    });
    use_effect({
        let (desk, source) = (desk.clone(), source.clone());
        move || {
            desk.editor
                .get()
                .zip(source)
                .into_iter()
                .for_each(|(editor, source)| editor.annotate(&annotations::json(&source)))
        }
    });
    let problems = source.iter().flat_map(|source| {
        let (errors, warnings): (Vec<_>, Vec<_>) =
            source.outline.diagnostics.iter().partition(|diagnostic| diagnostic.is_error());
        errors.into_iter().chain(warnings).take(MOST_LISTED).map(|diagnostic| problem(desk, source, diagnostic))
    });
    html! {
        <>
            <div class="editor" ref={host} />
            <ul class="problems" aria-label="Problems in the model">{ for problems }</ul>
        </>
    }
}

fn problem(desk: &Desk, source: &Source, diagnostic: &Diagnostic) -> Html {
    let mut offsets = Offsets::new(&source.text);
    let (from, to) = (offsets.of(diagnostic.span.start), offsets.of(diagnostic.span.end));
    let onclick = desk.on(move |desk, _| _ = desk.editor.get().inspect(|editor| editor.select(from, to)));
    let kind = if diagnostic.is_error() { "error" } else { "warning" };
    let message = format!("{}; {}", diagnostic.message, diagnostic.remedy);
    let parts = message.split('`').enumerate().map(|(index, part)| {
        if index % 2 == 1 {
            html! { <code>{ part }</code> }
        } else {
            part.into()
        }
    });
    html! {
        <li class={kind}>
            <button type="button" {onclick}>
                <strong>{ format!("Line {}{}: ", diagnostic.span.line_and_column(&source.text).0, if diagnostic.is_error() { "" } else { " (warning)" }) }</strong>
                { for parts }
            </button>
        </li>
    }
}
