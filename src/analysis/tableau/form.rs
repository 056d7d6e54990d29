//! A model in standard form: equations in variables that are at least 0.
//!
//! Nothing is shifted, so that the numbers are those that a student would have: a bound other than 0 becomes a row.

use super::table::{Column, Equation, Role, Start, Table};
use super::writing::sum;
use crate::model::{Interval, Model, Sense, Side, Target};
use dashu_ratio::RBig;

/// A row with one limit; `side` is `None` for an equation.
struct Limit {
    equation: Equation,
    side: Option<Side>,
    constraint: Option<usize>,
}

impl Limit {
    fn turned(self) -> Self {
        Self { equation: self.equation.times(&RBig::NEG_ONE), side: self.side.map(Side::opposite), ..self }
    }
}

/// The first tableau, and the standard form in words.
pub fn standard(model: &Model, start: Start) -> (Table, Vec<String>) {
    let mut table = Table { sign: RBig::from(model.program.sense.sign() as i8), ..Table::default() };
    let substitutions = add_parts(&mut table, model);
    let costs =
        over_parts(&table, |variable| model.typed.at(Target::Cost(variable), model.program.costs[variable]).fraction());
    table.objective = Equation {
        entries: costs.iter().map(|cost| -cost).collect(),
        value: model.typed.at(Target::Offset, model.program.offset).fraction(),
    };
    let limits: Vec<Limit> = limits(&table, model, start == Start::ChangedCosts);
    table.rows = limits.iter().map(|limit| limit.equation.clone()).collect();
    table.basis = vec![usize::MAX; limits.len()];
    add_slacks(&mut table, &limits);
    let lacking: Vec<usize> = (0..limits.len()).filter(|&row| limits[row].side != Some(Side::High)).collect();
    for &row in &lacking {
        let name = table.unused(format!("a{}", row + 1));
        table.basis[row] =
            table.widen(Column { name, role: Role::Artificial, constraint: limits[row].constraint, is_whole: false });
        table.rows[row].entries[table.basis[row]] = RBig::ONE;
    }
    table.letters = ["z", "w"].map(|letter| table.unused(letter.to_owned()));
    table.start = first_objective(&table, start, &lacking).map(|objective| (start, objective));

    let verb = if model.program.sense == Sense::Minimize { "minimize" } else { "maximize" };
    let name = |column: usize| table.name(column);
    let mut lines = vec![format!("{verb} {} = {}", table.letters[0], sum(&costs, &table.objective.value, name))];
    lines.extend(table.rows.iter().map(|row| format!("{} = {}", sum(&row.entries, &RBig::ZERO, name), row.value)));
    lines.push(format!("{} ≥ 0", table.columns.iter().map(|column| &column.name[..]).collect::<Vec<_>>().join(", ")));
    lines.extend(substitutions);
    (table, lines)
}

/// Returns the substitutions made.
fn add_parts(table: &mut Table, model: &Model) -> Vec<String> {
    let mut substitutions = Vec::new();
    for (variable, (written, bounds)) in model.variables.iter().zip(&model.program.bounds).enumerate() {
        let parts: &[(&str, i8)] = match (bounds.low >= 0.0, bounds.high <= 0.0) {
            (true, _) => &[("", 1)],
            (_, true) => &[("⁻", -1)],
            _ => &[("⁺", 1), ("⁻", -1)],
        };
        for &(mark, sign) in parts {
            let name = table.unused(format!("{}{mark}", written.name));
            table.widen(Column {
                name,
                role: Role::Part { variable, sign },
                constraint: None,
                is_whole: written.integer,
            });
        }
        if bounds.low < 0.0 {
            let entries = over_parts(table, |other| RBig::from(u8::from(other == variable)));
            substitutions.push(format!(
                "where {} = {}",
                written.name,
                sum(&entries, &RBig::ZERO, |column| table.name(column))
            ));
        }
    }
    substitutions
}

