//! Gomory's cut from a row of an optimal tableau: the fractional cut if the row's variables are all whole, else the
//! mixed-integer one.

use super::table::{Column, Equation, Role, Table};
use super::writing::sum;
use crate::lp::exact::whole;
use dashu_int::ops::Gcd;
use dashu_ratio::RBig;

fn fractional_part(value: &RBig) -> RBig {
    value - RBig::from(value.floor())
}

/// Why the row of `column` gives no cut, if it gives none.
pub fn objection(table: &Table, column: usize) -> Option<String> {
    let name = table.name(column);
    match table.row_of(column) {
        _ if table.basis.iter().any(|&basic| table.is_artificial(basic)) => {
            Some("An artificial variable is still basic; the two-phase start removes it.".to_owned())
        }
        _ if !table.columns[column].is_whole => Some(format!("{name} need not be whole, so its row gives no cut.")),
        Some(row) if !table.rows[row].value.is_int() => None,
        _ => Some(format!("{name} is whole already, so there is nothing to cut off.")),
    }
}

/// Adds the cut from `row`, and says where it comes from.
pub fn add(table: &mut Table, row: usize, variables: &[&str]) -> String {
    table.end_start();
    let source = table.rows[row].clone();
    let is_whole = source.entries.iter().zip(&table.columns).all(|(entry, column)| entry.is_zero() || column.is_whole);
    let part = fractional_part(&source.value);
    let weight = |(entry, column): (&RBig, &Column)| {
        let (up, down) = match column.is_whole {
            true => (fractional_part(entry), fractional_part(&-entry)),
            false => (entry.clone(), -entry),
        };
        let down = down * &part / (RBig::ONE - &part);
        match (is_whole, column.is_whole) {
            (true, _) => up,
            (_, true) => up.min(down),
            _ => up.max(down),
        }
    };
    let weights: Vec<RBig> = source.entries.iter().zip(&table.columns).map(weight).collect();
    let written = format!("{} ≥ {part}", sum(&weights, &RBig::ZERO, |column| table.name(column)));
    let mut cut = Equation { entries: weights, value: part }.times(&RBig::NEG_ONE);

    let mut in_parts = cut.clone();
    for (column, weight) in table.columns.iter().zip(&cut.entries) {
        if let Role::Slack(definition) = &column.role {
            in_parts.add(&-weight, definition);
        }
    }
    in_parts.entries.truncate(table.columns.iter().filter(|column| matches!(column.role, Role::Part { .. })).count());
    let plain = in_model(table, &in_parts);
    let restated = plain.as_ref().map(|plain| {
        format!(", which is {} ≤ {}", sum(&plain.entries, &RBig::ZERO, |variable| variables[variable]), plain.value)
    });
    table.cuts.extend(plain.map(|plain| {
        (plain.entries.iter().map(|entry| entry.to_f64().value()).collect(), plain.value.to_f64().value())
    }));

    let number = table
        .columns
        .iter()
        .filter(|column| column.name.starts_with('g') && matches!(column.role, Role::Slack(_)))
        .count()
        + 1;
    let name = table.unused(format!("g{number}"));
    let slack = table.widen(Column { name, role: Role::Slack(in_parts), constraint: None, is_whole });
    cut.entries.push(RBig::ONE);
    table.rows.push(cut);
    table.basis.push(slack);
    let method = if is_whole {
        "The fractional parts of its row give"
    } else {
        "Its row has continuous variables, and gives the mixed-integer cut"
    };
    format!(
        "{} = {} must be whole. {method} {written}{}. It joins the rows with the slack {}.",
        table.basic_name(row),
        source.value,
        restated.unwrap_or_default(),
        table.name(slack)
    )
}

/// An upper limit on the parts as one on the model's variables, in the smallest whole numbers. `None` if it treats
/// the two parts of a free variable differently.
fn in_model(table: &Table, limit: &Equation) -> Option<Equation> {
    let mut entries: Vec<RBig> = Vec::new();
    for (column, entry) in table.columns.iter().zip(&limit.entries) {
        let Role::Part { variable, sign } = column.role else { continue };
        match (entries.get(variable), entry * RBig::from(sign)) {
            (None, entry) => entries.push(entry),
            (Some(known), entry) => (*known == entry).then_some(())?,
        }
    }
    let (numerators, denominator) = whole(&[&entries[..], std::slice::from_ref(&limit.value)].concat());
    let divisor =
        numerators.iter().filter(|entry| !entry.is_zero()).map(|entry| entry.gcd(entry)).reduce(|a, b| a.gcd(b))?;
    Some(Equation { entries, value: limit.value.clone() }.times(&RBig::from_parts(denominator.into(), divisor)))
}
