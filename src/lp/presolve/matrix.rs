//! The shrinking matrix, held by rows and by columns. Entries of removed lines are swept out when next read.

use super::{Obstacle, Presolver, Reduced, TOLERANCE};
use crate::linalg::SparseMatrix;
use crate::model::Interval;

pub type Entry = (usize, f64);

pub struct Lines {
    pub entries: Vec<Vec<Entry>>,
    /// The number of entries that are alive.
    pub length: Vec<usize>,
    pub is_alive: Vec<bool>,
    is_changed: Vec<bool>,
    changed: Vec<usize>,
}

impl Lines {
    pub fn of(matrix: &SparseMatrix) -> Self {
        let count = matrix.line_count();
        Self {
            entries: matrix.lines().map(|line| line.iter().collect()).collect(),
            length: matrix.lines().map(|line| line.len()).collect(),
            is_alive: vec![true; count],
            is_changed: vec![true; count],
            changed: (0..count).collect(),
        }
    }

    pub fn alive(&self) -> impl Iterator<Item = usize> {
        (0..self.is_alive.len()).filter(|&line| self.is_alive[line])
    }

    pub fn touch(&mut self, line: usize) {
        if !std::mem::replace(&mut self.is_changed[line], true) {
            self.changed.push(line);
        }
    }

    pub fn take_changed(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.changed)
    }

    /// Marks a changed line as seen, and says whether it is still there.
    pub fn visit(&mut self, line: usize) -> bool {
        self.is_changed[line] = false;
        self.is_alive[line]
    }

    pub fn sweep(&mut self, line: usize, across: &Self) {
        if self.entries[line].len() != self.length[line] {
            self.entries[line].retain(|entry| across.is_alive[entry.0]);
        }
    }

    /// Takes `line` out, and returns its entries.
    fn remove(&mut self, line: usize, across: &mut Self) -> Vec<Entry> {
        self.sweep(line, across);
        (self.is_alive[line], self.length[line]) = (false, 0);
        for &(other, _) in &self.entries[line] {
            across.length[other] -= 1;
            across.touch(other);
        }
        std::mem::take(&mut self.entries[line])
    }

    /// Sets, adds or for 0 removes one entry.
    pub fn set(&mut self, line: usize, other: usize, value: f64) {
        let entries = &mut self.entries[line];
        match entries.iter().position(|entry| entry.0 == other) {
            Some(place) if value == 0.0 => {
                entries.swap_remove(place);
                self.length[line] -= 1;
            }
            Some(place) => entries[place].1 = value,
            None => self.push(line, other, value),
        }
        self.touch(line);
    }

    pub fn push(&mut self, line: usize, other: usize, value: f64) {
        self.entries[line].push((other, value));
        self.length[line] += 1;
        self.touch(line);
    }
}

impl Presolver {
    pub(super) fn row(&mut self, row: usize) -> &[Entry] {
        self.rows.sweep(row, &self.columns);
        &self.rows.entries[row]
    }

    pub(super) fn column(&mut self, column: usize) -> &[Entry] {
        self.columns.sweep(column, &self.rows);
        &self.columns.entries[column]
    }

    /// A row that leaves with no step to undo it comes back basic, with a dual of 0.
    pub(super) fn remove_row(&mut self, row: usize) -> Vec<Entry> {
        self.progress += 1;
        self.rows.remove(row, &mut self.columns)
    }

    pub(super) fn remove_column(&mut self, column: usize) -> Vec<Entry> {
        let entries = self.columns.remove(column, &mut self.rows);
        entries.iter().for_each(|entry| self.activities[entry.0] = None);
        entries
    }

    pub(super) fn set_bounds(&mut self, column: usize, bounds: Interval) {
        if std::mem::replace(&mut self.bounds[column], bounds) != bounds {
            self.columns.touch(column);
            self.columns.sweep(column, &self.rows);
            for &(row, _) in &self.columns.entries[column] {
                self.activities[row] = None;
                self.rows.touch(row);
            }
        }
    }

    /// Narrows a column's bounds, to whole numbers if it is an integer.
    pub(super) fn restrict(&mut self, column: usize, to: Interval) -> Reduced {
        let whole = Interval::new((to.low - 1e-6).ceil(), (to.high + 1e-6).floor());
        let (old, to) = (self.bounds[column], if self.integer[column] { whole } else { to });
        let bounds = meet(old, to)?;
        self.set_bounds(column, bounds);
        Ok(())
    }

    pub(super) fn set_limits(&mut self, row: usize, limits: Interval) {
        if std::mem::replace(&mut self.limits[row], limits) != limits {
            self.rows.touch(row);
            self.rows.sweep(row, &self.columns);
            self.rows.entries[row].iter().for_each(|entry| self.columns.touch(entry.0));
        }
    }
}

/// The intersection. Ends that differ by round-off become one point of `old`.
pub fn meet(old: Interval, new: Interval) -> Result<Interval, Obstacle> {
    let both = old.intersection(new);
    match both.width() {
        width if width < -100.0 * TOLERANCE * (1.0 + 1e-3 * both.magnitude()) => Err(Obstacle::Infeasible),
        width if width < 1e-3 * TOLERANCE => {
            Ok(Interval::point(old.nearest(if both.high == old.high { both.high } else { both.low })))
        }
        _ => Ok(both),
    }
}
