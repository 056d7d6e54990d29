//! A program seen from one of its feasible points, in units that fit the room around that point. Neither the
//! model's units nor its origin are left in it.

use crate::model::{Interval, LinearProgram, Units};

/// A point touches a limit if it misses it by this share of the terms in the row's sum.
const TOUCHING: f64 = 1e-13;

pub struct Local {
    /// Feasible at its origin.
    pub program: LinearProgram,
    pub centre: Vec<f64>,
    /// Of each column.
    pub units: Vec<f64>,
}

impl Local {
    pub fn around(program: &LinearProgram, centre: &[f64]) -> Self {
        let moved = moved_to(program, centre);
        let units = Units::of(&moved);
        Self { program: units.applied(&moved), centre: centre.to_vec(), units: units.columns }
    }

    /// `point` in the model's own terms.
    pub fn outer(&self, point: &[f64]) -> Vec<f64> {
        (0..point.len()).map(|column| self.centre[column] + self.units[column] * point[column]).collect()
    }
}

/// `program` with its origin at the feasible `point`, and without its offset.
pub fn moved_to(program: &LinearProgram, point: &[f64]) -> LinearProgram {
    let mut moved = LinearProgram { offset: 0.0, ..program.clone() };
    for (bounds, &value) in moved.bounds.iter_mut().zip(point) {
        *bounds = room(*bounds, value, value.abs());
    }
    for (limits, row) in moved.limits.iter_mut().zip(program.rows.lines()) {
        let size = row.iter().map(|(column, entry)| (entry * point[column]).abs()).sum();
        *limits = room(*limits, row.dot(point), size);
    }
    moved
}

/// How far `value` may move. It is feasible only up to round-off, which must neither empty nor thicken the region.
fn room(limits: Interval, value: f64, size: f64) -> Interval {
    let room = limits.shifted(-limits.nearest(value));
    let end = |end: f64| if end.abs() <= TOUCHING * size { 0.0 } else { end };
    Interval::new(end(room.low), end(room.high))
}
