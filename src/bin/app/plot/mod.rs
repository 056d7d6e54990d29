//! What all plots share: a measured canvas, axes, and SVG shapes in data coordinates.

mod chart;
pub mod histogram;
mod labels;

pub use chart::{Chart, Series};
pub use labels::{Labels, shortened};

use crate::bridge;
use crate::controls::amount;
use leeway::internal::geometry::ticks::ticks;
use leeway::internal::geometry::{Point, Rectangle};
use leeway::internal::model::{Interval, number};
use wasm_bindgen::prelude::*;
use web_sys::Element;
use yew::prelude::*;

/// In CSS pixels. `em` is the font size, which all of a plot's distances follow, so that it grows on a projector.
#[derive(Clone, Copy, PartialEq)]
pub struct Size {
    pub width: f64,
    pub height: f64,
    pub em: f64,
}

/// A reference to put on an element, and its size once known.
#[hook]
pub fn use_size() -> (NodeRef, Option<Size>) {
    let (node, size) = (use_node_ref(), use_state_eq(|| None));
    use_effect_with((), {
        let (node, size) = (node.clone(), size.setter());
        move |()| {
            let on_size = Closure::<dyn Fn(f64, f64, f64)>::new(move |width, height, em| {
                size.set((width > 0.0).then_some(Size { width, height, em }))
            });
            let stop = node.cast::<Element>().map(|element| bridge::watch_size(&element, on_size.as_ref()));
            move || {
                stop.inspect(bridge::call);
                drop(on_size);
            }
        }
    });
    (node, *size)
}

/// Where `event` happened, in the pixels of the plot at `node`.
pub fn pointer_in(node: &NodeRef, event: &MouseEvent) -> Point {
    let (left, top) = node
        .cast::<Element>()
        .map(|element| element.get_bounding_client_rect())
        .map_or((0.0, 0.0), |rect| (rect.left(), rect.top()));
    [f64::from(event.client_x()) - left, f64::from(event.client_y()) - top]
}

pub fn capture(node: &NodeRef, event: &PointerEvent) {
    node.cast::<Element>().and_then(|element| element.set_pointer_capture(event.pointer_id()).ok());
}

pub fn px(value: f64) -> String {
    ((value * 10.0).round() / 10.0).to_string()
}

pub fn points(corners: impl IntoIterator<Item = Point>) -> String {
    corners.into_iter().map(|[x, y]| format!("{},{} ", px(x), px(y))).collect()
}

pub fn line(class: impl Into<Classes>, [from, to]: [Point; 2]) -> Html {
    html! { <line class={class.into()} x1={px(from[0])} y1={px(from[1])} x2={px(to[0])} y2={px(to[1])} /> }
}

pub fn circle(class: impl Into<Classes>, [x, y]: Point, radius: f64) -> Html {
    html! { <circle class={class.into()} cx={px(x)} cy={px(y)} r={px(radius)} /> }
}

pub fn text(class: impl Into<Classes>, [x, y]: Point, content: &str) -> Html {
    html! { <text class={class.into()} x={px(x)} y={px(y)}>{ content }</text> }
}

/// With a head whose size follows `em`.
pub fn arrow([foot, tip]: [Point; 2], em: f64) -> Html {
    let length = (tip[0] - foot[0]).hypot(tip[1] - foot[1]).max(1e-9);
    let ([x, y], em) = ([0, 1].map(|axis| (tip[axis] - foot[axis]) / length), em.min(length));
    let at = |back: f64, aside: f64| [tip[0] - em * (back * x + aside * y), tip[1] - em * (back * y - aside * x)];
    html! { <>{ line("shaft", [foot, at(0.6, 0.0)]) }<polygon class="head" points={points([tip, at(0.85, 0.38), at(0.85, -0.38)])} /></> }
}

/// The buttons that save the picture beside them; `www/figures.ts` does it.
pub fn saving() -> Html {
    let button = |format: &'static str| html! { <button type="button" data-save={format.to_ascii_lowercase()} aria-label={format!("Save the picture as {format}")}>{ format }</button> };
    html! { <div class="saving" onpointerdown={|event: PointerEvent| event.stop_propagation()}>{ for ["SVG", "PNG"].map(button) }</div> }
}

/// A triangle that points up for the best case and down for the worst, so that colour is not the only signal.
pub fn extreme_mark(side: &'static str, [x, y]: Point, radius: f64) -> Html {
    let tip = if side == "best" { -radius } else { radius };
    html! { <polygon class={classes!("mark", side)} points={points([[x, y + 1.15 * tip], [x - radius, y - 0.7 * tip], [x + radius, y - 0.7 * tip]])} /> }
}

/// The fill for data without an optimum.
pub fn hatching() -> Html {
    html! {
        <defs>
            <pattern id="hatch" width="8" height="8" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
                { line("hatch", [[4.0, 0.0], [4.0, 8.0]]) }
            </pattern>
        </defs>
    }
}

