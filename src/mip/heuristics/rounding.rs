//! Rounds the relaxation's solution.

use crate::lp::Ending;
use crate::mip::search::Search;
use crate::model::Interval;

impl Search<'_, '_> {
    /// Works when each fractional column has a way that no row objects to.
    pub(super) fn round_by_locks(&mut self, fractional: &[(usize, f64)], source: &str) -> bool {
        if !fractional.iter().all(|found| self.space.locks[found.0].contains(&0)) {
            return false;
        }
        let mut point = self.simplex.values();
        fractional.iter().for_each(|&(column, value)| {
            point[column] = if self.space.locks[column][0] == 0 { value.floor() } else { value.ceil() }
        });
        self.offer(&point, source)
    }

    /// Fixes the integers one by one, the surest first, and lets the rows steer the rest.
    pub(super) fn round_and_propagate(&mut self) -> bool {
        let (point, mut order) = (self.simplex.values(), self.space.integers.clone());
        let doubt = |column: usize| (point[column] < 1e-6, (point[column] - point[column].round()).abs());
        order.sort_by(|&a, &b| doubt(a).partial_cmp(&doubt(b)).unwrap_or(std::cmp::Ordering::Equal));
        for column in order {
            let (mark, bounds, [down, up]) =
                (self.domain.trail.len(), self.domain.bounds[column], self.space.locks[column]);
            let lean = if down > up {
                0.3
            } else if down < up {
                -0.3
            } else {
                0.0
            };
            let first = bounds.nearest((point[column] + lean).round());
            if !bounds.is_point() && !self.domain.assume(column, Interval::point(first)) {
                self.domain.undo_to(mark);
                let other = if first < point[column] || first == bounds.low { first + 1.0 } else { first - 1.0 };
                if !self.domain.assume(column, Interval::point(other)) {
                    return false;
                }
            }
        }
        self.solve_relaxation(200 + self.space.rows.line_count()).0 == Ending::Optimal
            && self.offer(&self.simplex.values(), "rounding")
    }
}
