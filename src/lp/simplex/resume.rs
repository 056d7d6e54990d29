//! Quick re-solves after changes of bounds, for branch and cut. They trust the updated factors more than `solve`.

use super::pivot::Stop;
use super::{Place, Simplex, Status};
use crate::linalg::{Lu, SparseMatrix};
use crate::lp::{Algorithm, Budget, Phase};
use crate::model::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Optimal,
    Infeasible,
    /// The objective cannot get below the cutoff.
    CutOff,
    Unbounded,
    /// Iterations, time or accuracy ran out.
    Unfinished,
}

/// A solved state to come back to without factoring again.
#[derive(Default)]
pub struct Snapshot {
    numbers: [Vec<f64>; 8],
    bounds: Vec<Interval>,
    place: Vec<Place>,
    basic: Vec<u32>,
    lu: Lu,
    altered: bool,
}

impl Simplex {
    fn is_prepared(&self) -> bool {
        self.columns.line_count() == self.variable_count()
    }

    /// `set_bounds` for `resume`.
    pub fn move_bounds(&mut self, column: usize, bounds: Interval) {
        if std::mem::replace(&mut self.program.bounds[column], bounds) != bounds && self.is_prepared() {
            (self.low[column], self.high[column]) = (bounds.low / self.scale[column], bounds.high / self.scale[column]);
            if self.place[column] != Place::Basic {
                self.rest(column, self.place[column]);
            }
        }
    }

    /// Goes on with a minimisation whose only edits were `move_bounds`, `restore`, and rows added or removed.
    pub fn resume(&mut self, cutoff: f64, most_iterations: usize, budget: Budget) -> Ending {
        if self.is_warm && (self.settings.algorithm != Algorithm::Primal || most_iterations < usize::MAX) {
            if !self.is_prepared() {
                self.prepare();
            } else if !self.factored {
                self.rest_all_nonbasic();
                self.refactor();
                self.compute_reduced_costs();
            }
            self.iteration_limit = self.iterations() + most_iterations.min(10_000 + 10 * self.variable_count());
            self.cutoff = Some(cutoff);
            let stop = self.iterate_dual(budget, false, Phase::Dual);
            self.cutoff = None;
            if stop == Stop::Optimal && self.altered {
                self.load();
                self.compute_values();
                self.compute_reduced_costs();
            }
            match stop {
                Stop::Optimal if self.is_primal_feasible() && self.is_dual_feasible() => return Ending::Optimal,
                Stop::Infeasible => return Ending::Infeasible,
                Stop::CutOff => return Ending::CutOff,
                Stop::OutOfTime | Stop::OutOfIterations if most_iterations < usize::MAX => return Ending::Unfinished,
                _ => {}
            }
        }
        match self.solve(budget) {
            Status::Optimal => Ending::Optimal,
            Status::Infeasible => Ending::Infeasible,
            Status::Unbounded => Ending::Unbounded,
            Status::Interrupted | Status::Stalled => Ending::Unfinished,
        }
    }

    /// The least objective that the current duals allow, on the true costs. It holds at any point of a dual run.
    pub fn dual_bound(&self) -> f64 {
        let term = |variable: usize| {
            let cost =
                self.program.costs.get(variable).map_or(0.0, |cost| cost * self.scale[variable] * self.cost_scale);
            let price = self.reduced_cost[variable] + (cost - self.cost[variable]);
            match if price > 0.0 { self.low[variable] } else { self.high[variable] } {
                end if end.is_finite() => price * end,
                _ if price.abs() <= 100.0 * self.dual_tolerance => {
                    price * self.value[variable] - price.abs() * self.value[variable].abs()
                }
                _ => f64::NEG_INFINITY,
            }
        };
        self.program.offset + (0..self.variable_count()).map(term).sum::<f64>() / self.cost_scale
    }

    pub(super) fn is_past(&self, cutoff: f64) -> bool {
        let working = || {
            self.program.offset + crate::linalg::small::dot(&self.cost[..self.width()], &self.value) / self.cost_scale
        };
        cutoff.is_finite() && working() > cutoff && self.dual_bound() > cutoff
    }

