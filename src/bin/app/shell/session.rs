//! Where documents come from and go to: links, files, autosave, and new versions of the site.

use crate::bridge::{self, window};
use crate::desk::{Change, Desk, Open};
use crate::shelf::Tab;
use crate::{gallery, handover};
use gloo_events::EventListener;
use js_sys::Function;
use leeway::internal::formats::document::Document;
use leeway::internal::formats::{Format, link, text};
use leeway::internal::notation::quote_name;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub enum Notice {
    Problem(String),
    /// With the function that switches to it.
    NewVersion(Function),
}

#[derive(Clone)]
pub struct Session {
    pub desk: Desk,
    pub notice: UseStateHandle<Option<Notice>>,
    tab: Rc<RefCell<Tab>>,
    file_picker: Rc<OnceCell<Function>>,
    /// Whether the file being picked is to be attached.
    is_attaching: Rc<Cell<bool>>,
}

impl PartialEq for Session {
    fn eq(&self, other: &Self) -> bool {
        self.desk == other.desk && self.notice == other.notice
    }
}

impl Session {
    pub fn open(&self, tab: Tab) {
        let question = "This model could not be autosaved, so opening another will lose it. Open anyway?";
        if !self.tab.borrow().is_unsaved() || window().confirm_with_message(question).unwrap_or(false) {
            let document = tab.document.clone();
            self.tab.replace(tab);
            self.notice.set(None);
            self.desk.replace_document(document);
        }
    }

    pub fn pick_file(&self, to_attach: bool) {
        self.is_attaching.set(to_attach);
        self.file_picker.get().inspect(|picker| bridge::call(picker));
    }

    fn complain(&self, message: String) {
        self.notice.set(Some(Notice::Problem(message)));
    }

    fn open_file(&self, name: &str, bytes: Option<Vec<u8>>) {
        match bytes.ok_or_else(|| "it could not be read".to_owned()).and_then(|bytes| text::decode(&bytes)) {
            Ok(text)
                if self.is_attaching.take()
                    || self.tab.borrow().document.text.contains(&format!("from \"{name}\"")) =>
            {
                self.attach(name, text)
            }
            Ok(text) if name.to_ascii_lowercase().ends_with(".dec") => {
                self.desk.set_option("blocks", Some(text));
                self.desk.set_view("tab", Some("blocks".to_owned()));
            }
            Ok(text) => {
                // The name is a hint at the format, and a better title than the first line of such a file.
                let file =
                    Format::of_file(name).filter(|&format| format != Format::Lw || Format::guess("", &text) != format);
                let view = file.map(|_| ("file".to_owned(), name.to_owned())).into_iter().collect();
                self.open(Tab::fresh(Document { view, ..Document::new(text) }));
            }
            Err(reason) => self.complain(format!("{name} was not opened: {reason}.")),
        }
    }

    /// Adds the line that reads it, unless the model has that.
    fn attach(&self, name: &str, table: String) {
        let (name, text) = (name.replace('"', "'"), self.tab.borrow().document.text.clone());
        if !text.contains(&format!("from \"{name}\"")) {
            let stem: String = name
                .split('.')
                .next()
                .unwrap_or("")
                .chars()
                .map(|letter| if letter.is_alphanumeric() { letter } else { '_' })
                .collect();
            self.desk.rewrite(
                format!(
                    "{}\n\ntable {} from \"{name}\"\n",
                    text.trim_end(),
                    quote_name(if stem.is_empty() { "data" } else { &stem })
                ),
                true,
            );
        }
        self.desk.open.dispatch(Change::File(name, Some(table)));
    }

