//! A model in three variables, as half-spaces.

use super::Owner;
use super::plane::each_limit;
use crate::linalg::small::{dot, norm, span};
use crate::model::number::tidy;
use crate::model::{Interval, LinearProgram, Sense, Side};
use serde::{Deserialize, Serialize};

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

pub fn cross([a, b, c]: Spot, [x, y, z]: Spot) -> Spot {
    [b * z - c * y, c * x - a * z, a * y - b * x]
}

pub fn same_spot(a: Spot, b: Spot) -> bool {
    (0..3).all(|axis| (a[axis] - b[axis]).abs() <= 1e-8 * a[axis].abs() + 1e-10)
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
        if excess.abs() <= 1e-9 * size + 1e-12 * norm(&self.normal) { 0.0 } else { excess }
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
        Some(Self { walls, costs, offset: program.offset, sense: program.sense })
    }

    pub fn objective(&self, spot: Spot) -> f64 {
        tidy(self.offset + dot(&self.costs, &spot))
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
        let mut vertices: Vec<Spot> = Vec::new();
        for (index, first) in self.walls.iter().enumerate() {
            for second in &self.walls[..index] {
                for end in self.ends(first, second).into_iter().flatten() {
                    if self.contains(end) && !vertices.iter().any(|&known| same_spot(known, end)) {
                        vertices.push(end);
                    }
                }
            }
        }
        vertices
    }

    fn ends(&self, first: &Wall, second: &Wall) -> [Option<Spot>; 2] {
        let direction = cross(first.normal, second.normal);
        let crossing = |third: &Wall, rate: f64| {
            let parts = [cross(second.normal, third.normal), cross(third.normal, first.normal), direction];
            [0, 1, 2].map(|axis| {
                tidy(
                    (first.limit * parts[0][axis] + second.limit * parts[1][axis] + third.limit * parts[2][axis])
                        / rate,
                )
            })
        };
        let size = norm(&first.normal) * norm(&second.normal);
        let mut nearest: [Option<(f64, Spot)>; 2] = [None; 2];
        for third in &self.walls {
            let rate = dot(&third.normal, &direction);
            if rate.abs() > 1e-12 * size * norm(&third.normal) {
                let (spot, known) = (crossing(third, rate), &mut nearest[usize::from(rate > 0.0)]);
                let distance = rate.signum() * dot(&spot, &direction);
                if known.is_none_or(|known| distance < known.0) {
                    *known = Some((distance, spot));
                }
            }
        }
        nearest.map(|end| end.map(|end| end.1))
    }

    /// A box around the origin and `spots`, with room for an unbounded region to be seen leaving.
    pub fn cage(&self, mut spots: Vec<Spot>) -> Cage {
        let normals: Vec<Vec<f64>> = self.walls.iter().map(|wall| wall.normal.to_vec()).collect();
        if spots.len() < 2 || span(&normals).len() < 3 {
            let intercept = |wall: &Wall, axis: usize| {
                [0, 1, 2].map(|other| if other == axis { wall.limit / wall.normal[axis] } else { 0.0 })
            };
            let intercepts = self.walls.iter().flat_map(|wall| [0, 1, 2].map(|axis| intercept(wall, axis)));
            spots.extend(intercepts.filter(|spot| norm(spot).is_finite()));
        }
        let extents = [0, 1, 2].map(|axis| Interval::around(spots.iter().map(|spot| spot[axis]).chain([0.0])));
        let fallback =
            extents.iter().map(|extent| extent.width()).reduce(f64::max).filter(|&width| width > 0.0).unwrap_or(5.0);
        let tight = extents.map(|extent| if extent.width() > 0.0 { extent } else { Interval::new(0.0, fallback) });
        let reach = super::Solid::of(&self.walls, tight.map(|extent| extent.padded(0.5))).corners;
        [0, 1, 2].map(|axis| {
            let margin = tight[axis].padded(0.1);
            Interval::around(reach.iter().map(|spot| spot[axis]).chain([margin.low, margin.high]))
        })
    }
}
