//! Arithmetic that tracks its own round-off. Each coordinate gets an error in its own unit, so no decision about a
//! vertex depends on the size of an axis or of a row.

use crate::model::number::tidy_within;
use std::ops::{Add, Div, Mul, Sub};

/// The error of a given number, relative to it: some twenty roundings, which also covers those of a short formula.
const ROUND_OFF: f64 = 4e-15;
/// A determinant must be this many times its error for its lines or planes to meet in one point.
const CLEARLY: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub struct Rough {
    pub value: f64,
    error: f64,
}

impl From<f64> for Rough {
    fn from(value: f64) -> Self {
        Self { value, error: ROUND_OFF * value.abs() }
    }
}

impl Rough {
    /// With a further absolute `error`.
    pub fn blurred(self, error: f64) -> Self {
        Self { error: self.error + error, ..self }
    }

    pub fn is_positive(self) -> bool {
        self.value > self.error
    }

    pub fn may_be_zero(self) -> bool {
        self.value.abs() <= self.error
    }

    pub fn is_safe_divisor(self) -> bool {
        self.value.abs() > CLEARLY * self.error
    }

    /// The most that it may be.
    pub fn at_most(self) -> f64 {
        self.value + self.error
    }

    pub fn tidy(self) -> f64 {
        tidy_within(self.value, self.error)
    }
}

impl Add for Rough {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, error: self.error + other.error }
    }
}

impl Sub for Rough {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, error: self.error + other.error }
    }
}

impl Mul for Rough {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self { value: self.value * other.value, error: self.error * other.value.abs() + other.error * self.value.abs() }
    }
}

impl Div for Rough {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let value = self.value / other.value;
        Self { value, error: (self.error + value.abs() * other.error) / other.value.abs() }
    }
}

/// `constant + slopes · point`.
pub fn affine<const N: usize>(constant: f64, slopes: [f64; N], point: [Rough; N]) -> Rough {
    (0..N).fold(constant.into(), |sum, axis| sum + point[axis] * slopes[axis].into())
}

/// Adds `point` unless it is there to within the errors. A repeat keeps the more accurate of each coordinate.
pub fn add_distinct<const N: usize>(points: &mut Vec<[Rough; N]>, point: [Rough; N]) {
    let is_same = |known: &&mut [Rough; N]| (0..N).all(|axis| (known[axis] - point[axis]).may_be_zero());
    let Some(known) = points.iter_mut().find(is_same) else { return points.push(point) };

    for (known, new) in known.iter_mut().zip(point).filter(|(known, new)| new.error < known.error) {
        *known = new;
    }
}
