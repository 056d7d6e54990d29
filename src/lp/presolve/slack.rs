//! A column with one entry is a slack of its row, and becomes part of the row's limits.

use super::matrix::Entry;
use super::postsolve::{Point, Undo, pushed};
use super::{Presolver, Reduced};
use crate::lp::Place;
use crate::model::{Interval, Side};

impl Presolver {
    pub(super) fn absorb_slacks(&mut self) -> Reduced {
        for column in 0..self.width() {
            if let [(row, entry)] = *self.column(column)
                && !self.integer[column]
                && (self.costs[column] == 0.0 || (self.limits[row].is_point() && self.is_sound_pivot(row, entry)))
            {
                self.absorb(column);
            }
        }
        Ok(())
    }

    /// The column has one entry, and it costs nothing or its row is an equation.
    pub(super) fn absorb(&mut self, column: usize) {
        let (row, entry) = self.remove_column(column)[0];
        let (bounds, limits, dual) = (self.bounds[column], self.limits[row], self.costs[column] / entry);
        let rest = self.row(row).to_vec();
        if dual != 0.0 {
            self.offset += dual * limits.low;
            for &(other, value) in &rest {
                self.costs[other] = super::substitution::difference(self.costs[other], dual * value);
                self.columns.touch(other);
            }
        }
        self.set_limits(row, sum(limits, bounds.scaled(-entry)));
        self.record(Absorbed { column, row, entry, dual, bounds, limits, rest });
    }
}

pub fn sum(first: Interval, second: Interval) -> Interval {
    Interval::new(first.low + second.low, first.high + second.high)
}

/// Parts `total = first + ratio × second`, at `place`, into the two variables' values and places.
pub fn split(total: f64, place: Place, first: Interval, ratio: f64, second: Interval) -> [(f64, Place); 2] {
    let along = |side: Side| if ratio > 0.0 { side } else { side.opposite() };
    if let Some(side) = place.side() {
        return [(first.end(side), place), (second.end(along(side)), Place::at(along(side)))];
    }
    let second_rests =
        Side::BOTH.map(|side| [(total - ratio * second.end(side), Place::Basic), (second.end(side), Place::at(side))]);
    let first_rests =
        Side::BOTH.map(|side| [(first.end(side), Place::at(side)), ((total - first.end(side)) / ratio, Place::Basic)]);
    let excess = |pair: &[(f64, Place); 2]| first.excess(pair[0].0) + (ratio * second.excess(pair[1].0)).abs();
    let choices = first_rests.into_iter().chain(second_rests.into_iter().filter(|_| !first.is_point()));
    let best =
        choices.filter(|pair| (pair[0].0 + pair[1].0).is_finite()).min_by(|a, b| excess(a).total_cmp(&excess(b)));
    let mut pair = best.unwrap_or([(total, Place::Basic), (0.0, Place::Free)]);
    pair.iter_mut().filter(|part| part.1 == Place::Basic).for_each(|part| part.1 = place);
    pair
}

struct Absorbed {
    column: usize,
    row: usize,
    entry: f64,
    /// What the column's cost added to the row's dual.
    dual: f64,
    bounds: Interval,
    limits: Interval,
    rest: Vec<Entry>,
}

impl Undo for Absorbed {
    fn undo(&self, point: &mut Point) {
        let row = point.of_row(self.row);
        let [activity, slack] =
            split(point.sum(&self.rest), point.sure_place(row), self.limits, -self.entry, self.bounds);
        (point.values[self.column], point.places[self.column]) = slack;
        point.prices[self.column] = -self.entry * point.prices[row];
        point.prices[row] += self.dual;
        point.places[row] = if self.limits.is_point() { pushed(point.prices[row]) } else { activity.1 };
    }
}
