//! Tokens, including the characters that arrive when a model is pasted from slides.

use crate::model::{Sense, Span};
use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\x0C\u{A0}\u{2000}-\u{200D}\u{202F}\u{205F}\u{2060}-\u{2064}\u{3000}\u{FEFF}]+")]
pub enum Kind {
    #[regex(r"\r\n?|\n|\x0B|\u{85}|\u{2028}|\u{2029}")]
    Newline,
    #[regex(r"#[^\r\n\x0B\u{85}\u{2028}\u{2029}]*", allow_greedy = true)]
    Comment,
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+\-−]?[0-9]+)?")]
    Number,
    #[regex(r"[A-Za-z_]", rest_of_name)]
    #[regex(r"[^\x00-\x7F]", rest_of_name, priority = 0)]
    #[regex(r#""[^"\r\n]+""#)]
    Name,
    #[regex(r"[sS]\. ?[tT]\.?")]
    SubjectTo,
    #[token("∞")]
    Infinity,
    #[token("+")]
    Plus,
    #[regex("[-−–‐‑]")]
    Minus,
    #[regex("[*×·⋅∗∙]")]
    Times,
    #[regex("[/÷∕⁄]")]
    Slash,
    #[regex(r"\+-|\+/-|±")]
    PlusMinus,
    #[regex("<=|=<|≤|≦|⩽")]
    AtMost,
    #[regex(">=|=>|≥|≧|⩾")]
    AtLeast,
    #[regex("==?|:=")]
    Equals,
    #[regex("->|→|⇒|⟹")]
    Implies,
    #[regex("[<>]")]
    Strict,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token("%")]
    Percent,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    /// With the number before them, whose own point the first would otherwise be.
    #[regex(r"[0-9]*\.\.|…")]
    Dots,
    #[token("^")]
    Caret,
    #[token("²")]
    Squared,
    #[regex("!=|<>|≠")]
    Differs,
    /// The lines of a table.
    Block,
    /// `for`, and within a domain or a subscript a comma, a colon and a comparison.
    For,
    Also,
    Where,
    Test,
    Unknown,
}

impl Kind {
    pub fn is_relation(self) -> bool {
        matches!(self, Self::AtMost | Self::AtLeast | Self::Equals | Self::Strict)
    }

    /// Whether a line that ends in this goes on.
    pub fn awaits_more(self) -> bool {
        self.is_operator()
            || matches!(
                self,
                Self::Comma | Self::Colon | Self::Also | Self::Where | Self::Test | Self::OpenBrace | Self::OpenSquare
            )
    }

    pub fn is_operator(self) -> bool {
        self.is_relation()
            || matches!(self, Self::Plus | Self::Minus | Self::Times | Self::Slash | Self::PlusMinus | Self::Implies)
    }
}

fn rest_of_name(lexer: &mut Lexer<Kind>) -> bool {
    let starts = lexer.slice().starts_with(starts_name);
    if starts {
        let rest = lexer.remainder();
        lexer.bump(rest.find(|letter| !continues_name(letter)).unwrap_or(rest.len()));
    }
    starts
}

fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