    fn listen(&self) -> EventListener {
        let session = self.clone();
        let on_file =
            Closure::<dyn Fn(String, Option<Vec<u8>>)>::new(move |name: String, bytes| session.open_file(&name, bytes));
        self.file_picker.get_or_init(|| bridge::watch_files(text::MOST_BYTES, &on_file.into_js_value()));
        let notice = self.notice.setter();
        bridge::work_offline(
            &Closure::<dyn Fn(Function)>::new(move |apply| notice.set(Some(Notice::NewVersion(apply)))).into_js_value(),
        );
        // The address may have changed since the first render, while nothing listened.
        if !is_embedded() {
            self.follow_link();
        }
        let session = self.clone();
        EventListener::new(&window(), "hashchange", move |_| session.follow_link())
    }

    fn follow_link(&self) {
        match take_link() {
            Some(Ok(document)) => self.open(Tab::fresh(document)),
            Some(Err(message)) => self.complain(message),
            None => {}
        }
    }
}

/// Inside a course page, which keeps nothing: each visit starts from its link.
pub fn is_embedded() -> bool {
    window().location().search().is_ok_and(|query| query.split(['?', '&']).any(|part| part == "embed"))
}

/// The document in the address, if any. The address is then cleared, so that a reload keeps later edits.
fn take_link() -> Option<Result<Document, String>> {
    let address = window().location().href().ok()?;
    let (page, fragment) = address.split_once('#').filter(|(_, fragment)| !fragment.is_empty())?;
    if !is_embedded() {
        window().history().and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(page))).ok();
    }
    // The editor counts each line end as one character.
    let tidied =
        |document: Document| Document { text: document.text.replace("\r\n", "\n").replace('\r', "\n"), ..document };
    Some(link::read(fragment).map(tidied).map_err(|error| error.to_string()))
}

#[hook]
pub fn use_session() -> Session {
    let handed = use_memo((), |()| handover::received());
    let linked = use_memo((), |()| take_link().filter(|link| handed.is_none() || !is_embedded() || link.is_err()));
    let tab = use_mut_ref(|| match &*linked {
        Some(Ok(document)) => Tab::fresh(document.clone()),
        _ => (*handed)
            .as_ref()
            .map(|(tab, _)| tab.clone())
            .or_else(|| Tab::restore().filter(|_| !is_embedded()))
            .unwrap_or_else(|| Tab::fresh(Document::new(gallery::FIRST))),
    });
    let notice = use_state_eq(|| {
        let problem = match &*linked {
            Some(link) => link.as_ref().err(),
            None => (*handed).as_ref().and_then(|(_, problem)| problem.as_ref()),
        };
        problem.cloned().map(Notice::Problem)
    });
    // The effect below sees the handles of the first render only.
    let problem = use_mut_ref(|| None);
    problem.replace(if let Some(Notice::Problem(text)) = &*notice { Some(text.clone()) } else { None });
    let open = use_reducer(|| Open { document: tab.borrow().document.clone(), serial: 0 });
    let (editor, file_picker) = (use_memo((), |()| OnceCell::new()), use_memo((), |()| OnceCell::new()));
    let is_attaching = use_memo((), |()| Cell::new(false));
    let session = Session { desk: Desk { open, editor }, notice, tab, file_picker, is_attaching };

    use_effect_with((), {
        let session = session.clone();
        move |()| {
            let listener = session.listen();
            move || {
                drop(listener);
                handover::leave(&session.tab.borrow(), problem.borrow().as_deref());
            }
        }
    });
    use_effect_with(session.desk.clone(), {
        let session = session.clone();
        move |desk| {
            let was_unsaved = session.tab.borrow().is_unsaved();
            match is_embedded() {
                true => session.tab.borrow_mut().document.clone_from(desk.document()),
                false => session.tab.borrow_mut().save(desk.document()),
            }
            if session.tab.borrow().is_unsaved() && !was_unsaved {
                session.complain("The model is too large for this browser's storage, or that is full or switched off, so it is not autosaved. Use Save to keep it.".to_owned());
            }
            window().document().inspect(|page| page.set_title(&format!("{} · Leeway", desk.document().title())));
        }
    });
    session
}
