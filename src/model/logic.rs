//! Conditions that are neither linear nor integrality. A model's program holds the relaxation without them.

use super::Interval;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Logic {
    pub indicators: Vec<Indicator>,
    pub sets: Vec<OrderedSet>,
    /// Each variable is 0 or in its interval. Its bounds in the program span both.
    pub semicontinuous: Vec<(usize, Interval)>,
}

/// `row` is within `limits` while the binary `variable` is `when`. In the program the row is free.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Indicator {
    pub row: usize,
    pub variable: usize,
    pub when: bool,
    pub limits: Interval,
}

/// A special ordered set: the members that are not 0 are among `order` neighbours.
#[derive(Clone, Debug, PartialEq)]
pub struct OrderedSet {
    pub name: String,
    pub order: usize,
    pub members: Vec<usize>,
}

impl Logic {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}
