//! The primal simplex method. While a bound is broken it minimises the sum of the breaches.

use super::pivot::{STALL_LIMIT, Stop};
use super::primal_ratio::Block;
use super::{Place, Simplex};
use crate::lp::{Budget, Phase};

impl Simplex {
    pub(super) fn run_primal(&mut self, budget: Budget, cold: bool) -> Stop {
        let mut pricer = self.new_pricer();
        if cold && self.settings.perturbation == Some(true) {
            self.perturb_bounds();
        }
        let mut breach_costs = self.refresh_primal(false);
        let phase = |costs: &Option<Vec<f64>>| if costs.is_some() { Phase::PrimalFeasibility } else { Phase::Primal };
        let (mut fresh, mut stalled) = (true, 0);
        let stop = loop {
            self.log(phase(&breach_costs), budget, false);
            let Some(entering) = self.choose_attractive(&mut pricer) else {
                match (fresh, &breach_costs) {
                    (true, None) => break Stop::Optimal,
                    (true, Some(costs)) => break self.record_breach_prices(costs),
                    (false, _) => (breach_costs, fresh) = (self.refresh_primal(self.lu.updates() > 30), true),
                }
                continue;
            };
            if let Some(stop) = self.spend_iteration(budget) {
                break stop;
            }
            let direction = -self.reduced_cost[entering].signum();
            self.compute_pivot_column(entering);
            match self.find_block(entering, direction) {
                Block::Nothing if !fresh || self.lu.updates() >= 10 => {
                    (breach_costs, fresh) = (self.refresh_primal(true), true);
                    continue;
                }
                // The breaches cannot fall for ever, so this reduced cost is noise.
                Block::Nothing if breach_costs.is_some() => self.reduced_cost[entering] = 0.0,
                Block::Nothing => break self.record_ray(entering, direction),
                Block::OwnBound => {
                    self.advance(entering, direction * (self.high[entering] - self.low[entering]));
                    self.flip(entering);
                    (fresh, stalled) = (false, 0);
                }
                Block::Row { row, step, place } => {
                    self.compute_inverse_row(row);
                    self.compute_pivot_row();
                    if !self.pivot_is_sound(row, entering) {
                        pricer.weight[entering] *= 1e3;
                        (breach_costs, fresh) = (self.refresh_primal(true), true);
                        continue;
                    }
                    self.update_pricer(&mut pricer, row, entering);
                    self.primal_pivot(row, entering, direction * step, place, breach_costs.as_deref_mut());
                    stalled = self.count_stall(stalled, step / self.tolerance, true);
                    fresh = false;
                }
            }
            if stalled >= STALL_LIMIT {
                self.perturb_bounds();
                stalled = 0;
            }
            if self.is_worn() {
                (breach_costs, fresh) = (self.refresh_primal(true), true);
            } else if breach_costs.as_deref().is_some_and(|costs| self.breaches_changed(costs)) {
                breach_costs = self.price_for_phase();
            }
        };
        self.log(phase(&breach_costs), budget, true);
        self.edge_weight.fill(1.0);
        self.altered |= breach_costs.is_some();
        stop
    }

    fn refresh_primal(&mut self, refactor: bool) -> Option<Vec<f64>> {
        if refactor {
            self.refactor();
        }
        self.compute_values();
        self.price_for_phase()
    }

    /// Computes the reduced costs of the phase that the values call for, and returns phase one's costs if it is that.
    fn price_for_phase(&mut self) -> Option<Vec<f64>> {
        if self.is_primal_feasible() {
            self.compute_reduced_costs();
            return None;
        }
        let mut costs = vec![0.0; self.variable_count()];
        (0..self.height()).for_each(|row| costs[self.basic[row] as usize] = self.breach_cost(row));
        let mut reduced = std::mem::take(&mut self.reduced_cost);
        self.price_out(&costs, &mut reduced);
        self.reduced_cost = reduced;
        Some(costs)
    }

    pub(super) fn breach_cost(&self, row: usize) -> f64 {
        let variable = self.basic[row] as usize;
        if self.breach[row] == 0.0 { 0.0 } else { (self.value[variable] - self.low[variable]).signum() }
    }

    fn breaches_changed(&self, costs: &[f64]) -> bool {
        let differs = |(row, _)| costs[self.basic[row] as usize] != self.breach_cost(row);
        self.pivot_column.iter().any(|entry: (usize, f64)| differs(entry)) || self.is_primal_feasible()
    }

    fn primal_pivot(&mut self, row: usize, entering: usize, step: f64, place: Place, breach_costs: Option<&mut [f64]>) {
        let leaving = self.basic[row] as usize;
        if step == 0.0 {
            // The leaving variable may be just outside its bound; the bound gives way so that the point stays put.
            let bound = if place == Place::AtLow { &mut self.low[leaving] } else { &mut self.high[leaving] };
            self.altered |= *bound != self.value[leaving];
            *bound = self.value[leaving];
        }
        self.advance(entering, step);
        self.exchange(row, entering, place);
        if let Some(costs) = breach_costs {
            self.reduced_cost[leaving] -= std::mem::take(&mut costs[leaving]);
        }
    }

    /// Moves the bounds of the feasible basic variables a random, tiny way outwards, which breaks the ties.
    fn perturb_bounds(&mut self) {
        self.trace.counts.perturbations += 1;
        self.remark(|| "bounds perturbed".to_owned());
        for row in (0..self.height()).filter(|&row| self.breach[row] == 0.0) {
            let variable = self.basic[row] as usize;
            let size = 5.0 * self.tolerance * (1.0 + self.value[variable].abs()) * (1.0 + self.random.f64());
            self.low[variable] -= size;
            self.high[variable] += size;
        }
        self.altered = true;
    }

    /// Phase one's duals prove that the breaches cannot vanish.
    fn record_breach_prices(&mut self, costs: &[f64]) -> Stop {
        let dual = |logical: usize| (self.reduced_cost[logical] - costs[logical]) / self.scale[logical];
        self.certificate = (self.width()..self.variable_count()).map(dual).collect();
        Stop::Infeasible
    }

    fn record_ray(&mut self, entering: usize, direction: f64) -> Stop {
        let mut ray = vec![0.0; self.variable_count()];
        ray[entering] = direction;
        self.pivot_column.iter().for_each(|(row, entry)| ray[self.basic[row] as usize] = -direction * entry);
        self.certificate = ray.iter().zip(&self.scale).take(self.width()).map(|(step, scale)| step * scale).collect();
        Stop::Unbounded
    }
}
