//! MPS, fixed and free.

mod fields;
mod read;
mod write;

pub use write::write;

use crate::notation::Reading;

pub fn recognise(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| !line.starts_with('*') && !line.trim().is_empty());
    let is = |line: &str, words: &[&str]| {
        line.split_ascii_whitespace()
            .next()
            .is_some_and(|first| words.iter().any(|word| first.eq_ignore_ascii_case(word)))
    };
    lines.clone().next().is_some_and(|line| is(line, &["NAME", "ROWS", "OBJSENSE", "OBJSENCE", "OBJNAME"]))
        && lines.by_ref().take(8).any(|line| line.trim().eq_ignore_ascii_case("ROWS"))
}

/// A fixed file reads as a free one unless its names hold spaces, and then its lines have too many fields.
pub fn read(text: &str) -> Reading {
    let free = read::read(text, false);
    if !free.has_errors() {
        return free;
    }
    let fixed = read::read(text, true);
    if !fixed.has_errors() || fixed.diagnostics[0].span.start > free.diagnostics[0].span.end { fixed } else { free }
}
