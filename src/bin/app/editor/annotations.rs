//! What the editor is told about its text, with byte offsets turned into the UTF-16 ones that it counts in.

use crate::controls::colour;
use crate::run::Source;
use leeway::internal::engine::report::ConflictMember;
use leeway::internal::formats::{self, Format};
use leeway::internal::model::is_auxiliary;
use leeway::internal::notation::{highlight, quote_name};
use serde::Serialize;

/// Larger models get no colours in the gutter, and completion of only this many names of each kind.
const MOST_NAMES: usize = 2000;

const KEYWORDS: [&str; 27] = [
    "set",
    "table",
    "columns",
    "sum",
    "cvar",
    "mean",
    "variance",
    "stdev",
    "deviation",
    "quantile",
    "maximize",
    "minimize",
    "subject to",
    "param",
    "integer",
    "binary",
    "free",
    "semicontinuous",
    "sos1",
    "sos2",
    "uncertain",
    "rhs",
    "cost",
    "delta",
    "norm1",
    "norm2",
    "norminf",
];

/// Converts byte offsets, quickly if they come in rising order.
pub struct Offsets<'a> {
    text: &'a str,
    bytes: usize,
    units: usize,
}

impl<'a> Offsets<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, bytes: 0, units: 0 }
    }

    pub fn of(&mut self, bytes: usize) -> usize {
        let between =
            self.text.get(self.bytes.min(bytes)..self.bytes.max(bytes)).map_or(0, |part| part.encode_utf16().count());
        self.units = if bytes >= self.bytes { self.units + between } else { self.units.saturating_sub(between) };
        self.bytes = bytes;
        self.units
    }
}

/// Triples of start, end and role.
pub fn highlights(format: Format, text: &str) -> Vec<u32> {
    let mut offsets = Offsets::new(text);
    let roles = if crate::IS_WHOLE { formats::highlight::roles(format, text) } else { highlight::roles(text) };
    roles
        .into_iter()
        .flat_map(|(span, role)| [offsets.of(span.start) as u32, offsets.of(span.end) as u32, role as u32])
        .collect()
}

#[derive(Serialize)]
struct Annotations {
    diagnostics: Vec<Underline>,
    /// `None` keeps the colours as they are, since a broken text's rows are misnumbered.
    marks: Option<Vec<Mark>>,
    words: Vec<Word>,
}

#[derive(Serialize)]
struct Underline {
    from: usize,
    to: usize,
    severity: &'static str,
    message: String,
}

#[derive(Serialize)]
struct Mark {
    row: usize,
    from: usize,
    colour: String,
}

#[derive(Serialize)]
struct Word {
    label: String,
    detail: &'static str,
}

pub fn json(Source { text, outline }: &Source, conflict: &[ConflictMember]) -> String {
    let mut offsets = Offsets::new(text);
    let diagnostics = outline.diagnostics.iter().map(|diagnostic| Underline {
        from: offsets.of(diagnostic.span.start),
        to: offsets.of(diagnostic.span.end),
        severity: if diagnostic.is_error() { "error" } else { "warning" },
        message: format!("{}; {}", diagnostic.message, diagnostic.remedy),
    });
    let mut diagnostics: Vec<Underline> = diagnostics.collect();
    let span = |member: &ConflictMember| match member.is_bound {
        true => *outline.variables.get(member.index)?.written.clone().side(member.side),
        false => Some(outline.rows.get(member.index)?.span),
    };
    for span in conflict.iter().take(MOST_NAMES).filter_map(span) {
        let message = "This is part of the conflict.".to_owned();
        diagnostics.push(Underline {
            from: offsets.of(span.start),
            to: offsets.of(span.end),
            severity: "info",
            message,
        });
    }
    let rows = if outline.rows.len() <= MOST_NAMES { &outline.rows[..] } else { &[] };
    let marks = rows
        .iter()
        .enumerate()
        .filter(|&(index, row)| !is_auxiliary(&row.name) && (index == 0 || rows[index - 1].span != row.span))
        .map(|(index, row)| Mark { row: index, from: offsets.of(row.span.start), colour: colour(index) });
    let marks = (!outline.diagnostics.iter().any(|diagnostic| diagnostic.is_error())).then(|| marks.collect());

    let variables = outline.variables.iter().take(MOST_NAMES).map(|variable| (&variable.name, "variable"));
    let parameters = outline.parameters.iter().take(MOST_NAMES).map(|parameter| (&parameter.name, "parameter"));
    let names = variables.chain(parameters).chain(rows.iter().filter(|row| row.named).map(|row| (&row.name, "row")));
    let is_notation = outline.format == Format::Lw;
    let keywords =
        KEYWORDS.iter().filter(|_| is_notation).map(|&keyword| Word { label: keyword.to_owned(), detail: "keyword" });
    let spelt = |name: &str| if is_notation { quote_name(name) } else { name.to_owned() };
    // An indexed name is offered once, without its subscripts.
    let stems = names
        .filter(|name| !is_auxiliary(name.0))
        .map(|(name, detail)| (name.split('[').next().filter(|_| outline.is_expanded).unwrap_or(name), detail));
    let mut stems: Vec<(&str, &str)> = stems.collect();
    stems.dedup();
    let words = stems.into_iter().map(|(name, detail)| Word { label: spelt(name), detail }).chain(keywords).collect();
    serde_json::to_string(&Annotations { diagnostics, marks, words }).unwrap_or_default()
}
