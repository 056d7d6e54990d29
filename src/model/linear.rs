//! A linear program as the solvers see it: numbers without names.

use crate::linalg::SparseMatrix;
use crate::linalg::small::{self, least, most};
use serde::{Deserialize, Serialize};

/// The share of its terms by which a row's sum may be off.
const ROUND_OFF: f64 = 1e-11;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sense {
    #[default]
    Minimize,
    Maximize,
}

impl Sense {
    /// The factor that turns the objective into one to minimise, and back.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// An end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Low,
    High,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Low, Self::High];

    pub fn opposite(self) -> Self {
        if self == Self::Low { Self::High } else { Self::Low }
    }

    pub fn infinity(self) -> f64 {
        if self == Self::Low { f64::NEG_INFINITY } else { f64::INFINITY }
    }
}

/// A closed interval whose ends may be infinite. It is empty when they cross. In JSON it is `[low, high]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const FREE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const NONNEGATIVE: Self = Self::at_least(0.0);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn at_least(low: f64) -> Self {
        Self::new(low, f64::INFINITY)
    }

    pub const fn at_most(high: f64) -> Self {
        Self::new(f64::NEG_INFINITY, high)
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The smallest interval that holds `values`; empty if there are none.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let empty = Self::new(f64::INFINITY, f64::NEG_INFINITY);
        values.into_iter().fold(empty, |hull, value| Self::new(least(hull.low, value), most(hull.high, value)))
    }

    /// Widened at each end by `share` of its width.
    pub fn padded(self, share: f64) -> Self {
        Self::new(self.low - share * self.width(), self.high + share * self.width())
    }

    pub fn end(mut self, side: Side) -> f64 {
        *self.end_mut(side)
    }

    pub fn end_mut(&mut self, side: Side) -> &mut f64 {
        if side == Side::Low { &mut self.low } else { &mut self.high }
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    pub fn is_bounded(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn shifted(self, by: f64) -> Self {
        Self::new(self.low + by, self.high + by)
    }

    pub fn plus(self, other: Self) -> Self {
        Self::new(self.low + other.low, self.high + other.high)
    }

    /// The image under multiplication by a nonzero `factor`.
    pub fn scaled(self, factor: f64) -> Self {
        let (a, b) = (self.low * factor, self.high * factor);
        if factor > 0.0 { Self::new(a, b) } else { Self::new(b, a) }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self::new(most(self.low, other.low), least(self.high, other.high))
    }

    /// From its least to its greatest multiple of `step`, allowing for round-off; empty if it holds none.
    pub fn multiples_within(self, step: f64) -> Self {
        // In steps: a least slack, a share of the end's own size, and never near a whole step.
        const LEAST_SLACK: f64 = 1e-9;
        const RELATIVE_SLACK: f64 = 1e-12;
        const MOST_SLACK: f64 = 1e-2;
        let inwards = |end: f64| {
            let steps = end / step;
            (steps + least(LEAST_SLACK + RELATIVE_SLACK * steps.abs(), MOST_SLACK)).floor() * step
        };
        Self::new(0.0 - inwards(-self.low), inwards(self.high))
    }

    /// The directions in which one can go for ever without leaving.
    pub fn recession(self) -> Self {
        let end = |limit: f64| if limit.is_finite() { 0.0 } else { limit };
        Self::new(end(self.low), end(self.high))
    }

    /// How far `value` lies outside.
    pub fn excess(self, value: f64) -> f64 {
        most(most(0.0, self.low - value), value - self.high)
    }

    pub fn nearest(self, value: f64) -> f64 {
        least(most(self.low, value), self.high)
    }
}

impl From<[f64; 2]> for Interval {
    fn from([low, high]: [f64; 2]) -> Self {
        Self::new(low, high)
    }
}

impl From<Interval> for [f64; 2] {
    fn from(interval: Interval) -> Self {
        [interval.low, interval.high]
    }
}

/// Optimise `costs · x + offset` with `rows · x` within `limits` and `x` within `bounds`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LinearProgram {
    pub sense: Sense,
    pub costs: Vec<f64>,
    pub offset: f64,
    pub bounds: Vec<Interval>,
    pub rows: SparseMatrix,
    pub limits: Vec<Interval>,
}

impl LinearProgram {
    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    pub fn row_count(&self) -> usize {
        self.limits.len()
    }

    pub fn add_column(&mut self, cost: f64, bounds: Interval) -> usize {
        self.costs.push(cost);
        self.bounds.push(bounds);
        self.costs.len() - 1
    }

    pub fn add_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>, limits: Interval) -> usize {
        self.rows.push(entries);
        self.limits.push(limits);
        self.limits.len() - 1
    }

    pub fn objective(&self, point: &[f64]) -> f64 {
        self.offset + small::dot(&self.costs, point)
    }

    /// The same program in the columns' distances from `origin`. A limit that `origin` meets becomes exactly 0.
    pub fn about(&self, origin: &[f64]) -> Self {
        let moved = |interval: &Interval, value: f64, size: f64| {
            let end = |end: f64| super::number::after_cancelling(end - value, size);
            Interval::new(end(interval.low), end(interval.high))
        };
        let bounds = self.bounds.iter().zip(origin).map(|(bounds, &value)| moved(bounds, value, value.abs()));
        let limits = self.rows.lines().zip(&self.limits).map(|(row, limits)| {
            moved(limits, row.dot(origin), row.iter().map(|(column, entry)| (entry * origin[column]).abs()).sum())
        });
        Self { offset: self.objective(origin), bounds: bounds.collect(), limits: limits.collect(), ..self.clone() }
    }

    /// The worst breach of a bound or a row at `point`, less what round-off in the row's sum explains.
    pub fn violation(&self, point: &[f64]) -> f64 {
        let of_bounds = self.bounds.iter().zip(point).map(|(bounds, &value)| bounds.excess(value));
        let of_rows = self.rows.lines().zip(&self.limits).map(|(row, limits)| {
            let size: f64 = row.iter().map(|(column, entry)| (entry * point[column]).abs()).sum();
            limits.excess(row.dot(point)) - ROUND_OFF * size
        });
        of_bounds.chain(of_rows).fold(0.0, most)
    }
}
