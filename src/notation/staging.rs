//! Parses the statements of a two-stage model.

use super::expression::{Cursor, Parsed};
use super::lexer::{Kind, Purpose, StageWord, Tokens};
use super::parser::{names, source};
use super::syntax::{Atom, Name, Staged, Sum};
use crate::model::Diagnostic;
use crate::model::staged::Radius;

/// `cursor` stands after the keyword.
pub fn statement(word: StageWord, cursor: &mut Cursor) -> Parsed<Staged> {
    Ok(match word {
        StageWord::Random => Staged::Random(names(cursor)?),
        StageWord::Recourse => Staged::Recourse(names(cursor)?),
        StageWord::Cases(Purpose::Support)
            if cursor.rest().word(0).is_some_and(|it| it.eq_ignore_ascii_case("binary")) =>
        {
            cursor.skip();
            Staged::Binary
        }
        StageWord::Cases(purpose) => Staged::Table(purpose, source(cursor)?),
        StageWord::Wasserstein => Staged::Ball(settings(cursor)?),
    })
}

/// Such as `radius 0.5 norm 1`.
fn settings(cursor: &mut Cursor) -> Parsed<Vec<(Name, Sum)>> {
    let is_word =
        |tokens: Tokens, at: usize| tokens.word(at).is_some_and(|it| it == "norm" || Radius::RULES.contains(&it));
    let mut settings = Vec::new();
    while cursor.peek().is_some() || settings.is_empty() {
        if !is_word(cursor.rest(), 0) {
            return Err(cursor.unexpected("`radius`, `confidence`, `nu`, `folds` or `norm`"));
        }
        let name = cursor.name("a setting")?;
        cursor.take(Kind::Equals);
        let rest = cursor.rest();
        if rest.all.is_empty() {
            return Err(Diagnostic::error(
                name.span,
                format!("`{}` has no value", name.text),
                "write `radius 0.5 norm 1`",
            ));
        }
        // The first word of a value may be a parameter that is named after its setting.
        let end = (1..rest.all.len()).find(|&at| is_word(rest, at) || rest.kind(at) == Some(Kind::Comma));
        let tokens = rest.slice(..end.unwrap_or(rest.all.len()));
        let mut value = Cursor::new(tokens, false);
        settings.push((name, value.sum().and_then(|sum| value.finish().map(|()| sum))?));
        tokens.all.iter().for_each(|_| cursor.skip());
        cursor.take(Kind::Comma);
    }
    Ok(settings)
}

pub fn is_infinite(sum: &Sum) -> bool {
    matches!(sum.sole_atom(), Some((Atom::Infinity, false)))
}
