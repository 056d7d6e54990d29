//! The tokens of an LP file, made as they are needed.

use crate::formats::builder::{Parsed, fail, quadratic};
use crate::model::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Cplex,
    LpSolve,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Name,
    Plus,
    Minus,
    Times,
    AtMost,
    AtLeast,
    Equals,
    Implies,
    Colon,
    Semicolon,
    Comma,
    Unknown,
    End,
}

impl Kind {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::AtMost | Self::AtLeast | Self::Equals)
    }

    pub fn is_sign(self) -> bool {
        matches!(self, Self::Plus | Self::Minus)
    }
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn is_one_of(self, words: &[&str]) -> bool {
        self.kind == Kind::Name && words.iter().any(|word| self.text.eq_ignore_ascii_case(word))
    }
}

impl Dialect {
    pub fn starts_name(self, byte: u8) -> bool {
        let signs: &[u8] = if self == Self::Cplex { b"_!\"#$%&(),;?@`'{}|~" } else { b"_" };
        byte.is_ascii_alphabetic() || !byte.is_ascii() || (byte > b' ' && signs.contains(&byte))
    }

    pub fn continues_name(self, byte: u8) -> bool {
        let signs: &[u8] = if self == Self::Cplex { b"./[]" } else { b"[]{}/.&#$%~'@^" };
        byte.is_ascii_digit() || self.starts_name(byte) || (byte > b' ' && signs.contains(&byte))
    }

    /// The nearest name that the dialect allows, given the words that it reserves.
    pub fn spell(self, name: &str, is_reserved: fn(&str) -> bool) -> String {
        let allowed = |letter: char| letter.is_ascii() && letter != '/' && self.continues_name(letter as u8);
        let name: String = name.chars().map(|letter| if allowed(letter) { letter } else { '_' }).collect();
        let is_infinity = ["inf", "infinity"].contains(&&name.to_ascii_lowercase()[..]);
        let starts_well = name.bytes().next().is_some_and(|byte| self.starts_name(byte));
        if starts_well && !is_infinity && !is_reserved(&name) { name } else { format!("v_{name}") }
    }
}

/// A place in the text, with the token that starts there. A copy looks ahead.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    text: &'a str,
    pub dialect: Dialect,
    pub token: Token<'a>,
    /// The end of the token before.
    pub last_end: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        let token = Token { kind: Kind::End, text: "", span: Span::default(), starts_line: true };
        Self { text, dialect, token, last_end: 0 }.following()
    }

    pub fn following(mut self) -> Self {
        self.advance();
        self
    }

    /// Moves on, and returns the token passed.
    pub fn advance(&mut self) -> Token<'a> {
        self.last_end = self.token.span.end;
        let start = self.after_blanks(self.last_end);
        let (kind, length) = self.scan(&self.text[start..]);
        let starts_line = self.last_end == 0 || self.text.as_bytes()[self.last_end..start].contains(&b'\n');
        let span = Span::new(start, start + length);
        std::mem::replace(&mut self.token, Token { kind, text: span.of(self.text), span, starts_line })
    }

    pub fn take(&mut self, kind: Kind) -> Option<Token<'a>> {
        (self.token.kind == kind).then(|| self.advance())
    }

    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<Token<'a>> {
        self.take(kind).map_or_else(|| self.unexpected(wanted), Ok)
    }

    /// Takes `name:` if that comes next.
    pub fn label(&mut self) -> Option<&'a str> {
        let next = self.following();
        let is_label = matches!(self.token.kind, Kind::Name | Kind::Number) && next.token.kind == Kind::Colon;
        is_label.then(|| std::mem::replace(self, next.following()).token.text)
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Parsed<T> {
        let Token { kind, span, text, .. } = self.token;
        match (kind, text) {
            (Kind::End, _) => {
                fail(Span::new(self.last_end, self.last_end), "the file ends too soon", format!("add {wanted}"))
            }
            (Kind::Unknown, "[" | "^") => quadratic(span, &format!("the term at `{text}`")),
            (Kind::Unknown, "/*") => fail(span, "this comment is never closed", "add `*/`"),
            _ => fail(
                span,
                format!("{} is unexpected here", span.quote(self.text)),
                format!("this place needs {wanted}"),
            ),
        }
    }

    fn after_blanks(&self, mut at: usize) -> usize {
        loop {
            let rest = self.text[at..].trim_start();
            at = self.text.len() - rest.len();
            let line = || rest.find('\n').unwrap_or(rest.len());
            at += match (self.dialect, rest.as_bytes()) {
                (Dialect::Cplex, [b'\\', ..]) | (Dialect::LpSolve, [b'/', b'/', ..]) => line(),
                (Dialect::LpSolve, [b'/', b'*', ..]) => match rest[2..].find("*/") {
                    Some(length) => length + 4,
                    None => return at,
                },
                _ => return at,
            };
        }
    }

    fn scan(&self, rest: &str) -> (Kind, usize) {
        match rest.as_bytes() {
            [] => (Kind::End, 0),
            bytes @ ([b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) => (Kind::Number, number_length(bytes)),
            [b'-', b'>', ..] => (Kind::Implies, 2),
            [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::AtMost, 2),
            [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::AtLeast, 2),
            [b'=', b'=', ..] => (Kind::Equals, 2),
            [b'/', b'*', ..] => (Kind::Unknown, 2),
            [b'<', ..] => (Kind::AtMost, 1),
            [b'>', ..] => (Kind::AtLeast, 1),
            [b'=', ..] => (Kind::Equals, 1),
            [b'+', ..] => (Kind::Plus, 1),
            [b'-', ..] => (Kind::Minus, 1),
            [b'*', ..] => (Kind::Times, 1),
            [b':', ..] => (Kind::Colon, 1),
            [b';', ..] => (Kind::Semicolon, 1),
            [b',', ..] => (Kind::Comma, 1),
            _ => self.scan_name(rest),
        }
    }

    fn scan_name(&self, rest: &str) -> (Kind, usize) {
        let first = rest.chars().next().unwrap_or_default();
        match first {
            '≤' => return (Kind::AtMost, first.len_utf8()),
            '≥' => return (Kind::AtLeast, first.len_utf8()),
            '−' | '–' => return (Kind::Minus, first.len_utf8()),
            _ if first.is_alphabetic() || (first.is_ascii() && self.dialect.starts_name(first as u8)) => {}
            _ => return (Kind::Unknown, first.len_utf8()),
        }
        let ends = |&(at, letter): &(usize, char)| match letter {
            '/' if self.dialect == Dialect::LpSolve => rest[at + 1..].starts_with(['/', '*']),
            _ if letter.is_ascii() => !self.dialect.continues_name(letter as u8),
            _ => !letter.is_alphanumeric(),
        };
        (Kind::Name, rest.char_indices().find(ends).map_or(rest.len(), |end| end.0))
    }
}

/// `2e1` is a number, and `4eggs` starts with one.
fn number_length(bytes: &[u8]) -> usize {
    let run = |from: usize, holds: fn(&u8) -> bool| from + bytes[from..].iter().take_while(|byte| holds(byte)).count();
    let mantissa = run(0, |byte| byte.is_ascii_digit() || *byte == b'.');
    match bytes[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => run(mantissa + 1, u8::is_ascii_digit),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => run(mantissa + 2, u8::is_ascii_digit),
        _ => mantissa,
    }
}
