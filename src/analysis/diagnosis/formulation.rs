//! Ways of writing an integer model that weaken it: loose big Ms, and elastic variables.

use super::{Cure, Evidence, Finding, RowEdit};
use crate::model::number::{counted, show};
use crate::model::{Activity, Interval, Model, Side};

/// An M is loose if it is this many times what it needs to be, and large in itself.
const LOOSE: f64 = 10.0;
const LARGE: f64 = 1e3;
/// An M this large lets the integrality tolerance through, however tight it is.
const LEAKY: f64 = 1e6;
/// A needed M this far above a whole number is that number. Below 1 it is relative, so that no M becomes 0.
const ROUND_OFF: f64 = 1e-9;

/// A one-sided row that `binary` switches off.
struct BigM {
    row: usize,
    binary: usize,
    entry: f64,
    side: Side,
    /// The least size that still switches it off; infinite if the rest of the row is unbounded.
    needed: f64,
}

impl BigM {
    /// The binary's value at which the row is in force.
    fn when(&self) -> bool {
        (self.entry > 0.0) == (self.side == Side::High)
    }

    /// The row's limits while it is in force, without the binary's term.
    fn limits(&self, model: &Model) -> Interval {
        model.program.limits[self.row].shifted(if self.when() { -self.entry } else { 0.0 })
    }
}

/// The bounds, narrowed twice by the rows that are not `ignored`.
fn implied_bounds(model: &Model, ignored: &[bool]) -> Vec<Interval> {
    let (program, mut bounds) = (&model.program, model.program.bounds.clone());
    for row in [0, 1].into_iter().flat_map(|_| 0..ignored.len()).filter(|&row| !ignored[row]) {
        let activity = Activity::of(program.rows.line(row).iter().map(|(column, entry)| bounds[column].scaled(entry)));
        for (column, entry) in program.rows.line(row).iter() {
            bounds[column] = bounds[column].intersection(activity.implied(program.limits[row], entry, bounds[column]));
        }
    }
    bounds
}

fn big_ms(model: &Model) -> Vec<BigM> {
    let program = &model.program;
    let candidate = |row: usize| {
        let side = Side::BOTH.into_iter().find(|&side| {
            program.limits[row].end(side.opposite()).is_infinite() && program.limits[row].end(side).is_finite()
        })?;
        let (binary, entry) = program.rows.line(row).iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let stands_out =
            program.rows.line(row).iter().all(|other| other.0 == binary || LOOSE * other.1.abs() <= entry.abs());
        (model.is_binary(binary) && entry.abs() >= LARGE && stands_out && program.rows.line(row).len() > 1)
            .then_some(BigM { row, binary, entry, side, needed: 0.0 })
    };
    let candidates: Vec<Option<BigM>> = (0..program.row_count()).map(candidate).collect();
    // A bound that came from one of these rows would be gone once that row is rewritten.
    let bounds = implied_bounds(model, &candidates.iter().map(Option::is_some).collect::<Vec<_>>());
    let measured = |found: BigM| {
        let rest = program.rows.line(found.row).iter().filter(|entry| entry.0 != found.binary);
        let reach = Activity::of(rest.map(|(column, entry)| bounds[column].scaled(entry))).range().end(found.side);
        BigM { needed: (reach - found.limits(model).end(found.side)) * found.side.infinity().signum(), ..found }
    };
    let is_trouble =
        |found: &BigM| found.needed > 0.0 && (LOOSE * found.needed <= found.entry.abs() || found.entry.abs() >= LEAKY);
    candidates.into_iter().flatten().map(measured).filter(is_trouble).collect()
}

pub fn loose_big_m(Evidence { model, .. }: &Evidence) -> Option<Finding> {
    let found = big_ms(model);
    let first = found.first()?;
    let (name, size) = (&model.rows[first.row].name, show(first.entry.abs()));
    let verdict = if first.needed < first.entry.abs() {
        format!("where {} would do", show(first.needed))
    } else {
        "which the integrality tolerance can slip through".to_owned()
    };
    let others = if found.len() > 1 {
        format!(", and likewise {}", counted(found.len() - 1, "other row"))
    } else {
        String::new()
    };
    let advice = "A loose M weakens the bound, and lets a tiny fraction of the binary switch the row off.";
    let mut finding = Finding::new("loose-big-m", format!("{name} has a big M of {size}, {verdict}{others}."), advice)
        .at(found.iter().map(|it| it.row), None);
    let tightened = found.iter().filter(|it| it.needed < it.entry.abs()).map(|it| {
        // Rounded up, so that round-off in the bounds cuts nothing off.
        let entry = (it.needed - ROUND_OFF * it.needed.min(1.0)).ceil().copysign(it.entry);
        RowEdit {
            row: it.row,
            column: it.binary,
            entry,
            limits: it.limits(model).shifted(if it.when() { entry } else { 0.0 }),
            when: None,
        }
    });
    let tightened: Vec<RowEdit> = tightened.collect();
    finding.remedies.extend((!tightened.is_empty()).then(|| ("Use the tight value".to_owned(), Cure::Rows(tightened))));
    // An indicator lifts the row altogether, so it means the same only if the M did too, or was meant to.
    let lifted = found.iter().filter(|it| it.needed <= it.entry.abs() || it.needed.is_infinite());
    let switched: Vec<RowEdit> = lifted
        .map(|it| RowEdit {
            row: it.row,
            column: it.binary,
            entry: 0.0,
            limits: it.limits(model),
            when: Some(it.when()),
        })
        .collect();
    finding.remedies.extend((!switched.is_empty()).then(|| ("Use an indicator".to_owned(), Cure::Rows(switched))));
    Some(finding)
}

/// Continuous columns that only pay for breaking one row of integers.
pub fn elastic_variables(Evidence { model, search, .. }: &Evidence) -> Option<Finding> {
    let (program, is_integer) = (&model.program, |column: usize| model.variables[column].integer);
    let columns = program.rows.transposed(program.column_count());
    let is_penalty = |column: usize| {
        !is_integer(column)
            && columns.line(column).len() == 1
            && program.bounds[column] == Interval::NONNEGATIVE
            && program.sense.sign() * program.costs[column] > 0.0
    };
    let is_softened = |row: &usize| {
        let entries = program.rows.line(*row);
        entries.iter().all(|entry| is_integer(entry.0) || is_penalty(entry.0))
            && entries.iter().any(|entry| is_penalty(entry.0))
            && entries.iter().any(|entry| is_integer(entry.0))
    };
    let rows: Vec<usize> = (0..program.row_count()).filter(is_softened).collect();
    let elastic: Vec<usize> = rows
        .iter()
        .flat_map(|&row| program.rows.line(row).iter().map(|entry| entry.0))
        .filter(|&column| is_penalty(column))
        .collect();
    (!elastic.is_empty() && search.is_some()).then_some(())?;
    let message = format!(
        "{} let {} of integers be broken at a price.",
        counted(elastic.len(), "elastic variable"),
        counted(rows.len(), "row")
    );
    let advice = "Cuts come from what cannot happen, and these rows allow anything. Minimise the sum of the elastic variables first, then fix them and optimise the rest.";
    let mut finding = Finding::new("elastic-variables", message, advice).at(rows, elastic.clone());
    finding.remedies.push(("Try with them at 0".to_owned(), Cure::Zeros(elastic)));
    Some(finding)
}
