//! A step of the primal method: the rule's, or one that the user chose.

use super::table::{Gain, NO_GAIN, Start, Table};
use super::writing::{size, with_m};
use super::{Action, Decision, Ending, Ratios, Rule};
use dashu_ratio::RBig;

fn ratios(table: &Table, column: usize) -> Vec<Option<RBig>> {
    table.rows.iter().map(|row| (row.entries[column] > RBig::ZERO).then(|| &row.value / &row.entries[column])).collect()
}

/// The least ratio and its row. Ties go to the variable that comes first.
fn least(table: &Table, ratios: &[Option<RBig>]) -> Option<(RBig, usize)> {
    let each = ratios.iter().enumerate().filter_map(|(row, ratio)| Some((ratio.clone()?, table.basis[row], row)));
    each.min().map(|(ratio, _, row)| (ratio, row))
}

fn written(gain: &Gain) -> String {
    with_m(&gain.0, &gain.1)
}

pub fn decide(table: &Table, rule: Rule) -> Decision {
    let (columns, is_short) = (0..table.columns.len(), !table.shortfall().is_zero());
    match &table.start {
        Some((_, sum)) if is_short && sum.entries.iter().all(|entry| *entry <= RBig::ZERO) => {
            let reason = format!(
                "The artificial variables add up to {}, and no column lowers that: no point is feasible.",
                sum.value
            );
            return Decision::plain(Action::End(Ending::Infeasible), reason);
        }
        Some((Start::TwoPhase, _)) if !is_short => return end_phase_one(table),
        _ => {}
    }
    let step = |column: usize| least(table, &ratios(table, column)).map(|least| least.0);
    // A ray proves nothing until some point is known to be feasible.
    let candidates = columns.filter(|&column| table.gain(column) > NO_GAIN && !(is_short && step(column).is_none()));
    let score = |&column: &usize| {
        let (times_m, rest) = table.gain(column);
        let weigh = |weigh: &dyn Fn(&RBig) -> RBig| (false, weigh(&times_m), weigh(&rest));
        match (rule, step(column)) {
            (Rule::Bland, _) => weigh(&|_| RBig::ZERO),
            (Rule::Dantzig, _) => weigh(&RBig::clone),
            (Rule::Greatest, None) => (true, RBig::ZERO, RBig::ZERO),
            (Rule::Greatest, Some(step)) => weigh(&|gain| gain * &step),
            (Rule::Steepest, _) => {
                let squared_length = table.rows.iter().fold(RBig::ONE, |sum, row| sum + row.entries[column].sqr());
                weigh(&|gain| gain * size(gain) / &squared_length)
            }
        }
    };
    // Of equals, `max_by_key` takes the last.
    let Some(column) = candidates.rev().max_by_key(score) else { return optimal(table) };
    let (name, goal, gain) = (table.name(column), table.goal(), written(&table.gain(column)));
    let why = match rule {
        Rule::Dantzig => format!("{name} enters: each unit improves {goal} by {gain}, and no variable does better."),
        Rule::Bland => format!("{name} enters: it is the first variable that improves {goal}, by {gain} a unit."),
        Rule::Steepest => format!("{name} enters: its edge improves {goal} the most for the distance moved."),
        Rule::Greatest => format!("{name} enters: no other whole step improves {goal} more."),
    };
    entering(table, column, None, why)
}

/// The step in which `column` enters, in `row` if that is given.
fn entering(table: &Table, column: usize, row: Option<usize>, why: String) -> Decision {
    let (all, name) = (ratios(table, column), table.name(column));
    let Some((ratio, first)) = least(table, &all) else {
        let reason = format!("{why} No row limits it, so {} improves for ever: the model is unbounded.", table.goal());
        return Decision {
            entering: Some(column),
            ratios: Ratios::Rows(all),
            ..Decision::plain(Action::End(Ending::Unbounded), reason)
        };
    };
    let row = row.unwrap_or(first);
    let tie = if all.iter().flatten().filter(|other| **other == ratio).count() > 1 { ", in a tie" } else { "" };
    let outcome = match ratio.is_zero() {
        true => "it is 0 already, so the step is degenerate and the point stays".to_owned(),
        false => format!("it reaches 0 first, when {name} is {ratio}"),
    };
    let reason = format!("{why} {} leaves{tie}: {outcome}.", table.basic_name(row));
    Decision::pivot(row, column, Ratios::Rows(all), reason)
}

