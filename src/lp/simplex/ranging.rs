//! How far each cost and each right-hand side can move alone before the optimal basis changes.

use super::{Place, Simplex};
use crate::linalg::small::most;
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

    /// One pass over the rows of the basis inverse gives them all. `None` if time runs out.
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
        let mut moves = vec![Interval::FREE; self.height()];
        for row in 0..self.height() {
            if row % 256 == 255 && budget.is_spent() {
                return None;
            }
            let variable = self.basic[row] as usize;
            let bounds = Interval::new(self.low[variable], self.high[variable]);
            let room = bounds.shifted(-bounds.nearest(self.value[variable]));
            self.compute_inverse_row(row);
            for (other, rate) in self.inverse_row.iter().filter(|entry| entry.1.abs() > NOISE) {
                moves[other] = moves[other].intersection(room.scaled(1.0 / rate));
            }
            if variable < width {
                self.compute_pivot_row();
                costs[variable] = self.cost_room().scaled(1.0 / (self.scale[variable] * self.cost_scale));
            }
        }
        let costs = costs.iter().zip(&self.program.costs).map(|(change, &cost)| change.shifted(cost)).collect();
        Some(Ranges {
            costs,
            right_sides: moves.into_iter().enumerate().map(|(row, moves)| self.rhs_range(row, moves)).collect(),
        })
    }

    /// The changes of the cost of `pivot_row`'s basic variable under which every reduced cost keeps its sign.
    fn cost_room(&self) -> Interval {
        let (mut fall, mut rise) = (f64::INFINITY, f64::INFINITY);
        for (variable, entry) in self.pivot_row.iter() {
            let (rate, room) =
                (entry * self.freedom[variable], most(0.0, self.reduced_cost[variable] * self.freedom[variable]));
            if rate > NOISE && room < rise * rate {
                rise = room / rate;
            } else if rate < -NOISE && room < -fall * rate {
                fall = -room / rate;
            } else if rate == 0.0 && entry.abs() > NOISE && self.place[variable] == Place::Free {
                return Interval::point(0.0);
            }
        }
        Interval::new(-fall, rise)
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
