//! Draws the region, its lines and the objective.

use super::gesture::{Handle, limit_of, written_at};
use super::{Lesson, Overlay, Slicing, optimum};
use crate::controls::{brief, colour};
use crate::plot::{Frame, Labels, arrow, circle, line};
use crate::run::Shown;
use leeway::internal::engine::page::Outline;
use leeway::internal::engine::report::{ConflictMember, SolveReport};
use leeway::internal::formats::Format;
use leeway::internal::geometry::{Boundary, HalfPlane, Owner, Plane, Point, Polygon};
use leeway::internal::mip::Tree;
use leeway::internal::model::Side;
use yew::prelude::*;

pub struct Drawing<'a> {
    pub frame: Frame,
    pub plane: &'a Plane,
    pub shown: &'a Shown,
    pub slicing: Option<&'a Slicing>,
    pub lesson: Option<&'a Lesson>,
    pub outline: &'a Outline,
    pub report: &'a SolveReport,
    pub overlays: &'a [Overlay],
    /// A node of the branch tree.
    pub chosen: Option<(&'a Tree, usize)>,
    pub grab: &'a Callback<(Handle, PointerEvent)>,
    pub nudge: &'a Callback<(Handle, KeyboardEvent)>,
}

impl Drawing<'_> {
    pub fn draw(&self) -> Html {
        let region = self.plane.region(self.frame.data);
        let vertices = self.plane.vertices();
        let mut labels = Labels::new(&self.frame);
        vertices.iter().for_each(|vertex| labels.avoid(self.frame.pixel(vertex.point), 0.3 * self.frame.em));
        let level = self
            .report
            .objective
            .filter(|_| self.overlays.is_empty())
            .map(|value| self.plane.at_least_as_good_as(value));
        let sides = self.plane.boundaries.iter().map(|boundary| boundary.inside).chain(level);
        sides.filter_map(|side| self.segment(side)).take(40).for_each(|segment| labels.prefer_off(segment));
        // In order of their labels' claim to room.
        let lesson = self.lesson(&region, &mut labels);
        let arrow = self.arrow(&region, &mut labels);
        let node = self.node(&region, &mut labels);
        let cuts = self.cuts(&region, &mut labels);
        let best = self.optimum(&region, &mut labels);
        let overlays: Html = self.overlays.iter().map(|overlay| self.overlay(overlay, &region, &mut labels)).collect();
        let lines: Html = self.plane.boundaries.iter().map(|&boundary| self.boundary(boundary, &mut labels)).collect();
        let vertices = self.vertices(&vertices, &region, &mut labels);
        html! {
            <>
                { self.frame.axes([0, 1].map(|axis| self.outline.variables[axis].name.as_str())) }
                <g>{ self.shape(if self.is_close_up() { "region faded" } else { "region" }, &region) }</g>
                <g>{ self.hull() }{ self.lattice() }</g>
                <g>{ lines }</g>
                <g class="marks">{ overlays }{ vertices }{ node }{ cuts }{ lesson }{ best }</g>
                <g>{ arrow }</g>
                { labels.finish() }
            </>
        }
    }

    /// Whether a node or a cut is the subject, so that the rest steps back.
    pub(super) fn is_close_up(&self) -> bool {
        self.chosen.is_some() || self.slicing.is_some()
    }

    /// A polygon, a segment or a point, whichever `shape` has shrunk to.
    pub(super) fn shape(&self, class: impl Into<Classes>, shape: &Polygon) -> Html {
        match shape.corners()[..] {
            [] => Html::default(),
            [only] => circle(classes!(class.into(), "point"), self.frame.pixel(only), 0.75 * self.frame.em),
            [from, to] => line(classes!(class.into(), "segment"), [from, to].map(|end| self.frame.pixel(end))),
            ref corners => self.frame.polygon(class, corners),
        }
    }

    /// The unit vector on the screen that leaves `side` at a right angle.
    pub(super) fn outward(&self, side: HalfPlane) -> Point {
        let [x, y] = [0, 1].map(|axis| side.normal[axis] / self.frame.scale()[axis]);
        [x / x.hypot(y), y / x.hypot(y)]
    }

    pub(super) fn segment(&self, side: HalfPlane) -> Option<[Point; 2]> {
        side.segment_in(self.frame.data).map(|ends| ends.map(|end| self.frame.pixel(end)))
    }

    fn boundary(&self, boundary: Boundary, labels: &mut Labels) -> Html {
        let Boundary { owner, side, is_equation, inside } = boundary;
        let Some(ends) = self.segment(inside).filter(|_| !(is_equation && side == Side::Low)) else {
            return Html::default();
        };
        let (row, name) = match owner {
            Owner::Row(row) => (Some(row), self.outline.rows[row].name.clone()),
            Owner::Nobody => {
                let ends = self.plane.region(self.frame.data).clipped(inside.opposite()).ends();
                return ends
                    .map(|ends| line("edge unowned", ends.map(|end| self.frame.pixel(end))))
                    .unwrap_or_default();
            }
            Owner::Variable(column) => {
                let sign = if is_equation {
                    "="
                } else if side == Side::High {
                    "≤"
                } else {
                    "≥"
                };
                (None, format!("{} {sign} {}", self.outline.variables[column].name, brief(limit_of(boundary))))
            }
        };
        let is_redundant = row.is_some_and(|row| self.outline.is_redundant(row));
        let class = classes!(row.map_or("bound".to_owned(), colour), is_redundant.then_some("redundant"));
        if row.is_some() || inside.limit != 0.0 {
            let label = if is_redundant { format!("{name} (redundant)") } else { name.clone() };
            labels.along(class.clone(), &label, ends, self.outward(inside), row);
        }
        // A band marks the side that is ruled out. With nothing feasible, each allowed side is tinted as well.
        let depth = 0.45
            * self.frame.em
            * (inside.normal[0] / self.frame.scale()[0]).hypot(inside.normal[1] / self.frame.scale()[1]);
        let canvas = Polygon::rectangle(self.frame.data);
        let band = canvas.clipped(inside.opposite()).clipped(HalfPlane { limit: inside.limit + depth, ..inside });
        let is_member = |member: &ConflictMember| {
            owner == if member.is_bound { Owner::Variable(member.index) } else { Owner::Row(member.index) }
                && (is_equation || member.side == side)
        };
        let in_conflict = self.report.conflict.as_ref().map(|conflict| conflict.iter().any(is_member));
        let tinted = in_conflict == Some(true) && row.is_some();
        let handle = Handle::Boundary(boundary);
        html! {
            <g class={classes!("boundary", class, in_conflict.map(|is_in| if is_in { "conflict" } else { "bystander" }))} data-row={row.map(|row| row.to_string())}>
                if !is_equation {
                    { self.frame.polygon("band", &band.corners()) }
                    if tinted { { self.frame.polygon("allowed", &canvas.clipped(inside).corners()) } }
                }
                { line("edge", ends) }
                if written_at(boundary, self.outline).is_some() {
                    { self.grip(handle, &format!("Limit of {name}"), limit_of(boundary), line("", ends)) }
                }
            </g>
        }
    }

    /// Makes `shape` something that can be dragged, or moved with the arrow keys.
    fn grip(&self, handle: Handle, label: &str, value: f64, shape: Html) -> Html {
        html! {
            <g class="grip" tabindex="0" role="slider" aria-label={label.to_owned()} aria-valuenow={value.to_string()}
                aria-valuemin={(value - 1e6).floor().to_string()} aria-valuemax={(value + 1e6).ceil().to_string()}
                onpointerdown={self.grab.reform(move |event| (handle, event))} onkeydown={self.nudge.reform(move |event| (handle, event))}>
                { shape }
            </g>
        }
    }

    /// The direction in which the objective improves, from the middle of the region.
    fn arrow(&self, region: &Polygon, labels: &mut Labels) -> Html {
        if self.plane.costs == [0.0; 2]
            || !self.overlays.is_empty()
            || self.is_close_up()
            || self.lesson.is_some_and(|lesson| !lesson.normals.is_empty() || !lesson.paths.is_empty())
        {
            return Html::default();
        }
        let (em, area) = (self.frame.em, self.frame.area);
        let middle =
            if region.corners().len() > 2 { region.centre() } else { self.frame.data.map(|extent| extent.middle()) };
        let length = (3.6 * em).min(0.17 * area[0].width().min(area[1].width()));
        let foot = [0, 1]
            .map(|axis| self.frame.pixel(middle)[axis].max(area[axis].low + length).min(area[axis].high - length));
        let [x, y] = self.outward(self.plane.at_least_as_good_as(0.0).opposite());
        let at = |ahead: f64| [foot[0] + ahead * x, foot[1] + ahead * y];
        let tip = at(length);
        (0..=4).for_each(|step| labels.avoid(at(length * f64::from(step) / 4.0), 0.35 * em));
        let shape = html! { <>{ line("", [foot, tip]) }{ circle("", tip, em) }</> };
        let grip = || {
            self.grip(
                Handle::Arrow([foot, tip]),
                "Direction of the objective",
                (-y).atan2(x).to_degrees().round(),
                shape,
            )
        };
        html! { <g class="arrow">{ arrow([foot, tip], em) }{ for (self.outline.format == Format::Lw).then(grip) }</g> }
    }

    /// The level line through the optimum, the optimal edge if there is one, and the optimal point.
    fn optimum(&self, region: &Polygon, labels: &mut Labels) -> Html {
        let Some((point, value)) = optimum(self.report).zip(self.report.objective) else { return Html::default() };
        let level = self.plane.at_least_as_good_as(value);
        let edge = region.clipped(level).ends().filter(|_| self.report.nodes.is_none() && self.plane.costs != [0.0; 2]);
        let pixel = self.frame.pixel(point);
        if self.frame.shows(point) && self.lesson.is_none_or(|lesson| lesson.walk.is_empty()) {
            labels.avoid(pixel, 0.45 * self.frame.em);
            let prefix = if self.overlays.is_empty() { "" } else { "nominal " };
            labels.near(
                "optimal",
                &format!("{prefix}{}", self.describe(point, value)),
                pixel,
                self.away_from(region, pixel),
            );
        }
        html! {
            <>
                { for self.segment(level).filter(|_| self.overlays.is_empty()).map(|ends| line("level", ends)) }
                { for edge.map(|ends| line("optimal-edge", ends.map(|end| self.frame.pixel(end)))) }
                if self.frame.shows(point) { { circle("optimum", pixel, 0.45 * self.frame.em) } }
            </>
        }
    }
}
