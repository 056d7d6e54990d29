//! Bounds on the duals show which reduced costs keep one sign, and so which columns rest on a bound.

use super::{Presolver, Reduced};
use crate::model::{Interval, Side};

/// A price must clear 0 by this much to count.
const MARGIN: f64 = 1e-6;

impl Presolver {
    pub(super) fn fix_dominated(&mut self) -> Reduced {
        let duals = self.dual_bounds();
        if duals.iter().any(|dual| dual.width() < 0.0) {
            return Ok(());
        }
        for column in self.columns.alive().collect::<Vec<_>>() {
            let cost = Interval::point(self.costs[column]);
            let prices = self
                .column(column)
                .iter()
                .fold(cost, |sum, &(row, entry)| super::slack::sum(sum, duals[row].scaled(-entry)));
            if let Some(side) = pressed(prices).filter(|&side| self.bounds[column].end(side).is_finite()) {
                self.fix_at(column, side);
            }
        }
        for (row, &dual) in duals.iter().enumerate() {
            if let Some(side) = pressed(dual).filter(|_| self.rows.is_alive[row] && !self.limits[row].is_point()) {
                self.pin(row, side);
            }
        }
        Ok(())
    }

    /// From each row's limits, and from the continuous columns that have one entry and lack a bound.
    fn dual_bounds(&mut self) -> Vec<Interval> {
        let mut duals: Vec<Interval> = self.limits.iter().map(|&limits| allowed_prices(limits)).collect();
        for column in 0..self.width() {
            if let [(row, entry)] = *self.column(column)
                && !self.integer[column]
            {
                let implied =
                    allowed_prices(self.bounds[column]).scaled(-1.0).shifted(self.costs[column]).scaled(1.0 / entry);
                duals[row] = duals[row].intersection(implied);
            }
        }
        duals
    }
}

/// A price can be positive only against a lower end, and negative only against an upper one.
fn allowed_prices(interval: Interval) -> Interval {
    let reach = |end: f64, side: Side| if end.is_finite() { side.infinity() } else { 0.0 };
    Interval::new(reach(interval.high, Side::Low), reach(interval.low, Side::High))
}

/// The end that all of `prices` push a variable against.
fn pressed(prices: Interval) -> Option<Side> {
    (prices.low > MARGIN).then_some(Side::Low).or((prices.high < -MARGIN).then_some(Side::High))
}
