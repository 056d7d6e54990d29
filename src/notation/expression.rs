//! Parses expressions.

use super::indexing::FUNCTIONS;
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
    /// Within a domain, `and`, `or` and `by` are not factors.
    pub is_in_domain: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: Tokens<'a>, has_functions: bool) -> Self {
        Self { tokens, position: 0, depth: 0, has_functions, is_in_domain: false }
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

    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens.all[self.position - 1].span)
    }

    pub fn name(&mut self, wanted: &str) -> Parsed<Name> {
        let span = self.take(Kind::Name).ok_or_else(|| self.unexpected(wanted))?;
        Ok(Name::plain(name_of(span.of(self.tokens.text)), span))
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
            (Some(Kind::Unknown), "³") => ("the only power of a variable is its square".into(), "remove it".into()),
            (Some(Kind::OpenSquare | Kind::OpenBrace), _) => (
                format!("{found} has no meaning here"),
                "group with `( )`; a subscript is written `x[i]`, and a total `sum{i in I} …`".into(),
            ),
            (Some(Kind::Differs), _) | (Some(Kind::Unknown), "!") => {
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
                Some(Kind::Open) => Link::Implied,
                Some(Kind::Name)
                    if !(self.is_in_domain && matches!(self.rest().word(0), Some("and" | "or" | "by" | "in"))) =>
                {
                    Link::Implied
                }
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
        let start = self.here();
        let atom = self.atom()?;
        let base = self.since(start);
        let exponent = match self.peek() {
            Some(Kind::Squared) => self.take(Kind::Squared).map(|span| Sum::of(Atom::Value(2.into()), span)),
            Some(Kind::Caret) => {
                self.skip();
                let (start, negative, atom) = (self.here(), self.signs(), self.atom()?);
                let mut exponent =
                    Sum::of(atom, if negative { self.tokens.all[self.position - 1].span } else { self.since(start) });
                exponent.addends[0].negative = negative;
                Some(exponent)
            }
            _ => None,
        };
        let atom = match exponent {
            Some(exponent) => Atom::Power(Box::new([Sum::of(atom, base), exponent])),
            None => atom,
        };
        Ok(Factor { span: self.since(start), link, atom })
    }

    fn atom(&mut self) -> Parsed<Atom> {
        let (rest, word) = (self.rest(), self.rest().word(0).unwrap_or(""));
        let is_called = rest.kind(1) == Some(Kind::Open);
        let touches = is_called && rest.all[0].span.end == rest.all[1].span.start;
        Ok(match (rest.all.first(), Function::of(word).filter(|_| is_called && self.has_functions)) {
            (_, Some(function)) => {
                let mut applied = self.application()?;
                applied.name.text.make_ascii_lowercase();
                match (function, &applied.over) {
                    (Function::Norm1 | Function::Norm2 | Function::NormInf, Some(_)) => Atom::Apply(Box::new(applied)),
                    (_, Some(over)) => {
                        return Err(Diagnostic::error(
                            over.span,
                            "this function takes one term",
                            "move the `for` outside it",
                        ));
                    }
                    _ => Atom::Call(function, applied.arguments),
                }
            }
            _ if touches && FUNCTIONS.contains(&word) => Atom::Apply(Box::new(self.application()?)),
            _ if word == "sum" && rest.kind(1) == Some(Kind::OpenBrace) => {
                self.skip();
                let over = self.bracketed(Self::indexing)?;
                let term = self.nested(Self::addend)?;
                Atom::Total(Box::new((over, Sum { span: term.span, addends: vec![term] })))
            }
            (Some(Token { kind: Kind::Open, .. }), _) => Atom::Group(self.bracketed(Self::sum)?),
            _ if self.take(Kind::Number).is_some() => Atom::Number,
            _ if self.take(Kind::Infinity).is_some() => Atom::Infinity,
            _ => match self.indexed_name("a number, a name or `(`")? {
                Name { text, subscripts, .. } if subscripts.is_empty() => Atom::Name(text),
                Name { text, subscripts, .. } => Atom::Indexed(text, subscripts),
            },
        })
    }

    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        if self.depth > DEEPEST_NESTING {
            let message = format!("brackets and sums nest more than {DEEPEST_NESTING} deep");
            return Err(Diagnostic::error(
                self.tokens.all[self.position - 1].span,
                message,
                "multiply some of them out",
            ));
        }
        inside(self).inspect(|_| self.depth -= 1)
    }

    /// Starts at a bracket of any kind.
    pub fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let open = self.here();
        let (closing, sign) = match self.peek() {
            Some(Kind::OpenSquare) => (Kind::CloseSquare, "`]`"),
            Some(Kind::OpenBrace) => (Kind::CloseBrace, "`}`"),
            _ => (Kind::Close, "`)`"),
        };
        self.skip();
        self.nested(|cursor| {
            let contents = inside(cursor)?;
            match (cursor.take(closing), cursor.peek()) {
                (Some(_), _) => Ok(contents),
                (_, Some(kind)) if kind == Kind::Strict || !(kind.is_relation() || kind == Kind::Test) => {
                    Err(cursor.unexpected(sign))
                }
                _ => Err(Diagnostic::error(
                    open,
                    format!("this {} is never closed", open.quote(cursor.tokens.text)),
                    format!("add a {sign}"),
                )),
            }
        })
    }
}
