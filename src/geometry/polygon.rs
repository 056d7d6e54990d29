//! Convex polygons, made by clipping a rectangle. They may shrink to a segment, a point or nothing.

use crate::model::Interval;
use serde::{Deserialize, Serialize};

pub type Point = [f64; 2];
/// The horizontal and the vertical extent.
pub type Rectangle = [Interval; 2];

/// Whether two points differ by no more than round-off.
pub fn coincide(a: Point, b: Point) -> bool {
    (0..2).all(|axis| (a[axis] - b[axis]).abs() <= 1e-9 * a[axis].abs() + 1e-13)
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
        if excess.abs() <= 1e-10 * size { 0.0 } else { excess }
    }

    pub fn opposite(self) -> Self {
        Self { normal: self.normal.map(|entry| -entry), limit: -self.limit }
    }

    /// Where the two boundary lines cross.
    pub fn crossing(self, other: Self) -> Option<Point> {
        let ([a, b], [c, d]) = (self.normal, other.normal);
        let determinant = a * d - b * c;
        let point =
            [(self.limit * d - b * other.limit) / determinant, (a * other.limit - self.limit * c) / determinant];
        (determinant.abs() > 1e-13 * ((a * d).abs() + (b * c).abs())).then_some(point)
    }

    /// The part of the boundary line within `frame`.
    pub fn segment_in(self, frame: Rectangle) -> Option<[Point; 2]> {
        Polygon::rectangle(frame).clipped(self).clipped(self.opposite()).ends()
    }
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
                kept.push((edge.crossing(by).unwrap_or(between), if here < 0.0 { by } else { edge }));
            }
        }
        Self(kept)
    }

    pub fn clipped_by_all(&self, sides: impl IntoIterator<Item = HalfPlane>) -> Self {
        sides.into_iter().fold(self.clone(), |polygon, side| polygon.clipped(side))
    }

    /// The distinct corners: none if it is empty, one for a point, two for a segment.
    pub fn corners(&self) -> Vec<Point> {
        let mut corners: Vec<Point> = Vec::new();
        for &(corner, _) in &self.0 {
            let same = |other: &Point| coincide(*other, corner);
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
        let edges = self.0.iter().zip(self.0.iter().cycle().skip(1));
        0.5 * edges.map(|((from, _), (to, _))| from[0] * to[1] - from[1] * to[0]).sum::<f64>()
    }

    /// The mean of the corners.
    pub fn centre(&self) -> Point {
        [0, 1].map(|axis| self.0.iter().map(|(corner, _)| corner[axis]).sum::<f64>() / self.0.len() as f64)
    }
}
