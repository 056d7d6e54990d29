//! Bounds that narrow and widen again, and what the rows make of each change.

use super::space::Space;
use crate::model::{Activity, Interval, Side};

/// A row of the rescaled problem is broken when it is off by more than this, and this share of its limit, and what
/// round-off leaves of its largest terms.
const TOLERANCE: f64 = 1e-6;
const RELATIVE_TOLERANCE: f64 = 1e-9;
const ROUND_OFF: f64 = 1e-14;

fn largest_finite(ends: [f64; 2]) -> f64 {
    ends.into_iter().filter(|end| end.is_finite()).fold(0.0, |most, end| end.abs().max(most))
}

pub struct Domain<'a> {
    pub space: &'a Space,
    pub bounds: Vec<Interval>,
    /// Each change, as the column and its bounds before.
    pub trail: Vec<(usize, Interval)>,
    /// Entries visited so far.
    pub work: usize,
    /// Of the rows and then the objective.
    limits: Vec<Interval>,
    activities: Vec<Activity>,
    /// By row: the most that one term can vary. A row with more room than that narrows nothing.
    reach: Vec<f64>,
    queue: Vec<usize>,
    is_queued: Vec<bool>,
}

impl<'a> Domain<'a> {
    pub fn new(space: &'a Space) -> Self {
        let program = &space.problem.program;
        let limits: Vec<Interval> = program.limits.iter().copied().chain([Interval::FREE]).collect();
        let (bounds, is_queued) = (program.bounds.clone(), vec![false; limits.len()]);
        let mut domain = Self {
            space,
            bounds,
            trail: Vec::new(),
            work: 0,
            limits,
            activities: Vec::new(),
            reach: Vec::new(),
            queue: Vec::new(),
            is_queued,
        };
        domain.settle();
        (0..program.row_count()).for_each(|row| domain.enqueue(row));
        domain
    }

    /// Makes the changes so far permanent.
    pub fn settle(&mut self) {
        self.trail.clear();
        let terms = |row| self.space.rows.line(row).iter().map(|(column, entry)| self.bounds[column].scaled(entry));
        self.activities = (0..self.limits.len()).map(|row| Activity::of(terms(row))).collect();
        self.reach = (0..self.limits.len()).map(|row| terms(row).map(Interval::width).fold(0.0, f64::max)).collect();
    }

    /// Only points with an objective up to `cutoff` count from now on.
    pub fn set_cutoff(&mut self, cutoff: f64) {
        let row = self.limits.len() - 1;
        self.limits[row].high = cutoff - self.space.problem.program.offset;
        self.enqueue(row);
    }

    pub fn is_binary(&self, column: usize) -> bool {
        self.space.problem.integer[column] && self.bounds[column] == Interval::new(0.0, 1.0)
    }

    /// The one-sided rows of `column` that now hold with room to spare, with the limit less the sum's nearest end.
    pub fn slack_rows(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        self.space.columns.line(column).iter().filter(|entry| entry.0 + 1 < self.limits.len()).filter_map(
            |(row, entry)| {
                let side = Side::BOTH.into_iter().find(|&side| self.limits[row].end(side.opposite()).is_infinite())?;
                let slack = self.limits[row].end(side) - self.activities[row].range().end(side);
                (0.01 * entry.abs() + 1e-4..1e9).contains(&(slack * side.infinity().signum())).then_some((row, slack))
            },
        )
    }

    fn enqueue(&mut self, row: usize) {
        if !std::mem::replace(&mut self.is_queued[row], true) {
            self.queue.push(row);
        }
    }

    fn may_narrow(&self, row: usize) -> bool {
        let (activity, limits) = (self.activities[row], self.limits[row]);
        let range = activity.range();
        (limits.high - range.low < self.reach[row]
            || (activity.infinite_terms(Side::Low) == 1 && limits.high.is_finite()))
            || (range.high - limits.low < self.reach[row]
                || (activity.infinite_terms(Side::High) == 1 && limits.low.is_finite()))
    }

