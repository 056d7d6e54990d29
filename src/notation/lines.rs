//! Groups tokens into statements: one a line, except where a line plainly goes on.

use super::lexer::{Keyword, Kind, Token, Tokens, name_of};
use crate::model::Diagnostic;
use std::collections::HashSet;

/// The tokens of each statement. Headings are statements of their own.
pub fn statements(text: &str, tokens: &[Token], diagnostics: &mut Vec<Diagnostic>) -> Vec<Vec<Token>> {
    let tokens: Vec<Token> = tokens.iter().copied().filter(|token| token.kind != Kind::Comment).collect();
    let lines = physical_lines(text, &tokens);
    let declared = lines.iter().filter(|line| line.tokens.keyword() == Some(Keyword::Parameter));
    let mut constants: HashSet<String> = declared.filter_map(|line| line.tokens.word(1)).map(name_of).collect();
    let inside_brackets = inside_brackets(&lines);

    let mut statements: Vec<Vec<Token>> = Vec::new();
    let mut current: Option<Started> = None;
    for (line, inside_brackets) in lines.iter().zip(inside_brackets) {
        let next = line.tokens;
        let joined = match (current.as_ref(), statements.last()) {
            (Some(started), Some(all)) => {
                let so_far = Tokens { text, all };
                inside_brackets
                    || started.is_unfinished(so_far, next)
                    || started.takes(so_far, next, &constants, diagnostics)
            }
            _ => false,
        };
        match (current.as_mut().filter(|_| joined), statements.last_mut()) {
            (Some(started), Some(all)) => {
                started.relations += next.relation_count();
                all.extend(next.all);
            }
            _ => {
                current = Some(Started { keyword: next.keyword(), relations: next.relation_count() });
                statements.push(next.all.to_vec());
            }
        }
        if next.keyword() == Some(Keyword::Uncertain) {
            // From here on a parameter is what varies.
            constants.clear();
        }
        if line.closed {
            current = None;
        }
    }
    statements
}

struct Line<'a> {
    tokens: Tokens<'a>,
    /// A heading, or ended by `;`: nothing can continue it.
    closed: bool,
}

fn physical_lines<'a>(text: &'a str, tokens: &'a [Token]) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    for piece in tokens.split_inclusive(|token| matches!(token.kind, Kind::Newline | Kind::Semicolon | Kind::SubjectTo))
    {
        let (last, mut line) = (piece.len() - 1, Tokens { text, all: piece });
        let ending = piece[last].kind;
        if matches!(ending, Kind::Newline | Kind::Semicolon | Kind::SubjectTo) {
            line = line.slice(..last);
        }
        if lines.last().is_some_and(|line: &Line| line.tokens.kind(0) == Some(Kind::SubjectTo))
            && line.kind(0) == Some(Kind::Colon)
        {
            line = line.slice(1..);
        }
        if matches!(line.keyword(), Some(Keyword::Heading | Keyword::Uncertain)) {
            lines.push(Line { tokens: line.slice(..1), closed: true });
            line = line.slice(if line.kind(1) == Some(Kind::Colon) { 2.. } else { 1.. });
        }
        if !line.all.is_empty() {
            lines.push(Line { tokens: line, closed: ending != Kind::Newline });
        }
        if ending == Kind::SubjectTo {
            lines.push(Line { tokens: Tokens { text, all: &piece[last..] }, closed: true });
        }
    }
    lines
}

/// For each line, whether it starts inside a pair of brackets. A bracket that is never closed counts for nothing,
/// so that it spoils one line and not the rest of the model.
fn inside_brackets(lines: &[Line]) -> Vec<bool> {
    let mut reach = vec![0; lines.len()];
    let mut open = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        if line.tokens.opens_statement() {
            open.clear();
        }
        for token in line.tokens.all {
            match token.kind {
                Kind::Open | Kind::OpenSquare | Kind::OpenBrace => open.push(index),
                Kind::Close | Kind::CloseSquare | Kind::CloseBrace => {
                    open.pop().into_iter().for_each(|start| reach[start] = index)
                }
                _ => {}
            }
        }
    }
    let mut furthest = 0;
    let mut inside = vec![false; lines.len()];
    for index in 1..lines.len() {
        furthest = furthest.max(reach[index - 1]);
        inside[index] = index <= furthest;
    }
    inside
}

/// What is known of the statement being gathered.
struct Started {
    keyword: Option<Keyword>,
    relations: usize,
}

impl Started {
    fn is_unfinished(&self, so_far: Tokens, next: Tokens) -> bool {
        let last = so_far.all[so_far.all.len() - 1].kind;
        let bare_keyword = self.keyword.is_some() && so_far.all.len() == 1;
        if bare_keyword && matches!(self.keyword, Some(Keyword::Objective(_))) {
            return next.keyword().is_none() && next.kind(0) != Some(Kind::SubjectTo);
        }
        let ends_clause = last == Kind::Comma && self.relations > 0 && next.relation_count() > 0;
        let dangling = last.awaits_more()
            || last == Kind::CloseBrace
                && self.keyword != Some(Keyword::Set)
                && !so_far.all.iter().any(|token| token.kind == Kind::For && token.span != so_far.all[0].span);
        if next.kind(0) == Some(Kind::For) && next.kind(1) != Some(Kind::OpenBrace) {
            return true;
        }
        let awaits_relation =
            self.relations == 0 && self.keyword.is_none() && next.kind(0).is_some_and(|kind| kind.is_relation());
        (bare_keyword || awaits_relation || (dangling && !ends_clause)) && !next.opens_statement()
    }

    /// Whether `next` starts with a sign and makes one statement with what came before.
    fn takes(
        &self,
        so_far: Tokens,
        next: Tokens,
        constants: &HashSet<String>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        if !matches!(next.kind(0), Some(Kind::Plus | Kind::Minus | Kind::PlusMinus)) {
            return false;
        }
        match (self.keyword, self.relations, next.relation_count()) {
            (
                Some(
                    Keyword::Declaration(_)
                    | Keyword::OrderedSet(_)
                    | Keyword::Table
                    | Keyword::Block
                    | Keyword::Stage(_),
                ),
                ..,
            ) => false,
            (_, _, 0) | (None, 0, _) => true,
            (None, 1, 1) if make_a_range(so_far, next, constants) => {
                diagnostics.push(Diagnostic::warning(
                    next.span(),
                    "this line continues the one above, and the two make one range",
                    "if they are two rows, end the first with `;` or give the second a name",
                ));
                true
            }
            _ => false,
        }
    }
}

/// Whether `constant <= …` and `… <= constant` are the two lines.
fn make_a_range(first: Tokens, second: Tokens, constants: &HashSet<String>) -> bool {
    let first = first.slice(if first.kind(1) == Some(Kind::Colon) { 2.. } else { 0.. });
    let relation = |line: Tokens| line.all.iter().position(|token| matches!(token.kind, Kind::AtMost | Kind::AtLeast));
    let is_constant = |side: Tokens| {
        (0..side.all.len()).filter_map(|at| side.word(at)).all(|word| constants.contains(&name_of(word)))
    };
    relation(first).zip(relation(second)).is_some_and(|(left, right)| {
        first.kind(left) == second.kind(right)
            && is_constant(first.slice(..left))
            && is_constant(second.slice(right + 1..))
    })
}
