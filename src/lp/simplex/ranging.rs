//! How far each cost and each right-hand side can move alone before the optimal basis changes.

use super::{Place, Simplex};
use crate::lp::Budget;
use crate::model::{Interval, Side};

/// Smaller entries of the scaled tableau are round-off.
pub(super) const NOISE: f64 = 1e-11;

pub struct Ranges {
    /// The costs for which the solution stays optimal.
    pub costs: Vec<Interval>,
    /// The right-hand sides for which the dual holds.
    pub right_sides: Vec<Interval>,
}

impl Simplex {
    /// The values that the reduced cost of a nonbasic `variable` may take at an optimum.
    pub fn optimal_reduced_costs(&self, variable: usize) -> Interval {
        match self.place_of(variable) {
            _ if self.interval_of(variable).is_point() => Interval::FREE,
            Place::AtLow => Interval::NONNEGATIVE.scaled(self.program().sense.sign()),
            Place::AtHigh => Interval::NONNEGATIVE.scaled(-self.program().sense.sign()),
            Place::Basic | Place::Free => Interval::point(0.0),
        }
    }

    /// The limit that counts as a row's right-hand side: the one it rests on, else the nearer one.
    pub fn active_side(&self, row: usize) -> Side {
        let (limits, activity) = (self.program().limits[row], self.value_of(self.program().column_count() + row));
        if activity - limits.low < limits.high - activity { Side::Low } else { Side::High }
    }

    /// `None` if time runs out.
    pub fn ranges(&mut self, budget: Budget) -> Option<Ranges> {
        let width = self.width();
        if self.lu.updates() > 20 {
            self.refactor();
        }
        let of_nonbasic = |column: usize| {
            let allowed = self.optimal_reduced_costs(column);
            allowed.shifted(-allowed.nearest(self.reduced_cost_of(column)))
        };
        let mut costs: Vec<Interval> = (0..width).map(of_nonbasic).collect();
        let sweep = self.sweep(budget)?;
        for (&variable, room) in self.basic.iter().zip(sweep.costs).filter(|basic| (*basic.0 as usize) < width) {
            costs[variable as usize] = room.interval().scaled(1.0 / (self.scale[variable as usize] * self.cost_scale));
        }
        let costs = costs.iter().zip(&self.program.costs).map(|(change, &cost)| change.shifted(cost)).collect();
        let right_sides = sweep.limits.iter().enumerate().map(|(row, moves)| self.rhs_range(row, moves.interval()));
        Some(Ranges { costs, right_sides: right_sides.collect() })
    }

    /// `moves` keep the basic variables within their bounds.
    fn rhs_range(&self, row: usize, moves: Interval) -> Interval {
        let variable = self.width() + row;
        let (limits, activity) = (self.program.limits[row], self.value_of(variable));
        let is_loose = matches!(self.place[variable], Place::Basic | Place::Free);
        let moved = moves.scaled(self.scale[variable]).shifted(activity);
        match self.active_side(row) {
            _ if limits.is_point() => {
                if is_loose {
                    limits
                } else {
                    moved
                }
            }
            Side::Low if is_loose => Interval::at_most(activity),
            Side::High if is_loose => Interval::at_least(activity),
            Side::Low => moved.intersection(Interval::at_most(limits.high)),
            Side::High => moved.intersection(Interval::at_least(limits.low)),
        }
    }
}
