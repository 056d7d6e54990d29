//! The risk quadrangle of Rockafellar and Uryasev on a sample.
//!
//! All five numbers come from `e(C) = E(X − C)`: the statistic is where it is least, the deviation its least value and
//! the error its value at 0; risk and regret add the mean. A mixture's `e` is its parts' infimal convolution, which is
//! found by their common slope.

mod basic;
pub mod regression;
mod root;
mod sample;

pub use sample::Sample;

use crate::model::Interval;
use crate::model::quadrangle::Quadrangle;
use basic::Basic;
use std::rc::Rc;

/// A slope that stands in for an infinite one.
const STEEPEST: f64 = 1e18;
/// The steepest slope tried is less than a part's own by this share, since that is reached only in the limit.
const INSIDE: f64 = 1e-13;
/// Levels that differ by less than this share of themselves are equal.
const SAME_LEVEL: f64 = 1e-14;

pub enum Profile {
    Basic(Basic),
    Scaled(f64, Box<Self>),
    /// Of the loss divided by this unit, which is −1 for the mirror image.
    InUnits(f64, Box<Self>),
    Mixed(Vec<(f64, Self)>),
}

impl Profile {
    pub fn new(quadrangle: &Quadrangle, sample: &Rc<Sample>) -> Self {
        let in_units = |unit: f64, inner: &Quadrangle| {
            Self::InUnits(unit, Box::new(Self::new(inner, &Rc::new(sample.divided_by(unit)))))
        };
        match quadrangle {
            Quadrangle::Scaled(factor, inner) => Self::Scaled(*factor, Box::new(Self::new(inner, sample))),
            Quadrangle::Stretched(unit, inner) => in_units(*unit, inner),
            Quadrangle::Mirrored(inner) => in_units(-1.0, inner),
            Quadrangle::Mixed(parts) => {
                Self::Mixed(parts.iter().map(|(weight, part)| (*weight, Self::new(part, sample))).collect())
            }
            basic => Self::Basic(Basic::new(basic.clone(), Rc::clone(sample))),
        }
    }

    pub fn statistic(&self) -> Interval {
        match self {
            Self::Basic(basic) => basic.statistic(),
            Self::Scaled(_, inner) => inner.statistic(),
            Self::InUnits(unit, inner) => inner.statistic().scaled(*unit),
            Self::Mixed(parts) => parts
                .iter()
                .map(|(weight, part)| part.statistic().scaled(*weight))
                .fold(Interval::point(0.0), Interval::plus),
        }
    }

    pub fn deviation(&self) -> f64 {
        self.tangent(0.0).1.max(0.0)
    }

    fn slopes(&self) -> Interval {
        match self {
            Self::Basic(basic) => basic.slopes(),
            Self::Scaled(factor, inner) => inner.slopes().scaled(*factor),
            Self::InUnits(unit, inner) => inner.slopes().scaled(unit.signum()),
            Self::Mixed(parts) => parts.iter().map(|part| part.1.slopes()).fold(Interval::FREE, Interval::intersection),
        }
    }

    /// A point where `e` has this slope, and its value there.
    fn tangent(&self, slope: f64) -> (f64, f64) {
        let times = |(point, value): (f64, f64), across: f64, up: f64| (across * point, up * value);
        match self {
            Self::Basic(basic) => {
                let point = basic.point(slope);
                (point, basic.error(point))
            }
            Self::Scaled(factor, inner) => times(inner.tangent(slope / factor), 1.0, *factor),
            Self::InUnits(unit, inner) => times(inner.tangent(slope * unit.signum()), *unit, unit.abs()),
            Self::Mixed(parts) => parts
                .iter()
                .map(|(weight, part)| times(part.tangent(slope), *weight, *weight))
                .fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1)),
        }
    }

    /// `E(X − at)`.
    pub fn error(&self, at: f64) -> f64 {
        match self {
            Self::Basic(basic) => basic.error(at),
            Self::Scaled(factor, inner) => factor * inner.error(at),
            Self::InUnits(unit, inner) => unit.abs() * inner.error(at / unit),
            Self::Mixed(_) => self.highest_tangent(at),
        }
    }

    fn highest_tangent(&self, at: f64) -> f64 {
        let (lowest, slopes) = (self.tangent(0.0), self.slopes().scaled(1.0 - INSIDE));
        if (at - lowest.0).abs() <= SAME_LEVEL * at.abs() {
            return lowest.1;
        }
        let (way, limit) = if at > lowest.0 { (1.0, slopes.high) } else { (-1.0, -slopes.low) };
        let (beyond, mut bracket) =
            (|steepness: f64| way * (self.tangent(way * steepness).0 - at), Interval::new(0.0, limit.min(1.0)));
        let height = |steepness: f64| {
            let (point, value) = self.tangent(way * steepness);
            value + way * steepness * (at - point)
        };
        while beyond(bracket.high) < 0.0 {
            match bracket.high {
                steepest if steepest == limit => return height(limit),
                STEEPEST.. => return f64::INFINITY,
                steepest => bracket = Interval::new(steepest, limit.min(8.0 * steepest)),
            }
        }
        let found = root::crossing(beyond, bracket);
        height(found.low).max(height(found.high))
    }

    /// For each scenario, the density of the worst-case weights less 1.
    pub fn tilts(&self) -> Vec<f64> {
        let times = |inner: &Self, factor: f64| crate::linalg::small::scaled(&inner.tilts(), factor);
        match self {
            Self::Basic(basic) => basic.tilts(),
            Self::Scaled(factor, inner) => times(inner, *factor),
            Self::InUnits(unit, inner) => times(inner, unit.signum()),
            Self::Mixed(parts) => {
                let add =
                    |sum: Vec<f64>, part: Vec<f64>| sum.into_iter().zip(part).map(|(sum, tilt)| sum + tilt).collect();
                parts.iter().map(|(weight, part)| times(part, *weight)).reduce(add).unwrap_or_default()
            }
        }
    }
}