/// A plot's data rectangle on its pixels.
#[derive(Clone, Copy, PartialEq)]
pub struct Frame {
    pub data: Rectangle,
    pub area: Rectangle,
    pub em: f64,
}

fn tick_label(value: f64) -> String {
    number::grouped(number::rounded(value, 9).replacen('-', "−", 1))
}

impl Frame {
    /// Leaves room for the axes' labels. An extent without width is given some.
    pub fn new(size: Size, data: Rectangle) -> Self {
        let data = data.map(|extent| match extent.width() > 1e-9 * extent.magnitude() {
            true => extent,
            false if extent.is_bounded() => {
                Interval::new(-0.1, 0.1).scaled(extent.magnitude().max(1.0)).shifted(extent.low)
            }
            false => Interval::new(0.0, 1.0),
        });
        let widest = ticks(data[1], size.height / (3.5 * size.em))
            .into_iter()
            .map(|tick| tick_label(tick).chars().count())
            .max()
            .unwrap_or(0);
        let area = [
            Interval::new(size.em * (1.0 + 0.52 * widest.max(3) as f64), size.width - 0.8 * size.em),
            Interval::new(1.7 * size.em, size.height - 2.8 * size.em),
        ];
        Self {
            data,
            area: area.map(|extent| Interval::new(extent.low, extent.high.max(extent.low + 1.0))),
            em: size.em,
        }
    }

    /// Pixels per unit; negative upwards.
    pub fn scale(&self) -> Point {
        [self.area[0].width() / self.data[0].width(), -self.area[1].width() / self.data[1].width()]
    }

    pub fn pixel(&self, [x, y]: Point) -> Point {
        [
            self.area[0].low + (x - self.data[0].low) * self.scale()[0],
            self.area[1].high + (y - self.data[1].low) * self.scale()[1],
        ]
    }

    pub fn point(&self, [x, y]: Point) -> Point {
        [
            self.data[0].low + (x - self.area[0].low) / self.scale()[0],
            self.data[1].low + (y - self.area[1].high) / self.scale()[1],
        ]
    }

    pub fn shows(&self, point: Point) -> bool {
        (0..2).all(|axis| self.data[axis].excess(point[axis]) == 0.0)
    }

    pub fn polygon(&self, class: impl Into<Classes>, corners: &[Point]) -> Html {
        html! { <polygon class={class.into()} points={points(corners.iter().map(|&corner| self.pixel(corner)))} /> }
    }

    pub fn polyline(&self, class: impl Into<Classes>, path: impl IntoIterator<Item = Point>) -> Html {
        html! { <polyline class={class.into()} points={points(path.into_iter().map(|point| self.pixel(point)))} /> }
    }

    pub fn axes(&self, [across, up]: [&str; 2]) -> Html {
        let ([horizontal, vertical], em) = (self.area, self.em);
        let widest =
            [self.data[0].low, self.data[0].high].map(|end| amount(end).len()).into_iter().max().unwrap_or(0).max(7)
                as f64;
        let columns = ticks(self.data[0], horizontal.width() / (0.6 * em * widest)).into_iter().map(|tick| {
            let x = self.pixel([tick, 0.0])[0];
            let label = tick_label(tick);
            let fits = x + 0.26 * em * label.len() as f64 <= horizontal.high + 0.8 * em;
            html! { <>{ line(classes!("grid", (tick == 0.0).then_some("zero")), [[x, vertical.low], [x, vertical.high]]) }
                if fits { { text("tick", [x, vertical.high + 0.9 * em], &label) } }</> }
        });
        html! {
            <g class="axes">
                { for columns }
                { text("title end", [horizontal.high, vertical.high + 2.1 * em], &format!("{} →", shortened(across, 36))) }
                { self.heights(&format!("↑ {}", shortened(up, 24)), |tick| Some(tick_label(tick))) }
            </g>
        }
    }

    /// The vertical axis, with the ticks that `label` names.
    pub fn heights(&self, title: &str, label: impl Fn(f64) -> Option<String>) -> Html {
        let ([horizontal, vertical], em) = (self.area, self.em);
        let rows = ticks(self.data[1], (vertical.width() + 4.5 * em) / (3.5 * em)).into_iter().filter_map(|tick| {
            let y = self.pixel([0.0, tick])[1];
            Some(html! { <>{ line(classes!("grid", (tick == 0.0).then_some("zero")), [[horizontal.low, y], [horizontal.high, y]]) }
                { text("tick end", [horizontal.low - 0.5 * em, y], &label(tick)?) }</> })
        });
        html! { <g class="axes">{ for rows }{ text("title start", [0.2 * em, 0.7 * em], title) }</g> }
    }
}
