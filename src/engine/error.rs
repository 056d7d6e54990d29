//! Bad input.

use crate::model::Diagnostic;
use serde::{Deserialize, Serialize};

/// Why a request was refused. It displays as one line for each fault, with its place and a remedy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Error {
    message: String,
    diagnostics: Vec<Diagnostic>,
    needs_full: bool,
}

impl Error {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), diagnostics: Vec::new(), needs_full: false }
    }

    pub(super) fn at(text: &str, mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.retain(Diagnostic::is_error);
        let lines: Vec<String> = diagnostics.iter().map(|error| error.describe(text)).collect();
        Self { diagnostics, ..Self::new(lines.join("\n")) }
    }

    pub(super) fn beyond_this_build() -> Self {
        Self {
            needs_full: true,
            ..Self::new("this build only solves tiny linear models; build Leeway with its `full` feature")
        }
    }

    #[doc(hidden)]
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The page then loads the larger build and asks again.
    #[doc(hidden)]
    pub fn needs_full(&self) -> bool {
        self.needs_full
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
