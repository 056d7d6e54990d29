//! The fields of one line.

use crate::formats::builder::{Parsed, fail};
use crate::model::{Amount, Span};

/// Where the fields of the fixed format lie, in characters.
const COLUMNS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];

#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Field<'_> {
    pub fn is(self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn number(self) -> Parsed<Amount> {
        // Fortran writes `1D+3`.
        match Amount::parse(self.text).or_else(|| Amount::parse(&self.text.replace(['d', 'D'], "e"))) {
            Some(amount) => Ok(amount),
            None => fail(
                self.span,
                format!("{} is not a number", Span::new(0, self.text.len()).quote(self.text)),
                "write it as `1.5` or `2e-3`",
            ),
        }
    }
}

/// Splits the `line` that starts at byte `start` at white space.
pub fn split_free<'a>(line: &'a str, start: usize, fields: &mut Vec<Field<'a>>) {
    fields.clear();
    let (bytes, mut at) = (line.as_bytes(), 0);
    while let Some(skipped) = bytes[at..].iter().position(|&byte| byte > b' ') {
        let from = at + skipped;
        at = bytes[from..].iter().position(|&byte| byte <= b' ').map_or(bytes.len(), |length| from + length);
        fields.push(Field { text: &line[from..at], span: Span::new(start + from, start + at) });
    }
}

/// Splits it at the fixed columns, and leaves out blank fields.
pub fn split_fixed<'a>(line: &'a str, start: usize, fields: &mut Vec<Field<'a>>) -> Parsed<()> {
    fields.clear();
    let byte = |column: usize| line.char_indices().nth(column).map_or(line.len(), |found| found.0);
    let mut last = 0;
    for (index, (from, to)) in COLUMNS.into_iter().enumerate() {
        // Numbers often run on past their field.
        let (from, to) = (byte(from), byte([to, to, to, 39, to, 72][index]));
        if !line[last..from].trim().is_empty() {
            let span = Span::new(start + last, start + from);
            return fail(
                span,
                "this is between two fields of fixed MPS",
                "align it, or take the spaces out of all names",
            );
        }
        let text = line[from..to].trim();
        if text.starts_with('$') && [2, 4].contains(&index) {
            break;
        }
        if !text.is_empty() {
            let from = start + to - line[from..to].trim_start().len();
            fields.push(Field { text, span: Span::new(from, from + text.len()) });
        }
        last = to;
    }
    Ok(())
}
