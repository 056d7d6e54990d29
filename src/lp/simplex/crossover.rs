//! From an interior point to a basis, by Megiddo's pushes: each takes one variable to a bound or into the basis.

use super::{Place, Simplex};
use crate::lp::{Budget, Phase};

/// Smaller entries of the tableau are not pivoted on.
const SMALLEST_PUSH: f64 = 1e-5;

impl Simplex {
    /// Finds a basis near the optimal `values` and `duals`. `solve` then confirms it, or finishes the work.
    pub fn cross_over(&mut self, values: &[f64], duals: &[f64], budget: Budget) {
        self.prepare();
        let activities = self.program.rows.lines().map(|row| row.dot(values));
        let point: Vec<f64> =
            values.iter().copied().chain(activities).zip(&self.scale).map(|(value, scale)| value / scale).collect();
        self.reduced_cost.clone_from(&self.cost);
        for (row, dual) in duals.iter().enumerate() {
            let dual = dual * self.scale[self.width() + row] * self.cost_scale;
            self.rows.line(row).add_to(&mut self.reduced_cost, -dual);
            self.reduced_cost[values.len() + row] = dual;
        }
        // Of each variable's distance from its bound and its reduced cost, the smaller is taken to be 0.
        let mut loose = Vec::new();
        for (variable, &value) in point.iter().enumerate() {
            let (low, high, price) = (self.low[variable], self.high[variable], self.reduced_cost[variable]);
            let (side, room) = if price > 0.0 { (Place::AtLow, value - low) } else { (Place::AtHigh, high - value) };
            let is_held = low == high || room <= price.abs();
            if !is_held {
                self.reduced_cost[variable] = 0.0;
            }
            match self.place[variable] {
                Place::Basic => {}
                _ if is_held => self.rest(variable, side),
                _ => {
                    self.value[variable] = value.clamp(low, high);
                    loose.push(variable);
                }
            }
        }
        self.compute_values();
        // Sparse columns first keep the factors sparse.
        loose.sort_by_key(|&variable| self.columns.line(variable).len());
        for variable in loose {
            if self.start_push(budget) {
                self.push_value(variable);
            }
        }
        for variable in self.basic.clone() {
            if self.reduced_cost[variable as usize] != 0.0 && self.start_push(budget) {
                self.push_price(variable as usize);
            }
        }
        self.log(Phase::Crossover, budget, true);
        self.is_warm = true;
        self.factored = false;
    }

    fn start_push(&mut self, budget: Budget) -> bool {
        if self.is_worn() {
            self.refactor();
            self.compute_values();
        }
        self.log(Phase::Crossover, budget, false);
        self.trace.counts.crossover_pushes += 1;
        !budget.is_spent()
    }

    /// Moves a nonbasic variable that lies between its bounds to one of them, or until a basic one blocks it.
    fn push_value(&mut self, entering: usize) {
        self.compute_pivot_column(entering);
        let (value, low, high) = (self.value[entering], self.low[entering], self.high[entering]);
        let (side, target) = match (low.is_finite(), high.is_finite()) {
            (false, false) => (Place::Free, 0.0),
            _ if value - low <= high - value => (Place::AtLow, low),
            _ => (Place::AtHigh, high),
        };
        let direction = (target - value).signum();
        // A basic variable with a reduced cost must stay on its bound, whichever way it is pushed.
        let blocks = self.pivot_column.iter().filter(|entry| entry.1.abs() > SMALLEST_PUSH).map(|(row, entry)| {
            let (variable, rises) = (self.basic[row] as usize, direction * entry < 0.0);
            let (side, room) = match self.reduced_cost[variable] {
                0.0 if rises => (Place::AtHigh, self.high[variable] - self.value[variable]),
                0.0 => (Place::AtLow, self.value[variable] - self.low[variable]),
                price => (if price > 0.0 { Place::AtLow } else { Place::AtHigh }, 0.0),
            };
            (row, side, room.max(0.0), entry.abs())
        });
        let blocks: Vec<_> = blocks.collect();
        let reach = blocks.iter().map(|block| (block.2 + self.tolerance) / block.3).fold(f64::INFINITY, f64::min);
        let block = blocks.into_iter().filter(|block| block.2 / block.3 <= reach).max_by(|a, b| a.3.total_cmp(&b.3));
        match block.filter(|_| reach < (target - value).abs()) {
            Some((row, side, room, speed)) => {
                self.advance(entering, direction * room / speed);
                self.compute_inverse_row(row);
                self.replace(row, entering, side);
            }
            None => {
                self.advance(entering, target - value);
                self.rest(entering, side);
            }
        }
    }

    /// Brings a basic variable's reduced cost to 0, or until a nonbasic one's gets there and takes its place.
    fn push_price(&mut self, leaving: usize) {
        let Some(row) = self.basic.iter().position(|&variable| variable as usize == leaving) else { return };
        self.compute_inverse_row(row);
        self.compute_pivot_row();
        let price = self.reduced_cost[leaving];
        let blocks = self.pivot_row.iter().filter_map(|(variable, entry)| {
            let freedom =
                if self.place[variable] == Place::Free { (price * entry).signum() } else { self.freedom[variable] };
            let speed = price.signum() * entry * freedom;
            (speed > SMALLEST_PUSH).then(|| (variable, (freedom * self.reduced_cost[variable]).max(0.0), speed))
        });
        let blocks: Vec<_> = blocks.collect();
        let reach = blocks.iter().map(|block| (block.1 + self.dual_tolerance) / block.2).fold(f64::INFINITY, f64::min);
        let block = blocks.into_iter().filter(|block| block.1 / block.2 <= reach).max_by(|a, b| a.2.total_cmp(&b.2));
        let block = block.filter(|_| reach < price.abs());
        let step = block.map_or(price, |(_, room, speed)| price.signum() * room / speed);
        self.pivot_row.iter().for_each(|(variable, entry)| self.reduced_cost[variable] -= step * entry);
        self.reduced_cost[leaving] -= step;
        if let Some((entering, ..)) = block {
            self.reduced_cost[entering] = 0.0;
            self.compute_pivot_column(entering);
            if self.pivot_is_sound(row, entering) {
                self.replace(row, entering, if price > 0.0 { Place::AtLow } else { Place::AtHigh });
            }
        }
    }
}
