//! The range of a row's sum over its columns' bounds, and the bounds that it implies.

use super::Presolver;
use crate::model::{Activity, Interval};

impl Presolver {
    pub(super) fn activity(&mut self, row: usize) -> Activity {
        *self.activities[row].get_or_insert_with(|| {
            self.rows.sweep(row, &self.columns);
            Activity::of(self.rows.entries[row].iter().map(|&(column, entry)| self.bounds[column].scaled(entry)))
        })
    }

    /// Where `row` keeps `column`, whose entry in it is `entry`.
    pub(super) fn implied_bounds(&mut self, row: usize, column: usize, entry: f64) -> Interval {
        self.activity(row).implied(self.limits[row], entry, self.bounds[column])
    }

    /// Whether the rows alone keep `column` within its bounds.
    pub(super) fn is_implied_free(&mut self, column: usize) -> bool {
        let (bounds, mut implied) = (self.bounds[column], Interval::FREE);
        let is_within = |implied: Interval| {
            implied.low >= bounds.low - super::TOLERANCE && implied.high <= bounds.high + super::TOLERANCE
        };
        (0..self.column(column).len()).any(|place| {
            let (row, entry) = self.columns.entries[column][place];
            implied = implied.intersection(self.implied_bounds(row, column, entry));
            is_within(implied)
        })
    }
}
