//! Parses expressions.

use super::lexer::{Kind, Token, Tokens, name_of};
use super::syntax::{Addend, Atom, Factor, Function, Link, Name, Sum};
use crate::model::{Diagnostic, Span};

/// Brackets nest at most this deep, which bounds the recursion everywhere.
const DEEPEST_NESTING: usize = 64;

pub type Parsed<T> = Result<T, Diagnostic>;

/// A position in one statement's tokens.
pub struct Cursor<'a> {
    tokens: Tokens<'a>,
    position: usize,
    depth: usize,
    /// `cost (x + y)` is a product in the model and a function in `uncertain`.
    has_functions: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: Tokens<'a>, has_functions: bool) -> Self {
        Self { tokens, position: 0, depth: 0, has_functions }
    }

    pub fn rest(&self) -> Tokens<'a> {
        self.tokens.slice(self.position..)
    }

    pub fn peek(&self) -> Option<Kind> {
        self.tokens.kind(self.position)
    }

    pub fn skip(&mut self) {
        self.position += 1;
    }

    pub fn take(&mut self, kind: Kind) -> Option<Span> {
        let span = self.tokens.all.get(self.position).filter(|token| token.kind == kind)?.span;
        self.skip();
        Some(span)
    }

    /// The next token, or the last one at the end.
    pub fn here(&self) -> Span {
        self.tokens.all.get(self.position).or(self.tokens.all.last()).map(|token| token.span).unwrap_or_default()
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.tokens.all[self.position - 1].span)
    }

    pub fn name(&mut self, wanted: &str) -> Parsed<Name> {
        let span = self.take(Kind::Name).ok_or_else(|| self.unexpected(wanted))?;
        Ok(Name { text: name_of(span.of(self.tokens.text)), span })
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.peek().is_none() { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    /// The error for a place where `wanted` should have come.
    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        let (span, text) = (self.here(), self.tokens.text);
        let found = span.quote(text);
        let (message, remedy) = match (self.peek(), span.of(text)) {
            (None, _) => (format!("the line ends after {found}"), format!("add {wanted}")),
            (Some(Kind::Strict), sign) => {
                (format!("{found} is strict, and a limit must be reachable"), format!("write `{sign}=`"))
            }
            (Some(Kind::Close), _) if self.depth == 0 => {
                ("this `)` closes nothing".into(), "remove it, or add the `(`".into())
            }
            (Some(Kind::Percent), _) => ("`%` belongs only after `+-`".into(), "write 5% as `0.05`".into()),
            (Some(Kind::Unknown), "^" | "²" | "³") => ("a power is not linear".into(), "remove it".into()),
            (Some(Kind::Unknown), "[" | "]" | "{" | "}") => (
                format!("{found} has no meaning here"),
                "group with `( )`, and write a subscript as `x1` or `x_1`".into(),
            ),
            (Some(Kind::Unknown), "!" | "≠") => {
                ("a linear model cannot say \"not equal\"".into(), "use `<=`, `>=` or `=`".into())
            }
            (Some(Kind::Unknown), _) => (
                format!("{found} has no meaning here"),
                "remove it; a comment starts with `#`, and an unusual name goes in \"quotes\"".into(),
            ),
            _ => (format!("{found} is unexpected here"), format!("this place needs {wanted}")),
        };
        Diagnostic::error(span, message, remedy)
    }

    pub fn list(&mut self) -> Parsed<Vec<Sum>> {
        let mut sums = vec![self.sum()?];
        while self.take(Kind::Comma).is_some() {
            sums.push(self.sum()?);
        }
        Ok(sums)
    }

    pub fn sum(&mut self) -> Parsed<Sum> {
        let start = self.here();
        let mut addends = vec![self.addend()?];
        while self.at_sign() {
            addends.push(self.addend()?);
        }
        Ok(Sum { span: self.since(start), addends })
    }

    /// Outside `uncertain`, `x +-2 y` is a plus and a minus.
    fn at_sign(&self) -> bool {
        let run_of_signs = !self.has_functions && self.here().of(self.tokens.text) == "+-" && !self.is_spread();
        matches!(self.peek(), Some(Kind::Plus | Kind::Minus)) || (self.peek() == Some(Kind::PlusMinus) && run_of_signs)
    }

    fn is_spread(&self) -> bool {
        self.tokens.all.last().is_some_and(|token| token.kind == Kind::Percent)
            || (self.position <= 4
                && !self.tokens.all.iter().any(|token| token.kind.is_relation())
                && self.tokens.keyword().is_none())
    }

    /// Whether a run of signs is negative.
    fn signs(&mut self) -> bool {
        let mut negative = false;
        while self.at_sign() {
            negative ^= self.peek() != Some(Kind::Plus);
            self.skip();
        }
        negative
    }

    fn addend(&mut self) -> Parsed<Addend> {
        let start = self.here();
        let mut negative = self.signs();
        let mut factors = vec![self.factor(Link::Times)?];
        loop {
            let link = match self.peek() {
                Some(Kind::Times) => Link::Times,
                Some(Kind::Slash) => Link::Divides,
                Some(Kind::Name | Kind::Open) => Link::Implied,
                Some(Kind::Number) => {
                    let span = factors[factors.len() - 1].span.to(self.here());
                    let message = format!("{} lacks an operator", span.quote(self.tokens.text));
                    return Err(Diagnostic::error(span, message, "add `+`, `-` or `*`, or remove the space"));
                }
                _ => return Ok(Addend { span: self.since(start), negative, factors }),
            };
            if link != Link::Implied {
                self.skip();
                negative ^= self.signs();
            }
            factors.push(self.factor(link)?);
        }
    }

    fn factor(&mut self, link: Link) -> Parsed<Factor> {
        const WANTED: &str = "a number, a name or `(`";
        let start = self.here();
        let called = self.rest().word(0).and_then(Function::of).filter(|_| self.rest().kind(1) == Some(Kind::Open));
        let atom = match (self.rest().all.first(), called) {
            (_, Some(function)) if self.has_functions => {
                self.skip();
                Atom::Call(function, self.bracketed(Self::list)?)
            }
            (Some(Token { kind: Kind::Open, .. }), _) => Atom::Group(self.bracketed(Self::sum)?),
            _ if self.take(Kind::Number).is_some() => Atom::Number,
            _ if self.take(Kind::Infinity).is_some() => Atom::Infinity,
            _ => Atom::Name(self.name(WANTED)?.text),
        };
        Ok(Factor { span: self.since(start), link, atom })
    }

    fn bracketed<T>(&mut self, inside: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let open = self.here();
        self.skip();
        self.depth += 1;
        if self.depth > DEEPEST_NESTING {
            return Err(Diagnostic::error(
                open,
                format!("brackets nest more than {DEEPEST_NESTING} deep"),
                "multiply some of them out",
            ));
        }
        let contents = inside(self)?;
        if self.take(Kind::Close).is_none() {
            let never_closed = self.peek().is_none_or(|kind| kind.is_relation() && kind != Kind::Strict);
            return Err(if never_closed {
                Diagnostic::error(open, "this `(` is never closed", "add a `)`")
            } else {
                self.unexpected("`)`")
            });
        }
        self.depth -= 1;
        Ok(contents)
    }
}
