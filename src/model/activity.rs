//! The range of a sum over its terms' ranges.

use super::{Interval, Side};

/// For the least and the greatest sum: its finite part, and the number of infinite terms.
#[derive(Clone, Copy, Default)]
pub struct Activity([(f64, u32); 2]);

impl Activity {
    pub fn of(terms: impl Iterator<Item = Interval>) -> Self {
        let mut activity = Self::default();
        terms.for_each(|term| Side::BOTH.into_iter().for_each(|side| activity.replace(side, 0.0, term.end(side))));
        activity
    }

    /// One term's end on `side` goes from `old` to `new`.
    #[inline]
    pub fn replace(&mut self, side: Side, old: f64, new: f64) {
        let (sum, infinite) = &mut self.0[side as usize];
        if old.is_finite() {
            *sum -= old
        } else {
            *infinite -= 1
        }
        if new.is_finite() { *sum += new } else { *infinite += 1 }
    }

    pub fn infinite_terms(self, side: Side) -> u32 {
        self.0[side as usize].1
    }

    /// Where a variable within `bounds` must be, with this `entry`, for the sum to be within `limits`.
    pub fn implied(self, limits: Interval, entry: f64, bounds: Interval) -> Interval {
        let rest = self.without(bounds.scaled(entry));
        Interval::new(limits.low - rest.high, limits.high - rest.low).scaled(1.0 / entry)
    }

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
