//! A linear inequality in any number of dimensions.

use crate::linalg::small::{dot, largest_magnitude, norm, scaled};

/// An entry this small against a normal's largest is round-off.
const SPECK: f64 = 1e-13;

/// The points with `normal · point <= limit`. Lengths and specks compare the axes, so those must be of like size.
#[derive(Clone, Debug, PartialEq)]
pub struct Halfspace {
    pub normal: Vec<f64>,
    pub limit: f64,
}

impl Halfspace {
    pub fn excess(&self, point: &[f64]) -> f64 {
        dot(&self.normal, point) - self.limit
    }

    pub fn opposite(&self) -> Self {
        Self { normal: scaled(&self.normal, -1.0), limit: -self.limit }
    }

    /// With a normal of length 1, so that `excess` is a distance; `None` if it has no direction.
    pub fn normalized(self) -> Option<Self> {
        let length = norm(&self.normal);
        (length > 0.0).then(|| Self { normal: scaled(&self.normal, 1.0 / length), limit: self.limit / length })
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let speck = SPECK * largest_magnitude(&self.normal);
        self.normal.iter().copied().enumerate().filter(move |entry| entry.1.abs() > speck)
    }
}
