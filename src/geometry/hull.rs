//! The integer hull of a two-variable region.

use super::rough::Rough;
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
            let [slice, widest] = self.slice(axis, at, frame[1 - axis]);
            let slice = if whole[1 - axis] { widest.multiples_within(1.0) } else { slice };
            if widest.width() >= 0.0 && (slice.width() >= 0.0 || !whole[1 - axis]) {
                let ends = [slice.low, slice.high.max(slice.low)];
                points.extend(ends.map(|other| if axis == 0 { [at, other] } else { [other, at] }));
            }
        }
        convex_hull(points)
    }

    /// The feasible part of `range` on the other axis where `axis` is `at`: as computed, and with all that round-off
    /// may have cut off.
    fn slice(&self, axis: usize, at: f64, range: Interval) -> [Interval; 2] {
        let mut slices = [range; 2];
        for side in self.boundaries.iter().map(|boundary| boundary.inside) {
            let room = Rough::from(side.limit) - Rough::from(side.normal[axis] * at);
            let slope = side.normal[1 - axis];
            if slope == 0.0 && room.at_most() < 0.0 {
                return [Interval::around([]); 2];
            }
            for (slice, room) in slices.iter_mut().zip([room.tidy(), room.at_most()]).filter(|_| slope != 0.0) {
                *slice = slice.intersection(Interval::at_most(room).scaled(1.0 / slope));
            }
        }
        slices
    }
}

/// Whether the way from `from` through `by` to `to` has a corner of an anticlockwise hull at `by`.
fn turns_left(from: Point, by: Point, to: Point) -> bool {
    let step = |from: Point, to: Point| [0, 1].map(|axis| Rough::from(to[axis]) - Rough::from(from[axis]));
    let [first, second] = [step(from, by), step(by, to)];
    let turn = first[0] * second[1] - first[1] * second[0];
    // Round-off in the first coordinates can put points of an upright edge out of order.
    let goes_back = (first[1] * second[1]).value < 0.0;
    turn.is_positive() || (goes_back && turn.value > 0.0)
}

/// Andrew's monotone chain.
pub fn convex_hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    points.dedup();
    let chain = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., from, by] if !turns_left(from, by, point)) {
                chain.pop();
            }
            chain.push(point);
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
