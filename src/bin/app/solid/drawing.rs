//! Draws a scene from one place. The projection is parallel, and the polyhedron convex, so a face is hidden exactly
//! when it looks away.

use super::scene::Scene;
use crate::controls::{brief, colour};
use crate::plot::{Labels, Size, arrow, circle, line, points};
use leeway::internal::geometry::solid::{Eye, Face, in_cube};
use leeway::internal::geometry::ticks::ticks;
use leeway::internal::geometry::{Owner, Point, Solid, Spot, Wall};
use leeway::internal::model::Interval;
use yew::prelude::*;

pub struct Sight<'a> {
    pub scene: &'a Scene,
    pub size: Size,
    /// To the right, up, and towards the viewer.
    axes: [Spot; 3],
    scale: f64,
}

fn dot(a: Spot, b: Spot) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn class_of(wall: &Wall) -> (String, Option<String>) {
    match wall.owner {
        Owner::Row(row) => (colour(row), Some(row.to_string())),
        Owner::Variable(_) => ("bound".to_owned(), None),
        Owner::Nobody => ("unowned".to_owned(), None),
    }
}

impl<'a> Sight<'a> {
    pub fn new(scene: &'a Scene, size: Size, eye: Eye, zoom: f64) -> Self {
        let room = 0.5 * size.width.min(size.height) - 0.9 * size.em;
        Self { scene, size, axes: eye.axes(), scale: zoom * room / scene.radius }
    }

    pub fn labels(&self) -> Labels {
        Labels::within([Interval::new(0.0, self.size.width), Interval::new(0.0, self.size.height)], self.size.em)
    }

    pub fn pixel(&self, spot: Spot) -> Point {
        let cubed = in_cube(&self.scene.cage, spot);
        let offset = [0, 1, 2].map(|axis| self.scale * (cubed[axis] - self.scene.centre[axis]));
        [0.5 * self.size.width + dot(offset, self.axes[0]), 0.5 * self.size.height - dot(offset, self.axes[1])]
    }

    pub fn outwards(&self, [x, y]: Point) -> Point {
        [x - 0.5 * self.size.width + 1.0, y - 0.5 * self.size.height - 1.0]
    }

    pub fn polygon(&self, class: impl Into<Classes>, corners: &[Spot]) -> Html {
        html! { <polygon class={class.into()} points={points(corners.iter().map(|&corner| self.pixel(corner)))} /> }
    }

    fn faces_us(&self, face: &Face) -> bool {
        dot(face.outward, self.axes[2]) >= 0.0
    }

    /// Whether the way from `spot` to the viewer leaves through a face, not at once and not where the box cuts.
    pub fn hides(&self, solid: &Solid, spot: Spot) -> bool {
        let (cage, towards) = (&self.scene.cage, self.axes[2]);
        let cubed = in_cube(cage, spot);
        let exits = solid.faces.iter().filter(|face| dot(face.outward, towards) > 1e-9).map(|face| {
            let gap = dot(face.outward, in_cube(cage, solid.corners[face.corners[0]])) - dot(face.outward, cubed);
            (gap / dot(face.outward, towards), face.wall.is_some())
        });
        exits.min_by(|a, b| a.0.total_cmp(&b.0)).is_some_and(|(distance, is_face)| is_face && distance > 1e-6)
    }

    /// The faces in front, each lit by its angle, over the hidden edges and under the rest.
    pub fn solid(&self, class: &'static str, solid: &Solid, walls: &[Wall]) -> Html {
        let pixels: Vec<Point> = solid.corners.iter().map(|&corner| self.pixel(corner)).collect();
        let mut paths = [const { String::new() }; 3];
        for edge in &solid.edges {
            let middle =
                || [0, 1, 2].map(|axis| 0.5 * (solid.corners[edge.ends[0]][axis] + solid.corners[edge.ends[1]][axis]));
            let is_behind = !edge.faces.is_empty() && !edge.faces.iter().any(|&face| self.faces_us(&solid.faces[face]));
            let is_hidden = is_behind && (!solid.is_open || self.hides(solid, middle()));
            let path = &mut paths[if edge.is_cut_off { 2 } else { usize::from(is_hidden) }];
            *path += "M";
            *path += &points(edge.ends.map(|end| pixels[end]));
        }
        let light =
            [0, 1, 2].map(|axis| -0.35 * self.axes[0][axis] + 0.6 * self.axes[1][axis] + 0.72 * self.axes[2][axis]);
        // Every face keeps its element, so that turning changes only attributes.
        let face = |face: &Face| {
            let (class, row) = class_of(&walls[face.wall?]);
            let strength = match self.faces_us(face) {
                true => 0.5 - 0.26 * dot(face.outward, light),
                // One looks into an unbounded region where it is cut off.
                false if solid.is_open && solid.faces.len() > 2 => 0.42 + 0.2 * dot(face.outward, light),
                false => 0.0,
            };
            Some(
                html! { <polygon class={classes!("face", class)} data-row={row} style={format!("--strength:{strength:.2}")} points={points(face.corners.iter().map(|&corner| pixels[corner]))} /> },
            )
        };
        let [seen, hidden, cut_off] = paths;
        html! {
            <g {class}>
                <path class="ridge hidden" d={hidden} /><g>{ for solid.faces.iter().filter_map(face) }</g>
                <path class="ridge cut-off" d={cut_off} /><path class={classes!("ridge", solid.faces.is_empty().then_some("alone"))} d={seen} />
                if let [only] = pixels[..] { { circle("region point", only, 0.75 * self.size.em) } }
            </g>
        }
    }

