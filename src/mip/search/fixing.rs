//! Reduced-cost fixing: a column cannot move so far from its bound that the objective passes the cutoff.

use super::Search;
use crate::model::Interval;

/// A nonbasic integer column, its value and its reduced cost.
type Price = (usize, f64, f64);

/// The root's solution, which narrows the root's bounds again with each better incumbent.
#[derive(Default)]
pub struct RootPrices {
    pub values: Vec<f64>,
    bound: f64,
    prices: Vec<Price>,
    /// The cutoff that they were last used with.
    cutoff: f64,
}

fn reach((_, value, price): Price, room: f64) -> Interval {
    let steps = (room / price.abs() + 1e-6).floor();
    if price > 0.0 { Interval::at_most(value + steps) } else { Interval::at_least(value - steps) }
}

impl Search<'_, '_> {
    fn prices(&self, room: f64) -> Vec<Price> {
        let price = |&column: &usize| (column, self.simplex.value_of(column), self.simplex.reduced_cost_of(column));
        let rests_on_it = |&(column, value, price): &Price| {
            let bounds = self.simplex.interval_of(column);
            price.abs() > 1e-6
                && price.abs() * bounds.width() > room
                && value == if price > 0.0 { bounds.low } else { bounds.high }
        };
        self.space.integers.iter().map(price).filter(rests_on_it).collect()
    }

    /// At a node whose relaxation has `value`. False if that leaves it empty.
    pub(super) fn fix_by_reduced_costs(&mut self, value: f64, changes: &mut Vec<(usize, Interval)>) -> bool {
        if !self.settings.propagation || self.cutoff().is_infinite() {
            return true;
        }
        let (room, known) = (self.cutoff() - value, changes.len());
        changes.extend(self.prices(room).into_iter().map(|price| (price.0, reach(price, room))));
        changes[known..].iter().all(|&(column, bounds)| self.domain.narrow(column, bounds)) && self.propagate()
    }

    pub(super) fn keep_root_prices(&mut self) {
        self.root_prices = RootPrices {
            values: self.simplex.values(),
            bound: self.simplex.objective(),
            prices: self.prices(0.0),
            cutoff: f64::INFINITY,
        };
    }

    /// Goes back to the root and narrows its bounds if the cutoff has fallen. Says whether it had.
    pub(super) fn update_root_bounds(&mut self) -> bool {
        let cutoff = self.cutoff();
        if !self.settings.propagation || cutoff >= self.root_prices.cutoff || cutoff < self.root_prices.bound {
            return false;
        }
        self.root_prices.cutoff = cutoff;
        self.domain.undo_to(0);
        self.domain.set_cutoff(cutoff);
        let room = cutoff - self.root_prices.bound;
        // If nothing is left, each node finds that out for itself.
        if self.root_prices.prices.iter().all(|&price| self.domain.narrow(price.0, reach(price, room)))
            && self.domain.propagate()
        {
            self.domain.settle();
            self.audit_bounds();
        }
        self.domain.undo_to(0);
        true
    }
}
