//! Solves an equation for one column, and puts the result in that column's other rows.

use super::postsolve::{Point, Undo};
use super::{Obstacle, Presolver, Reduced};
use crate::model::Side;

/// A pivot is at least this share of its row's largest entry.
const PIVOT_SHARE: f64 = 0.01;
/// A substitution may add this many entries more than it removes.
const MOST_FILL: isize = 6;

/// `left − right`, or 0 if that is round-off.
pub fn difference(left: f64, right: f64) -> f64 {
    if (left - right).abs() <= 1e-13 * left.abs() { 0.0 } else { left - right }
}

impl Presolver {
    pub(super) fn is_sound_pivot(&mut self, row: usize, entry: f64) -> bool {
        self.row(row).iter().all(|other| entry.abs() >= PIVOT_SHARE * other.1.abs())
    }

    /// Whether solving for `column` leaves no condition behind: it is continuous, or comes out whole by itself.
    fn keeps_integrality(&self, row: usize, column: usize, entry: f64) -> bool {
        let is_whole = |value: f64| (value / entry - (value / entry).round()).abs() <= 1e-10;
        !self.integer[column]
            || (is_whole(self.limits[row].low)
                && self.rows.entries[row].iter().all(|&(other, value)| self.integer[other] && is_whole(value)))
    }

    /// The eliminated column's bounds pass to the other one.
    pub(super) fn substitute_doubleton(&mut self, row: usize) -> bool {
        let &[first, second] = self.row(row) else { return false };
        let is_usable = |&((column, entry), other): &((usize, f64), (usize, f64))| {
            entry.abs() >= 1e-3 * other.1.abs() && self.keeps_integrality(row, column, entry)
        };
        let choice = [(first, second), (second, first)]
            .into_iter()
            .filter(is_usable)
            .min_by_key(|(own, _)| self.columns.length[own.0]);
        choice.map(|((column, entry), _)| self.substitute(row, column, entry)).is_some()
    }

    /// Removes columns whose bounds the rows already enforce, each with one row.
    pub(super) fn substitute_implied_free(&mut self) -> Reduced {
        let mut columns: Vec<usize> =
            self.columns.alive().filter(|&column| (1..=20).contains(&self.columns.length[column])).collect();
        columns.sort_by_key(|&column| self.columns.length[column]);
        for column in columns {
            self.columns.sweep(column, &self.rows);
            let entries = &self.columns.entries[column];
            let is_single = entries.len() == 1 && !self.integer[column] && self.costs[column] != 0.0;
            if !(is_single || entries.iter().any(|entry| self.limits[entry.0].is_point()))
                || !self.is_implied_free(column)
            {
                continue;
            }
            let mut entries = self.columns.entries[column].clone();
            if let [(row, entry)] = entries[..]
                && !self.limits[row].is_point()
                && self.is_sound_pivot(row, entry)
            {
                let side = if self.costs[column] / entry > 0.0 { Side::Low } else { Side::High };
                match self.limits[row].end(side).is_finite() {
                    true => self.pin(row, side),
                    false if self.costs[column].abs() > 1e-7 => return Err(Obstacle::NoOptimum),
                    false => {}
                }
            }
            entries.retain(|entry| self.limits[entry.0].is_point());
            entries.sort_by_key(|entry| self.rows.length[entry.0]);
            let is_good = |&(row, entry): &(usize, f64)| {
                self.is_sound_pivot(row, entry)
                    && self.keeps_integrality(row, column, entry)
                    && self.is_sparing(row, column)
            };
            if let Some((row, entry)) = entries.into_iter().take(2).find(is_good) {
                self.substitute(row, column, entry);
                self.remove_row(row);
            }
        }
        Ok(())
    }

    /// Whether substituting `column` by `row` keeps the matrix about as sparse.
    fn is_sparing(&mut self, row: usize, column: usize) -> bool {
        let (across, down) = (self.rows.length[row] as isize - 1, self.columns.length[column] as isize - 1);
        let mut growth = across * down - across - down - 1;
        if growth > MOST_FILL && growth < 300 {
            self.rows.entries[row].iter().for_each(|entry| self.scratch[entry.0] = f64::from(entry.0 != column));
            for &(other, _) in self.columns.entries[column].iter().filter(|entry| entry.0 != row) {
                growth -= self.rows.entries[other].iter().filter(|entry| self.scratch[entry.0] != 0.0).count() as isize;
            }
            self.rows.entries[row].iter().for_each(|entry| self.scratch[entry.0] = 0.0);
        }
        growth <= MOST_FILL
    }

    /// Clears `column` from its other rows with multiples of the equation, in which it is then a slack.
    fn substitute(&mut self, equation: usize, column: usize, pivot: f64) {
        let (source, rhs) = (self.row(equation).to_vec(), self.limits[equation].low);
        let others = self.column(column).iter().filter(|entry| entry.0 != equation);
        let multiples: Vec<(usize, f64)> = others.map(|&(row, entry)| (row, entry / pivot)).collect();
        for &(row, factor) in &multiples {
            source.iter().for_each(|&(other, value)| self.scratch[other] = factor * value);
            self.rows.sweep(row, &self.columns);
            self.rows.entries[row].retain_mut(|(other, value)| {
                let change = std::mem::take(&mut self.scratch[*other]);
                if change != 0.0 {
                    *value = if *other == column { 0.0 } else { difference(*value, change) };
                    self.columns.set(*other, row, *value);
                }
                *value != 0.0
            });
            self.rows.length[row] = self.rows.entries[row].len();
            for &(other, _) in &source {
                let change = std::mem::take(&mut self.scratch[other]);
                if change != 0.0 {
                    self.rows.push(row, other, -change);
                    self.columns.push(other, row, -change);
                }
            }
            self.limits[row] = self.limits[row].shifted(-factor * rhs);
            self.activities[row] = None;
            self.rows.touch(row);
        }
        self.record(Combined { equation, multiples });
        self.absorb(column);
    }
}

struct Combined {
    equation: usize,
    /// How much of the equation was taken from each row.
    multiples: Vec<(usize, f64)>,
}

impl Undo for Combined {
    fn undo(&self, point: &mut Point) {
        let lent: f64 = self.multiples.iter().map(|&(row, factor)| factor * point.prices[point.of_row(row)]).sum();
        let equation = point.of_row(self.equation);
        point.prices[equation] -= lent;
    }
}
