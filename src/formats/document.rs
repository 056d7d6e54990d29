//! The document: all the state that the page has, and all that a link or an autosave holds.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub type Settings = BTreeMap<String, String>;

/// Options and view are open maps, so a document keeps entries that this version does not know.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Document {
    pub text: String,
    /// By the names of the command line's flags.
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    pub options: Settings,
    /// The open tab, the chosen node, the camera and the like.
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    pub view: Settings,
    /// The attached tables' texts, by name.
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    pub files: Settings,
}

impl Document {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// A name for its files, without an extension.
    pub fn stem(&self) -> String {
        let title = self.title();
        let title = if self.view.contains_key("file") { title.split('.').next().unwrap_or("") } else { &title };
        let words = title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
        let words: Vec<String> = words.take(5).map(str::to_ascii_lowercase).collect();
        if words.is_empty() { "model".to_owned() } else { words.join("-") }
    }

    /// The name of the file in another format that it came from, or the opening comment, or else the first line.
    pub fn title(&self) -> String {
        if let Some(file) = self.view.get("file") {
            return file.chars().take(60).collect();
        }
        let mut lines = self.text.lines().map(|line| line.trim_start_matches(['#', ' ', '\t']).trim_end());
        lines.find(|line| !line.is_empty()).unwrap_or("Untitled").chars().take(60).collect()
    }
}
