//! A model in three variables, as half-spaces.

use super::Owner;
use super::extent::widened;
use super::plane::each_limit;
use super::polygon::{RESOLUTION, coincide};
use super::rough::{Rough, add_distinct, affine};
use crate::linalg::small::{dot, norm};
use crate::model::{Interval, LinearProgram, Sense, Side};
use serde::{Deserialize, Serialize};
use std::ops::{Mul, Sub};

/// Finding the vertices takes time in the cube of this.
const MOST_ROWS: usize = 120;

pub type Spot = [f64; 3];
/// The extent along each axis.
pub type Cage = [Interval; 3];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Space {
    pub walls: Vec<Wall>,
    pub costs: Spot,
    pub offset: f64,
    pub sense: Sense,
    /// How far the walls may be off along each axis, if they were computed and not typed.
    pub blur: Spot,
}

/// The points with `normal · point <= limit`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wall {
    pub owner: Owner,
    pub side: Side,
    pub is_equation: bool,
    pub normal: Spot,
    pub limit: f64,
}

pub fn cross<T: Copy + Mul<Output = T> + Sub<Output = T>>([a, b, c]: [T; 3], [x, y, z]: [T; 3]) -> [T; 3] {
    [b * z - c * y, c * x - a * z, a * y - b * x]
}

pub fn same_spot(a: Spot, b: Spot) -> bool {
    coincide(a, b)
}

impl Wall {
    pub fn unnamed(normal: Spot, limit: f64) -> Self {
        Self { owner: Owner::Nobody, side: Side::High, is_equation: false, normal, limit }
    }

    pub fn across(axis: usize, side: Side, at: f64) -> Self {
        let sign = if side == Side::High { 1.0 } else { -1.0 };
        Self::unnamed([0, 1, 2].map(|other| sign * f64::from(other == axis)), sign * at)
    }

    /// How far outside `spot` is, with round-off counted as 0.
    pub fn excess(&self, spot: Spot) -> f64 {
        let size = self.limit.abs() + (0..3).map(|axis| (self.normal[axis] * spot[axis]).abs()).sum::<f64>();
        let excess = dot(&self.normal, &spot) - self.limit;
        if excess.abs() <= RESOLUTION * size { 0.0 } else { excess }
    }

    fn rough_normal(&self) -> [Rough; 3] {
        self.normal.map(Rough::from)
    }
}

impl Space {
    pub fn of(program: &LinearProgram) -> Option<Self> {
        let costs: Spot = program.costs[..].try_into().ok().filter(|_| program.row_count() <= MOST_ROWS)?;
        let walls = each_limit(program, |owner, side, is_equation, normal, limit| Wall {
            owner,
            side,
            is_equation,
            normal,
            limit,
        });
        Some(Self { walls, costs, offset: program.offset, sense: program.sense, blur: [0.0; 3] })
    }

    pub fn objective(&self, spot: Spot) -> f64 {
        affine(self.offset, self.costs, spot.map(Rough::from)).tidy()
    }

    pub fn contains(&self, spot: Spot) -> bool {
        self.walls.iter().all(|wall| wall.excess(spot) <= 0.0)
    }

    /// The walls that `spot` lies on; an equation counts once.
    pub fn tight(&self, spot: Spot) -> impl Iterator<Item = &Wall> {
        self.walls.iter().filter(move |wall| wall.excess(spot) == 0.0 && !(wall.is_equation && wall.side == Side::Low))
    }

    /// The ends of the lines in which two walls meet.
    pub fn vertices(&self) -> Vec<Spot> {
        let mut vertices = Vec::new();
        for (index, first) in self.walls.iter().enumerate() {
            for end in self.walls[..index].iter().flat_map(|second| self.ends(first, second)).flatten() {
                let end = [0, 1, 2].map(|axis| end[axis].blurred(self.blur[axis]));
                if !self.walls.iter().any(|wall| affine(-wall.limit, wall.normal, end).is_positive()) {
                    add_distinct(&mut vertices, end);
                }
            }
        }
        vertices.into_iter().map(|vertex| vertex.map(Rough::tidy)).collect()
    }

    /// Where the other walls first stop the line in which two meet, going either way.
    fn ends(&self, first: &Wall, second: &Wall) -> [Option<[Rough; 3]>; 2] {
        let direction = cross(first.rough_normal(), second.rough_normal());
        let mut ends: [Option<[Rough; 3]>; 2] = [None; 2];
        for third in &self.walls {
            let rate = affine(0.0, third.normal, direction);
            let end = &mut ends[usize::from(rate.value > 0.0)];
            if rate.is_safe_divisor() && end.is_none_or(|end| affine(-third.limit, third.normal, end).value > 0.0) {
                // Cramer's rule.
                let [a, b, c] = [first, second, third].map(Wall::rough_normal);
                let [of_first, of_second] = [cross(b, c), cross(c, a)];
                let limits = [first.limit, second.limit, third.limit];
                let coordinate = |axis: usize| affine(0.0, limits, [of_first[axis], of_second[axis], direction[axis]]);
                *end = Some([0, 1, 2].map(|axis| coordinate(axis) / rate));
            }
        }
        ends
    }

    /// Whether some three walls meet in a point.
    fn has_crossing(&self) -> bool {
        let Some(first) = self.walls.iter().find(|wall| wall.normal != [0.0; 3]) else { return false };
        self.walls.iter().any(|second| self.ends(first, second).iter().any(Option::is_some))
    }

    /// A box around the origin and `spots`, with room for an unbounded region to be seen leaving.
    pub fn cage(&self, mut spots: Vec<Spot>) -> Cage {
        if spots.len() < 2 || !self.has_crossing() {
            let intercept = |wall: &Wall, axis: usize| {
                [0, 1, 2].map(|other| if other == axis { wall.limit / wall.normal[axis] } else { 0.0 })
            };
            let intercepts = self.walls.iter().flat_map(|wall| [0, 1, 2].map(|axis| intercept(wall, axis)));
            spots.extend(intercepts.filter(|spot| norm(spot).is_finite()));
        }

        let extents = [0, 1, 2].map(|axis| Interval::around(spots.iter().map(|spot| spot[axis]).chain([0.0])));
        let normals: Vec<Spot> = self.walls.iter().map(|wall| wall.normal).collect();
        let tight = widened(extents, &normals);

        let reach = super::Solid::of(&self.walls, tight.map(|extent| extent.padded(0.5))).corners;
        [0, 1, 2].map(|axis| {
            let margin = tight[axis].padded(0.1);
            Interval::around(reach.iter().map(|spot| spot[axis]).chain([margin.low, margin.high]))
        })
    }
}
