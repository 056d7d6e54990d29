//! A plot's labels, each placed where there is room.

use super::{Frame, text};
use leeway::internal::geometry::labels::{Placer, beside};
use leeway::internal::geometry::{Point, Rectangle};
use yew::prelude::*;

pub fn shortened(label: &str, most: usize) -> String {
    label.char_indices().nth(most).map_or_else(|| label.to_owned(), |(end, _)| format!("{}…", &label[..end]))
}

pub struct Labels {
    placer: Placer,
    area: Rectangle,
    em: f64,
    drawn: Vec<Html>,
}

impl Labels {
    pub fn new(frame: &Frame) -> Self {
        Self::within(frame.area, frame.em)
    }

    pub fn within(area: Rectangle, em: f64) -> Self {
        Self { placer: Placer::new(area), area, em, drawn: Vec::new() }
    }

    /// Errs on the wide side, as text cannot be measured before it is drawn.
    fn size(&self, label: &str) -> Point {
        let width = |letter: char| match letter {
            ' ' | ',' | '.' | '(' | ')' | 'i' | 'l' | 't' | 'r' | 'f' | ':' | '/' => 0.39,
            'm' | 'w' | 'M' | 'W' | '=' | '\u{2000}'.. => 0.92,
            _ => 0.63,
        };
        [self.em * (0.3 + 0.92 * label.chars().map(width).sum::<f64>()), 1.2 * self.em]
    }

    /// Keeps labels off a mark at `pixel`.
    pub fn avoid(&mut self, pixel: Point, radius: f64) {
        self.placer.reserve(pixel, [2.0 * radius; 2]);
    }

    pub fn prefer_off(&mut self, segment: [Point; 2]) {
        self.placer.prefer_off(segment);
    }

    /// Beside a point, towards `away` if possible. False if there was no room.
    pub fn near(&mut self, class: impl Into<Classes>, label: &str, pixel: Point, away: Point) -> bool {
        let label = shortened(label, 44);
        let place = self.placer.place_near(self.size(&label), pixel, away, 0.55 * self.em);
        self.drawn.extend(place.map(|centre| text(classes!("label", class.into()), centre, &label)));
        place.is_some()
    }

    /// On `pixel`, or else just above or below it.
    pub fn inside(&mut self, class: String, label: &str, [x, y]: Point) {
        let label = shortened(label, 16);
        let place = self.placer.place(self.size(&label), [0.0, 1.0, -1.0].map(|lines| [x, y + lines * self.em]));
        self.drawn.extend(place.map(|centre| text(classes!("label", class), centre, &label)));
    }

    /// Centred on `x` as nearly as the area allows, at the first of the `heights` with room.
    pub fn centred(&mut self, class: &'static str, label: &str, x: f64, heights: [f64; 2]) {
        let size = self.size(label);
        let x = x.max(self.area[0].low + 0.51 * size[0]).min(self.area[0].high - 0.51 * size[0]);
        let nudges =
            [0.0, 0.5, -0.5, 1.0, -1.0].into_iter().flat_map(|nudge| heights.map(|y| [x + nudge * size[0], y]));
        self.drawn.extend(self.placer.place(size, nudges).map(|centre| text(classes!("label", class), centre, label)));
    }

    /// Along a segment, on the side of the unit `normal` if possible. `row` ties it to a constraint.
    pub fn along(&mut self, class: Classes, label: &str, [from, to]: [Point; 2], normal: Point, row: Option<usize>) {
        const SHARES: [f64; 11] = [0.88, 0.12, 0.78, 0.22, 0.95, 0.05, 0.68, 0.32, 0.58, 0.42, 0.5];
        let label = shortened(label, 32);
        let (size, gap) = (self.size(&label), 0.25 * self.em);
        let on_side = |sign: f64| {
            SHARES.map(|share| {
                beside(
                    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])),
                    normal.map(|entry| sign * entry),
                    size,
                    gap,
                )
            })
        };
        let place = self.placer.place(size, on_side(1.0).into_iter().chain(on_side(-1.0)));
        self.drawn.extend(place.map(|centre| html! { <g data-row={row.map(|row| row.to_string())}>{ text(classes!("label", class), centre, &label) }</g> }));
    }

    pub fn finish(self) -> Html {
        html! { <g class="labels">{ for self.drawn }</g> }
    }
}