fn continues_name(letter: char) -> bool {
    starts_name(letter) || matches!(letter, '0'..='9' | '₀'..='₉' | '\'' | '′' | '\u{300}'..='\u{36F}')
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

pub fn tokenize(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut lexer = Kind::lexer(text);
    while let Some(kind) = lexer.next() {
        let range = lexer.span();
        let end = (range.end..text.len()).find(|&end| text.is_char_boundary(end)).unwrap_or(text.len());
        if !text.is_char_boundary(range.start) {
            continue;
        }
        let mut token = Token { kind: kind.unwrap_or(Kind::Unknown), span: Span::new(range.start, end) };
        let is = |token: &Token, word: &str| token.kind == Kind::Name && token.span.of(text).eq_ignore_ascii_case(word);
        if is(&token, "inf") || is(&token, "infinity") {
            token.kind = Kind::Infinity;
        }
        let completes =
            |last: &mut Token| (is(last, "subject") && is(&token, "to")) || (is(last, "such") && is(&token, "that"));
        if let Some(first) = tokens.pop_if(completes) {
            token = Token { kind: Kind::SubjectTo, span: first.span.to(token.span) };
        }
        if token.kind == Kind::Dots && token.span.of(text).starts_with(|letter: char| letter.is_ascii_digit()) {
            tokens.push(Token { kind: Kind::Number, span: Span::new(token.span.start, end - 2) });
            token.span.start = end - 2;
        }
        let line = tokens.iter().rev().skip_while(|last| last.kind == Kind::Comment).take(3);
        let opens_table = token.kind == Kind::Newline
            && match Vec::from_iter(line.take_while(|last| last.kind != Kind::Newline))[..] {
                [name, first] => name.kind == Kind::Name && is(first, "table"),
                _ => false,
            };
        let opens_cases = token.kind == Kind::Newline && ends_with_cases(text, &tokens);
        if opens_table || opens_cases {
            let is_row = |&(row, line): &(usize, &str)| {
                !line.trim().is_empty()
                    && !line.trim().eq_ignore_ascii_case("end")
                    && (opens_table || row == 0 || is_case(line))
            };
            let lines = lexer.remainder().split_inclusive('\n').enumerate().take_while(is_row).map(|line| line.1);
            lexer.bump(lexer.remainder()[..lines.map(str::len).sum()].trim_end().len());
            token = Token { kind: Kind::Block, span: Span::new(end, lexer.span().end) };
        }
        tokens.push(token);
    }
    super::brackets::mark_domains(text, &mut tokens);
    tokens
}

/// Whether the last line is only `samples`, `support` or `tests`.
fn ends_with_cases(text: &str, tokens: &[Token]) -> bool {
    let mut back =
        tokens.iter().rev().filter(|token| token.kind != Kind::Comment).skip_while(|last| last.kind == Kind::Colon);
    let is_heading =
        |word: &Token| matches!(Keyword::of(word.span.of(text)), Some(Keyword::Stage(StageWord::Cases(_))));
    back.next().is_some_and(is_heading)
        && back.next().is_none_or(|before| before.kind == Kind::Newline)
        && back.next().is_none_or(|before| !before.kind.awaits_more())
}

/// A table of scenarios needs no blank line after it: it ends where a statement begins.
fn is_case(line: &str) -> bool {
    let mut words = line.split_whitespace();
    let is_statement = line.contains(['=', '≤', '≥'])
        || words.next().is_some_and(|word| Keyword::of(word.trim_end_matches(':')).is_some() || word == "subject");
    line.trim_start().starts_with('#') || !is_statement
}

/// The name that a token stands for: without quotes, and with `x₁` and `𝑥1` both as `x1`.
pub fn name_of(written: &str) -> String {
    if let Some(quoted) = written.strip_prefix('"') {
        return quoted.trim_end_matches('"').to_owned();
    }
    let plain = |letter: char| match u32::from(letter) {
        code @ 0x2080..=0x2089 => char::from(b'0' + (code - 0x2080) as u8),
        code @ 0x1D400..=0x1D6A3 => match ((code - 0x1D400) % 52) as u8 {
            capital @ 0..26 => char::from(b'A' + capital),
            small => char::from(b'a' + small - 26),
        },
        0x210E => 'h',
        0x2032 => '\'',
        _ => letter,
    };
    written.chars().map(plain).collect()
}

/// `name` as it must be typed: in quotes unless it reads back as itself.
pub fn quote_name(name: &str) -> String {
    let plain = matches!(tokenize(name)[..], [Token { kind: Kind::Name, span }] if span.of(name) == name);
    if plain && name_of(name) == name && Keyword::of(name).is_none() { name.to_owned() } else { format!("\"{name}\"") }
}

/// A word with a meaning at the start of a statement. Elsewhere it is an ordinary name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Objective(Sense),
    Parameter,
    Set,
    Table,
    Declaration(Domain),
    /// With its order.
    OrderedSet(usize),
    Block,
    Stage(StageWord),
    Uncertain,
    /// A heading that introduces rows or bounds.
    Heading,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StageWord {
    Random,
    Recourse,
    Cases(Purpose),
    Wasserstein,
}

/// What a table of scenarios is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Samples,
    Support,
    Tests,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Free,
    Integer,
    Binary,
    Semicontinuous,
}

