//! Moves a problem whose numbers are far from 1 into units that suit the search's tolerances, and its outcome back.
//!
//! The units are powers of ten, so that short decimals stay short and cuts still find whole coefficients in them.
//! Integer columns keep their unit.

use super::{Outcome, Problem};
use crate::linalg::small::largest_magnitude;
use crate::model::number::{times_ten_to, trimmed};
use crate::model::{Interval, LinearProgram, Target, Units};
use std::ops::RangeInclusive;

/// A problem with all its numbers in these ranges is left as it is.
const ORDINARY_ENTRIES: RangeInclusive<f64> = 1e-3..=1e6;
const ORDINARY_LIMITS: RangeInclusive<f64> = 1e-3..=1e7;
const ORDINARY_LARGEST_COST: RangeInclusive<f64> = 0.1..=1e7;
/// Values up to this power of ten gain nothing by being made smaller.
const HARMLESS_EXPONENT: i32 = 3;

/// The exponents of the units.
pub struct Rescaling {
    columns: Vec<i32>,
    rows: Vec<i32>,
    objective: i32,
}

fn is_ordinary(program: &LinearProgram) -> bool {
    let largest_cost = largest_magnitude(&program.costs);
    let fits = |(target, number): (Target, f64)| match target {
        Target::Entry { .. } => ORDINARY_ENTRIES.contains(&number.abs()),
        Target::Limit(..) | Target::Bound(..) => ORDINARY_LIMITS.contains(&number.abs()),
        Target::Cost(_) | Target::Offset => true,
    };
    (largest_cost == 0.0 || ORDINARY_LARGEST_COST.contains(&largest_cost)) && program.numbers().all(fits)
}

fn exponent_for(unit: f64) -> i32 {
    let exponent = unit.log10().round() as i32;
    exponent - exponent.clamp(0, HARMLESS_EXPONENT)
}

impl Rescaling {
    /// `None` if the problem is better left as it is.
    pub fn of(Problem { program, integer, .. }: &Problem) -> Option<Self> {
        if is_ordinary(program) {
            return None;
        }
        let units = Units::keeping(program, integer);
        let columns: Vec<i32> = units.columns.iter().copied().map(exponent_for).collect();
        let rows: Vec<i32> = units.rows.iter().copied().map(exponent_for).collect();
        let costs: Vec<f64> =
            program.costs.iter().zip(&columns).map(|(&cost, &unit)| times_ten_to(cost, unit)).collect();
        let objective = Some(largest_magnitude(&costs)).filter(|&cost| cost > 0.0).map_or(0, exponent_for);
        let changes = columns.iter().chain(&rows).any(|&exponent| exponent != 0) || objective != 0;
        changes.then_some(Self { columns, rows, objective })
    }

    pub fn applied(&self, problem: &Problem) -> Problem {
        let divided = |interval: Interval, unit: i32| {
            Interval::from([interval.low, interval.high].map(|end| times_ten_to(end, -unit)))
        };
        let given = &problem.program;
        let mut program =
            LinearProgram { offset: times_ten_to(given.offset, -self.objective), ..LinearProgram::default() };
        for (column, &unit) in self.columns.iter().enumerate() {
            program.add_column(
                times_ten_to(given.costs[column], unit - self.objective),
                divided(given.bounds[column], unit),
            );
        }
        for (row, &unit) in self.rows.iter().enumerate() {
            let entries = given.rows.line(row).iter();
            let entries = entries.map(|(column, entry)| (column, times_ten_to(entry, self.columns[column] - unit)));
            program.add_row(entries, divided(given.limits[row], unit));
        }
        Problem { program, ..problem.clone() }
    }

    pub fn undone(&self, mut outcome: Outcome) -> Outcome {
        let objective = |value: &mut f64| *value = trimmed(times_ten_to(*value, self.objective));
        let point = |values: &mut Vec<f64>| {
            values.iter_mut().zip(&self.columns).for_each(|(value, &unit)| *value = times_ten_to(*value, unit));
        };
        objective(&mut outcome.bound);
        outcome.incumbent.iter_mut().for_each(point);

        let record = &mut outcome.record;
        for node in &mut record.tree.nodes {
            node.bound.iter_mut().for_each(objective);
            point(&mut node.values);
        }
        for sample in &mut record.log {
            sample.incumbent.iter_mut().chain(&mut sample.bound).for_each(objective);
        }
        for cut in &mut record.cuts {
            point(&mut cut.point);
            cut.entries.iter_mut().for_each(|(column, entry)| *entry = times_ten_to(*entry, -self.columns[*column]));
            for (row, weight) in &mut cut.sources {
                *weight = self.rows.get(*row).map_or(*weight, |&unit| times_ten_to(*weight, -unit));
            }
        }
        outcome
    }
}
