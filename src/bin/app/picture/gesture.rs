//! Turns drags into a new text or a new camera. Each step starts again from the text as it was at the press.

use super::camera;
use crate::desk::Desk;
use crate::plot::Frame;
use crate::run::Source;
use leeway::internal::engine::page::Outline;
use leeway::internal::geometry::ticks::{round_step, snap};
use leeway::internal::geometry::{Boundary, HalfPlane, Owner, Point};
use leeway::internal::model::{Side, Span, number};
use leeway::internal::notation::edit::Editor;
use leeway::internal::notation::quote_name;
use std::rc::Rc;

/// A press that moves less than this, in pixels, is a click.
const SLOP: f64 = 3.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Handle {
    Background,
    Boundary(Boundary),
    /// The objective's arrow, with the pixels of its foot and its tip.
    Arrow([Point; 2]),
    /// Draws a new row.
    Pen,
}

#[derive(Default)]
pub struct Gesture(Option<Drag>);

struct Drag {
    handle: Handle,
    source: Rc<Source>,
    frame: Frame,
    /// Each pointer with where it was pressed and where it is.
    pointers: Vec<(i32, Point, Point)>,
    text: Option<String>,
}

/// The expression in the text that sets `boundary`, if it has one of its own.
pub fn written_at(boundary: Boundary, outline: &Outline) -> Option<Span> {
    let mut written = match boundary.owner {
        Owner::Row(row) => outline.rows[row].written,
        Owner::Variable(column) => outline.variables[column].written,
        Owner::Nobody => return None,
    };
    *written.side(boundary.side)
}

/// The boundary's limit as the model states it.
pub fn limit_of(boundary: Boundary) -> f64 {
    boundary.inside.limit * if boundary.side == Side::High { 1.0 } else { -1.0 }
}

/// The round amount that moves `boundary` by a few pixels.
fn grain(boundary: Boundary, frame: &Frame) -> f64 {
    let [across, up] = [0, 1].map(|axis| boundary.inside.normal[axis] / frame.scale()[axis]);
    round_step(4.0 * across.hypot(up))
}

fn with_limit(boundary: Boundary, source: &Source, limit: f64) -> Option<String> {
    let mut editor = Editor::new(&source.text).following_parameters();
    editor.shift_side(written_at(boundary, &source.outline)?, limit - limit_of(boundary));
    Some(editor.finish())
}

/// With the objective improving towards the screen's `direction`, and its costs as large as before.
fn with_direction(source: &Source, frame: &Frame, direction: Point) -> Option<String> {
    let plane = source.outline.plane.as_ref()?;
    let raw = [0, 1].map(|axis| -plane.sense.sign() * direction[axis] * frame.scale()[axis]);
    let (size, length) =
        (plane.costs[0].hypot(plane.costs[1]), Some(raw[0].hypot(raw[1])).filter(|&length| length > 0.0)?);
    let mut editor = Editor::new(&source.text).following_parameters();
    for (axis, variable) in source.outline.variables.iter().enumerate() {
        let share = frame.scale()[axis].abs() / frame.scale()[0].abs().max(frame.scale()[1].abs());
        editor.shift_cost(
            &variable.name,
            snap(raw[axis] * size / length, round_step(share * size / 80.0)) - plane.costs[axis],
        );
    }
    Some(editor.finish())
}

/// With a new row through the round points nearest to two pixels. It keeps the middle of the region.
fn with_line(source: &Source, frame: &Frame, pixels: [Point; 2]) -> Option<String> {
    let (outline, grid) = (&source.outline, frame.scale().map(|scale| round_step(0.7 * frame.em / scale.abs())));
    let [from, to] = pixels.map(|pixel| [0, 1].map(|axis| snap(frame.point(pixel)[axis], grid[axis])));
    let normal = [to[1] - from[1], from[0] - to[0]].map(number::tidy);
    let unit = number::common_step(normal).unwrap_or(normal[0].abs().max(normal[1].abs()))
        * if normal < [0.0; 2] { -1.0 } else { 1.0 };
    let side = HalfPlane { normal: Some(normal.map(|entry| entry / unit)).filter(|_| from != to)?, limit: 0.0 };
    let region = outline.plane.as_ref()?.region(frame.data);
    let kept = if region.corners().is_empty() { [0.0; 2] } else { region.centre() };
    let terms = side.normal.iter().zip(&outline.variables).filter(|term| *term.0 != 0.0).map(|(entry, variable)| {
        let size = Some(number::literal(entry.abs()) + " ").filter(|size| size != "1 ").unwrap_or_default();
        format!(" {} {size}{}", if *entry < 0.0 { '-' } else { '+' }, quote_name(&variable.name))
    });
    let name = (1..).map(|number| format!("drawn{number}")).find(|name| !source.text.contains(name))?;
    let (sum, sign) = (terms.collect::<String>(), if side.at(kept) <= side.at(from) { "<=" } else { ">=" });
    let mut editor = Editor::new(&source.text);
    editor.add_row(&format!(
        "{name}:{} {sign} {}",
        sum.trim_start_matches(" +"),
        number::literal(number::tidy(side.at(from)))
    ));
    Some(editor.finish())
}

