//! Autosave.
//!
//! Each tab keeps its own document in session storage, so a reload restores it exactly. Once edited, a document also
//! goes on the *shelf* in local storage. A tab writes only to the shelf entry that it wrote or was told to open, and
//! only if nobody has written it since; otherwise it starts a new one. So nothing ever overwrites other work.

use crate::bridge::window;
use leeway::internal::formats::document::Document;
use serde::{Deserialize, Serialize};
use web_sys::Storage;

/// Browsers keep about 5 MB, and trying with more would slow every change.
const MOST_BYTES: usize = 2 << 20;
const TAB_KEY: &str = "leeway.v1.tab";
const ENTRY_PREFIX: &str = "leeway.v1.model.";

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    #[serde(skip)]
    pub key: String,
    /// Milliseconds since 1970. It also tells whether someone else has written the entry.
    pub saved: f64,
    pub document: Document,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Tab {
    pub document: Document,
    /// The key of the entry that this tab may write, and when that was last saved.
    claim: Option<(String, f64)>,
    edited: bool,
    #[serde(skip)]
    failed: bool,
}

pub fn local() -> Option<Storage> {
    window().local_storage().ok()?
}

fn session() -> Option<Storage> {
    window().session_storage().ok()?
}

fn read<T: serde::de::DeserializeOwned>(storage: Option<Storage>, key: &str) -> Option<T> {
    serde_json::from_str(&storage?.get_item(key).ok()??).ok()
}

fn write(storage: Option<Storage>, key: &str, value: &impl Serialize) -> Option<()> {
    storage?.set_item(key, &serde_json::to_string(value).ok()?).ok()
}

/// Newest first.
pub fn entries() -> Vec<Entry> {
    let Some(storage) = local() else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0))
        .filter_map(|index| storage.key(index).ok()?)
        .filter(|key| key.starts_with(ENTRY_PREFIX));
    let mut entries: Vec<Entry> =
        keys.filter_map(|key| read(local(), &key).map(|entry| Entry { key, ..entry })).collect();
    entries.sort_by(|a, b| b.saved.total_cmp(&a.saved));
    entries
}

pub fn remove(key: &str) {
    local().and_then(|storage| storage.remove_item(key).ok());
}

impl Tab {
    /// This tab as it was before a reload, or else a copy of the latest work.
    pub fn restore() -> Option<Self> {
        read(session(), TAB_KEY).or_else(|| entries().into_iter().next().map(|latest| Self::fresh(latest.document)))
    }

    /// For an example, a link or a file, which need no place on the shelf until they are edited.
    pub fn fresh(document: Document) -> Self {
        Self { document, ..Self::default() }
    }

    pub fn resuming(entry: Entry) -> Self {
        Self { claim: Some((entry.key, entry.saved)), ..Self::fresh(entry.document) }
    }

    /// Whether edits would be lost with the tab.
    pub fn is_unsaved(&self) -> bool {
        self.failed
    }

    pub fn save(&mut self, document: &Document) {
        self.edited |= document.text != self.document.text || document.files != self.document.files;
        self.document.clone_from(document);
        if document.text.len() + document.files.values().map(String::len).sum::<usize>() > MOST_BYTES {
            self.failed = self.edited;
            session().and_then(|storage| storage.remove_item(TAB_KEY).ok());
            return;
        }
        if self.edited && !document.text.trim().is_empty() {
            let still_ours =
                |(key, saved): &(String, f64)| read(local(), key).is_some_and(|entry: Entry| entry.saved == *saved);
            let (key, before) = self
                .claim
                .clone()
                .filter(still_ours)
                .unwrap_or_else(|| (format!("{ENTRY_PREFIX}{:x}", js_sys::Math::random().to_bits()), 0.0));
            let entry = Entry { key, saved: js_sys::Date::now().max(before + 1.0), document: document.clone() };
            self.failed = write(local(), &entry.key, &entry).is_none();
            if !self.failed {
                self.claim = Some((entry.key, entry.saved));
            }
        }
        if write(session(), TAB_KEY, self).is_none() {
            // An outdated copy must not win over the shelf after a reload.
            session().and_then(|storage| storage.remove_item(TAB_KEY).ok());
        }
    }
}
