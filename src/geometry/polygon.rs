//! Convex polygons, made by clipping a rectangle. They may shrink to a segment, a point or nothing.

use super::rough::Rough;
use crate::model::Interval;
use serde::{Deserialize, Serialize};

pub type Point = [f64; 2];
/// The horizontal and the vertical extent.
pub type Rectangle = [Interval; 2];

/// What is drawn as one place, relative to a coordinate or to the terms of a sum: a pixel at the closest zoom.
pub(super) const RESOLUTION: f64 = 1e-10;

/// Whether two points are drawn as one.
pub fn coincide<const N: usize>(a: [f64; N], b: [f64; N]) -> bool {
    (0..N).all(|axis| (a[axis] - b[axis]).abs() <= RESOLUTION * a[axis].abs())
}

/// The points with `normal · point <= limit`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct HalfPlane {
    pub normal: Point,
    pub limit: f64,
}

impl HalfPlane {
    pub fn at(self, [x, y]: Point) -> f64 {
        self.normal[0] * x + self.normal[1] * y
    }

    /// How far outside `point` is, with round-off counted as 0.
    pub fn excess(self, point: Point) -> f64 {
        let size = (self.normal[0] * point[0]).abs() + (self.normal[1] * point[1]).abs() + self.limit.abs();
        let excess = self.at(point) - self.limit;
        if excess.abs() <= RESOLUTION * size { 0.0 } else { excess }
    }

    pub fn opposite(self) -> Self {
        Self { normal: self.normal.map(|entry| -entry), limit: -self.limit }
    }

    /// Where the two boundary lines cross.
    pub(super) fn crossing(self, other: Self) -> Option<[Rough; 2]> {
        let [a, b, e] = [self.normal[0], self.normal[1], self.limit].map(Rough::from);
        let [c, d, f] = [other.normal[0], other.normal[1], other.limit].map(Rough::from);
        let determinant = a * d - b * c;
        determinant.is_safe_divisor().then(|| [(e * d - b * f) / determinant, (a * f - e * c) / determinant])
    }

    /// The part of the boundary line within `frame`.
    pub fn segment_in(self, frame: Rectangle) -> Option<[Point; 2]> {
        Polygon::rectangle(frame).clipped(self).clipped(self.opposite()).ends()
    }
}

/// Whether `point` is in the rectangle that `from` and `to` span.
fn is_between(point: Point, from: Point, to: Point) -> bool {
    (0..2).all(|axis| {
        let extent = Interval::around([from[axis], to[axis]]);
        extent.excess(point[axis]) <= RESOLUTION * extent.magnitude()
    })
}

/// Corners in anticlockwise order, each with the line of the edge that leaves it. Corners are computed from those
/// lines, not by interpolation, so clipping a huge frame costs no accuracy.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polygon(Vec<(Point, HalfPlane)>);

impl Polygon {
    pub fn rectangle([x, y]: Rectangle) -> Self {
        let edge = |normal, limit| HalfPlane { normal, limit };
        Self(vec![
            ([x.low, y.low], edge([0.0, -1.0], -y.low)),
            ([x.high, y.low], edge([1.0, 0.0], x.high)),
            ([x.high, y.high], edge([0.0, 1.0], y.high)),
            ([x.low, y.high], edge([-1.0, 0.0], -x.low)),
        ])
    }

    pub fn clipped(&self, by: HalfPlane) -> Self {
        let mut kept: Vec<(Point, HalfPlane)> = Vec::with_capacity(self.0.len() + 1);
        for (&(from, edge), &(to, _)) in self.0.iter().zip(self.0.iter().cycle().skip(1)) {
            let (here, next) = (by.excess(from), by.excess(to));
            if here <= 0.0 {
                kept.push((from, if here == 0.0 && next > 0.0 { by } else { edge }));
            }
            if here * next < 0.0 {
                let between = [0, 1].map(|axis| from[axis] + here / (here - next) * (to[axis] - from[axis]));
                // Lines that are one but for round-off cross anywhere, also far off the edge.
                let crossing = edge.crossing(by).map(|point| point.map(Rough::tidy));
                let corner = crossing.filter(|&point| is_between(point, from, to)).unwrap_or(between);
                kept.push((corner, if here < 0.0 { by } else { edge }));
            }
        }
        Self(kept)
    }

    pub fn clipped_by_all(&self, sides: impl IntoIterator<Item = HalfPlane>) -> Self {
        sides.into_iter().fold(self.clone(), |polygon, side| polygon.clipped(side))
    }

    /// The lines of the edges.
    pub fn sides(&self) -> impl Iterator<Item = HalfPlane> {
        self.0.iter().map(|corner| corner.1)
    }

    /// The part that breaks some of `sides`, in convex pieces that do not overlap. Some may have no area.
    pub fn beyond(&self, sides: impl IntoIterator<Item = HalfPlane>) -> Vec<Self> {
        let mut inside = self.clone();
        let mut pieces = Vec::new();
        for side in sides {
            if inside.0.iter().any(|corner| side.excess(corner.0) > 0.0) {
                pieces.push(inside.clipped(side.opposite()));
                inside = inside.clipped(side);
            }
        }
        pieces
    }

    /// The smallest rectangle around it.
    pub fn extent(&self) -> Rectangle {
        [0, 1].map(|axis| Interval::around(self.0.iter().map(|corner| corner.0[axis])))
    }

    /// The distinct corners: none if it is empty, one for a point, two for a segment.
    pub fn corners(&self) -> Vec<Point> {
        let grain = self.extent().map(|extent| RESOLUTION * extent.magnitude());
        let mut corners: Vec<Point> = Vec::new();
        for &(corner, _) in &self.0 {
            let same = |other: &Point| (0..2).all(|axis| (other[axis] - corner[axis]).abs() <= grain[axis]);
            if !corners.first().is_some_and(same) && !corners.last().is_some_and(same) {
                corners.push(corner);
            }
        }
        corners
    }

    /// The ends, if it is a segment.
    pub fn ends(&self) -> Option<[Point; 2]> {
        self.corners().try_into().ok()
    }

    pub fn area(&self) -> f64 {
        // Measured from a corner, since products of far coordinates would cancel.
        let offset = |index: usize| [0, 1].map(|axis| self.0[index].0[axis] - self.0[0].0[axis]);
        let triangles = (2..self.0.len()).map(|index| [offset(index - 1), offset(index)]);
        0.5 * triangles.map(|[from, to]| from[0] * to[1] - from[1] * to[0]).sum::<f64>()
    }

    /// The mean of the corners.
    pub fn centre(&self) -> Point {
        [0, 1].map(|axis| self.0.iter().map(|(corner, _)| corner[axis]).sum::<f64>() / self.0.len() as f64)
    }
}
