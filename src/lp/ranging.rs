//! How far one cost or one right-hand side can move before the optimal basis changes.

use super::{Place, Simplex};
use crate::model::{Interval, Side};

impl Simplex {
    /// The values that the reduced cost of a nonbasic `variable` may take at an optimum.
    pub fn optimal_reduced_costs(&self, variable: usize) -> Interval {
        match self.place_of(variable) {
            _ if self.interval_of(variable).is_point() => Interval::FREE,
            Place::AtLow => Interval::NONNEGATIVE.scaled(self.program().sense.sign()),
            Place::AtHigh => Interval::NONNEGATIVE.scaled(-self.program().sense.sign()),
            Place::Basic | Place::Free => Interval::point(0.0),
        }
    }

    /// The costs of `column` for which the solution stays optimal.
    pub fn cost_range(&mut self, column: usize) -> Interval {
        let rates = self.response_to_costs(&[(column, 1.0)]);
        let watched = rates.into_iter().map(|(v, rate)| (self.reduced_cost_of(v), rate, self.optimal_reduced_costs(v)));
        allowed_change(watched).shifted(self.program().costs[column])
    }

    /// The limit that counts as a row's right-hand side: the one it rests on, else the nearer one.
    pub fn active_side(&self, row: usize) -> Side {
        let (limits, activity) = (self.program().limits[row], self.value_of(self.program().column_count() + row));
        if activity - limits.low < limits.high - activity { Side::Low } else { Side::High }
    }

    /// The right-hand sides of `row` for which its dual holds.
    pub fn rhs_range(&mut self, row: usize) -> Interval {
        let variable = self.program().column_count() + row;
        let (limits, activity) = (self.program().limits[row], self.value_of(variable));
        let side = self.active_side(row);
        if matches!(self.place_of(variable), Place::Basic | Place::Free) {
            return match side {
                _ if limits.is_point() => limits,
                Side::Low => Interval::at_most(activity),
                Side::High => Interval::at_least(activity),
            };
        }
        let rates = self.response_to_moves(&[(variable, 1.0)]);
        let range = allowed_change(rates.into_iter().map(|(v, rate)| (self.value_of(v), rate, self.interval_of(v))));
        range.shifted(activity).intersection(match side {
            _ if limits.is_point() => Interval::FREE,
            Side::Low => Interval::at_most(limits.high),
            Side::High => Interval::at_least(limits.low),
        })
    }
}

/// The changes for which each `(value, rate, interval)` keeps `value + change * rate` within `interval`.
fn allowed_change(watched: impl Iterator<Item = (f64, f64, Interval)>) -> Interval {
    watched.fold(Interval::FREE, |range, (value, rate, interval)| {
        range.intersection(interval.shifted(-interval.nearest(value)).scaled(1.0 / rate))
    })
}
