//! The ratio tests behind the ranges: one pass over the rows of the basis inverse.

use super::ranging::NOISE;
use super::{Place, Simplex};
use crate::linalg::small::most;
use crate::lp::Budget;
use crate::model::Interval;

/// One over each end of an interval around 0, so that ratio tests multiply where they would divide.
#[derive(Clone, Copy, Default)]
pub struct Tightness {
    pub down: f64,
    pub up: f64,
}

impl Tightness {
    fn of(room: Interval) -> Self {
        Self { down: 1.0 / room.low.abs(), up: 1.0 / room.high.abs() }
    }

    /// Keeps only the steps that leave within `room` something that moves at `rate`. Products of 0 and ∞ drop out.
    #[inline]
    fn narrow(&mut self, rate: f64, room: Self) {
        let rate = if rate.abs() > NOISE { rate } else { 0.0 };
        self.up = most(most(self.up, rate * room.up), -rate * room.down);
        self.down = most(most(self.down, rate * room.down), -rate * room.up);
    }

    pub fn interval(self) -> Interval {
        Interval::new(-1.0 / self.down.abs(), 1.0 / self.up.abs())
    }
}

/// What the rows of the inverse seen so far allow.
pub struct Sweep {
    /// By variable: how far its value may move if it is basic, else how far its reduced cost may fall.
    pub rooms: Vec<Tightness>,
    /// By row: the moves of its activity, and those of its basic variable's cost.
    pub limits: Vec<Tightness>,
    pub costs: Vec<Tightness>,
}

impl Simplex {
    fn room_of(&self, variable: usize) -> Tightness {
        let (bounds, price) = (Interval::new(self.low[variable], self.high[variable]), self.reduced_cost[variable]);
        Tightness::of(match (self.place[variable], self.freedom[variable]) {
            (Place::Basic, _) => bounds.shifted(-bounds.nearest(self.value[variable])),
            (Place::Free, _) => Interval::point(0.0),
            (_, 0.0) => Interval::FREE,
            (Place::AtLow, _) => Interval::at_most(most(0.0, price)),
            (Place::AtHigh, _) => Interval::at_least(-most(0.0, -price)),
        })
    }

    pub(super) fn sweep(&mut self, budget: Budget) -> Option<Sweep> {
        let (rooms, open) = ((0..self.variable_count()).map(|it| self.room_of(it)), Tightness::default());
        let mut sweep =
            Sweep { rooms: rooms.collect(), limits: vec![open; self.height()], costs: vec![open; self.height()] };
        let is_column = |row: &usize| (self.basic[*row] as usize) < self.width();
        let (of_columns, of_rows): (Vec<usize>, Vec<usize>) = (0..self.height()).partition(is_column);
        for rows in [of_columns, of_rows] {
            let mut rest = &rows[..];
            while let [row, others @ ..] = rest {
                if row % 256 == 255 && budget.is_spent() {
                    return None;
                }
                self.sweep_row(*row, &mut sweep);
                #[cfg(feature = "full")]
                let others = self.sweep_dense_rows(others, &mut sweep, budget)?;
                rest = others;
            }
        }
        Some(sweep)
    }

    fn sweep_row(&mut self, row: usize, sweep: &mut Sweep) {
        let variable = self.basic[row] as usize;
        let room = sweep.rooms[variable];
        self.compute_inverse_row(row);
        self.inverse_row.iter().for_each(|(other, rate)| sweep.limits[other].narrow(rate, room));
        if variable < self.width() {
            self.compute_pivot_row();
            let mut cost = Tightness::default();
            self.pivot_row.iter().for_each(|(other, rate)| cost.narrow(rate, sweep.rooms[other]));
            sweep.costs[row] = cost;
        }
    }
}
