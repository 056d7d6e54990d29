//! Lines against one axis, each named at its end.

use super::{Frame, Labels, circle, use_size};
use leeway::internal::geometry::Point;
use leeway::internal::model::Interval;
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub struct Series {
    /// Gives it its colour.
    pub class: String,
    pub label: String,
    pub points: Vec<Point>,
    /// Each value holds until the next.
    pub stepped: bool,
}

impl Series {
    pub fn new(class: &str, label: &str, points: Vec<Point>) -> Self {
        Self { class: class.to_owned(), label: label.to_owned(), points, stepped: false }
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub series: Vec<Series>,
    pub axes: [&'static str; 2],
    pub description: String,
    /// Values outside it are drawn at its edge.
    #[prop_or(Interval::FREE)]
    pub window: Interval,
    #[prop_or(true)]
    pub from_zero: bool,
}

#[component]
pub fn Chart(Props { series, axes, description, window, from_zero }: &Props) -> Html {
    let (node, size) = use_size();
    let clamped = |&[x, y]: &Point| [x, window.nearest(y)];
    let drawing = size.map(|size| {
        let all = || series.iter().flat_map(|series| &series.points).map(clamped);
        let frame = Frame::new(size, [Interval::around(all().map(|point| point[0]).chain(from_zero.then_some(0.0))).padded(0.02), Interval::around(all().map(|point| point[1])).padded(0.1)]);
        let mut labels = Labels::new(&frame);
        let mut draw = |Series { class, label, points, stepped }: &Series| {
            let mut path: Vec<Point> = Vec::new();
            for point in points.iter().map(clamped) {
                path.extend(path.last().filter(|_| *stepped).map(|last| [point[0], last[1]]));
                path.push(point);
            }
            let end = frame.pixel(*path.last()?);
            if label.is_empty() {
                return Some(frame.polyline(classes!("curve", class), path));
            }
            labels.near(class.clone(), label, frame.pixel(path[path.len() / 2]), [1.0, -1.0]);
            Some(html! { <g class={class.clone()}>{ frame.polyline("curve", path) }{ circle("mark", end, 0.3 * size.em) }</g> })
        };
        let lines: Html = series.iter().filter_map(&mut draw).collect();
        html! { <svg role="img" aria-label={description.clone()}>{ frame.axes(*axes) }{ lines }{ labels.finish() }</svg> }
    });
    html! { <div class="canvas chart" ref={node}>{ for drawing }{ super::saving() }</div> }
}
