//! The open document, and the only ways to change it.

use crate::bridge::Editor;
use leeway::internal::engine::{options, report::Named};
use leeway::internal::formats::document::{Document, Settings};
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
    Option(String, Option<String>),
    Options(Settings),
    View(String, Option<String>),
    File(String, Option<String>),
}

impl Reducible for Open {
    type Action = Change;

    fn reduce(self: Rc<Self>, change: Change) -> Rc<Self> {
        let mut open = Rc::unwrap_or_clone(self);
        let Document { text, options, view, files } = &mut open.document;
        let set = |settings: &mut Settings, name: String, value: Option<String>| match value {
            Some(value) => settings.insert(name, value),
            None => settings.remove(&name),
        };
        match change {
            Change::Open(document) => return Rc::new(Self { document, serial: open.serial + 1 }),
            Change::View(name, value) => {
                set(view, name, value);
                return Rc::new(open);
            }
            Change::Text(new) if new == *text => return Rc::new(open),
            Change::Text(new) => {
                *text = new;
                options.remove("choices");
                options.remove("moves");
            }
            Change::Option(name, value) => {
                // Another method, rule or row has other tableaux.
                if ["simplex", "rule", "without"].contains(&&name[..]) {
                    options.remove("moves");
                    view.remove("step");
                }
                set(options, name, value);
            }
            Change::File(name, contents) => _ = set(files, name, contents),
            Change::Options(all) => *options = all,
        }
        // Another text or setting has another tree.
        for name in ["node", "folded", "turn"] {
            view.remove(name);
        }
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

    pub fn set_view(&self, name: &str, value: Option<String>) {
        self.open.dispatch(Change::View(name.to_owned(), value));
    }

    pub fn set_option(&self, name: &str, value: Option<String>) {
        self.open.dispatch(Change::Option(name.to_owned(), value));
    }

    /// A value that is the solve's default is left out of the document.
    pub fn set_options(&self, values: &Named<String>) {
        for (name, value) in values {
            let is_default =
                options::of(Analysis::Solve).any(|option| option.name == name && option.default == Some(value));
            self.open.dispatch(Change::Option(name.clone(), (!is_default).then(|| value.clone())));
        }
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
        self.request_on(analysis, self.text())
    }

    pub fn request_on(&self, analysis: Analysis, text: &str) -> Request {
        self.compose(analysis, text, &[])
    }

    pub fn request_without(&self, analysis: Analysis, left_out: &[&str]) -> Request {
        self.compose(analysis, self.text(), left_out)
    }

    fn compose(&self, analysis: Analysis, text: &str, left_out: &[&str]) -> Request {
        let given = options::of(analysis).filter(|option| !left_out.contains(&option.name)).filter_map(|option| {
            let is_anothers = |value: &str| option.objection(value).is_some() && options::suits_any(option.name, value);
            self.document().options.get_key_value(option.name).filter(|given| !is_anothers(given.1))
        });
        let request = Request::new(analysis, text).named(self.view("file").unwrap_or(""));
        let request = self.document().files.iter().fold(request, |request, (name, text)| request.attach(name, text));
        given.fold(request, |request, (name, value)| request.option(name, value))
    }
}