    fn replace(&mut self, column: usize, new: Interval, is_narrowing: bool) {
        let (old, entries) = (std::mem::replace(&mut self.bounds[column], new), self.space.columns.line(column));
        self.work += entries.len();
        for side in Side::BOTH.into_iter().filter(|&side| old.end(side) != new.end(side)) {
            for (row, entry) in entries.iter() {
                let moved = if entry > 0.0 { side } else { side.opposite() };
                self.activities[row].replace(moved, entry * old.end(side), entry * new.end(side));
                if is_narrowing && self.limits[row].end(moved.opposite()).is_finite() && self.may_narrow(row) {
                    self.enqueue(row);
                }
            }
        }
    }

    /// False if nothing is left. `propagate` then draws the consequences.
    pub fn narrow(&mut self, column: usize, to: Interval) -> bool {
        let old = self.bounds[column];
        let mut new = old.intersection(to);
        if new.width() < 0.0 {
            if new.width() < -(TOLERANCE + RELATIVE_TOLERANCE * new.magnitude()).min(0.5) {
                return false;
            }
            new = Interval::point(old.nearest(new.low));
        }
        if new != old {
            self.trail.push((column, old));
            self.replace(column, new, true);
        }
        true
    }

    pub fn undo_to(&mut self, mark: usize) {
        self.queue.drain(..).for_each(|row| self.is_queued[row] = false);
        while let Some((column, old)) = (self.trail.len() > mark).then(|| self.trail.pop()).flatten() {
            self.replace(column, old, false);
        }
    }

    /// `narrow` and `propagate`.
    pub fn assume(&mut self, column: usize, within: Interval) -> bool {
        self.narrow(column, within) && self.propagate()
    }

    /// False if the bounds leave no feasible point.
    pub fn propagate(&mut self) -> bool {
        // Unbounded integers can creep for ever, one unit a round.
        let most_work = self.work + 20 * self.space.rows.nonzeros() + 1000;
        while self.work < most_work {
            if !self.apply_switches() {
                return false;
            }
            if self.queue.is_empty() {
                break;
            }
            let rows = std::mem::take(&mut self.queue);
            rows.iter().for_each(|&row| self.is_queued[row] = false);
            if !rows.into_iter().all(|row| self.propagate_row(row)) {
                return false;
            }
        }
        true
    }

    /// Sets each column to 0 whose switch is thrown. False if one cannot be.
    pub fn apply_switches(&mut self) -> bool {
        self.space.problem.switches.iter().all(|switch| {
            self.bounds[switch.binary] != Interval::point(switch.when.into())
                || self.narrow(switch.column, Interval::point(0.0))
        })
    }

    fn propagate_row(&mut self, row: usize) -> bool {
        let (entries, limits) = (self.space.rows.line(row), self.limits[row]);
        // The running sums drift, so they only say which rows to look at.
        let activity = Activity::of(entries.iter().map(|(column, entry)| self.bounds[column].scaled(entry)));
        self.activities[row] = activity;
        self.work += entries.len();
        let range = activity.range();
        let room = (limits.high - range.low).min(range.high - limits.low);
        let slack =
            TOLERANCE + RELATIVE_TOLERANCE * largest_finite(limits.into()) + ROUND_OFF * largest_finite(range.into());
        if room < -slack {
            return false;
        }
        for (column, entry) in entries.iter() {
            let bounds = self.bounds[column];
            if entry.abs() * bounds.width() < room || bounds.is_point() || entry.abs() < 1e-7 {
                continue;
            }
            let is_integer = self.space.problem.integer[column];
            let mut implied = activity.implied(limits, entry, bounds);
            if is_integer {
                let margin = slack / entry.abs();
                implied = Interval::new((implied.low - margin).ceil(), (implied.high + margin).floor());
            }
            // Small steps on a wide range could go on for a long time, and gain little.
            let least_gain =
                if is_integer && bounds.width() < 100.0 { 0.5 } else { (0.1 * bounds.width()).clamp(1e-3, 1e9) };
            let end = |side: Side| match implied.end(side) {
                new if new.abs() < 1e9 && (bounds.end(side) - new) * side.infinity().signum() > least_gain => new,
                _ => bounds.end(side),
            };
            if !self.narrow(column, Side::BOTH.map(end).into()) && is_integer {
                return false;
            }
        }
        true
    }
}