impl Keyword {
    pub fn of(word: &str) -> Option<Self> {
        Some(match word.to_ascii_lowercase().as_str() {
            "max" | "maximize" | "maximise" | "maximum" => Self::Objective(Sense::Maximize),
            "min" | "minimize" | "minimise" | "minimum" => Self::Objective(Sense::Minimize),
            "param" | "parameter" => Self::Parameter,
            "set" => Self::Set,
            "table" => Self::Table,
            "free" | "unrestricted" | "urs" => Self::Declaration(Domain::Free),
            "int" | "integer" | "integers" | "general" | "generals" => Self::Declaration(Domain::Integer),
            "bin" | "binary" | "binaries" => Self::Declaration(Domain::Binary),
            "semicontinuous" => Self::Declaration(Domain::Semicontinuous),
            "block" => Self::Block,
            "random" => Self::Stage(StageWord::Random),
            "recourse" => Self::Stage(StageWord::Recourse),
            "samples" => Self::Stage(StageWord::Cases(Purpose::Samples)),
            "support" => Self::Stage(StageWord::Cases(Purpose::Support)),
            "tests" => Self::Stage(StageWord::Cases(Purpose::Tests)),
            "wasserstein" => Self::Stage(StageWord::Wasserstein),
            "sos1" => Self::OrderedSet(1),
            "sos2" => Self::OrderedSet(2),
            "uncertain" | "uncertainty" => Self::Uncertain,
            "st" | "bounds" | "end" => Self::Heading,
            _ => return None,
        })
    }
}

/// The tokens of one line or statement, with the text that they point into.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    pub text: &'a str,
    pub all: &'a [Token],
}

impl<'a> Tokens<'a> {
    pub fn kind(self, index: usize) -> Option<Kind> {
        self.all.get(index).map(|token| token.kind)
    }

    pub fn slice(self, range: impl std::slice::SliceIndex<[Token], Output = [Token]>) -> Self {
        Self { text: self.text, all: &self.all[range] }
    }

    pub fn span(self) -> Span {
        self.all.first().zip(self.all.last()).map(|(first, last)| first.span.to(last.span)).unwrap_or_default()
    }

    pub fn word(self, index: usize) -> Option<&'a str> {
        self.all.get(index).filter(|token| token.kind == Kind::Name).map(|token| token.span.of(self.text))
    }

    pub fn relation_count(self) -> usize {
        self.all.iter().filter(|token| token.kind.is_relation() || token.kind == Kind::PlusMinus).count()
    }

    /// The keyword that opens these tokens, unless what follows shows the word to be a name.
    pub fn keyword(self) -> Option<Keyword> {
        let keyword = Keyword::of(self.word(0)?)?;
        let next = self.kind(1);
        let used_as_name =
            next.is_some_and(|next| next.is_operator() || matches!(next, Kind::Comma | Kind::OpenSquare | Kind::Caret));
        let has_relation = || self.relation_count() > 0;
        let meant = match keyword {
            Keyword::Objective(_) if matches!(next, Some(Kind::Colon | Kind::Plus | Kind::Minus)) => {
                !has_relation()
                    || (self.relation_count() == 1 && self.kind(3) == Some(Kind::Equals) && self.kind(5).is_some())
            }
            Keyword::Declaration(_) | Keyword::OrderedSet(_) => !has_relation(),
            Keyword::Parameter => next == Some(Kind::Name),
            Keyword::Set => next == Some(Kind::Name) && self.kind(2) == Some(Kind::Equals),
            Keyword::Table | Keyword::Block => next == Some(Kind::Name) && !has_relation(),
            Keyword::Stage(StageWord::Wasserstein) => next.is_none_or(|next| next == Kind::Name),
            Keyword::Stage(StageWord::Cases(_)) if self.all.iter().any(|token| token.kind == Kind::Block) => true,
            Keyword::Stage(_) => next == Some(Kind::Name) && !has_relation(),
            Keyword::Heading if !self.word(0)?.eq_ignore_ascii_case("st") => {
                next.is_none() || (next == Some(Kind::Colon) && self.all.len() == 2)
            }
            _ => !used_as_name,
        };
        meant.then_some(keyword)
    }

    /// Whether they open with a name, perhaps its subscripts or its domain, and a colon.
    pub fn has_label(self) -> bool {
        let mut depth = 0;
        let ends_group = |token: &Token| {
            depth += i32::from(matches!(token.kind, Kind::OpenSquare | Kind::OpenBrace))
                - i32::from(matches!(token.kind, Kind::CloseSquare | Kind::CloseBrace));
            depth <= 0
        };
        let has_group = matches!(self.kind(1), Some(Kind::OpenSquare | Kind::OpenBrace));
        let after = if has_group { self.all[1..].iter().position(ends_group).map_or(0, |last| last + 2) } else { 1 };
        self.kind(after) == Some(Kind::Colon)
    }

    /// Whether these tokens can only be the start of a statement.
    pub fn opens_statement(self) -> bool {
        self.kind(0) == Some(Kind::SubjectTo) || self.has_label() || self.keyword().is_some()
    }
}
