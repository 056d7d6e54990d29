//! The integer hull of a two-variable region.

use super::{Plane, Point, Rectangle};
use crate::model::Interval;

/// Wider frames hold too many columns of points to scan.
const MOST_COLUMNS: f64 = 5000.0;

impl Plane {
    /// The corners, counter-clockwise, of the hull of the points in `frame` whose `whole` coordinates are whole.
    pub fn integer_hull(&self, frame: Rectangle, whole: [bool; 2]) -> Vec<Point> {
        let Some(axis) = (0..2).find(|&axis| whole[axis] && frame[axis].width() <= MOST_COLUMNS) else {
            return Vec::new();
        };
        let mut points = Vec::new();
        for at in (frame[axis].low.ceil() as i64..=frame[axis].high.floor() as i64).map(|at| at as f64) {
            let slice = self.boundaries.iter().map(|boundary| boundary.inside).fold(frame[1 - axis], |slice, side| {
                match (side.limit - side.normal[axis] * at, side.normal[1 - axis]) {
                    (room, 0.0) => {
                        if room < -1e-9 {
                            Interval::new(1.0, 0.0)
                        } else {
                            slice
                        }
                    }
                    (room, slope) => slice.intersection(Interval::at_most(room).scaled(1.0 / slope)),
                }
            });
            let slice = if whole[1 - axis] { slice.multiples_within(1.0) } else { slice };
            let ends = [slice.low, slice.high].map(|other| if axis == 0 { [at, other] } else { [other, at] });
            points.extend(ends.into_iter().filter(|_| slice.width() >= 0.0));
        }
        convex_hull(points)
    }
}

/// Andrew's monotone chain.
pub fn convex_hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    points.dedup();
    let chain = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for &[x, y] in points {
            while matches!(chain[..], [.., [ax, ay], [bx, by]] if (bx - ax) * (y - ay) - (by - ay) * (x - ax) <= 1e-9) {
                chain.pop();
            }
            chain.push([x, y]);
        }
        chain.pop();
        chain
    };
    if points.len() < 2 { points } else { [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::LinearProgram;

    #[test]
    fn the_hull_joins_the_outermost_whole_points() {
        let mut program =
            LinearProgram { costs: vec![1.0; 2], bounds: vec![Interval::NONNEGATIVE; 2], ..LinearProgram::default() };
        program.add_row([(0, 2.0), (1, 5.0)], Interval::at_most(15.0));
        program.add_row([(0, 2.0), (1, -2.0)], Interval::at_most(5.0));
        let (plane, frame) = (Plane::of(&program).unwrap(), [Interval::new(-1.0, 9.0); 2]);
        assert_eq!(plane.integer_hull(frame, [true; 2]), [[0.0, 0.0], [2.0, 0.0], [3.0, 1.0], [2.0, 2.0], [0.0, 3.0]]);
        assert_eq!(
            plane.integer_hull(frame, [false, true]),
            [[0.0, 0.0], [2.5, 0.0], [3.5, 1.0], [2.5, 2.0], [0.0, 3.0]]
        );
    }
}
