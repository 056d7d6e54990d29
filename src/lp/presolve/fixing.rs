//! Columns that are fixed, or that neither the objective nor any row keeps from one of their bounds.

use super::matrix::Entry;
use super::postsolve::{Point, Undo};
use super::{Obstacle, Presolver, Reduced};
use crate::lp::Place;
use crate::model::{Interval, Side};

impl Presolver {
    pub(super) fn examine_column(&mut self, column: usize) -> Reduced {
        let (bounds, cost) = (self.bounds[column], self.costs[column]);
        if bounds.is_point() {
            self.fix_at(column, Side::Low);
            return Ok(());
        }
        self.columns.sweep(column, &self.rows);
        let is_unhindered = |side: Side| {
            let faces = |entry: f64| if entry > 0.0 { side } else { side.opposite() };
            cost * side.infinity().signum() <= 0.0
                && self.columns.entries[column]
                    .iter()
                    .all(|&(row, entry)| self.limits[row].end(faces(entry)).is_infinite())
        };
        match Side::BOTH
            .into_iter()
            .filter(|&side| is_unhindered(side))
            .min_by_key(|&side| bounds.end(side).is_infinite())
        {
            Some(side) if bounds.end(side).is_finite() => self.fix_at(column, side),
            Some(side) if cost == 0.0 => self.release(column, side),
            // A cost this small may be round-off from substitution.
            Some(_) if cost.abs() > 1e-7 => return Err(Obstacle::NoOptimum),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn fix_at(&mut self, column: usize, side: Side) {
        let (value, cost, entries) = (self.bounds[column].end(side), self.costs[column], self.remove_column(column));
        self.offset += cost * value;
        entries.iter().for_each(|&(row, entry)| self.limits[row] = self.limits[row].shifted(-entry * value));
        self.record(Fixed { column, value, cost, side, entries });
    }

    /// The column costs nothing and can go towards `side` until all its rows hold, so they go with it.
    fn release(&mut self, column: usize, side: Side) {
        let rows = self
            .remove_column(column)
            .into_iter()
            .map(|(row, entry)| (row, entry, self.limits[row], self.remove_row(row)))
            .collect();
        self.record(Released {
            column,
            side,
            start: self.bounds[column].end(side.opposite()),
            is_integer: self.integer[column],
            rows,
        });
    }
}

struct Fixed {
    column: usize,
    value: f64,
    cost: f64,
    side: Side,
    entries: Vec<Entry>,
}

impl Undo for Fixed {
    fn undo(&self, point: &mut Point) {
        let paid: f64 = self.entries.iter().map(|&(row, entry)| entry * point.prices[point.of_row(row)]).sum();
        (point.values[self.column], point.prices[self.column]) = (self.value, self.cost - paid);
        point.places[self.column] = Place::at(self.side);
    }
}

struct Released {
    column: usize,
    side: Side,
    /// The column's other bound.
    start: f64,
    is_integer: bool,
    /// Each with the column's entry, its limits and its other entries.
    rows: Vec<(usize, f64, Interval, Vec<Entry>)>,
}

impl Undo for Released {
    /// The column goes as far as its most demanding row needs.
    fn undo(&self, point: &mut Point) {
        let (back, sign) = (self.side.opposite(), self.side.infinity().signum());
        let (mut value, mut holder) = (self.start, (self.column, Place::at(back)));
        for (row, entry, limits, rest) in &self.rows {
            let needed = limits.shifted(-point.sum(rest)).scaled(1.0 / entry).end(back);
            if sign * needed > sign * value {
                (value, holder) =
                    (needed, (point.of_row(*row), Place::at(if *entry > 0.0 { back } else { self.side })));
            }
        }
        if value.is_infinite() {
            (value, holder) = (0.0, (self.column, Place::Free));
        }
        point.values[self.column] = if self.is_integer { sign * (sign * value - 1e-9).ceil() } else { value };
        point.places[holder.0] = holder.1;
    }
}
