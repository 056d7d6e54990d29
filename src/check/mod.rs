//! The one place where a status is earned. It knows no method: it holds a method's point, prices or ray against the
//! program's own data.
//!
//! Every measure is relative to the terms of the row or column that it judges, so units play no part. An answer that
//! passes is exact for a program whose numbers differ from the given ones by the `Precision`.

mod bound;
#[cfg(feature = "full")]
mod cones;
#[cfg(feature = "full")]
mod curved;
mod linear;
#[cfg(feature = "full")]
mod semidefinite;

pub use bound::safe_bound;
pub use linear::Checker;
#[cfg(feature = "full")]
pub use {
    curved::{CurvedChecker, Multipliers},
    semidefinite::ConicChecker,
};

/// How closely an answer must fit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precision {
    /// How far a sum may be off, as a share of its terms' total size.
    pub relative: f64,
    /// A value below this share of the largest, both in balanced units, may be nothing but round-off.
    pub dust: f64,
}

impl Precision {
    /// For a basic solution.
    pub const VERTEX: Self = Self { relative: 1e-9, dust: 1e-12 };
    /// For the point at which an interior method stops.
    pub const INTERIOR: Self = Self { relative: 1e-6, dust: 1e-8 };

    /// At least as loose as a `tolerance` that the user chose.
    pub fn allowing(self, tolerance: f64) -> Self {
        Self { relative: self.relative.max(10.0 * tolerance), dust: self.dust.max(10.0 * tolerance) }
    }
}

/// Why an answer was not confirmed. A *variable* is a column, or for `column_count + row` a row's activity.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Doubt {
    /// The point breaks this variable's bounds or limits.
    Breach(usize),
    /// The point lies outside this cone.
    OutsideCone(usize),
    /// By the prices, moving this variable would still improve the objective.
    Improvable(usize),
    /// The objective is too far from the bound that the prices give.
    Gap,
    /// The multipliers do not add the rows up to a contradiction.
    NoContradiction,
    /// The ray runs into a limit, or does not improve the objective.
    NoRay,
    /// The method came to no answer.
    NoAnswer,
}

pub type Verdict = Result<(), Doubt>;

fn require(holds: bool, doubt: Doubt) -> Verdict {
    if holds { Ok(()) } else { Err(doubt) }
}

/// A sum, with the total size of its terms.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    pub value: f64,
    pub size: f64,
}

impl Sum {
    /// Cancellation leaves about this share of the terms' size.
    const ROUND_OFF: f64 = 1e-14;

    pub fn of(terms: impl IntoIterator<Item = f64>) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }

    pub fn add(&mut self, term: f64) {
        self.value += term;
        self.size += term.abs();
    }

    /// The value, or 0 if the terms cancel.
    pub fn net(self) -> f64 {
        if self.value.abs() <= Self::ROUND_OFF * self.size && self.size.is_finite() { 0.0 } else { self.value }
    }
}
