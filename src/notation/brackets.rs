//! Gives the signs within subscripts and domains kinds of their own, so that the comma in `x[i, j]` parts no
//! statements and the `=` in `for t in weeks: t = 1` makes no relation.

use super::lexer::{Kind, Token};

pub fn mark_domains(text: &str, tokens: &mut [Token]) {
    // The brackets that are open, and the trailing `for` within each.
    let mut open: Vec<Kind> = Vec::new();
    let mut previous = Kind::Newline;
    for index in 0..tokens.len() {
        let is = |ahead: usize, word: &str| {
            tokens.get(index + ahead).is_some_and(|token| token.kind == Kind::Name && token.span.of(text) == word)
        };
        let kind_at = |ahead: usize| tokens.get(index + ahead).map(|token| token.kind);
        let binds_pair = kind_at(1) == Some(Kind::Open) && kind_at(3) == Some(Kind::Comma) && is(6, "in");
        let is_inside = open.last().is_some_and(|&bracket| bracket != Kind::Open);
        let kind = match tokens[index].kind {
            Kind::Name if is(0, "for") && (is(2, "in") || binds_pair || kind_at(1) == Some(Kind::OpenBrace)) => {
                Kind::For
            }
            Kind::Comma if is_inside => Kind::Also,
            Kind::Colon if is_inside => Kind::Where,
            Kind::Name if is_inside && (is(0, "if") || is(0, "where")) => Kind::Where,
            kind if is_inside && (kind.is_relation() || kind == Kind::Differs) => Kind::Test,
            kind => kind,
        };
        match kind {
            Kind::For if kind_at(1) == Some(Kind::OpenBrace) || open.last() == Some(&Kind::For) => {}
            Kind::Open | Kind::OpenSquare | Kind::OpenBrace | Kind::For => open.push(kind),
            Kind::Close | Kind::CloseSquare | Kind::CloseBrace => {
                _ = (open.pop_if(|last| *last == Kind::For), open.pop())
            }
            Kind::Newline | Kind::Semicolon if !previous.awaits_more() => {
                open.truncate(open.iter().rposition(|&bracket| bracket == Kind::Open).map_or(0, |last| last + 1))
            }
            _ => {}
        }
        tokens[index].kind = kind;
        previous = if kind == Kind::Comment { previous } else { kind };
    }
}
