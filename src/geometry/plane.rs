//! A model in two variables, as half-planes.

use super::extent::widened;
use super::rough::{Rough, add_distinct, affine};
use super::{HalfPlane, Point, Polygon, Rectangle};
use crate::model::{Interval, LinearProgram, Sense, Side};
use serde::{Deserialize, Serialize};

/// More lines than this make no picture.
const MOST_ROWS: usize = 200;
/// A frame leaves out the origin if with it the vertices would fill less than this share of an axis.
const LEAST_SHARE: f64 = 1e-3;
/// The closest zoom: the least width of a frame, relative to its distance from the origin.
const LEAST_WIDTH: f64 = 1e-7;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plane {
    pub boundaries: Vec<Boundary>,
    pub costs: Point,
    pub offset: f64,
    pub sense: Sense,
    /// How far the boundaries may be off along each axis, if they were computed and not typed.
    pub blur: Point,
}

/// One limit of a row, or one bound of a variable. An equation has two.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Boundary {
    pub owner: Owner,
    pub side: Side,
    pub is_equation: bool,
    pub inside: HalfPlane,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Owner {
    Row(usize),
    Variable(usize),
    /// A side of a projection, a branch or a cut.
    Nobody,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    pub point: Point,
    pub objective: f64,
}

/// Each finite limit and bound as `normal · point <= limit`, with its owner, its side and whether it is an equation's.
pub(super) fn each_limit<const N: usize, T>(
    program: &LinearProgram,
    make: fn(Owner, Side, bool, [f64; N], f64) -> T,
) -> Vec<T> {
    let mut all = Vec::new();
    for (index, limits) in program.limits.iter().chain(&program.bounds).enumerate() {
        let mut normal = [0.0; N];
        let owner = index.checked_sub(program.row_count()).map_or(Owner::Row(index), Owner::Variable);
        match owner {
            Owner::Variable(axis) => normal[axis] = 1.0,
            _ => program.rows.line(index).add_to(&mut normal, 1.0),
        }
        for side in Side::BOTH.into_iter().filter(|&side| limits.end(side).is_finite()) {
            let sign = if side == Side::High { 1.0 } else { -1.0 };
            all.push(make(owner, side, limits.is_point(), normal.map(|entry| sign * entry), sign * limits.end(side)));
        }
    }
    all
}

impl Plane {
    pub fn of(program: &LinearProgram) -> Option<Self> {
        let costs: Point = program.costs[..].try_into().ok().filter(|_| program.row_count() <= MOST_ROWS)?;
        let boundaries = each_limit(program, |owner, side, is_equation, normal, limit| Boundary {
            owner,
            side,
            is_equation,
            inside: HalfPlane { normal, limit },
        });
        Some(Self { boundaries, costs, offset: program.offset, sense: program.sense, blur: [0.0; 2] })
    }

    pub fn objective(&self, point: Point) -> f64 {
        self.offset + HalfPlane { normal: self.costs, limit: 0.0 }.at(point)
    }

    /// The points at least as good as `value`.
    pub fn at_least_as_good_as(&self, value: f64) -> HalfPlane {
        let sign = self.sense.sign();
        HalfPlane { normal: self.costs.map(|cost| sign * cost), limit: sign * (value - self.offset) }
    }

    pub fn contains(&self, point: Point) -> bool {
        self.boundaries.iter().all(|boundary| boundary.inside.excess(point) <= 0.0)
    }

    /// The feasible part of `frame`.
    pub fn region(&self, frame: Rectangle) -> Polygon {
        Polygon::rectangle(frame).clipped_by_all(self.boundaries.iter().map(|boundary| boundary.inside))
    }

