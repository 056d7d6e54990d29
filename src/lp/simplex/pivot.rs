//! Steps that the primal and the dual method share: fresh values from the factors, and the parts of a pivot.

use super::{Place, Simplex};
use crate::linalg::Stage;

/// How a run of either method ended, on the working problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Optimal,
    Infeasible,
    Unbounded,
    CutOff,
    OutOfTime,
    OutOfIterations,
}

/// Degenerate pivots in a row before the problem is perturbed, which is what rules out cycling.
pub(super) const STALL_LIMIT: usize = 40;

impl Simplex {
    pub(super) fn refactor(&mut self) {
        let width = self.width();
        let mut weight_of = vec![1.0; self.variable_count()];
        for (&variable, &weight) in self.basic.iter().zip(&self.edge_weight) {
            weight_of[variable as usize] = weight;
        }
        let dropped = self.lu.factor(&self.columns, &mut self.basic, self.pivot_threshold, |row| width + row);
        self.trace.counts.factorizations += 1;
        if !dropped.is_empty() {
            weight_of.fill(1.0);
            self.trace.counts.accuracy_losses += 1;
            self.remark(|| "singular basis repaired".to_owned());
        }
        for variable in dropped {
            self.rest(variable, Place::AtLow);
        }
        for (&variable, weight) in self.basic.iter().zip(&mut self.edge_weight) {
            *weight = weight_of[variable as usize];
            self.place[variable as usize] = Place::Basic;
            self.freedom[variable as usize] = 0.0;
        }
        self.factored = true;
    }

    pub(super) fn is_worn(&self) -> bool {
        self.lu.updates() >= self.settings.most_updates || self.lu.is_worn()
    }

    /// Makes `variable` nonbasic, at the `wanted` bound if it has it.
    pub(super) fn rest(&mut self, variable: usize, wanted: Place) {
        let (low, high) = (self.low[variable], self.high[variable]);
        let (place, value, freedom) = if high.is_finite() && (wanted == Place::AtHigh || !low.is_finite()) {
            (Place::AtHigh, high, -1.0)
        } else if low.is_finite() {
            (Place::AtLow, low, 1.0)
        } else {
            (Place::Free, 0.0, 0.0)
        };
        self.place[variable] = place;
        self.value[variable] = value;
        self.freedom[variable] = if low == high { 0.0 } else { freedom };
    }

    pub(super) fn flip(&mut self, variable: usize) {
        self.rest(variable, if self.place[variable] == Place::AtLow { Place::AtHigh } else { Place::AtLow });
    }

    pub(super) fn rest_all_nonbasic(&mut self) {
        for variable in 0..self.variable_count() {
            match self.place[variable] {
                Place::Basic => self.freedom[variable] = 0.0,
                place => self.rest(variable, place),
            }
        }
    }

    pub(super) fn compute_values(&mut self) {
        self.scratch.clear();
        for (variable, &value) in self.value.iter().enumerate() {
            if value != 0.0 && self.place[variable] != Place::Basic {
                self.columns.line(variable).iter().for_each(|(row, entry)| self.scratch.add(row, -entry * value));
            }
        }
        self.lu.solve(&mut self.scratch, Stage::Other);
        for row in 0..self.height() {
            self.value[self.basic[row] as usize] = self.scratch.values[row];
            self.note_breach(row);
        }
    }

    #[inline]
    pub(super) fn note_breach(&mut self, row: usize) {
        let variable = self.basic[row] as usize;
        let (value, low, high) = (self.value[variable], self.low[variable], self.high[variable]);
        let excess = if value < low { low - value } else { value - high };
        self.breach[row] = if excess > self.tolerance { excess * excess } else { 0.0 };
    }

    pub(super) fn is_primal_feasible(&self) -> bool {
        self.breach.iter().all(|&breach| breach == 0.0)
    }

    pub(super) fn compute_reduced_costs(&mut self) {
        let (cost, mut reduced) = (std::mem::take(&mut self.cost), std::mem::take(&mut self.reduced_cost));
        self.price_out(&cost, &mut reduced);
        (self.cost, self.reduced_cost) = (cost, reduced);
    }

    /// The reduced costs that `cost` has in the current basis.
    pub(super) fn price_out(&mut self, cost: &[f64], reduced: &mut Vec<f64>) {
        self.scratch.clear();
        for (row, &variable) in self.basic.iter().enumerate() {
            if cost[variable as usize] != 0.0 {
                self.scratch.add(row, cost[variable as usize]);
            }
        }
        self.lu.solve_transposed(&mut self.scratch, Stage::Other);
        cost.clone_into(reduced);
        for (row, dual) in self.scratch.iter() {
            self.rows.line(row).add_to(reduced, -dual);
            reduced[self.width() + row] += dual;
        }
        self.basic.iter().for_each(|&variable| reduced[variable as usize] = 0.0);
    }

    /// By how much moving `variable` would improve the objective, per unit.
    #[inline]
    pub(super) fn attraction(&self, variable: usize) -> f64 {
        let reduced_cost = self.reduced_cost[variable];
        if self.place[variable] == Place::Free { reduced_cost.abs() } else { -self.freedom[variable] * reduced_cost }
    }

