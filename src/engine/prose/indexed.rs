//! Indexed variables as tables.

use crate::engine::report::SolveReport;
use crate::model::is_auxiliary;
use indexmap::{IndexMap, IndexSet};

/// Larger ones are better read as a list.
const MOST_COLUMNS: usize = 40;
const MOST_ROWS: usize = 200;

/// The last subscript goes across, and those before it down. Families with one subscript over one set share a table.
pub struct Pivot {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<(String, Vec<Option<f64>>)>,
}

/// A name's family, the subscripts before its last, and its last.
fn parts(name: &str) -> Option<(&str, &str, &str)> {
    let (family, subscripts) = name.strip_suffix(']')?.split_once('[')?;
    let mut is_quoted = false;
    let commas = subscripts.char_indices().filter(|&(_, letter)| {
        is_quoted ^= letter == '\'';
        letter == ',' && !is_quoted
    });
    let comma = commas.fold(None, |_, (at, _)| Some(at));
    Some(comma.map_or((family, "", subscripts), |at| (family, &subscripts[..at], &subscripts[at + 1..])))
}

impl SolveReport {
    pub fn pivots(&self) -> Vec<Pivot> {
        let mut families: IndexMap<&str, IndexMap<(&str, &str), f64>> = IndexMap::new();
        for (name, variable) in self.variables.iter().filter(|variable| !is_auxiliary(variable.0)) {
            let Some((family, row, column)) = parts(name) else { continue };
            families.entry(family).or_default().insert((row, column), variable.value);
        }
        let mut pivots: Vec<Pivot> = Vec::new();
        for (family, cells) in families {
            let (rows, mut columns): (IndexSet<&str>, IndexSet<&str>) = cells.keys().copied().unzip();
            if columns.len() > MOST_COLUMNS || rows.len() > MOST_ROWS {
                continue;
            } else if columns.iter().all(|column| column.parse::<f64>().is_ok()) {
                columns.sort_by(|a, b| a.parse().unwrap_or(0f64).total_cmp(&b.parse().unwrap_or(0.0)));
            }
            let line = |row: &str| {
                (
                    if row.is_empty() { family } else { row }.to_owned(),
                    columns.iter().map(|&column| cells.get(&(row, column)).copied()).collect(),
                )
            };
            let title = if rows.contains("") { "" } else { family };
            match pivots
                .iter_mut()
                .find(|pivot| title.is_empty() && pivot.title.is_empty() && pivot.columns.iter().eq(columns.iter()))
            {
                Some(shared) => shared.rows.push(line("")),
                None => pivots.push(Pivot {
                    title: title.to_owned(),
                    rows: rows.into_iter().map(line).collect(),
                    columns: columns.iter().map(|&column| column.to_owned()).collect(),
                }),
            }
        }
        pivots
    }
}
