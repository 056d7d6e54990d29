//! Common slips, which get a better error than the parser's own.

use super::indexing::FUNCTIONS;
use super::lexer::{Kind, Tokens};
use super::suggest;
use crate::model::Diagnostic;
use std::collections::HashSet;

/// The small build leaves faulty texts to the full one.
pub fn behind(tokens: Tokens) -> Option<Diagnostic> {
    cfg!(feature = "full").then_some(())?;
    misspelt_keyword(tokens).or_else(|| capitalised_function(tokens))
}

fn misspelt_keyword(tokens: Tokens) -> Option<Diagnostic> {
    const KEYWORDS: [&str; 14] = [
        "maximize",
        "minimize",
        "subject",
        "uncertain",
        "param",
        "integer",
        "binary",
        "free",
        "such",
        "random",
        "recourse",
        "samples",
        "support",
        "wasserstein",
    ];
    let word = tokens.word(0).filter(|word| word.len() > 3 && tokens.keyword().is_none())?;
    let like_a_keyword = matches!(tokens.kind(1), None | Some(Kind::Name | Kind::Number));
    let meant = suggest::closest(word, KEYWORDS.into_iter()).filter(|_| like_a_keyword)?;
    let meant = if matches!(meant, "subject" | "such") { "subject to" } else { meant };
    let span = tokens.all[0].span;
    Some(Diagnostic::error(
        span,
        format!("{} is not a keyword", span.quote(tokens.text)),
        format!("did you mean `{meant}`?"),
    ))
}

fn capitalised_function(tokens: Tokens) -> Option<Diagnostic> {
    (0..tokens.all.len()).find_map(|index| {
        let known: &[&str] = match tokens.kind(index + 1)? {
            Kind::Open => &FUNCTIONS,
            Kind::OpenBrace => &["sum"],
            _ => return None,
        };
        let (word, span) = (tokens.word(index)?, tokens.all[index].span);
        let meant = known.iter().find(|name| **name != word && name.eq_ignore_ascii_case(word))?;
        Some(Diagnostic::error(span, format!("`{word}` is no function"), format!("write it in lower case: `{meant}`")))
    })
}

/// A line that opens with a bare `for` goes on from the one above. Where that cannot be meant, it heads what follows.
pub fn loop_without_braces(tokens: Tokens) -> Option<Diagnostic> {
    let place = tokens.all.iter().rposition(|token| token.kind == Kind::For)?;
    let (before, span) = (tokens.slice(..place), tokens.all[place].span);
    let opens_line = before.all.last().is_none_or(|last| tokens.text[last.span.end..span.start].contains('\n'));
    if !opens_line || tokens.kind(place + 1) == Some(Kind::OpenBrace) {
        return None;
    }
    let domain = (place + 1..tokens.all.len()).take_while(|&index| tokens.kind(index) != Some(Kind::Colon));
    let named: HashSet<&str> = domain.filter_map(|index| tokens.word(index)).collect();
    let is_used = (0..place).filter_map(|index| tokens.word(index)).any(|word| named.contains(word));
    (!is_used).then(|| {
        let remedy = "write `for {t in T} x[t] <= 1`, or `x[t] <= 1 for t in T`";
        Diagnostic::error(span, "a `for` before its statement needs braces", remedy)
    })
}
