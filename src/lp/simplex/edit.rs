//! Changes to the problem or the basis between solves. Each keeps the basis, so the next solve starts warm.

use super::{Basis, Place, Simplex};
use crate::linalg::SparseMatrix;
use crate::model::Interval;
use crate::model::units::power_of_two;

impl Simplex {
    pub fn set_bounds(&mut self, column: usize, bounds: Interval) {
        self.program.bounds[column] = bounds;
    }

    pub fn set_limits(&mut self, row: usize, limits: Interval) {
        self.program.limits[row] = limits;
    }

    pub fn set_interval(&mut self, variable: usize, interval: Interval) {
        match variable.checked_sub(self.width()) {
            Some(row) => self.set_limits(row, interval),
            None => self.set_bounds(variable, interval),
        }
    }

    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.program.costs[column] = cost;
    }

    /// Sets every cost: those of the first columns to `costs`, the rest to 0.
    pub fn set_costs(&mut self, costs: &[f64]) {
        self.program.costs.fill(0.0);
        self.program.costs[..costs.len()].copy_from_slice(costs);
    }

    pub fn set_offset(&mut self, offset: f64) {
        self.program.offset = offset;
    }

    pub fn add_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>, limits: Interval) -> usize {
        let row = self.program.add_row(entries, limits);
        let scaled = self.program.rows.line(row).iter().map(|(column, entry)| (column, entry * self.scale[column]));
        let size = power_of_two(scaled.clone().map(|(_, entry)| entry.abs()).fold(0.0, f64::max));
        self.rows.push(scaled.map(|(column, entry)| (column, entry / size)));
        self.scale.push(size);
        self.basic.push(self.place.len() as u32);
        self.place.push(Place::Basic);
        self.edge_weight.push(1.0);
        self.columns.clear();
        row
    }

    pub fn add_column(&mut self, cost: f64, bounds: Interval, entries: &[(usize, f64)]) -> usize {
        let width = self.width();
        let scaled: Vec<_> = entries.iter().map(|&(row, entry)| (row, entry / self.scale[width + row])).collect();
        let factor = 1.0 / power_of_two(scaled.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max));
        let widened = |rows: &SparseMatrix, entries: &[(usize, f64)], factor: f64| {
            let mut columns = rows.transposed(width);
            columns.push(entries.iter().map(|&(row, entry)| (row, entry * factor)));
            columns.transposed(rows.line_count())
        };
        self.rows = widened(&self.rows, &scaled, factor);
        self.program.rows = widened(&self.program.rows, entries, 1.0);
        self.scale.insert(width, factor);
        self.place.insert(width, Place::AtLow);
        self.basic.iter_mut().filter(|variable| **variable as usize >= width).for_each(|variable| *variable += 1);
        self.columns.clear();
        self.program.add_column(cost, bounds)
    }

    pub fn basis(&self) -> Basis {
        Basis(self.place.clone())
    }

    /// Returns to a basis saved since the last new column. Rows added after it was saved start basic.
    pub fn restore(&mut self, basis: &Basis) {
        self.is_warm = true;
        if basis.0 == self.place {
            return;
        }
        let count = self.variable_count();
        self.place.clone_from(&basis.0);
        self.place.resize(count, Place::Basic);
        let height = self.height();
        self.basic = (0..count as u32).filter(|&variable| self.place[variable as usize] == Place::Basic).collect();
        // A basis of the wrong size is a guess, which the factorisation repairs.
        self.basic
            .drain(height.min(self.basic.len())..)
            .for_each(|variable| self.place[variable as usize] = Place::AtLow);
        let spare = (0..count as u32).rev().filter(|&variable| self.place[variable as usize] != Place::Basic);
        self.basic.extend(spare.take(height - self.basic.len()));
        self.edge_weight.fill(1.0);
        self.factored = false;
    }
}
