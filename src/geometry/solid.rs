//! The part of a polyhedron within a box, as faces and edges. It may be flat, a segment, a point or nothing.

use super::space::{Cage, Spot, Wall, cross};
use crate::linalg::small::{between, dot, norm};
use crate::model::Side;

/// How far a corner may be from a side and lie on it, once the box has been made a cube of side 2.
const ROUND_OFF: f64 = 1e-9;
/// Corners this near in that cube are one. Two faces compute a corner apart, and a sharp angle magnifies round-off.
const SAME_CORNER: f64 = 1e-7;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solid {
    pub corners: Vec<Spot>,
    pub faces: Vec<Face>,
    pub edges: Vec<Edge>,
    /// Whether it reaches the box.
    pub is_open: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Face {
    /// `None` where the box cuts the polyhedron off.
    pub wall: Option<usize>,
    pub corners: Vec<usize>,
    /// Of length 1, once the box has been made a cube.
    pub outward: Spot,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub ends: [usize; 2],
    pub faces: Vec<usize>,
    /// It lies on the box, and is no edge of the polyhedron.
    pub is_cut_off: bool,
}

/// `spot` once the box has been made the cube from −1 to 1.
pub fn in_cube(cage: &Cage, spot: Spot) -> Spot {
    [0, 1, 2].map(|axis| 2.0 * (spot[axis] - cage[axis].middle()) / cage[axis].width())
}

fn in_cage(cage: &Cage, spot: Spot) -> Spot {
    [0, 1, 2].map(|axis| cage[axis].middle() + 0.5 * cage[axis].width() * spot[axis])
}

/// In the cube, with a normal of length 1 or none.
fn cubed(cage: &Cage, wall: &Wall) -> (Spot, f64) {
    let normal = [0, 1, 2].map(|axis| 0.5 * cage[axis].width() * wall.normal[axis]);
    let length = Some(norm(&normal)).filter(|&length| length > 0.0).unwrap_or(1.0);
    (normal.map(|entry| entry / length), (wall.limit - dot(&wall.normal, &cage.map(|extent| extent.middle()))) / length)
}

/// The walls and then the box's six.
fn all_sides(walls: &[Wall], cage: &Cage) -> Vec<(Spot, f64)> {
    let lids = (0..3).flat_map(|axis| Side::BOTH.map(|side| Wall::across(axis, side, cage[axis].end(side))));
    walls.iter().copied().chain(lids).map(|wall| cubed(cage, &wall)).collect()
}

fn are_one(a: &Spot, b: &Spot) -> bool {
    (0..3).all(|axis| (a[axis] - b[axis]).abs() <= SAME_CORNER)
}

/// The corners of the part of a plane that is inside all `sides`.
fn polygon((normal, limit): (Spot, f64), sides: &[(Spot, f64)]) -> Vec<Spot> {
    if normal == [0.0; 3] || limit.abs() > 2.0 {
        return Vec::new();
    }
    let across = cross(normal, if normal[0].abs() < 0.6 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] });
    let up = cross(normal, across);
    let corner = |[a, b]: [f64; 2]| [0, 1, 2].map(|axis| limit * normal[axis] + a * across[axis] + b * up[axis]);
    let mut corners = [[-4.0, -4.0], [4.0, -4.0], [4.0, 4.0], [-4.0, 4.0]].map(corner).to_vec();
    for (normal, limit) in sides {
        let excess =
            |spot: &Spot| Some(dot(normal, spot) - limit).filter(|excess| excess.abs() > ROUND_OFF).unwrap_or(0.0);
        let mut kept = Vec::with_capacity(corners.len() + 1);
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let (here, next) = (excess(from), excess(to));
            kept.extend((here <= 0.0).then_some(*from));
            if here * next < 0.0 {
                kept.extend(Spot::try_from(between(from, to, here / (here - next))));
            }
        }
        corners = kept;
    }
    let mut distinct: Vec<Spot> = Vec::new();
    corners
        .into_iter()
        .for_each(|corner| distinct.extend((!distinct.iter().any(|known| are_one(known, &corner))).then_some(corner)));
    distinct
}

/// The corners of the part of `plane`'s boundary that is inside the walls and the box.
pub fn cross_section(plane: &Wall, walls: &[Wall], cage: Cage) -> Vec<Spot> {
    polygon(cubed(&cage, plane), &all_sides(walls, &cage)).into_iter().map(|corner| in_cage(&cage, corner)).collect()
}

impl Solid {
    pub fn of(walls: &[Wall], cage: Cage) -> Self {
        let (sides, mut solid) = (all_sides(walls, &cage), Self::default());
        for (index, &side) in sides.iter().enumerate() {
            let is_repeat =
                sides[..index].iter().any(|other| are_one(&other.0, &side.0) && (other.1 - side.1).abs() <= ROUND_OFF);
            let corners: Vec<usize> =
                polygon(side, &sides).into_iter().filter(|_| !is_repeat).map(|corner| solid.corner(corner)).collect();
            solid.is_open |= index >= walls.len() && !corners.is_empty();
            let face = (corners.len() > 2).then_some(solid.faces.len());
            for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)).filter(|ends| ends.0 != ends.1) {
                let edge = solid.edge([from.min(to), from.max(to)]);
                edge.faces.extend(face);
                edge.is_cut_off |= index >= walls.len();
            }
            solid.faces.extend(face.map(|_| Face {
                wall: (index < walls.len()).then_some(index),
                corners,
                outward: side.0,
            }));
        }
        solid.corners.iter_mut().for_each(|corner| *corner = in_cage(&cage, *corner));
        solid
    }

    fn corner(&mut self, spot: Spot) -> usize {
        self.corners.iter().position(|known| are_one(known, &spot)).unwrap_or_else(|| {
            self.corners.push(spot);
            self.corners.len() - 1
        })
    }

    fn edge(&mut self, ends: [usize; 2]) -> &mut Edge {
        let index = self.edges.iter().position(|known| known.ends == ends).unwrap_or_else(|| {
            self.edges.push(Edge { ends, faces: Vec::new(), is_cut_off: false });
            self.edges.len() - 1
        });
        &mut self.edges[index]
    }
}

/// Where a viewer stands, in degrees: round the third axis from the first, and above the floor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Eye {
    pub turn: f64,
    pub tilt: f64,
}

impl Eye {
    /// The directions to the right, up, and towards the viewer.
    pub fn axes(self) -> [Spot; 3] {
        let ((sine, cosine), (rise, level)) = (self.turn.to_radians().sin_cos(), self.tilt.to_radians().sin_cos());
        [[-sine, cosine, 0.0], [-rise * cosine, -rise * sine, level], [level * cosine, level * sine, rise]]
    }
}
