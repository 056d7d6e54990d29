//! The `.lw` language. `docs/notation.md` is its manual.
//!
//! Text becomes tokens (`lexer`), statements (`lines`), a syntax tree (`parser`), plain statements
//! (`expand`) and a model (`evaluate`). Each stage reports what it cannot read and goes on, so one pass finds every error.

mod brackets;
pub mod columns;
pub mod edit;
mod evaluate;
#[cfg(feature = "full")]
mod expand;
mod expression;
pub mod highlight;
mod indexing;
mod lexer;
mod lines;
mod parser;
mod polynomial;
pub mod print;
mod scope;
mod slips;
#[cfg(feature = "full")]
mod staging;
mod suggest;
mod syntax;
pub mod table;
mod uncertain;

pub use lexer::quote_name;
pub use suggest::did_you_mean;

use crate::model::{Diagnostic, Model, Span, Term, TermKind};
use std::collections::{BTreeMap, HashMap};
use syntax::{Form, Source, Staged, Statement};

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

/// What a text is read with.
#[derive(Clone, Copy, Default)]
pub struct Context<'a> {
    /// The attached tables, by name.
    pub files: Option<&'a BTreeMap<String, String>>,
    /// The one parameter that moves, in place of the `uncertain` section's.
    pub moving: Option<&'a str>,
    pub keeps_losses: bool,
}

fn model_of<'a>(
    text: &'a str,
    statements: Vec<Statement>,
    context: &Context<'a>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Model {
    let mentions = |statements: &[Statement]| match context.moving {
        Some(parameter) => HashMap::from([(parameter.to_owned(), Span::default())]),
        None => uncertain::mentioned_names(statements),
    };
    if statements.iter().all(Statement::is_plain) {
        return evaluate::evaluate(text, &statements, &mentions(&statements), diagnostics);
    }
    #[cfg(feature = "full")]
    {
        let expand::Expansion { statements, shaping } = expand::expand(text, &statements, context, diagnostics);

        let model = evaluate::evaluate(text, &statements, &mentions(&statements), diagnostics);
        for term in model
            .uncertainty
            .terms
            .iter()
            .filter(|term| term.kind == TermKind::Parameter && shaping.contains(&term.owner))
        {
            let message = format!(
                "`{}` shapes the model, through a set, a condition, a power or a measure of risk, so it cannot move here",
                term.owner
            );
            diagnostics.push(Diagnostic::error(term.span, message, "change its value in the text instead"));
        }
        Model { is_expanded: true, ..model }
    }
    #[cfg(not(feature = "full"))]
    {
        diagnostics.push(Diagnostic::error(
            Span::default(),
            "this build reads no sets or functions",
            "use the full one",
        ));
        Model::default()
    }
}

/// The files that `text` reads tables from.
pub fn attachments(text: &str) -> Vec<String> {
    let lines: String = text.split_inclusive('\n').filter(|line| line.contains("from")).collect();
    let file = |statement: Statement| match statement.form {
        Form::Table { source: Source::File(file), .. } | Form::Staged(Staged::Table(_, Source::File(file))) => {
            Some(file.text)
        }
        _ => None,
    };
    parser::parse(&lines).0.into_iter().filter_map(file).collect()
}

pub fn read(text: &str) -> Reading {
    read_with(text, &Context::default())
}

pub fn read_with<'a>(text: &'a str, context: &Context<'a>) -> Reading {
    let (statements, mut diagnostics) = parser::parse(text);
    let model = model_of(text, statements, context, &mut diagnostics);
    // A repeated statement has its fault once.
    let mut seen = std::collections::HashSet::new();
    diagnostics.retain(|diagnostic| {
        !model.is_expanded || seen.insert((diagnostic.span.start, diagnostic.span.end, diagnostic.is_error()))
    });
    for puts_errors_first in [true, false] {
        diagnostics.sort_by_key(|diagnostic| (puts_errors_first && !diagnostic.is_error(), diagnostic.span));
        diagnostics.truncate(MOST_DIAGNOSTICS);
    }
    Reading { model, diagnostics }
}

/// What `parameter` moves in a model that has no errors, with all else held nominal.
pub fn parameter_term<'a>(text: &'a str, parameter: &'a str, context: Context<'a>) -> Result<Option<Term>, Diagnostic> {
    let (mut statements, mut diagnostics) = parser::parse(text);
    statements.iter_mut().for_each(|statement| {
        statement.uncertain &= !matches!(
            statement.form,
            Form::Parameter { .. }
                | Form::Declaration { .. }
                | Form::Family { .. }
                | Form::Set { .. }
                | Form::Table { .. }
        )
    });
    statements.retain(|statement| !statement.uncertain);
    let mut model = model_of(text, statements, &Context { moving: Some(parameter), ..context }, &mut diagnostics);
    diagnostics.into_iter().find(Diagnostic::is_error).map_or(Ok(model.uncertainty.terms.pop()), Err)
}

/// A term as it must be typed.
pub fn write_term(kind: TermKind, owner: &str) -> String {
    kind.spell(&quote_name(owner))
}