    pub fn vertices(&self) -> Vec<Vertex> {
        let sides = || self.boundaries.iter().map(|boundary| boundary.inside);
        let mut points = Vec::new();
        for (index, first) in sides().enumerate() {
            for crossing in sides().take(index).filter_map(|second| first.crossing(second)) {
                let point = [0, 1].map(|axis| crossing[axis].blurred(self.blur[axis]));
                if !sides().any(|side| affine(-side.limit, side.normal, point).is_positive()) {
                    add_distinct(&mut points, point);
                }
            }
        }

        let vertex = |point: [Rough; 2]| Vertex {
            point: point.map(Rough::tidy),
            objective: affine(self.offset, self.costs, point).tidy(),
        };
        points.into_iter().map(vertex).collect()
    }

    /// A frame that shows every vertex and `extra`, and the origin unless it is far off. With too few vertices it also
    /// shows where the lines meet the axes.
    pub fn frame(&self, extra: &[Point]) -> Rectangle {
        let mut points: Vec<Point> = self.vertices().iter().map(|vertex| vertex.point).collect();
        if points.len() < 2 {
            let axes = [[1.0, 0.0], [0.0, 1.0]].map(|normal| HalfPlane { normal, limit: 0.0 });
            let crossings = self.boundaries.iter().flat_map(|boundary| axes.map(|axis| boundary.inside.crossing(axis)));
            points.extend(crossings.flatten().map(|point| point.map(Rough::tidy)));
        }
        points.extend(extra);

        let extents = [0, 1].map(|axis| {
            let coordinates = || points.iter().map(|point| point[axis]);
            let own = Interval::around(coordinates());
            let is_far = own.width() > LEAST_WIDTH * own.magnitude() && own.width() < LEAST_SHARE * own.magnitude();
            if is_far { own } else { Interval::around(coordinates().chain([0.0])) }
        });
        let normals: Vec<Point> = self.boundaries.iter().map(|boundary| boundary.inside.normal).collect();
        let tight = widened(extents, &normals);

        // An unbounded region needs room to be seen leaving.
        let reach = self.region(tight.map(|extent| extent.padded(0.5))).corners();
        [0, 1].map(|axis| {
            let (extent, reach) = (tight[axis].padded(0.14), Interval::around(reach.iter().map(|point| point[axis])));
            Interval::new(extent.low.min(reach.low), extent.high.max(reach.high))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn vertices(rows: &[(Point, Interval)]) -> Vec<Point> {
        let mut program =
            LinearProgram { costs: vec![1.0; 2], bounds: vec![Interval::NONNEGATIVE; 2], ..LinearProgram::default() };
        for (normal, limits) in rows {
            program.add_row(normal.iter().copied().enumerate(), *limits);
        }
        let mut points: Vec<Point> =
            Plane::of(&program).unwrap().vertices().iter().map(|vertex| vertex.point).collect();
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
        points
    }

    #[test]
    fn regions_of_every_dimension_have_their_vertices() {
        let sum = |limits| ([1.0, 1.0], limits);
        assert_eq!(vertices(&[sum(Interval::at_most(4.0))]), [[0.0, 0.0], [0.0, 4.0], [4.0, 0.0]]);
        assert_eq!(vertices(&[sum(Interval::at_least(4.0))]), [[0.0, 4.0], [4.0, 0.0]]);
        assert_eq!(vertices(&[sum(Interval::point(4.0))]), [[0.0, 4.0], [4.0, 0.0]]);
        assert_eq!(vertices(&[sum(Interval::point(4.0)), ([1.0, -1.0], Interval::point(1.0))]), [[2.5, 1.5]]);
        assert_eq!(vertices(&[sum(Interval::at_most(0.0))]), [[0.0, 0.0]]);
        assert!(vertices(&[sum(Interval::at_most(-1.0))]).is_empty());
    }

    #[test]
    fn a_thin_unbounded_strip_keeps_its_vertices() {
        assert_eq!(vertices(&[([1.0, -1.0], Interval::new(-1.0, 1.0))]), [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0]]);
        assert_eq!(vertices(&[([1.0, -1.0], Interval::point(1.0))]), [[1.0, 0.0]]);
    }
}