fn over_parts(table: &Table, coefficient: impl Fn(usize) -> RBig) -> Vec<RBig> {
    let entry = |column: &Column| match column.role {
        Role::Part { variable, sign } => coefficient(variable) * RBig::from(sign),
        _ => RBig::ZERO,
    };
    table.columns.iter().map(entry).collect()
}

/// For the dual method all are upper limits; for the primal one none is negative.
fn limits(table: &Table, model: &Model, for_dual: bool) -> Vec<Limit> {
    let mut limits = Vec::new();
    let mut add = |entries: Vec<RBig>, interval: Interval, target: &dyn Fn(Side) -> Target, constraint| {
        let end = |side: Side| {
            interval.end(side).is_finite().then(|| model.typed.at(target(side), interval.end(side)).fraction())
        };
        let ends = match Side::BOTH.map(end) {
            [Some(low), Some(high)] if low == high && !for_dual => vec![(None, Some(low))],
            [low, high] => vec![(Some(Side::High), high), (Some(Side::Low), low)],
        };
        for (side, value) in ends.into_iter().filter_map(|(side, value)| Some((side, value?))) {
            let is_floor = side == Some(Side::Low);
            let turns = if for_dual { is_floor } else { value < RBig::ZERO || (is_floor && value.is_zero()) };
            let limit = Limit { equation: Equation { entries: entries.clone(), value }, side, constraint };
            limits.push(if turns { limit.turned() } else { limit });
        }
    };
    for (row, (line, &interval)) in model.program.rows.lines().zip(&model.program.limits).enumerate() {
        let entry = |column: usize| {
            let found = line.iter().find(|entry| entry.0 == column);
            found.map(|entry| model.typed.at(Target::Entry { row, column }, entry.1).fraction()).unwrap_or_default()
        };
        add(over_parts(table, entry), interval, &|side| Target::Limit(row, side), Some(row));
    }
    for (variable, &bounds) in model.program.bounds.iter().enumerate() {
        let beyond_sign = match (bounds.low, bounds.high) {
            (0.0, high) => Interval::at_most(high),
            (low @ ..0.0, 0.0) => Interval::at_least(low),
            _ => bounds,
        };
        add(
            over_parts(table, |other| RBig::from(u8::from(other == variable))),
            beyond_sign,
            &|side| Target::Bound(variable, side),
            None,
        );
    }
    limits
}

fn add_slacks(table: &mut Table, limits: &[Limit]) {
    for (row, Limit { equation, side, constraint }) in limits.iter().enumerate() {
        let Some(side) = side else { continue };
        let sign = if *side == Side::High { RBig::ONE } else { RBig::NEG_ONE };
        let mut terms = equation.entries.iter().zip(&table.columns);
        let is_whole = equation.value.is_int()
            && terms.all(|(entry, column)| entry.is_zero() || (entry.is_int() && column.is_whole));
        let (name, role) = (table.unused(format!("s{}", row + 1)), Role::Slack(equation.clone().times(&sign)));
        table.basis[row] = table.widen(Column { name, role, constraint: *constraint, is_whole });
        table.rows[row].entries[table.basis[row]] = sign;
    }
}

/// `None` if the slack basis will do.
fn first_objective(table: &Table, start: Start, lacking: &[usize]) -> Option<Equation> {
    let improves = |entry: &RBig| &table.sign * entry > RBig::ZERO;
    if start == Start::ChangedCosts {
        let entries = table
            .objective
            .entries
            .iter()
            .map(|entry| if improves(entry) { -table.sign.clone() } else { entry.clone() });
        let is_needed = table.objective.entries.iter().any(improves) && !table.is_feasible();
        return is_needed.then(|| Equation { entries: entries.collect(), value: RBig::ZERO });
    }
    let entries = (0..table.columns.len()).map(|column| -RBig::from(u8::from(table.is_artificial(column))));
    let mut total = Equation { entries: entries.collect(), value: RBig::ZERO };
    lacking.iter().for_each(|&row| total.add(&RBig::ONE, &table.rows[row]));
    (!lacking.is_empty()).then_some(total)
}
