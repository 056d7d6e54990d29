//! The sweep through dense rows of the inverse, several at a time in SIMD lanes.

use super::ranging::NOISE;
use super::sweep::{Sweep, Tightness};
use super::{Place, Simplex};
use crate::linalg::small::most;
use crate::lp::Budget;
use wide::{CmpGt, f64x4};

const LANES: usize = 8;
/// Sparser rows are quicker one by one.
const DENSE: f64 = 0.08;
/// The small build, which has no lanes, must give the same digits on models up to this size.
const FEW_ROWS: usize = 50;

/// A `Tightness` in each of four lanes.
#[derive(Clone, Copy, Default)]
struct Four {
    down: f64x4,
    up: f64x4,
}

impl Four {
    fn of(lane: impl Fn(usize) -> Tightness) -> Self {
        let each: [Tightness; 4] = std::array::from_fn(lane);
        Self { down: each.map(|it| it.down).into(), up: each.map(|it| it.up).into() }
    }

    fn lane(&self, lane: usize) -> Tightness {
        Tightness { down: self.down.to_array()[lane], up: self.up.to_array()[lane] }
    }

    /// As `Tightness::narrow`.
    #[inline]
    fn narrow(&mut self, rates: f64x4, room: Self) {
        let counts = rates.abs().cmp_gt(f64x4::splat(NOISE));
        let (up, down) = ((rates * room.up) & counts, (rates * room.down) & counts);
        self.up = self.up.fast_max(up).fast_max(-down);
        self.down = self.down.fast_max(down).fast_max(-up);
    }
}

#[inline]
fn halves([a, b, c, d, e, f, g, h]: [f64; LANES]) -> [f64x4; 2] {
    [[a, b, c, d].into(), [e, f, g, h].into()]
}

impl Simplex {
    /// The rows after a dense one are likely to be dense too, so this takes some of them, and returns the rest.
    /// Their basic variables must be all columns or all logical. `None` if time runs out.
    pub(super) fn sweep_dense_rows<'a>(
        &self,
        rows: &'a [usize],
        sweep: &mut Sweep,
        budget: Budget,
    ) -> Option<&'a [usize]> {
        if self.height() <= FEW_ROWS || self.inverse_row.density() < DENSE {
            return Some(rows);
        }
        let (taken, rest) = rows.split_at(rows.len().min(4 * LANES));
        taken.chunks(LANES).for_each(|group| self.sweep_lanes(group, sweep));
        (self.height() < 256 || !budget.is_spent()).then_some(rest)
    }

    fn sweep_lanes(&self, rows: &[usize], sweep: &mut Sweep) {
        let mut inverse = vec![[0.0; LANES]; self.height()];
        rows.iter().enumerate().for_each(|(lane, &row)| inverse[row][lane] = 1.0);
        self.lu.solve_lanes_transposed(&mut inverse);
        let room =
            |lane| rows.get(lane).map_or_else(Tightness::default, |&row: &usize| sweep.rooms[self.basic[row] as usize]);
        let rooms = [0, 4].map(|first| Four::of(|lane| room(first + lane)));
        // A basic activity's range does not depend on the inverse.
        for row in (0..self.height()).filter(|row| self.place[self.width() + row] != Place::Basic) {
            let (mut moves, limit) = (Four::default(), &mut sweep.limits[row]);
            halves(inverse[row]).into_iter().zip(rooms).for_each(|(rates, room)| moves.narrow(rates, room));
            limit.down = moves.down.to_array().into_iter().fold(limit.down, most);
            limit.up = moves.up.to_array().into_iter().fold(limit.up, most);
        }
        if self.basic[rows[0]] as usize >= self.width() {
            return;
        }
        let mut costs = [Four::default(); 2];
        for (variable, &room) in sweep.rooms.iter().enumerate() {
            if self.place[variable] != Place::Basic && room.down + room.up > 0.0 {
                let rates = self.columns.line(variable).iter().fold([f64x4::ZERO; 2], |[left, right], (row, entry)| {
                    let weights = halves(inverse[row]);
                    [left + weights[0] * entry, right + weights[1] * entry]
                });
                let room = Four { down: room.down.into(), up: room.up.into() };
                costs.iter_mut().zip(rates).for_each(|(cost, rates)| cost.narrow(rates, room));
            }
        }
        rows.iter().enumerate().for_each(|(lane, &row)| sweep.costs[row] = costs[lane / 4].lane(lane % 4));
    }
}