fn optimal(table: &Table) -> Decision {
    let tied = (0..table.columns.len()).find(|&column| {
        let moves = || least(table, &ratios(table, column)).is_none_or(|least| !least.0.is_zero());
        let is_mirror = || {
            let change = |other: usize| {
                table
                    .row_of(other)
                    .map_or(RBig::from(u8::from(other == column)), |row| -table.rows[row].entries[column].clone())
            };
            table.in_model(change).iter().all(RBig::is_zero)
        };
        table.row_of(column).is_none() && table.gain(column) == NO_GAIN && moves() && !is_mirror()
    });
    let others =
        tied.map(|column| format!(" {} could enter at no cost, so there are other optima.", table.name(column)));
    let (goal, value) = (table.goal(), &table.objective.value);
    let reason = format!(
        "No variable improves {goal}, so this basis is optimal, with {goal} = {value}.{}",
        others.unwrap_or_default()
    );
    Decision::plain(Action::End(Ending::Optimal), reason)
}

fn end_phase_one(table: &Table) -> Decision {
    let Some(row) = (0..table.rows.len()).find(|&row| table.is_artificial(table.basis[row])) else {
        let [own, first] = &table.letters;
        let reason = format!(
            "{first} is 0, so this point is feasible. Phase 2 drops the artificial variables and improves {own}."
        );
        return Decision::plain(Action::EndStart, reason);
    };
    let name = table.basic_name(row);
    match (0..table.columns.len())
        .find(|&column| !table.is_artificial(column) && !table.rows[row].entries[column].is_zero())
    {
        Some(column) => {
            let reason = format!(
                "The artificial {name} is 0 but still basic, so {} takes its place. The point stays.",
                table.name(column)
            );
            Decision::pivot(row, column, Ratios::None, reason)
        }
        None => Decision::plain(
            Action::DropRow(row),
            format!("The row of {name} holds only artificial variables: it follows from the others, and is dropped."),
        ),
    }
}

/// The user's pivot, or why it is not allowed.
pub fn check(table: &Table, row: usize, column: usize) -> Result<Decision, String> {
    let (name, leaving, goal) = (table.name(column), table.basic_name(row), table.goal());
    let (gain, entry) = (table.gain(column), &table.rows[row].entries[column]);
    let is_optimal = (0..table.columns.len()).all(|other| table.gain(other) <= NO_GAIN);
    if gain < NO_GAIN {
        return Err(format!("{name} cannot enter: each unit would worsen {goal} by {}.", written(&(-gain.0, -gain.1))));
    }
    if gain == NO_GAIN && !is_optimal {
        return Err(format!("{name} would leave {goal} as it is, while another variable improves it."));
    }
    if *entry <= RBig::ZERO {
        let moves = if entry.is_zero() { "does not move" } else { "rises" };
        return Err(format!("{leaving} cannot leave: it {moves} as {name} rises, so it sets no limit."));
    }
    let (ratio, all) = (&table.rows[row].value / entry, ratios(table, column));
    if let Some((least, first)) = least(table, &all).filter(|least| least.0 < ratio) {
        let (other, after) =
            (table.basic_name(first), &table.rows[first].value - &ratio * &table.rows[first].entries[column]);
        return Err(format!(
            "{leaving} cannot leave: its ratio is {ratio}, but {other} reaches 0 at {least}, and would fall to {after}."
        ));
    }
    Ok(entering(
        table,
        column,
        Some(row),
        format!("{name} enters, as chosen: each unit improves {goal} by {}.", written(&gain)),
    ))
}
