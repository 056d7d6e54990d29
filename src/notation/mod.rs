//! The `.lw` language. `docs/notation.md` is its manual.
//!
//! Text becomes tokens (`lexer`), statements (`lines`), a syntax tree (`parser`) and a model (`evaluate`). Each stage
//! reports what it cannot read and goes on, so one pass finds every error.

pub mod edit;
mod evaluate;
mod expression;
pub mod highlight;
mod lexer;
mod lines;
mod parser;
mod polynomial;
pub mod print;
mod scope;
mod suggest;
mod syntax;
mod uncertain;

pub use lexer::quote_name;
pub use suggest::did_you_mean;

use crate::model::{Diagnostic, Model, Span, Term, TermKind};
use syntax::Form;

/// More than this many errors say nothing new.
const MOST_DIAGNOSTICS: usize = 100;

/// The model, as far as it could be read, and what is wrong with it in the order of the text.
#[derive(Clone, Debug)]
pub struct Reading {
    pub model: Model,
    pub diagnostics: Vec<Diagnostic>,
}

impl Reading {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

pub fn read(text: &str) -> Reading {
    let (statements, mut diagnostics) = parser::parse(text);
    let model = evaluate::evaluate(text, &statements, &uncertain::mentioned_names(&statements), &mut diagnostics);
    diagnostics.sort_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.span));
    diagnostics.truncate(MOST_DIAGNOSTICS);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    Reading { model, diagnostics }
}

/// What `parameter` moves in a model that has no errors, with all else held nominal.
pub fn parameter_term(text: &str, parameter: &str) -> Result<Option<Term>, Diagnostic> {
    let (mut statements, mut diagnostics) = parser::parse(text);
    statements.iter_mut().for_each(|statement| {
        statement.uncertain &= !matches!(statement.form, Form::Parameter { .. } | Form::Declaration { .. })
    });
    statements.retain(|statement| !statement.uncertain);
    let mentioned = [(parameter.to_owned(), Span::default())].into();
    let mut model = evaluate::evaluate(text, &statements, &mentioned, &mut diagnostics);
    diagnostics.into_iter().find(Diagnostic::is_error).map_or(Ok(model.uncertainty.terms.pop()), Err)
}

/// A term as it must be typed.
pub fn write_term(kind: TermKind, owner: &str) -> String {
    kind.spell(&quote_name(owner))
}
