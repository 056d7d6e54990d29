//! Draws a network's nodes and arcs.

use crate::plot::{Frame, Labels, Size, circle, points, px, shortened, text};
use leeway::internal::geometry::{Point, graph_layout};
use leeway::internal::model::{Interval, Network};
use std::collections::HashMap;
use yew::prelude::*;

pub struct Sketch {
    pub frame: Frame,
    pub pixels: Vec<Point>,
    pub radius: f64,
    /// Each arc's tail, the point that bends it, and its head.
    pub curves: Vec<[Point; 3]>,
}

/// How an arc looks.
pub struct Style {
    pub class: &'static str,
    pub width: f64,
}

fn towards(from: Point, to: Point, distance: f64) -> Point {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]).max(1e-9);
    [0, 1].map(|axis| from[axis] + distance * (to[axis] - from[axis]) / length)
}

impl Sketch {
    /// `frame` is given while a node is being dragged, so that the others hold still.
    pub fn new(network: &Network, places: &[Point], size: Size, frame: Option<Frame>) -> Self {
        let margin = 1.6 * size.em;
        let extents = [0, 1].map(|axis| Interval::around(places.iter().map(|place| place[axis])));
        let data = extents
            .map(|extent| if extent.width() > 0.0 { extent } else { Interval::new(-1.0, 1.0).shifted(extent.low) });
        let frame = frame.unwrap_or(Frame {
            data,
            area: [size.width, size.height].map(|side| Interval::new(margin, side - margin)),
            em: size.em,
        });
        let pixels: Vec<Point> = places.iter().map(|&place| frame.pixel(place)).collect();
        let radius = (0.17 * frame.area[0].width().min(frame.area[1].width()) / (places.len() as f64).sqrt())
            .min(1.05 * size.em);
        let (mut totals, mut drawn) = (HashMap::new(), HashMap::new());
        let pair = |&[from, to]: &[usize; 2]| [from.min(to), from.max(to)];
        network.arcs.iter().for_each(|ends| *totals.entry(pair(ends)).or_insert(0.0) += 1.0);
        let curve = |ends: &[usize; 2]| {
            let (rank, [first, last]) = (drawn.entry(pair(ends)).or_insert(-1.0), pair(ends).map(|node| pixels[node]));
            *rank += 1.0;
            let (length, step) =
                ((last[0] - first[0]).hypot(last[1] - first[1]).max(1.0), [last[0] - first[0], last[1] - first[1]]);
            let is_in_the_way = |pixel: &Point| {
                let [x, y] = [pixel[0] - first[0], pixel[1] - first[1]];
                (x * step[1] - y * step[0]).abs() < radius * length
                    && (radius..length - radius).contains(&((x * step[0] + y * step[1]) / length))
            };
            let detour = if pixels.len() <= 150 && pixels.iter().any(is_in_the_way) { 4.0 * radius } else { 0.0 };
            let spacing = (0.5 * length).min(9.0 * size.em).min(1.6 * frame.area[1].width() / totals[&pair(ends)]);
            let aside = (detour + spacing * (*rank - 0.5 * (totals[&pair(ends)] - 1.0))) / length;
            let bend = [0.5 * (first[0] + last[0]) - aside * step[1], 0.5 * (first[1] + last[1]) + aside * step[0]];
            [towards(pixels[ends[0]], bend, radius), bend, towards(pixels[ends[1]], bend, radius)]
        };
        Self { curves: network.arcs.iter().map(curve).collect(), frame, pixels, radius }
    }

    pub fn along(&self, arc: usize, share: f64) -> Point {
        let [from, bend, to] = self.curves[arc];
        [0, 1].map(|axis| {
            (1.0 - share).powi(2) * from[axis] + 2.0 * share * (1.0 - share) * bend[axis] + share * share * to[axis]
        })
    }

    /// Where its label goes: above a flat arc, whose line would run through every letter, and on a steep one.
    pub fn beside(&self, arc: usize) -> Point {
        let ([from, _, to], [x, y]) = (self.curves[arc], self.along(arc, 0.5));
        [x, y - if (to[0] - from[0]).abs() > 2.0 * (to[1] - from[1]).abs() { 0.85 * self.frame.em } else { 0.0 }]
    }

    /// Arcs that look alike share their paths, which keeps a large network light.
    pub fn arcs(&self, style: impl Fn(usize) -> Style) -> Html {
        let mut paths = std::collections::BTreeMap::<(u32, &str), [String; 2]>::new();
        for (arc, &[from, bend, to]) in self.curves.iter().enumerate() {
            let Style { class, width } = style(arc);
            let ([shafts, heads], size) =
                (paths.entry(((4.0 * width).round() as u32, class)).or_default(), 0.55 * self.radius + width);
            let base = towards(to, bend, size);
            let wing = [0.42 * (to[1] - base[1]), 0.42 * (base[0] - to[0])];
            *shafts += &format!("M{}Q{}", points([from]), points([bend, base]));
            *heads += &format!(
                "M{}z",
                points([to, [base[0] + wing[0], base[1] + wing[1]], [base[0] - wing[0], base[1] - wing[1]]])
            );
        }
        let group = |((width, class), [shafts, heads]): ((u32, &'static str), [String; 2])| {
            html! { <g class={classes!("arc", class)}><path d={shafts} stroke-width={px(f64::from(width) / 4.0)} /><path class="head" d={heads} /></g> }
        };
        paths.into_iter().map(group).collect()
    }

    pub fn nodes(&self, network: &Network, class: impl Fn(usize) -> Option<&'static str>, labels: &mut Labels) -> Html {
        let node = |(node, &pixel): (usize, &Point)| {
            let name = &network.nodes[node];
            let is_inside = self.radius >= 0.75 * self.frame.em && name.chars().count() <= 3;
            (self.pixels.len() <= 150).then(|| labels.avoid(pixel, self.radius));
            if !is_inside && (class(node).is_some() || self.pixels.len() <= 20) {
                labels.near("corner", &shortened(name, 14), [pixel[0], pixel[1] - self.radius], [0.0, -1.0]);
            }
            html! { <g class={classes!("place", class(node))}>{ circle("", pixel, self.radius) }if is_inside { { text("", pixel, name) } }</g> }
        };
        self.pixels.iter().enumerate().map(node).collect()
    }
}

pub fn thumbnail(text: &str, size: Size) -> Option<Html> {
    let (network, size) = (super::read(text)?, Size { em: 5.0, ..size });
    let sketch =
        Sketch::new(&network, &graph_layout::layout(&network, network.node("s"), network.node("t")), size, None);
    Some(
        html! { <>{ sketch.arcs(|_| Style { class: "", width: 1.0 }) }{ for sketch.pixels.iter().map(|&pixel| circle("vertex", pixel, sketch.radius)) }</> },
    )
}
