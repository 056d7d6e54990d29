//! The left half of the page: the editor, its errors, and a slider for each parameter.

mod annotations;
mod attachments;
mod sliders;

use crate::bridge::Editor;
use crate::controls::with_code;
use crate::desk::{Change, Desk};
use crate::run::{Shown, Source};
use annotations::Offsets;
pub use attachments::attachments;
use leeway::internal::engine::report::ConflictMember;
use leeway::internal::formats::Format;
use leeway::internal::model::{Diagnostic, Span};
pub use sliders::Sliders;
use std::cell::Cell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use yew::prelude::*;

/// More than these would push the editor off the screen; the rest are still marked in the text.
const MOST_LISTED: usize = 4;

#[derive(Properties)]
pub struct Props {
    pub desk: Desk,
    pub source: Option<Rc<Source>>,
    pub shown: Option<Shown>,
}

impl Props {
    /// The conflict in the text as last read, if it has one.
    fn conflict(&self) -> &[ConflictMember] {
        let shown = self
            .shown
            .as_ref()
            .filter(|shown| self.source.as_ref().is_some_and(|source| Rc::ptr_eq(source, &shown.source)));
        shown.and_then(|shown| shown.solved()?.conflict.as_deref()).unwrap_or_default()
    }
}

impl PartialEq for Props {
    fn eq(&self, other: &Self) -> bool {
        let identity = |props: &Self| (props.desk.open.serial, props.source.as_ref().map(Rc::as_ptr));
        identity(self) == identity(other) && self.conflict() == other.conflict()
    }
}

#[component]
pub fn EditorPane(props: &Props) -> Html {
    let (Props { desk, source, .. }, host, format) = (props, use_node_ref(), use_memo((), |()| Cell::new(Format::Lw)));
    source.as_ref().inspect(|source| format.set(source.outline.format));
    use_effect_with((), {
        let (desk, host) = (desk.clone(), host.clone());
        move |()| {
            let Some(parent) = host.cast() else { return };
            let changes = desk.open.dispatcher();
            let on_change = Closure::<dyn Fn(String)>::new(move |text| changes.dispatch(Change::Text(text)));
            let highlight = Closure::<dyn Fn(String) -> Vec<u32>>::new(move |text: String| {
                annotations::highlights(format.get(), &text)
            });
            desk.editor.get_or_init(|| {
                Editor::attach(&parent, desk.text(), &on_change.into_js_value(), &highlight.into_js_value())
            });
        }
    });
    use_effect({
        let (desk, source, conflict) = (desk.clone(), source.clone(), props.conflict().to_vec());
        move || {
            desk.editor
                .get()
                .zip(source)
                .into_iter()
                .for_each(|(editor, source)| editor.annotate(&annotations::json(&source, &conflict)))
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

/// Selects `span` of `source` in the editor.
pub fn select_span(desk: &Desk, source: &Rc<Source>, span: Span) -> Callback<MouseEvent> {
    let source = Rc::clone(source);
    desk.on(move |desk, _| {
        let mut offsets = Offsets::new(&source.text);
        desk.editor.get().inspect(|editor| editor.select(offsets.of(span.start), offsets.of(span.end)));
    })
}

fn problem(desk: &Desk, source: &Rc<Source>, diagnostic: &Diagnostic) -> Html {
    let onclick = select_span(desk, source, diagnostic.span);
    let kind = if diagnostic.is_error() { "error" } else { "warning" };
    let message = format!("{}; {}", diagnostic.message, diagnostic.remedy);
    html! {
        <li class={kind}>
            <button type="button" {onclick}>
                <strong>{ format!("Line {}{}: ", diagnostic.span.line_and_column(&source.text).0, if diagnostic.is_error() { "" } else { " (warning)" }) }</strong>
                { with_code(&message) }
            </button>
        </li>
    }
}
