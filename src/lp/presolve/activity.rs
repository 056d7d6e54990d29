//! The range of a row's sum over its columns' bounds, and the bounds that it implies.

use super::Presolver;
use crate::model::{Interval, Side};

/// For the least and the greatest sum: its finite part, and the number of infinite terms.
#[derive(Clone, Copy, Default)]
pub struct Activity([(f64, u32); 2]);

impl Activity {
    pub fn range(self) -> Interval {
        self.without(Interval::point(0.0))
    }

    /// The range of the other terms, given one term's.
    pub fn without(self, term: Interval) -> Interval {
        let end = |side: Side| match (self.0[side as usize], term.end(side)) {
            ((sum, 1), own) if own.is_infinite() => sum,
            // Taking away a huge term would leave only its round-off.
            ((sum, 0), own) if own.abs() < 1e9 => sum - own,
            _ => side.infinity(),
        };
        Side::BOTH.map(end).into()
    }
}

impl Presolver {
    pub(super) fn activity(&mut self, row: usize) -> Activity {
        *self.activities[row].get_or_insert_with(|| {
            self.rows.sweep(row, &self.columns);
            let mut activity = Activity::default();
            for &(column, entry) in &self.rows.entries[row] {
                let term: [f64; 2] = self.bounds[column].scaled(entry).into();
                for ((sum, infinite), end) in activity.0.iter_mut().zip(term) {
                    if end.is_finite() { *sum += end } else { *infinite += 1 }
                }
            }
            activity
        })
    }

    /// Where `row` keeps `column`, whose entry in it is `entry`.
    pub(super) fn implied_bounds(&mut self, row: usize, column: usize, entry: f64) -> Interval {
        let (rest, limits) = (self.activity(row).without(self.bounds[column].scaled(entry)), self.limits[row]);
        Interval::new(limits.low - rest.high, limits.high - rest.low).scaled(1.0 / entry)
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
