//! Reading the last solve's result, in the units and the sense of the problem as given.
//!
//! A *variable* is a column, or for `column_count + row` the activity of a row.

use super::{Place, Simplex};
use crate::check::Sum;
use crate::linalg::Stage;
use crate::model::Interval;

impl Simplex {
    pub fn objective(&self) -> f64 {
        let terms = self.program.costs.iter().enumerate().map(|(column, cost)| cost * self.value_of(column));
        self.program.offset + terms.sum::<f64>()
    }

    /// `objective`, but 0 if its terms cancel.
    pub fn net_objective(&self) -> f64 {
        let terms = self.program.costs.iter().enumerate().map(|(column, cost)| cost * self.value_of(column));
        Sum::of(terms.chain([self.program.offset])).net()
    }

    pub fn value_of(&self, variable: usize) -> f64 {
        self.value[variable] * self.scale[variable]
    }

    /// The columns' values.
    pub fn values(&self) -> Vec<f64> {
        (0..self.width()).map(|column| self.value_of(column)).collect()
    }

    /// The change of the objective per unit of `variable`. For a row's activity this is the row's dual.
    pub fn reduced_cost_of(&self, variable: usize) -> f64 {
        self.reduced_cost[variable] / (self.scale[variable] * self.cost_scale)
    }

    pub fn duals(&self) -> Vec<f64> {
        (self.width()..self.variable_count()).map(|variable| self.reduced_cost_of(variable)).collect()
    }

    pub fn place_of(&self, variable: usize) -> Place {
        self.place[variable]
    }

    pub fn interval_of(&self, variable: usize) -> Interval {
        match variable.checked_sub(self.width()) {
            Some(row) => self.program.limits[row],
            None => self.program.bounds[variable],
        }
    }

    /// After `Unbounded`: a direction in which the columns can go for ever while the objective improves.
    pub fn ray(&self) -> &[f64] {
        &self.certificate
    }

    /// After `Infeasible`: multipliers `y` such that `y · (rows · x)`, for `x` within its bounds, always falls short
    /// of the least value that the rows' limits allow it. All 0 if some interval is empty.
    pub fn farkas_multipliers(&self) -> &[f64] {
        &self.certificate
    }

    /// After `Infeasible` by the dual method: the variable whose row of the tableau proves it.
    pub fn infeasible_variable(&self) -> Option<usize> {
        self.infeasible_variable
    }

    /// The rate at which the basic `variable` moves with each nonbasic one.
    pub fn tableau_row(&mut self, variable: usize) -> Vec<(usize, f64)> {
        let Some(row) = self.basic.iter().position(|&basic| basic as usize == variable) else { return Vec::new() };
        self.compute_inverse_row(row);
        self.compute_pivot_row();
        let entries = self.pivot_row.iter().filter(|entry| entry.1.abs() > super::ranging::NOISE);
        entries.map(|(other, entry)| (other, -entry * self.scale[variable] / self.scale[other])).collect()
    }

    /// How the basic variables move when the given nonbasic ones do.
    pub fn response_to_moves(&mut self, moves: &[(usize, f64)]) -> Vec<(usize, f64)> {
        self.scratch.clear();
        for &(variable, amount) in moves {
            let amount = amount / self.scale[variable];
            self.columns.line(variable).iter().for_each(|(row, entry)| self.scratch.add(row, -entry * amount));
        }
        self.lu.solve(&mut self.scratch, Stage::Other);
        let noise = 1e-11 * largest_scaled(moves, &self.scale, -1);
        let moved = self.scratch.iter().filter(|entry| entry.1.abs() > noise);
        moved.map(|(row, change)| (self.basic[row] as usize, change * self.scale[self.basic[row] as usize])).collect()
    }

    /// How the nonbasic variables' reduced costs move when the given columns' costs do.
    pub fn response_to_costs(&mut self, changes: &[(usize, f64)]) -> Vec<(usize, f64)> {
        self.inverse_row.clear();
        if changes.iter().any(|change| self.place[change.0] == Place::Basic) {
            for &(column, change) in changes {
                if let Some(row) = self.basic.iter().position(|&variable| variable as usize == column) {
                    self.inverse_row.add(row, -change * self.scale[column]);
                }
            }
            self.lu.solve_transposed(&mut self.inverse_row, Stage::Other);
        }
        self.compute_pivot_row();
        for &(column, change) in changes.iter().filter(|change| self.place[change.0] != Place::Basic) {
            self.pivot_row.add(column, change * self.scale[column]);
        }
        let noise = 1e-11 * largest_scaled(changes, &self.scale, 1);
        let moved = self.pivot_row.iter().filter(|entry| entry.1.abs() > noise);
        moved.map(|(variable, change)| (variable, change / self.scale[variable])).collect()
    }
}

/// The largest of `amounts` in the inner units, which for values divide by the scale and for costs multiply.
fn largest_scaled(amounts: &[(usize, f64)], scale: &[f64], power: i32) -> f64 {
    amounts.iter().map(|&(variable, amount)| (amount * scale[variable].powi(power)).abs()).fold(0.0, f64::max)
}
