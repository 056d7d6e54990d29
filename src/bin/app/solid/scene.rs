//! All of a three-variable picture that does not depend on where one stands.

use leeway::internal::geometry::solid::{cross_section, in_cube};
use leeway::internal::geometry::{Cage, Solid, Space, Spot, Wall};
use leeway::internal::model::{Interval, Side};

/// With more whole points in the box than this, none is drawn.
const MOST_LATTICE: f64 = 9000.0;

pub struct Scene {
    pub cage: Cage,
    pub solid: Solid,
    pub vertices: Vec<Spot>,
    /// The feasible points, segments or polygons on which the integer variables are whole.
    pub lattice: Vec<Vec<Spot>>,
    /// The sphere, in the cube, that holds what is drawn.
    pub centre: Spot,
    pub radius: f64,
}

impl Scene {
    /// `extra` are points that must be in view.
    pub fn of(space: &Space, whole: [bool; 3], extra: &[Spot]) -> Self {
        let vertices = space.vertices();
        let cage = space.cage([&vertices[..], extra].concat());
        let (solid, lattice) = (Solid::of(&space.walls, cage), lattice(space, whole, cage));
        let mut scene = Self { cage, solid, vertices, lattice, centre: [0.0; 3], radius: 1.0 };
        let drawn = (0..3).flat_map(|axis| scene.axis(axis)).chain(scene.solid.corners.iter().chain(extra).copied());
        let lids = (0..8)
            .filter(|_| scene.solid.corners.is_empty())
            .map(|corner| [0, 1, 2].map(|axis| cage[axis].end(Side::BOTH[corner >> axis & 1])));
        let drawn: Vec<Spot> = drawn.chain(lids).map(|spot| in_cube(&cage, spot)).collect();
        scene.centre = [0, 1, 2].map(|axis| drawn.iter().map(|spot| spot[axis]).sum::<f64>() / drawn.len() as f64);
        // Bădoiu and Clarkson's steps towards the smallest sphere.
        for step in 2..60 {
            let distance =
                |spot: &Spot| (0..3).map(|axis| (spot[axis] - scene.centre[axis]).powi(2)).sum::<f64>().sqrt();
            let Some(furthest) = drawn.iter().max_by(|a, b| distance(a).total_cmp(&distance(b))) else { break };
            scene.radius = distance(furthest);
            scene.centre =
                [0, 1, 2].map(|axis| scene.centre[axis] + (furthest[axis] - scene.centre[axis]) / f64::from(step));
        }
        scene
    }

    pub fn axis(&self, axis: usize) -> [Spot; 2] {
        let Interval { low, high } = self.cage[axis];
        [if -low > 0.12 * (high - low) { low } else { 0.0 }, high]
            .map(|end| [0, 1, 2].map(|other| if other == axis { end } else { 0.0 }))
    }
}

fn lattice(space: &Space, whole: [bool; 3], cage: Cage) -> Vec<Vec<Spot>> {
    let axes: Vec<usize> = (0..3).filter(|&axis| whole[axis]).collect();
    let ranges = cage.map(|extent| extent.multiples_within(1.0));
    let most = [0.0, 25.0, 400.0, MOST_LATTICE][axes.len()];
    if axes.iter().map(|&axis| ranges[axis].width() + 1.0).product::<f64>() > most {
        return Vec::new();
    }
    let spots = axes.iter().fold(vec![[0.0; 3]], |spots, &axis| {
        let values = (0..=ranges[axis].width() as i64).map(|step| ranges[axis].low + step as f64);
        values
            .flat_map(|value| {
                spots
                    .iter()
                    .map(move |spot: &Spot| [0, 1, 2].map(|other| if other == axis { value } else { spot[other] }))
            })
            .collect()
    });
    let piece = |spot: Spot| match axes[..] {
        [first] => cross_section(&Wall::across(first, Side::High, spot[first]), &space.walls, cage),
        [first, second] => {
            let held = Side::BOTH.map(|side| Wall::across(second, side, spot[second]));
            cross_section(&Wall::across(first, Side::High, spot[first]), &[&space.walls[..], &held].concat(), cage)
        }
        _ => Vec::from_iter(space.contains(spot).then_some(spot)),
    };
    spots.into_iter().map(piece).filter(|piece| !piece.is_empty()).collect()
}