    pub(super) fn is_dual_feasible(&self) -> bool {
        (0..self.variable_count()).all(|variable| self.attraction(variable) <= self.dual_tolerance)
    }

    pub(super) fn compute_pivot_column(&mut self, entering: usize) {
        self.pivot_column.clear();
        self.columns.line(entering).iter().for_each(|(row, entry)| self.pivot_column.add(row, entry));
        self.lu.solve(&mut self.pivot_column, Stage::Pivot);
    }

    pub(super) fn compute_inverse_row(&mut self, row: usize) {
        self.inverse_row.clear();
        self.inverse_row.add(row, 1.0);
        self.lu.solve_transposed(&mut self.inverse_row, Stage::Pivot);
    }

    /// The tableau row that belongs to `inverse_row`, over the nonbasic variables.
    pub(super) fn compute_pivot_row(&mut self) {
        let width = self.width();
        let (result, place) = (&mut self.pivot_row, &self.place[..]);
        result.clear();
        let work: usize = self.inverse_row.indices.iter().map(|&row| self.rows.line(row as usize).len()).sum();
        if 3 * work > width {
            // So many columns are met that listing them afterwards is cheaper than tracking them.
            self.inverse_row.iter().for_each(|(row, factor)| self.rows.line(row).add_to(&mut result.values, factor));
            result.relist(place[..width].iter().map(|&place| place != Place::Basic));
        } else {
            for (row, factor) in self.inverse_row.iter() {
                let nonbasic = self.rows.line(row).iter().filter(|&(column, _)| place[column] != Place::Basic);
                nonbasic.for_each(|(column, entry)| result.add(column, factor * entry));
            }
        }
        for (row, factor) in self.inverse_row.iter().filter(|&(row, _)| place[width + row] != Place::Basic) {
            result.add(width + row, -factor);
        }
    }

    /// The pivot is computed twice, by row and by column; a difference shows that the factors have lost accuracy.
    /// Then the pivot is refused, unless the factors are new and so as good as they get.
    pub(super) fn pivot_is_sound(&mut self, row: usize, entering: usize) -> bool {
        let (by_column, by_row) = (self.pivot_column.values[row], self.pivot_row.values[entering]);
        if (by_column - by_row).abs() <= 1e-7 * by_column.abs().min(by_row.abs()) {
            return true;
        }
        self.trace.counts.accuracy_losses += 1;
        if self.lu.updates() < 30 && self.pivot_threshold < 0.9 {
            let raised = (3.0 * self.pivot_threshold).min(0.9);
            self.pivot_threshold = raised;
            self.remark(|| format!("Markowitz threshold raised to {}", crate::model::number::show(raised)));
        }
        self.lu.updates() == 0 && by_column * by_row > 0.0
    }

    /// Moves `entering` by `step`, and the basic variables with it.
    pub(super) fn advance(&mut self, entering: usize, step: f64) {
        self.value[entering] += step;
        for place in 0..self.pivot_column.indices.len() {
            let row = self.pivot_column.indices[place] as usize;
            self.value[self.basic[row] as usize] -= step * self.pivot_column.values[row];
            self.note_breach(row);
        }
    }

    /// Completes a pivot: updates the reduced costs, the basis and its factors.
    pub(super) fn exchange(&mut self, row: usize, entering: usize, leaving_to: Place) {
        let leaving = self.basic[row] as usize;
        let dual_step = self.reduced_cost[entering] / self.pivot_row.values[entering];
        if dual_step != 0.0 {
            self.pivot_row.iter().for_each(|(variable, entry)| self.reduced_cost[variable] -= dual_step * entry);
        }
        self.reduced_cost[entering] = 0.0;
        self.reduced_cost[leaving] = -dual_step;
        self.replace(row, entering, leaving_to);
    }

    pub(super) fn replace(&mut self, row: usize, entering: usize, leaving_to: Place) {
        self.rest(self.basic[row] as usize, leaving_to);
        self.basic[row] = entering as u32;
        self.place[entering] = Place::Basic;
        self.freedom[entering] = 0.0;
        self.note_breach(row);
        self.lu.update(row, self.pivot_column.values[row]);
    }

    /// Entries of the tableau below this are not pivoted on. Updates add noise, so it rises with their number.
    pub(super) fn smallest_pivot(&self) -> f64 {
        match self.lu.updates() {
            0..10 => 1e-9,
            10..20 => 3e-8,
            _ => 1e-6,
        }
    }

    /// Counts an iteration, and says so if a limit is reached.
    pub(super) fn spend_iteration(&mut self, budget: crate::lp::Budget) -> Option<Stop> {
        self.trace.counts.pivots += 1;
        if self.iterations() > self.iteration_limit {
            Some(Stop::OutOfIterations)
        } else {
            (self.iterations().is_multiple_of(32) && budget.is_spent()).then_some(Stop::OutOfTime)
        }
    }
}
