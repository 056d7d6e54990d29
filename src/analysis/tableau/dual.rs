//! A step of the dual method: the rule's, or one that the user chose.

use super::table::Table;
use super::{Action, Decision, Ending, Ratios, Rule};
use dashu_ratio::RBig;

fn ratios(table: &Table, row: usize) -> Vec<Option<RBig>> {
    let entries = table.rows[row].entries.iter().enumerate();
    entries.map(|(column, entry)| (*entry < RBig::ZERO).then(|| table.gain(column).1 / entry)).collect()
}

/// The least ratio and the first column that has it.
fn least(ratios: &[Option<RBig>]) -> Option<(RBig, usize)> {
    ratios.iter().enumerate().filter_map(|(column, ratio)| Some((ratio.clone()?, column))).min()
}

/// For a table with a negative value.
pub fn decide(table: &Table, rule: Rule) -> Option<Decision> {
    let score = |&row: &usize| {
        let breach = -table.rows[row].value.clone();
        let merit = match rule {
            Rule::Bland => Some(RBig::ZERO),
            Rule::Dantzig => Some(breach),
            Rule::Greatest => least(&ratios(table, row)).map(|least| least.0 * breach),
            Rule::Steepest => {
                Some(breach.sqr() / table.rows[row].entries.iter().fold(RBig::ZERO, |sum, entry| sum + entry.sqr()))
            }
        };
        (merit.is_none(), merit, std::cmp::Reverse(table.basis[row]))
    };
    let row = (0..table.rows.len()).filter(|&row| table.rows[row].value < RBig::ZERO).max_by_key(score)?;
    let why = match rule {
        Rule::Dantzig => "no variable is further below 0".to_owned(),
        Rule::Bland => "it is the first variable below 0".to_owned(),
        Rule::Steepest => "it is furthest below 0 for the length of its row".to_owned(),
        Rule::Greatest => format!("no other whole step moves {} further", table.goal()),
    };
    Some(leaving(table, row, None, &why))
}

fn leaving(table: &Table, row: usize, column: Option<usize>, why: &str) -> Decision {
    let (all, why) =
        (ratios(table, row), format!("{} = {} leaves: {why}.", table.basic_name(row), table.rows[row].value));
    let Some((ratio, first)) = least(&all) else {
        let reason = format!("{why} No variable can raise it, so no point is feasible.");
        return Decision {
            leaving: Some(row),
            ratios: Ratios::Columns(all),
            ..Decision::plain(Action::End(Ending::Infeasible), reason)
        };
    };
    let column = column.unwrap_or(first);
    let reason = format!(
        "{why} {} enters: of the variables that raise it, none does so at less cost than its {ratio} a unit.",
        table.name(column)
    );
    Decision::pivot(row, column, Ratios::Columns(all), reason)
}

/// The user's pivot, or why it is not allowed.
pub fn check(table: &Table, row: usize, column: usize) -> Result<Decision, String> {
    let (name, basic, all) = (table.name(column), table.basic_name(row), ratios(table, row));
    if table.rows[row].value >= RBig::ZERO {
        return Err(format!("{basic} cannot leave: the dual method takes out a variable that is below 0."));
    }
    let Some(ratio) = &all[column] else { return Err(format!("{name} cannot enter: it does not raise {basic}.")) };
    if let Some((least, first)) = least(&all).filter(|least| least.0 < *ratio) {
        let other = table.name(first);
        return Err(format!(
            "{name} cannot enter: its ratio is {ratio}, but that of {other} is {least}, so the reduced cost of {other} would get the wrong sign."
        ));
    }
    Ok(leaving(table, row, Some(column), "it is below 0, and was chosen"))
}