    /// Whether the rows, weighted by `inverse_row`, cannot add up to 0. That holds however inexact the weights are.
    pub(super) fn row_proves_infeasibility(&self) -> bool {
        let mut sums = vec![0.0; self.variable_count()];
        for (row, weight) in self.inverse_row.iter() {
            self.rows.line(row).add_to(&mut sums, weight);
            sums[self.width() + row] = -weight;
        }
        let terms = sums
            .iter()
            .enumerate()
            .filter(|sum| sum.1.abs() > 1e-11)
            .map(|(variable, &sum)| Interval::new(self.low[variable], self.high[variable]).scaled(sum));
        let (least, most) = terms.fold((0.0, 0.0), |(least, most), term| (least + term.low, most + term.high));
        least > self.tolerance || most < -self.tolerance
    }

    pub fn save(&self, to: &mut Snapshot) {
        let numbers = [
            &self.cost,
            &self.low,
            &self.high,
            &self.freedom,
            &self.value,
            &self.reduced_cost,
            &self.breach,
            &self.edge_weight,
        ];
        to.numbers.iter_mut().zip(numbers).for_each(|(to, from)| to.clone_from(from));
        to.bounds.clone_from(&self.program.bounds);
        to.place.clone_from(&self.place);
        to.basic.clone_from(&self.basic);
        to.lu.copy_from(&self.lu);
        to.altered = self.altered;
    }

    /// The rows must be those of when it was saved.
    pub fn return_to(&mut self, from: &Snapshot) {
        let numbers = [
            &mut self.cost,
            &mut self.low,
            &mut self.high,
            &mut self.freedom,
            &mut self.value,
            &mut self.reduced_cost,
            &mut self.breach,
            &mut self.edge_weight,
        ];
        numbers.into_iter().zip(&from.numbers).for_each(|(to, from)| to.clone_from(from));
        self.program.bounds.clone_from(&from.bounds);
        self.place.clone_from(&from.place);
        self.basic.clone_from(&from.basic);
        self.lu.copy_from(&from.lu);
        (self.altered, self.factored) = (from.altered, true);
    }

    /// Keeps the rows that `is_kept` names. The others must be basic, so the basis stays one.
    pub fn retain_rows(&mut self, is_kept: &[bool]) {
        let width = self.width();
        let stays = |variable: usize| variable < width || is_kept[variable - width];
        let kept =
            |matrix: &SparseMatrix| matrix.lines().zip(is_kept).filter(|row| *row.1).map(|row| row.0.iter()).collect();
        (self.rows, self.program.rows) = (kept(&self.rows), kept(&self.program.rows));
        let variables: Vec<usize> = (0..self.variable_count()).filter(|&variable| stays(variable)).collect();
        self.program.limits = variables[width..].iter().map(|variable| self.program.limits[variable - width]).collect();
        self.scale = variables.iter().map(|&variable| self.scale[variable]).collect();
        self.place = variables.iter().map(|&variable| self.place[variable]).collect();
        let renumbered = |(&variable, &weight): (&u32, &f64)| {
            Some((variables.binary_search(&(variable as usize)).ok()? as u32, weight))
        };
        (self.basic, self.edge_weight) = self.basic.iter().zip(&self.edge_weight).filter_map(renumbered).unzip();
        self.columns.clear();
    }

    /// Each basic variable, with the squared length of its row of the scaled inverse.
    pub fn basic_variables(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basic.iter().zip(&self.edge_weight).map(|(&variable, &weight)| (variable as usize, weight))
    }

    /// The weights under which the rows add up to the tableau's row at `place` in `basic_variables`.
    pub fn tableau_weights(&mut self, place: usize) -> Vec<(usize, f64)> {
        self.compute_inverse_row(place);
        let (scale, of_rows) = (self.scale[self.basic[place] as usize], &self.scale[self.width()..]);
        self.inverse_row
            .iter()
            .filter(|entry| entry.1.abs() > 1e-11)
            .map(|(row, weight)| (row, weight * scale / of_rows[row]))
            .collect()
    }
}