/// The text after `steps` presses of an arrow key on `handle`.
pub fn nudged(handle: Handle, source: &Source, frame: &Frame, steps: f64) -> Option<String> {
    match handle {
        Handle::Background | Handle::Pen => None,
        Handle::Boundary(boundary) => with_limit(
            boundary,
            source,
            snap(limit_of(boundary) + steps * grain(boundary, frame), grain(boundary, frame)),
        ),
        Handle::Arrow([foot, tip]) => {
            let angle = (tip[1] - foot[1]).atan2(tip[0] - foot[0]) + 0.09 * steps;
            with_direction(source, frame, [angle.cos(), angle.sin()])
        }
    }
}

impl Gesture {
    pub fn is_active(&self) -> bool {
        self.0.is_some()
    }

    /// The axes hold still while the model is being dragged.
    pub fn frozen_frame(&self) -> Option<Frame> {
        self.0.as_ref().filter(|drag| drag.handle != Handle::Background).map(|drag| drag.frame)
    }

    pub fn press(&mut self, handle: Handle, source: &Rc<Source>, frame: Frame, pointer: i32, at: Point) {
        let mut drag = Drag { handle, source: Rc::clone(source), frame, pointers: vec![(pointer, at, at)], text: None };
        match &self.0 {
            Some(first) if first.text.is_some() => return,
            // A second finger makes a pinch.
            Some(first) if first.pointers[0].0 != pointer => {
                let (other, _, now) = first.pointers[0];
                drag.pointers.push((other, now, now));
                drag.handle = Handle::Background;
            }
            _ => {}
        }
        self.0 = Some(drag);
    }

    pub fn drag(&mut self, desk: &Desk, pointer: i32, at: Point) {
        let Some(drag) = &mut self.0 else { return };
        drag.pointers.iter_mut().filter(|known| known.0 == pointer).for_each(|known| known.2 = at);
        let (frame, (_, from, to)) = (drag.frame, drag.pointers[0]);
        if drag.text.is_none() && drag.pointers.iter().all(|(_, from, to)| distance(*from, *to) < SLOP) {
            return;
        }
        let text = match drag.handle {
            Handle::Background => return drag.move_camera(desk),
            Handle::Pen => with_line(&drag.source, &frame, [from, to]),
            Handle::Arrow([foot, _]) => with_direction(&drag.source, &frame, [to[0] - foot[0], to[1] - foot[1]]),
            Handle::Boundary(boundary) => {
                let inside = HalfPlane {
                    limit: boundary.inside.limit + boundary.inside.at(frame.point(to))
                        - boundary.inside.at(frame.point(from)),
                    ..boundary.inside
                };
                with_limit(
                    boundary,
                    &drag.source,
                    snap(limit_of(Boundary { inside, ..boundary }), grain(boundary, &frame)),
                )
            }
        };
        if let Some(text) = text.filter(|text| drag.text.as_ref() != Some(text)) {
            desk.rewrite(drag.text.insert(text).clone(), false);
        }
    }

    pub fn release(&mut self, desk: &Desk, _pointer: i32, _at: Point) {
        self.0.take().and_then(|drag| drag.text).into_iter().for_each(|text| desk.rewrite(text, true));
    }
}

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

impl Drag {
    fn move_camera(&self, desk: &Desk) {
        let (first, last) = (self.pointers[0], self.pointers[self.pointers.len() - 1]);
        let middle = |a: Point, b: Point| self.frame.point([0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])]);
        let (from, to) = (middle(first.1, last.1), middle(first.2, last.2));
        let factor =
            if self.pointers.len() > 1 { distance(first.1, last.1) / distance(first.2, last.2).max(1.0) } else { 1.0 };
        camera::write(
            desk,
            camera::zoomed([0, 1].map(|axis| self.frame.data[axis].shifted(from[axis] - to[axis])), from, factor),
        );
    }
}
