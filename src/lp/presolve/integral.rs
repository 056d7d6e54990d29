//! Reductions for integer programs. They keep every integer point and change only the relaxation.

use super::{Presolver, Reduced};
use crate::model::number::common_step;
use crate::model::{Interval, Side};

impl Presolver {
    pub(super) fn examine_integral(&mut self, row: usize) -> Reduced {
        self.round_limits(row)?;
        self.narrow_columns(row, false)?;
        self.tighten_coefficients(row);
        Ok(())
    }

    /// Bounds on continuous columns would hide that they are implied free, so they are written down last.
    pub(super) fn finish_integral(&mut self) -> Reduced {
        for _ in 0..2 {
            for row in self.rows.alive().collect::<Vec<_>>() {
                self.narrow_columns(row, true)?;
            }
            self.run_quick_rules()?;
        }
        for row in self.rows.alive().collect::<Vec<_>>() {
            self.find_implied_integer(row)?;
        }
        Ok(())
    }

    /// A sum of integers takes only multiples of its entries' greatest common divisor.
    fn round_limits(&mut self, row: usize) -> Reduced {
        let entries = &self.rows.entries[row];
        if entries.iter().all(|entry| self.integer[entry.0])
            && let Some(step) = common_step(entries.iter().map(|entry| entry.1))
        {
            let limits = self.limits[row].multiples_within(step);
            if limits.width() < 0.0 {
                return Err(super::Obstacle::Infeasible);
            }
            self.set_limits(row, limits);
        }
        Ok(())
    }

    fn narrow_columns(&mut self, row: usize, continuous_too: bool) -> Reduced {
        // The row's activity is read once, so all bounds are found before any is set.
        let mut found = Vec::new();
        for place in 0..self.row(row).len() {
            let (column, entry) = self.rows.entries[row][place];
            if !(self.integer[column] || continuous_too) || entry.abs() < 1e-6 {
                continue;
            }
            let (bounds, implied) = (self.bounds[column], self.implied_bounds(row, column, entry));
            let least_gain = if self.integer[column] && bounds.width() < 1000.0 {
                1e-5
            } else {
                (0.05 * bounds.width()).clamp(1e-3, 1e9)
            };
            let end = |side: Side| match (implied.end(side), bounds.end(side)) {
                (new, old) if new.abs() < 1e8 && (old - new) * side.infinity().signum() > least_gain => new,
                (_, old) => old,
            };
            found.extend(Some((column, Interval::from(Side::BOTH.map(end)))).filter(|found| found.1 != bounds));
        }
        found.into_iter().try_for_each(|(column, bounds)| self.restrict(column, bounds))
    }

    /// If one unit of an integer column is more than enough to make a one-sided row hold, its entry can shrink.
    fn tighten_coefficients(&mut self, row: usize) {
        let (limits, range) = (self.limits[row], self.activity(row).range());
        let Some(side) = Side::BOTH.into_iter().find(|&side| limits.end(side.opposite()).is_infinite()) else { return };
        let (excess, mut limit) = ((range.end(side) - limits.end(side)) * side.infinity().signum(), limits.end(side));
        if !(1e-6..1e15).contains(&excess) {
            return;
        }
        for place in 0..self.rows.entries[row].len() {
            let (column, entry) = self.rows.entries[row][place];
            if self.integer[column] && entry.abs() > excess + 1e-6 * excess.max(1.0) {
                let smaller = excess.copysign(entry);
                limit -= (entry - smaller) * self.bounds[column].end(if entry > 0.0 { side } else { side.opposite() });
                self.rows.entries[row][place].1 = smaller;
                self.columns.set(column, row, smaller);
                self.activities[row] = None;
                self.progress += 1;
            }
        }
        let mut limits = limits;
        *limits.end_mut(side) = limit;
        self.set_limits(row, limits);
    }

    /// The one continuous column of an equation is an integer if everything else in it is a whole multiple.
    fn find_implied_integer(&mut self, row: usize) -> Reduced {
        self.rows.sweep(row, &self.columns);
        let mut continuous = self.rows.entries[row].iter().filter(|entry| !self.integer[entry.0]);
        if let (Some(&(column, entry)), None, true) =
            (continuous.next(), continuous.next(), self.limits[row].is_point())
            && self.rows.entries[row]
                .iter()
                .map(|other| other.1)
                .chain([self.limits[row].low])
                .all(|value| (value / entry).fract() == 0.0)
        {
            self.integer[column] = true;
            self.restrict(column, self.bounds[column])?;
        }
        Ok(())
    }
}
