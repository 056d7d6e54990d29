//! How much of each axis a picture shows.

use crate::model::Interval;

/// The width of an axis about whose size the model says nothing.
const PLAIN_WIDTH: f64 = 5.0;

/// Gives a width to each extent that has none: the one at which the steepest of the `normals` that tie it to a wide
/// axis runs diagonally. So each axis is measured in its own unit.
pub fn widened<const N: usize>(mut extents: [Interval; N], normals: &[[f64; N]]) -> [Interval; N] {
    loop {
        let widths = extents.map(Interval::width);
        let rise = |axis: usize| {
            let tying = normals.iter().filter(|normal| normal[axis] != 0.0);
            let rises = tying.flat_map(|normal| (0..N).map(move |other| widths[other] * normal[other] / normal[axis]));
            rises.map(f64::abs).fold(0.0, f64::max)
        };
        let flat = (0..N).filter(|&axis| widths[axis] == 0.0);
        let Some(first) = flat.clone().next() else { return extents };

        let widest = widths.into_iter().fold(0.0, f64::max);
        let untied = (first, if widest > 0.0 { widest } else { PLAIN_WIDTH });
        let (axis, width) = flat.map(|axis| (axis, rise(axis))).find(|found| found.1 > 0.0).unwrap_or(untied);
        extents[axis] = Interval::new(0.0, width);
    }
}
