//! Parses subscripts, sets, domains, and the functions that range over them.

use super::expression::{Cursor, Parsed};
use super::lexer::{Kind, Tokens};
use super::syntax::{Application, Atom, Binding, Indexing, Name, Set, Sum, Test};
use crate::model::quadrangle::Quadrangle;

/// In one domain. With the limit on nesting, this bounds the recursion.
const MOST_INDICES: usize = 8;

/// Functions of the model, where the bracket touches the name.
pub const FUNCTIONS: [&str; 16] = [
    "cvar",
    "risk",
    "deviation",
    "regret",
    "error",
    "mean",
    "variance",
    "stdev",
    "worst",
    "norm1",
    "norm2",
    "norminf",
    "abs",
    "sqrt",
    "mod",
    "card",
];

impl Cursor<'_> {
    fn take_word(&mut self, word: &str) -> bool {
        (self.rest().word(0) == Some(word)).then(|| self.skip()).is_some()
    }

    fn separated<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.take(Kind::Also).or_else(|| self.take(Kind::Comma)).is_some() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn subscripts(&mut self) -> Parsed<Vec<Sum>> {
        if self.peek() == Some(Kind::OpenSquare) {
            self.bracketed(|cursor| cursor.separated(Self::sum))
        } else {
            Ok(Vec::new())
        }
    }

    pub fn indexed_name(&mut self, wanted: &str) -> Parsed<Name> {
        let name = self.name(wanted)?;
        let subscripts = self.subscripts()?;
        Ok(Name { span: self.since(name.span), subscripts, ..name })
    }

    pub fn set(&mut self) -> Parsed<Set> {
        if self.peek() == Some(Kind::OpenBrace) {
            return self.bracketed(|cursor| match cursor.rest().word(1) == Some("in") {
                true => cursor.indexing().map(|indexing| Set::Those(Box::new(indexing))),
                false => cursor.members(),
            });
        } else if self.rest().word(0) == Some("columns") && self.rest().kind(1) == Some(Kind::Open) {
            self.skip();
            return self.bracketed(|cursor| cursor.name("a table's name")).map(Set::Columns);
        }
        let first = self.sum()?;
        if self.take(Kind::Dots).is_none() {
            let name = first.bare_name().ok_or_else(|| self.unexpected("`..` and the range's last number"))?;
            return Ok(Set::Named(Name::plain(name, first.span)));
        }
        let last = self.sum()?;
        let step = self.take_word("by").then(|| self.sum()).transpose()?;
        Ok(Set::Range(Box::new((first, last, step))))
    }

    /// A range, a set in braces, or a list.
    pub fn members(&mut self) -> Parsed<Set> {
        let mut ahead = self
            .rest()
            .all
            .iter()
            .map(|token| token.kind)
            .take_while(|kind| !matches!(kind, Kind::Also | Kind::Comma | Kind::CloseBrace));
        let is_whole = self.peek() == Some(Kind::OpenBrace)
            || self.rest().word(0) == Some("columns")
            || ahead.any(|kind| kind == Kind::Dots);
        if is_whole { self.set() } else { self.separated(Self::sum).map(Set::List) }
    }

    fn binding(&mut self) -> Parsed<Binding> {
        let start = self.here();
        let dummies = match (self.peek(), self.rest().word(1)) {
            (Some(Kind::Open), _) if self.rest().kind(2) == Some(Kind::Comma) => {
                self.bracketed(|cursor| cursor.separated(|cursor| cursor.name("an index")))?
            }
            (_, Some("in")) => vec![self.name("an index")?],
            _ => Vec::new(),
        };
        if !dummies.is_empty() && !self.take_word("in") {
            return Err(self.unexpected("`in` and a set"));
        }
        let set = self.set()?;
        Ok(Binding { dummies, set, span: self.since(start) })
    }

    fn test(&mut self) -> Parsed<Test> {
        let left = self.sum()?;
        let sign = self.take(Kind::Test).ok_or_else(|| self.unexpected("a comparison, such as `i != j`"))?;
        Ok(Test { left, sign, right: self.sum()? })
    }

    /// `i in I, j in J: i < j and …`.
    pub fn indexing(&mut self) -> Parsed<Indexing> {
        let (start, outer) = (self.here(), std::mem::replace(&mut self.is_in_domain, true));
        let (mut bindings, mut alternatives) = (vec![self.binding()?], Vec::new());
        // In a norm, a comma may instead start more entries.
        let starts_entry = |rest: Tokens| {
            matches!(rest.kind(2), Some(Kind::Open | Kind::OpenSquare))
                && rest.word(1).is_some_and(|word| word != "columns")
        };
        while matches!(self.peek(), Some(Kind::Also | Kind::Comma)) && !starts_entry(self.rest()) {
            self.skip();
            bindings.push(self.binding()?);
        }
        if bindings.len() > MOST_INDICES {
            return Err(crate::model::Diagnostic::error(
                self.since(start),
                format!("this has more than {MOST_INDICES} indices"),
                "use fewer",
            ));
        }
        let mut has_more = self.take(Kind::Where).is_some();
        while has_more {
            let mut tests = vec![self.test()?];
            while self.take_word("and") {
                tests.push(self.test()?);
            }
            alternatives.push(tests);
            has_more = self.take_word("or");
        }
        self.is_in_domain = outer;
        Ok(Indexing { bindings, alternatives, span: self.since(start) })
    }

    pub fn trailing_indexing(&mut self) -> Parsed<Option<Indexing>> {
        let indexing = |cursor: &mut Self| {
            if cursor.peek() == Some(Kind::OpenBrace) { cursor.bracketed(Self::indexing) } else { cursor.indexing() }
        };
        self.take(Kind::For).map(|_| indexing(self)).transpose()
    }

    pub fn application(&mut self) -> Parsed<Application> {
        let name = self.name("a function")?;
        let takes_quadrangle = ["risk", "deviation", "regret", "error"].contains(&&name.text[..]);
        let mut more = Vec::new();
        let (arguments, over) = self.bracketed(|cursor| {
            let mut arguments = vec![if takes_quadrangle { cursor.recipe()? } else { cursor.sum()? }];
            while cursor.take(Kind::Comma).is_some() {
                arguments.push(cursor.sum()?);
            }
            let over = cursor.trailing_indexing()?;
            while over.is_some() && cursor.take(Kind::Also).is_some() {
                more.push((cursor.sum()?, cursor.trailing_indexing()?));
            }
            Ok((arguments, over))
        })?;
        match more.first().filter(|_| !name.text.to_ascii_lowercase().starts_with("norm")) {
            Some((extra, _)) => Err(crate::model::Diagnostic::error(
                extra.span,
                "this comes after the scenarios",
                "put it before the loss, or remove it",
            )),
            None => Ok(Application { name, arguments, over, more }),
        }
    }

    /// A quadrangle's formula, or a number in one.
    fn recipe(&mut self) -> Parsed<Sum> {
        let (start, rest) = (self.here(), self.rest());
        let spelt = |count: usize| Some(rest.slice(..count.min(rest.all.len())).span().of(rest.text));
        let Some((count, word)) = [5, 3, 1]
            .into_iter()
            .find_map(|count| Some((count, spelt(count).filter(|word| Quadrangle::is_name(word))?)))
        else {
            return self.sum();
        };
        (0..count.min(rest.all.len())).for_each(|_| self.skip());
        let name = Name::plain(word, self.since(start));
        let arguments = if self.peek() == Some(Kind::Open) {
            self.bracketed(|cursor| cursor.separated(Self::recipe))?
        } else {
            Vec::new()
        };
        let (span, atom) =
            (self.since(start), Atom::Recipe(Box::new(Application { name, arguments, over: None, more: Vec::new() })));
        Ok(Sum::of(atom, span))
    }
}
