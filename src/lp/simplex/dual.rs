//! The dual simplex method, with bound flipping.

use super::pivot::{STALL_LIMIT, Stop};
use super::{Place, Simplex};
use crate::linalg::Stage;
use crate::lp::{Budget, Phase};

/// Smaller problems are not perturbed until they stall.
const PERTURB_FROM_ROWS: usize = 50;

impl Simplex {
    /// Reaches primal feasibility. If no basis is dual feasible, costs are shifted to make one so; the primal
    /// method then finds the ray.
    pub(super) fn run_dual(&mut self, budget: Budget, first_round: bool, cold: bool) -> Stop {
        let perturb = first_round && cold && self.settings.perturbation.unwrap_or(self.height() >= PERTURB_FROM_ROWS);
        let needs_phase_one = (0..self.variable_count()).any(|variable| self.is_stuck_infeasible(variable));
        if first_round && needs_phase_one {
            self.box_the_variables();
            let stop = self.iterate_dual(budget, perturb, Phase::DualFeasibility);
            self.load();
            self.altered = true;
            if matches!(stop, Stop::OutOfTime | Stop::OutOfIterations) {
                return stop;
            }
            self.compute_reduced_costs();
        }
        self.iterate_dual(budget, perturb, Phase::Dual)
    }

    /// Dual infeasible, with no other bound to flip to.
    fn is_stuck_infeasible(&self, variable: usize) -> bool {
        self.attraction(variable) > self.dual_tolerance && !(self.high[variable] - self.low[variable]).is_finite()
    }

    /// Phase one's problem: with these bounds every basis is dual feasible, and the optimum is the least total dual
    /// infeasibility of the true problem.
    fn box_the_variables(&mut self) {
        for (low, high) in self.low.iter_mut().zip(&mut self.high) {
            (*low, *high) = match (low.is_finite(), high.is_finite()) {
                (true, true) => (0.0, 0.0),
                (true, false) => (0.0, 1.0),
                (false, true) => (-1.0, 0.0),
                (false, false) => (-1000.0, 1000.0),
            };
        }
        self.rest_all_nonbasic();
    }

    pub(super) fn iterate_dual(&mut self, budget: Budget, perturb: bool, phase: Phase) -> Stop {
        self.restore_dual_feasibility();
        if perturb {
            self.perturb_costs();
        }
        let (mut fresh, mut stalled, start) = (true, 0, self.iterations());
        loop {
            self.log(phase, budget, false);
            let Some(row) = self.choose_leaving() else {
                if fresh || (self.cutoff.is_some() && self.iterations() < start + 50) {
                    self.log(phase, budget, true);
                    return Stop::Optimal;
                }
                self.refresh_dual(self.lu.updates() > 30);
                fresh = true;
                continue;
            };
            if self.cutoff.is_some_and(|cutoff| (self.iterations() - start) % 3 == 1 && self.is_past(cutoff)) {
                return Stop::CutOff;
            }
            if let Some(stop) = self.spend_iteration(budget) {
                return stop;
            }
            let leaving = self.basic[row] as usize;
            let below = self.value[leaving] < self.low[leaving];
            self.compute_pivot_row();
            let Some(entering) = self.choose_entering(below, self.breach[row].sqrt()) else {
                if (fresh && self.lu.updates() < 10) || (self.cutoff.is_some() && self.row_proves_infeasibility()) {
                    self.infeasible_variable = Some(leaving);
                    self.record_infeasibility(if below { -1.0 } else { 1.0 });
                    return Stop::Infeasible;
                }
                self.refresh_dual(self.lu.updates() >= 10);
                fresh = true;
                continue;
            };
            self.compute_pivot_column(entering);
            if !self.pivot_is_sound(row, entering) {
                if self.lu.updates() == 0 {
                    // New factors would not help, so other rows get their turn first.
                    self.edge_weight[row] *= 1e6;
                }
                self.refresh_dual(true);
                fresh = true;
                continue;
            }
            stalled = self.count_stall(stalled, self.reduced_cost[entering].abs() / self.dual_tolerance, false);
            self.dual_pivot(row, entering, below);
            fresh = self.is_worn();
            if fresh {
                self.refresh_dual(true);
            }
            if stalled >= STALL_LIMIT {
                self.perturb_costs();
                stalled = 0;
            }
        }
    }

    fn refresh_dual(&mut self, refactor: bool) {
        if refactor {
            self.refactor();
        }
        self.compute_reduced_costs();
        self.restore_dual_feasibility();
    }

    /// Flips what can be flipped and shifts the costs of the rest, then computes the values.
    fn restore_dual_feasibility(&mut self) {
        for variable in 0..self.variable_count() {
            if self.is_stuck_infeasible(variable) {
                let margin = self.freedom[variable] * self.dual_tolerance * (1.0 + self.random.f64());
                self.shift_cost(variable, margin - self.reduced_cost[variable]);
            } else if self.attraction(variable) > self.dual_tolerance {
                self.flip(variable);
            }
        }
        self.compute_values();
    }

    fn shift_cost(&mut self, variable: usize, by: f64) {
        self.cost[variable] += by;
        self.reduced_cost[variable] += by;
        self.altered = true;
    }

    /// Pushes each nonbasic reduced cost a random, tiny way into feasibility, which breaks the ties.
    fn perturb_costs(&mut self) {
        self.trace.counts.perturbations += 1;
        self.remark(|| "costs perturbed".to_owned());
        for variable in 0..self.variable_count() {
            let size = 5.0 * self.dual_tolerance * (1.0 + self.cost[variable].abs()) * (1.0 + self.random.f64());
            self.shift_cost(variable, self.freedom[variable] * size);
        }
    }

    fn dual_pivot(&mut self, row: usize, entering: usize, below: bool) {
        if self.attraction(entering) > 0.0 {
            // Harris's test let in a slightly infeasible variable; stepping on it would go backwards.
            self.shift_cost(entering, -self.reduced_cost[entering]);
        }
        self.update_edge_weights(row);
        self.flip_passed_variables();
        let leaving = self.basic[row] as usize;
        let (bound, place) =
            if below { (self.low[leaving], Place::AtLow) } else { (self.high[leaving], Place::AtHigh) };
        self.advance(entering, (self.value[leaving] - bound) / self.pivot_column.values[row]);
        self.exchange(row, entering, place);
    }

    fn flip_passed_variables(&mut self) {
        if self.ratio_test.passed().is_empty() {
            return;
        }
        self.scratch.clear();
        for place in 0..self.ratio_test.passed().len() {
            let variable = self.ratio_test.passed()[place].variable;
            let before = self.value[variable];
            self.flip(variable);
            let change = self.value[variable] - before;
            self.columns.line(variable).iter().for_each(|(row, entry)| self.scratch.add(row, entry * change));
        }
        self.lu.solve(&mut self.scratch, Stage::Other);
        for place in 0..self.scratch.indices.len() {
            let row = self.scratch.indices[place] as usize;
            self.value[self.basic[row] as usize] -= self.scratch.values[row];
            self.note_breach(row);
        }
    }

    fn record_infeasibility(&mut self, sign: f64) {
        let scales = &self.scale[self.width()..];
        self.certificate =
            self.inverse_row.values.iter().zip(scales).map(|(value, scale)| sign * value / scale).collect();
    }
}
