//! A solve: runs the two methods in turn until the true problem, freshly evaluated, confirms the answer.

use super::pivot::Stop;
use super::{Simplex, Status};
use crate::linalg::IndexedVector;
use crate::linalg::small::{largest_magnitude, most};
use crate::lp::{Algorithm, Budget};
use crate::model::units::power_of_two;

/// Each round removes what the last one perturbed. Two or three are usual.
const MOST_ROUNDS: usize = 20;
const TIGHTEST_TOLERANCE: f64 = 1e-11;

impl Simplex {
    pub fn solve(&mut self, budget: Budget) -> Status {
        let cold = !std::mem::replace(&mut self.is_warm, true);
        self.prepare();
        if self.program.bounds.iter().chain(&self.program.limits).any(|interval| interval.width() < -self.tolerance) {
            self.certificate = vec![0.0; self.height()];
            return Status::Infeasible;
        }
        let mut has_ray = false;
        for round in 0..MOST_ROUNDS {
            self.infeasible_variable = None;
            let feasible = self.is_primal_feasible();
            if feasible && has_ray {
                return Status::Unbounded;
            }
            if feasible && self.is_dual_feasible() {
                if self.holds_unscaled() || self.tolerance <= TIGHTEST_TOLERANCE {
                    return Status::Optimal;
                }
                // Scaling or worn factors hid an error.
                self.tolerance = (0.02 * self.tolerance).max(TIGHTEST_TOLERANCE);
                self.dual_tolerance = (0.02 * self.dual_tolerance).max(TIGHTEST_TOLERANCE);
                self.remark(|| "tolerances tightened, since the unscaled model did not hold".to_owned());
                self.refactor();
                self.evaluate();
                continue;
            }
            let primal = match (round, self.settings.algorithm) {
                (0, Algorithm::Primal) => true,
                (0, _) => feasible && (!cold || self.variable_count() < 60),
                _ => feasible,
            };
            let stop = if primal {
                self.run_primal(budget, cold && round == 0)
            } else {
                self.run_dual(budget, round == 0, cold)
            };
            if self.altered {
                self.load();
                self.evaluate();
                if stop == Stop::Optimal && !(self.is_primal_feasible() && self.is_dual_feasible()) {
                    self.trace.counts.shift_repairs += 1;
                    self.remark(|| "shifts removed".to_owned());
                }
            }
            match stop {
                Stop::Optimal => {}
                Stop::Unbounded => has_ray = true,
                Stop::Infeasible if self.tolerance < self.settings.tolerance => return Status::Stalled,
                Stop::Infeasible => return Status::Infeasible,
                Stop::OutOfTime => return Status::Interrupted,
                Stop::OutOfIterations | Stop::CutOff => return Status::Stalled,
            }
        }
        Status::Stalled
    }

    pub(super) fn prepare(&mut self) {
        let (height, count) = (self.height(), self.variable_count());
        if self.columns.line_count() != count {
            self.columns = self.rows.transposed(self.width());
            (0..height).for_each(|row| self.columns.push([(row, -1.0)]));
            for vector in [&mut self.pivot_column, &mut self.inverse_row, &mut self.scratch] {
                *vector = IndexedVector::new(height);
            }
            self.pivot_row = IndexedVector::new(count);
            self.breach.resize(height, 0.0);
            self.value.resize(count, 0.0);
            self.freedom.resize(count, 0.0);
            self.factored = false;
        }
        let costs = self.program.costs.iter().zip(&self.scale);
        let largest = costs.map(|(cost, scale)| (cost * scale).abs()).fold(0.0, most);
        self.largest_cost = largest;
        // The tolerance is absolute, so tiny costs would pass for zero and huge ones would drown in round-off.
        self.cost_scale = self.program.sense.sign() * power_of_two(largest.clamp(1.0, 1e6) / largest);
        (self.tolerance, self.dual_tolerance) = (self.settings.tolerance, self.settings.dual_tolerance);
        self.iteration_limit = self.iterations().saturating_add(10_000 + 100 * count);
        self.load();
        if !self.factored || self.is_worn() {
            self.refactor();
        }
        self.evaluate();
    }

    /// Computes the values and duals of the current basis, optimal or not.
    pub fn evaluate_basis(&mut self) {
        self.prepare();
    }

    /// Makes the working problem the true one.
    pub(super) fn load(&mut self) {
        let Self { program, scale, cost, low, high, .. } = self;
        cost.clear();
        cost.extend(program.costs.iter().zip(scale.iter()).map(|(cost, scale)| cost * scale * self.cost_scale));
        cost.resize(scale.len(), 0.0);
        let intervals = program.bounds.iter().chain(&program.limits).zip(scale.iter());
        low.clear();
        low.extend(intervals.clone().map(|(interval, scale)| interval.low / scale));
        high.clear();
        // Ends that cross by less than the tolerance count as one value.
        high.extend(intervals.map(|(interval, scale)| most(interval.high, interval.low) / scale));
        self.altered = false;
        self.rest_all_nonbasic();
    }

    fn evaluate(&mut self) {
        self.compute_values();
        self.compute_reduced_costs();
    }

    /// Checks the solution against the problem as it was given.
    fn holds_unscaled(&self) -> bool {
        let allowed = 10.0 * self.settings.tolerance;
        let largest_cost = largest_magnitude(&self.program.costs);
        let unit = 10.0
            * self.settings.dual_tolerance
            * self.cost_scale.abs()
            * largest_cost.min(1.0).max(1e-6 * largest_cost);
        let prices_out = |variable| self.attraction(variable) <= most(1e-13, unit * self.scale[variable]);
        (0..self.variable_count()).all(prices_out) && self.program.violation(&self.values()) <= allowed
    }
}
