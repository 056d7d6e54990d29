//! Draws what lies on the region: vertices, integer points, a tree node, and the best and worst cases.

use super::drawing::Drawing;
use super::{Overlay, Slicing, optimum};
use crate::controls::brief;
use crate::plot::{Labels, circle, extreme_mark, line, px};

use leeway::internal::geometry::{HalfPlane, Point, Polygon, Vertex, coincide};
use leeway::internal::model::Side;
use yew::prelude::*;

/// Integer points are drawn only when they are at least this many pixels apart.
const CLOSEST_LATTICE: f64 = 7.0;

impl Drawing<'_> {
    pub(super) fn describe(&self, [x, y]: Point, value: f64) -> String {
        let place = super::coordinates(&[x, y]);
        if self.plane.costs == [0.0; 2] { place } else { format!("{place} → {}", brief(value)) }
    }

    pub(super) fn away_from(&self, region: &Polygon, pixel: Point) -> Point {
        let centre = if region.corners().is_empty() { pixel } else { self.frame.pixel(region.centre()) };
        [pixel[0] - centre[0] + 1.0, pixel[1] - centre[1] - 1.0]
    }

    pub(super) fn vertices(&self, vertices: &[Vertex], region: &Polygon, labels: &mut Labels) -> Html {
        let is_optimum = |point: Point| optimum(self.report).is_some_and(|best| coincide(best, point));
        let draw = |&Vertex { point, objective }: &Vertex| {
            let (pixel, label) = (self.frame.pixel(point), self.describe(point, objective));
            if self.overlays.is_empty() && !self.is_close_up() && self.lesson.is_none() {
                let away = self.away_from(region, pixel);
                let _ = labels.near("corner", &label, pixel, away)
                    || (self.plane.costs != [0.0; 2] && labels.near("corner", &brief(objective), pixel, away));
            }
            html! { <g><title>{ label }</title>{ circle("vertex", pixel, 0.24 * self.frame.em) }</g> }
        };
        vertices.iter().filter(|vertex| self.frame.shows(vertex.point) && !is_optimum(vertex.point)).map(draw).collect()
    }

    /// The points with whole values: dots if both variables are integers, lines if one is.
    pub(super) fn lattice(&self) -> Html {
        let whole = |axis: usize| {
            let extent = self.frame.data[axis];
            let count = if self.frame.scale()[axis].abs() >= CLOSEST_LATTICE {
                extent.high.floor() - extent.low.ceil() + 1.0
            } else {
                0.0
            };
            (0..count as u32).map(move |step| extent.low.ceil() + f64::from(step))
        };
        match [0, 1].map(|axis| self.outline.variables[axis].integer) {
            [false, false] => Html::default(),
            [true, true] => {
                // Two paths of round caps are far lighter than a circle for each point.
                let mut paths = [String::new(), String::new()];
                for point in whole(0).flat_map(|x| whole(1).map(move |y| [x, y])) {
                    let [x, y] = self.frame.pixel(point);
                    paths[usize::from(self.plane.contains(point))] += &format!("M{} {}h0", px(x), px(y));
                }
                let [outside, inside] = paths;
                let width = (0.45 * self.frame.em).min(0.45 * self.frame.scale()[0].min(-self.frame.scale()[1]));
                html! { <><path class="lattice" d={outside} stroke-width={px(0.45 * width)} /><path class="lattice feasible" d={inside} stroke-width={px(width)} /></> }
            }
            [first, _] => {
                let (axis, region) = (usize::from(!first), self.plane.region(self.frame.data));
                let slice = |limit: f64| {
                    let side = HalfPlane { normal: [f64::from(first), f64::from(!first)], limit };
                    region.clipped(side).clipped(side.opposite()).ends()
                };
                whole(axis)
                    .filter_map(slice)
                    .map(|ends| line("lattice feasible slice", ends.map(|end| self.frame.pixel(end))))
                    .collect()
            }
        }
    }

    pub(super) fn hull(&self) -> Html {
        let whole = [0, 1].map(|axis| self.outline.variables[axis].integer);
        // An unbounded hull must leave the frame rather than end at it.
        let corners = self.plane.integer_hull(self.frame.data.map(|extent| extent.padded(1.0)), whole);
        let side = |(from, to): (&Point, &Point)| {
            let normal = [to[1] - from[1], from[0] - to[0]];
            HalfPlane { normal, limit: normal[0] * from[0] + normal[1] * from[1] }
        };
        let sides = corners.iter().zip(corners.iter().cycle().skip(1)).map(side);
        if corners.len() > 2 {
            self.frame.polygon("hull", &Polygon::rectangle(self.frame.data).clipped_by_all(sides).corners())
        } else {
            Html::default()
        }
    }

    /// What the cuts leave of the region, and the piece that the last one takes.
    pub(super) fn cuts(&self, region: &Polygon, labels: &mut Labels) -> Html {
        let Some(Slicing { cuts, point }) = self.slicing else { return Html::default() };
        let Some((&last, earlier)) = cuts.split_last() else { return self.shape("region", region) };
        let before = region.clipped_by_all(earlier.iter().copied());
        let mark = point.filter(|&point| self.frame.shows(point)).map(|point| {
            let pixel = self.frame.pixel(point);
            labels.avoid(pixel, 0.4 * self.frame.em);
            labels.near(
                "worst",
                &self.describe(point, self.plane.objective(point)),
                pixel,
                self.away_from(region, pixel),
            );
            circle("mark worst", pixel, 0.36 * self.frame.em)
        });
        self.segment(last).inspect(|&ends| {
            labels.along(classes!("worst"), &format!("cut {}", cuts.len()), ends, self.outward(last), None)
        });
        html! {
            <>
                { self.shape("region", &before.clipped(last)) }
                { self.shape("shaving", &before.clipped(last.opposite())) }
                { for earlier.iter().filter_map(|&cut| self.segment(cut)).map(|ends| line("branch", ends)) }
                { for self.segment(last).map(|ends| line("edge worst", ends)) }
                { for mark }
            </>
        }
    }

    /// The chosen node's part of the region, the branches that cut it out, and its relaxation's solution.
    pub(super) fn node(&self, region: &Polygon, labels: &mut Labels) -> Html {
        let Some((tree, index)) = self.chosen else { return Html::default() };
        let mut part = region.clone();
        let solution = Point::try_from(&tree.nodes[index].values[..])
            .ok()
            .zip(tree.nodes[index].bound)
            .filter(|found| self.frame.shows(found.0));
        let mark = solution.map(|(point, value)| {
            let pixel = self.frame.pixel(point);
            labels.avoid(pixel, 0.4 * self.frame.em);
            if !optimum(self.report).is_some_and(|best| coincide(best, point)) {
                labels.near("of-node", &self.describe(point, value), pixel, self.away_from(region, pixel));
            }
            circle("node-solution", pixel, 0.36 * self.frame.em)
        });
        let mut cuts = Vec::new();
        for branch in tree.path(index).into_iter().filter(|branch| branch.variable < 2) {
            let below =
                HalfPlane { normal: [0, 1].map(|axis| f64::from(axis == branch.variable)), limit: branch.value };
            let side = if branch.side == Side::High { below } else { below.opposite() };
            part = part.clipped(side);
            if let Some(ends) = self.segment(side) {
                labels.along(
                    classes!("of-node"),
                    &self.shown.branch_text(branch),
                    ends,
                    self.outward(side.opposite()),
                    None,
                );
                cuts.push(line("branch", ends));
            }
        }
        html! { <>{ self.shape("node-region", &part) }{ for cuts }{ for mark }</> }
    }

    pub(super) fn overlay(
        &self,
        Overlay { side, plane, optimum }: &Overlay,
        region: &Polygon,
        labels: &mut Labels,
    ) -> Html {
        let mark = optimum.filter(|&point| self.frame.shows(point)).map(|point| {
            let pixel = self.frame.pixel(point);
            let away = self.away_from(region, pixel).map(|step| if *side == "best" { step } else { -step });
            labels.avoid(pixel, 0.45 * self.frame.em);
            labels.near(*side, &format!("{side} {}", brief(plane.objective(point))), pixel, away);
            extreme_mark(side, pixel, 0.5 * self.frame.em)
        });
        html! { <>{ self.shape(classes!("overlay", *side), &plane.region(self.frame.data)) }{ for mark }</> }
    }
}
