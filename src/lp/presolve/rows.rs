//! Rows that are empty, single, redundant or forcing.

use super::matrix::Entry;
use super::postsolve::{Point, Undo};
use super::{Obstacle, Presolver, Reduced, TOLERANCE};
use crate::lp::Place;
use crate::model::{Interval, Side};

impl Presolver {
    pub(super) fn examine_row(&mut self, row: usize) -> Reduced {
        if let [(column, entry)] = *self.row(row) {
            return self.fold_into_bounds(row, column, entry);
        }
        let (range, mut limits) = (self.activity(row).range(), self.limits[row]);
        let room = [range.high - limits.low, limits.high - range.low];
        let size = 1.0
            + 1e-3
                * Side::BOTH
                    .map(|side| limits.end(side).abs())
                    .into_iter()
                    .filter(|end| end.is_finite())
                    .fold(0.0, f64::max);
        if room[0].min(room[1]) < -1000.0 * TOLERANCE * size {
            return Err(Obstacle::Infeasible);
        }
        if let Some(side) =
            Side::BOTH.into_iter().find(|&side| room[side as usize] <= TOLERANCE * self.smallest_entry(row).min(1.0))
        {
            self.force(row, side);
            return Ok(());
        }
        if range.low >= limits.low - TOLERANCE {
            limits.low = f64::NEG_INFINITY;
        }
        if range.high <= limits.high + TOLERANCE {
            limits.high = f64::INFINITY;
        }
        if limits == Interval::FREE {
            self.remove_row(row);
            return Ok(());
        }
        if !self.limits[row].is_point() {
            self.set_limits(row, limits);
        }
        if self.limits[row].is_point() && self.rows.length[row] == 2 && self.substitute_doubleton(row) {
            return Ok(());
        }
        if self.is_discrete { self.examine_integral(row) } else { Ok(()) }
    }

    fn smallest_entry(&self, row: usize) -> f64 {
        self.rows.entries[row].iter().map(|entry| entry.1.abs()).fold(f64::INFINITY, f64::min)
    }

    /// The row reaches its limit on `side` only with every column at one of its bounds.
    fn force(&mut self, row: usize, side: Side) {
        let entries = self.remove_row(row);
        self.record(Forced { row, side, entries: entries.clone() });
        for (column, entry) in entries {
            self.fix_at(column, if entry > 0.0 { side.opposite() } else { side });
        }
    }
}

struct Forced {
    row: usize,
    side: Side,
    entries: Vec<Entry>,
}

impl Undo for Forced {
    /// The dual moves from 0 until every column's price has the right sign; the last to get there is basic.
    fn undo(&self, point: &mut Point) {
        let sign = if self.side == Side::Low { 1.0 } else { -1.0 };
        let needed = self.entries.iter().map(|&(column, entry)| (sign * point.prices[column] / entry, column));
        let Some((size, basic)) = needed.filter(|found| found.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return;
        };
        self.entries.iter().for_each(|&(column, entry)| point.prices[column] -= entry * sign * size);
        let row = point.of_row(self.row);
        (point.prices[row], point.places[row]) = (sign * size, Place::at(self.side));
        (point.prices[basic], point.places[basic]) = (0.0, Place::Basic);
    }
}
