//! The open document, and the only ways to change it.

use crate::bridge::Editor;
use leeway::internal::engine::options;
use leeway::internal::formats::document::Document;
use leeway::{Analysis, Request};
use std::cell::OnceCell;
use std::rc::Rc;
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub struct Open {
    pub document: Document,
    /// Counts the documents opened, so that views can start afresh with each.
    pub serial: u32,
}

pub enum Change {
    Open(Document),
    Text(String),
    Option(&'static str, Option<String>),
    View(&'static str, Option<String>),
}

impl Reducible for Open {
    type Action = Change;

    fn reduce(self: Rc<Self>, change: Change) -> Rc<Self> {
        let mut open = Rc::unwrap_or_clone(self);
        let (settings, name, value) = match change {
            Change::Open(document) => return Rc::new(Self { document, serial: open.serial + 1 }),
            Change::Text(text) => {
                // Another text has another tree.
                open.document.text = text;
                (&mut open.document.view, "node", None)
            }
            Change::Option(name, value) => (&mut open.document.options, name, value),
            Change::View(name, value) => (&mut open.document.view, name, value),
        };
        match value {
            Some(value) => settings.insert(name.to_owned(), value),
            None => settings.remove(name),
        };
        Rc::new(open)
    }
}

#[derive(Clone)]
pub struct Desk {
    pub open: UseReducerHandle<Open>,
    pub editor: Rc<OnceCell<Editor>>,
}

impl PartialEq for Desk {
    fn eq(&self, other: &Self) -> bool {
        self.open == other.open
    }
}

impl Desk {
    pub fn document(&self) -> &Document {
        &self.open.document
    }

    pub fn text(&self) -> &str {
        &self.document().text
    }

    pub fn view(&self, name: &str) -> Option<&str> {
        self.document().view.get(name).map(String::as_str)
    }

    pub fn set_view(&self, name: &'static str, value: Option<String>) {
        self.open.dispatch(Change::View(name, value));
    }

    /// A callback that runs `action` on this desk.
    pub fn on<Event: 'static>(&self, action: impl Fn(&Self, Event) + 'static) -> Callback<Event> {
        let desk = self.clone();
        Callback::from(move |event| action(&desk, event))
    }

    pub fn show_curve(&self, term: String) -> Callback<MouseEvent> {
        self.on(move |desk, _| {
            desk.set_view("term", Some(term.clone()));
            desk.set_view("tab", Some("curve".to_owned()));
        })
    }

    pub fn replace_document(&self, document: Document) {
        self.editor.get().inspect(|editor| editor.open(&document.text));
        self.open.dispatch(Change::Open(document));
    }

    /// Changes the text from outside the editor. All of a drag, up to its final call, is one step of undo.
    pub fn rewrite(&self, text: String, is_final: bool) {
        self.editor.get().inspect(|editor| editor.rewrite(&text, is_final));
        self.open.dispatch(Change::Text(text));
    }

    /// A request on the text, with those of the document's options that `analysis` takes.
    pub fn request(&self, analysis: Analysis) -> Request {
        let given = options::of(analysis).filter_map(|option| self.document().options.get_key_value(option.name));
        given.fold(Request::new(analysis, self.text()), |request, (name, value)| request.option(name, value))
    }
}
