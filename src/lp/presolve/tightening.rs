//! A row that is a multiple of one variable becomes part of that variable's interval.

use super::matrix::meet;
use super::postsolve::{Point, Undo, pushed};
use super::{Presolver, Reduced};
use crate::lp::Place;
use crate::model::{Interval, Side};

impl Presolver {
    /// `row` is `entry` times `column`.
    pub(super) fn fold_into_bounds(&mut self, row: usize, column: usize, entry: f64) -> Reduced {
        let old = self.bounds[column];
        self.remove_row(row);
        self.restrict(column, self.limits[row].scaled(1.0 / entry))?;
        self.record(Folded { row, variable: column, ratio: entry, old, new: self.bounds[column] });
        Ok(())
    }

    /// `row` is `ratio` times the row `kept`.
    pub(super) fn fold_into_limits(&mut self, row: usize, kept: usize, ratio: f64) -> Reduced {
        let old = self.limits[kept];
        let new = meet(old, self.limits[row].scaled(1.0 / ratio))?;
        self.remove_row(row);
        self.set_limits(kept, new);
        self.record(Folded { row, variable: self.width() + kept, ratio, old, new });
        Ok(())
    }

    /// Makes an equation of a row that every optimum holds at its limit on `side`.
    pub(super) fn pin(&mut self, row: usize, side: Side) {
        self.set_limits(row, Interval::point(self.limits[row].end(side)));
        self.record(Pinned { row, side });
    }
}

struct Folded {
    row: usize,
    variable: usize,
    ratio: f64,
    old: Interval,
    new: Interval,
}

impl Undo for Folded {
    /// If the variable rests on an end that came from the row, the row takes over its price.
    fn undo(&self, point: &mut Point) {
        let (variable, row) = (self.variable, point.of_row(self.row));
        if self.new.is_point() && point.places[variable] != Place::Basic {
            point.places[variable] = pushed(point.prices[variable]);
        }
        if let Some(side) = point.places[variable].side().filter(|&side| self.new.end(side) != self.old.end(side)) {
            point.prices[row] = std::mem::take(&mut point.prices[variable]) / self.ratio;
            point.places[row] = Place::at(if self.ratio > 0.0 { side } else { side.opposite() });
            point.places[variable] = Place::Basic;
        }
    }
}

struct Pinned {
    row: usize,
    side: Side,
}

impl Undo for Pinned {
    fn undo(&self, point: &mut Point) {
        let row = point.of_row(self.row);
        if point.places[row] != Place::Basic {
            point.places[row] = Place::at(self.side);
        }
    }
}
