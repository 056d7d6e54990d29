//! The primal ratio test: Harris's two passes, and in phase one a long step over variables that become feasible.

use super::{Place, Simplex};

/// What stops the entering variable.
#[derive(Clone, Copy, Debug)]
pub(super) enum Block {
    Nothing,
    OwnBound,
    Row { row: usize, step: f64, place: Place },
}

impl Simplex {
    pub(super) fn find_block(&self, entering: usize, direction: f64) -> Block {
        let smallest = self.smallest_pivot();
        let moving = || {
            self.pivot_column
                .iter()
                .filter(|entry| entry.1.abs() > smallest)
                .map(|(row, entry)| (row, -direction * entry))
        };
        // The room up to the bound ahead. A variable that is already past it only gets worse, and blocks nothing.
        let room_ahead = |row: usize, speed: f64| {
            let variable = self.basic[row] as usize;
            match (speed > 0.0, self.breach_cost(row) * speed > 0.0) {
                (_, true) => f64::INFINITY,
                (true, _) => self.high[variable] - self.value[variable],
                (false, _) => self.value[variable] - self.low[variable],
            }
        };
        let slack = if self.settings.harris { self.tolerance } else { 1e-13 };
        let relaxed = |(row, speed): (usize, f64)| (room_ahead(row, speed) + slack) / speed.abs();
        let reach = moving().map(relaxed).fold(f64::INFINITY, f64::min).max(0.0);
        let own_range = self.high[entering] - self.low[entering];

        let mut mending: Vec<_> = moving()
            .filter(|&(row, speed)| self.breach_cost(row) * speed < 0.0)
            .map(|(row, speed)| (self.breach[row].sqrt() / speed.abs(), row, speed))
            .filter(|mended| mended.0 <= reach.min(own_range))
            .collect();
        mending.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut slope = self.reduced_cost[entering].abs();
        let flattens = mending.iter().position(|mended| {
            slope -= mended.2.abs();
            slope <= self.dual_tolerance
        });
        let unblocked = reach.min(own_range).is_infinite();
        if let Some(last) = flattens.or(mending.len().checked_sub(1).filter(|_| unblocked)) {
            let largest = mending[..=last].iter().map(|mended| mended.2.abs()).fold(0.0, f64::max);
            if let Some(&(step, row, speed)) = mending[..=last].iter().rfind(|mended| mended.2.abs() >= 0.1 * largest) {
                return Block::Row { row, step, place: if speed > 0.0 { Place::AtLow } else { Place::AtHigh } };
            }
        }
        if unblocked {
            return Block::Nothing;
        }
        if own_range <= reach {
            return Block::OwnBound;
        }
        moving()
            .filter(|&(row, speed)| room_ahead(row, speed) / speed.abs() <= reach)
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
            .map_or(Block::Nothing, |(row, speed)| Block::Row {
                row,
                step: (room_ahead(row, speed) / speed.abs()).max(0.0),
                place: if speed > 0.0 { Place::AtHigh } else { Place::AtLow },
            })
    }
}
