//! The dual ratio test: passes breakpoints while the dual objective still rises, with Harris's tolerance.

use super::{Place, Simplex};
use crate::linalg::small::{least, most};

/// A step length at which a reduced cost changes sign.
#[derive(Clone, Copy, Debug)]
pub(super) struct Breakpoint {
    pub variable: usize,
    ratio: f64,
    /// The ratio with the tolerance added.
    relaxed: f64,
    pivot: f64,
    /// What flipping the variable takes off the slope.
    drop: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    /// For each group of near ties, where it starts and where its largest pivot is.
    groups: Vec<(usize, usize)>,
    passed: usize,
}

impl RatioTest {
    /// The variables to flip to their other bound.
    pub fn passed(&self) -> &[Breakpoint] {
        &self.breakpoints[..self.passed]
    }

    /// Keeps enough of the earliest breakpoints to use up `slope`, so that only those need sorting.
    fn keep_earliest(&mut self, slope: f64) {
        let points = &mut self.breakpoints;
        let mut reach = points.iter().map(|point| point.relaxed).fold(f64::INFINITY, least).max(0.0);
        let (mut kept, mut dropped) = (0, 0.0);
        while dropped < slope && kept < points.len() {
            reach = 8.0 * reach + 1e-7;
            let unseen = kept..points.len();
            for place in unseen {
                if points[place].ratio <= reach || reach.is_infinite() {
                    dropped += points[place].drop;
                    points.swap(kept, place);
                    kept += 1;
                }
            }
        }
        points.truncate(kept);
    }

    fn choose(&mut self, mut slope: f64, tolerance: f64) -> Option<usize> {
        self.keep_earliest(slope);
        let points = &mut self.breakpoints;
        points.sort_unstable_by(|a, b| a.ratio.total_cmp(&b.ratio));
        self.groups.clear();
        let mut end = 0;
        while slope > tolerance {
            let (start, mut best, mut reach) = (end, end, points.get(end)?.relaxed);
            while end < points.len() && points[end].ratio <= reach {
                reach = least(reach, points[end].relaxed);
                slope -= points[end].drop;
                if points[end].pivot > points[best].pivot {
                    best = end;
                }
                end += 1;
            }
            end = end.max(start + 1);
            self.groups.push((start, best));
        }
        // A shorter step on a sound pivot beats a longer one on a tiny pivot.
        let largest = self.groups.iter().map(|group| points[group.1].pivot).fold(0.0, most);
        let &(start, best) = self.groups.iter().rfind(|group| points[group.1].pivot >= (0.1 * largest).min(1.0))?;
        self.passed = start;
        Some(points[best].variable)
    }
}

impl Simplex {
    /// The entering variable for a leaving one that is `breach` `below` or above its bounds. `None` proves the
    /// problem infeasible.
    pub(super) fn choose_entering(&mut self, below: bool, breach: f64) -> Option<usize> {
        let (sign, smallest) = (if below { -1.0 } else { 1.0 }, self.smallest_pivot());
        self.ratio_test.breakpoints.clear();
        // No step goes past a variable that cannot flip.
        let mut reach = f64::INFINITY;
        let slack = if self.settings.harris { self.dual_tolerance } else { 1e-13 };
        for (variable, entry) in self.pivot_row.iter() {
            let mut freedom = self.freedom[variable];
            if freedom == 0.0 && self.place[variable] == Place::Free {
                freedom = (sign * entry).signum();
            }
            let (pivot, room) = (sign * entry * freedom, freedom * self.reduced_cost[variable]);
            if pivot > smallest && room <= reach * pivot {
                let (ratio, relaxed) = (room / pivot, (room + slack) / pivot);
                let drop = if self.settings.bound_flipping {
                    pivot * (self.high[variable] - self.low[variable])
                } else {
                    f64::INFINITY
                };
                if drop >= breach {
                    reach = least(reach, relaxed);
                }
                self.ratio_test.breakpoints.push(Breakpoint { variable, ratio, relaxed, pivot, drop });
            }
        }
        self.ratio_test.breakpoints.retain(|point| point.ratio <= reach);
        self.ratio_test.choose(breach, 0.5 * self.tolerance)
    }
}
