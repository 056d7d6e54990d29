//! GCG's `.dec` files, which say which rows make which block.

use crate::model::decomposition::RowGroup;
use crate::model::{Diagnostic, Model, Span};
use crate::notation::did_you_mean;
use std::collections::HashMap;

#[derive(Clone, Copy)]
enum Section {
    Opening,
    Block(usize),
    Master,
    /// The rows already tell where each variable goes.
    Variables,
}

/// Each word outside the comments, which start with a backslash.
fn words(text: &str) -> impl Iterator<Item = Span> {
    let words = text.split(['\n', '\r']).flat_map(|line| line.split('\\').next().unwrap_or("").split_whitespace());
    words
        .map(|word| (word.as_ptr().addr() - text.as_ptr().addr(), word.len()))
        .map(|(start, length)| Span::new(start, start + length))
}

/// Rows that the file does not name are the master's.
pub fn read(text: &str, model: &Model) -> Result<Vec<RowGroup>, Diagnostic> {
    let rows: HashMap<&str, usize> = model.rows.iter().enumerate().map(|(row, named)| (&named.name[..], row)).collect();
    let (mut words, mut section, mut declared) = (words(text), Section::Opening, None);
    let (mut groups, mut is_placed) = (indexmap::IndexMap::<usize, Vec<usize>>::new(), vec![false; rows.len()]);
    while let Some(span) = words.next() {
        let (word, quoted) = (span.of(text), span.quote(text));
        let mut number = || {
            let value = words.next().and_then(|next| next.of(text).parse::<usize>().ok());
            value.ok_or_else(|| Diagnostic::error(span, format!("{quoted} needs a whole number"), "write one after it"))
        };
        let is_row = rows.contains_key(word) && word != word.to_ascii_uppercase();
        match (if is_row { "" } else { word }.to_ascii_uppercase().as_str(), section) {
            ("NBLOCKS", _) => declared = Some((number()?, span)),
            ("PRESOLVED", _) if number()? == 0 => {}
            ("CONSDEFAULTMASTER", _) if number()? == 1 => {}
            ("PRESOLVED" | "CONSDEFAULTMASTER", _) => {
                let remedy = "write the file for the model as given, with each block's rows listed";
                return Err(Diagnostic::error(span, format!("this setting of {quoted} is not supported"), remedy));
            }
            ("BLOCK" | "BLOCKCONSS" | "BLOCKCONS", _) => section = Section::Block(number()?),
            ("MASTERCONSS" | "MASTERCONS", _) => section = Section::Master,
            ("BLOCKVARS" | "MASTERVARS" | "LINKINGVARS", _) => section = Section::Variables,
            (_, Section::Variables) => {}
            (_, Section::Opening) => {
                let remedy = "start with `NBLOCKS` or `BLOCK 1`; if this is a file's name, there is no such file";
                return Err(Diagnostic::error(span, format!("{quoted} is no heading"), remedy));
            }
            (_, section) => {
                let Some(&row) = rows.get(word) else {
                    let remedy =
                        did_you_mean(word, model.rows.iter().map(|row| &row.name[..]), "use the model's names");
                    return Err(Diagnostic::error(span, format!("the model has no row {quoted}"), remedy));
                };
                if std::mem::replace(&mut is_placed[row], true) {
                    return Err(Diagnostic::error(span, format!("{quoted} is listed twice"), "keep it in one place"));
                } else if let Section::Block(block) = section {
                    groups.entry(block).or_default().push(row);
                }
            }
        }
    }
    match declared {
        _ if groups.is_empty() => {
            Err(Diagnostic::error(Span::default(), "no block has a row", "list rows under `BLOCK 1`"))
        }
        Some((count, span)) if count != groups.len() => {
            let message = format!("{count} blocks are announced, but {} have rows", groups.len());
            Err(Diagnostic::error(span, message, "correct the number, or add the missing blocks"))
        }
        _ => Ok(groups.into_iter().map(|(number, rows)| RowGroup { name: format!("block {number}"), rows }).collect()),
    }
}