    pub fn name_faces<'b>(&self, walls: &[Wall], name: impl Fn(usize) -> &'b str, labels: &mut Labels) {
        let solid = &self.scene.solid;
        let middle = |face: &Face| {
            [0, 1, 2].map(|axis| {
                face.corners.iter().map(|&corner| solid.corners[corner][axis]).sum::<f64>() / face.corners.len() as f64
            })
        };
        let is_seen = |face: &&Face| {
            self.faces_us(face) || (solid.is_open && solid.faces.len() > 2 && !self.hides(solid, middle(face)))
        };
        for face in solid.faces.iter().filter(|face| dot(face.outward, self.axes[2]).abs() > 0.15).filter(is_seen) {
            let Some(Owner::Row(row)) = face.wall.map(|wall| walls[wall].owner) else { continue };
            let corners = || face.corners.iter().map(|&corner| self.pixel(solid.corners[corner]));
            let [across, down] = [0, 1].map(|axis| Interval::around(corners().map(|corner| corner[axis])));
            if across.width() > 0.45 * self.size.em * name(row).len().min(16) as f64
                && down.width() > 1.2 * self.size.em
            {
                labels.inside(colour(row), name(row), self.pixel(middle(face)));
            }
        }
    }

    /// With nothing feasible, the planes of the conflict stand for the region.
    pub fn sheet(&self, wall: &Wall, corners: &[Spot]) -> Html {
        let (class, row) = class_of(wall);
        html! { <g {class} data-row={row}>{ self.polygon("sheet", corners) }</g> }
    }

    pub fn axes(&self, names: [&str; 3], labels: &mut Labels) -> Html {
        let axis = |axis: usize| {
            let ends = self.scene.axis(axis).map(|end| self.pixel(end));
            labels.near("axis-name", names[axis], ends[1], [ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]]);
            html! { <g class="axis">{ arrow(ends, 0.7 * self.size.em) }</g> }
        };
        (0..3).map(axis).collect()
    }

    pub fn ticks(&self, labels: &mut Labels) -> Html {
        let mut marks = String::new();
        for axis in 0..3 {
            let ends = self.scene.axis(axis);
            let [from, to] = ends.map(|end| self.pixel(end));
            let count = (to[0] - from[0]).hypot(to[1] - from[1]) / (4.0 * self.size.em);
            for tick in ticks(Interval::new(ends[0][axis], 0.95 * ends[1][axis]), count)
                .into_iter()
                .filter(|&tick| tick != 0.0 && count > 1.0)
            {
                let pixel = self.pixel([0, 1, 2].map(|other| if other == axis { tick } else { 0.0 }));
                marks += &format!("M{}h0", points([pixel]));
                labels.near("axis-tick", &brief(tick), pixel, if axis == 2 { [-1.0, 0.0] } else { [0.0, 1.0] });
            }
        }
        html! { <path class="axis-ticks" d={marks} /> }
    }

    pub fn lattice(&self) -> Html {
        let dots: String = self
            .scene
            .lattice
            .iter()
            .filter(|piece| piece.len() == 1)
            .map(|dot| format!("M{}h0", points([self.pixel(dot[0])])))
            .collect();
        let piece = |piece: &Vec<Spot>| match piece[..] {
            [from, to] => line("lattice feasible slice", [from, to].map(|end| self.pixel(end))),
            _ => self.polygon("hull", piece),
        };
        let width = self.size.em * if self.scene.lattice.len() > 150 { 0.2 } else { 0.34 };
        html! { <g><path class="lattice feasible" d={dots} stroke-width={crate::plot::px(width)} />{ for self.scene.lattice.iter().filter(|piece| piece.len() > 1).map(piece) }</g> }
    }
}
