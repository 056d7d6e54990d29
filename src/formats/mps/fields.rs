//! The fields of one line.

use crate::formats::builder::{Parsed, fail};
use crate::model::{Amount, Span};

/// Where the fields of the fixed format lie, in characters.
const COLUMNS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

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

/// Splits the line of `text` that starts at byte `start` at white space, and returns that line.
pub fn split_free<'a>(text: &'a str, start: usize, fields: &mut Vec<Field<'a>>) -> &'a str {
    fields.clear();
    let (bytes, mut at) = (text.as_bytes(), start);
    loop {
        at += run_length(&bytes[at..], |word| word ^ (u64::from(b' ') * EACH_BYTE));
        match bytes.get(at) {
            None | Some(b'\n') => return &text[start..at],
            Some(..=b' ') => at += 1,
            Some(_) => {
                let from = at;
                at += run_length(&bytes[at..], |word| word.wrapping_sub(0x21 * EACH_BYTE) & !word & (0x80 * EACH_BYTE));
                fields.push(Field { text: &text[from..at], span: Span::new(from, at) });
            }
        }
    }
}

/// The number of bytes before the first in which `marks` sets a bit, eight at a time. The end counts as a 0 byte.
#[inline]
fn run_length(bytes: &[u8], marks: impl Fn(u64) -> u64) -> usize {
    let mut length = 0;
    loop {
        let rest = &bytes[length..];
        let padded = || std::array::from_fn(|place| rest.get(place).copied().unwrap_or(0));
        match marks(u64::from_le_bytes(rest.first_chunk().copied().unwrap_or_else(padded))) {
            0 => length += 8,
            marked => return length + marked.trailing_zeros() as usize / 8,
        }
    }
}

/// Splits the `line` that starts at byte `start` at the fixed columns, and leaves out blank fields.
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
