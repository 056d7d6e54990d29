//! What each stretch of a text is, for an editor to colour.

use super::lexer::{Keyword, Kind, Tokens, tokenize};
use super::syntax::Function;
use crate::model::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Keyword,
    Label,
    Number,
    Comparison,
    Function,
    Comment,
}

pub fn roles(text: &str) -> Vec<(Span, Role)> {
    let tokens = tokenize(text);
    let mut roles = Vec::new();
    for all in tokens.split_inclusive(|token| matches!(token.kind, Kind::Newline | Kind::Semicolon | Kind::SubjectTo)) {
        let line = Tokens { text, all };
        let code = line.slice(
            ..all.iter().position(|token| matches!(token.kind, Kind::Comment | Kind::Newline)).unwrap_or(all.len()),
        );
        for (index, token) in all.iter().enumerate() {
            let ends_with_domain = index + 1 == code.all.len()
                && matches!(line.word(index).and_then(Keyword::of), Some(Keyword::Declaration(_)));
            let role = match (token.kind, line.kind(index + 1)) {
                (Kind::Name, _) if ends_with_domain || (index == 0 && code.keyword().is_some()) => Role::Keyword,
                (Kind::SubjectTo | Kind::For, _) => Role::Keyword,
                (Kind::Name, Some(Kind::OpenBrace)) if token.span.of(text) == "sum" => Role::Function,
                (Kind::Name, _) if index == 0 && line.has_label() => Role::Label,
                (Kind::Name, _) if token.span.of(text) == "in" => Role::Keyword,
                (Kind::Name, Some(Kind::Colon)) => Role::Label,
                (Kind::Name, Some(Kind::Open))
                    if Function::of(token.span.of(text)).is_some()
                        || super::indexing::FUNCTIONS.contains(&token.span.of(text)) =>
                {
                    Role::Function
                }
                (Kind::Number | Kind::Infinity | Kind::Percent, _) => Role::Number,
                (Kind::Comment, _) => Role::Comment,
                (kind, _) if kind.is_relation() || matches!(kind, Kind::PlusMinus | Kind::Implies) => Role::Comparison,
                _ => continue,
            };
            roles.push((token.span, role));
        }
    }
    roles
}
