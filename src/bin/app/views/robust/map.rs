//! Two terms' part of the set, divided by optimal basis and shaded by value, with a point to drag.

use super::PartProps;
use crate::controls::{activity, brief, button, row, select, show, table};
use crate::plot::{Frame, Labels, capture, circle, extreme_mark, hatching, pointer_in, points, use_size};
use crate::run::use_run;
use crate::views::curve::status_word;
use leeway::Analysis;
use leeway::internal::engine::report::{Answer, Cell, MapReport, Status};
use leeway::internal::geometry::ticks::{round_step, snap};
use leeway::internal::geometry::{HalfPlane, Point, Polygon, Rectangle};
use leeway::internal::model::{Interval, Sense, number};
use yew::prelude::*;

/// Bands of equal value, from the worst to the best.
const SHADES: usize = 9;

fn sides_of(corners: &[Point]) -> impl Iterator<Item = HalfPlane> {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(from, to)| {
        let side = HalfPlane { normal: [to[1] - from[1], from[0] - to[0]], limit: 0.0 };
        HalfPlane { limit: side.at(*from), ..side }
    })
}

fn holds(corners: &[Point], point: Point) -> bool {
    sides_of(corners).all(|side| side.excess(point) <= 0.0)
}

fn extent(corners: &[Point]) -> Rectangle {
    [0, 1].map(|axis| Interval::around(corners.iter().map(|corner| corner[axis])))
}

/// `point`, or where the way to it from the middle leaves the set.
fn kept_inside(map: &MapReport, point: Point) -> Point {
    let middle =
        [0, 1].map(|axis| map.outline.iter().map(|corner| corner[axis]).sum::<f64>() / map.outline.len() as f64);
    let crossed = sides_of(&map.outline).filter(|side| side.excess(point) > 0.0);
    let share =
        crossed.map(|side| (side.limit - side.at(middle)) / (side.at(point) - side.at(middle))).fold(1.0, f64::min);
    [0, 1].map(|axis| number::tidy(middle[axis] + share * (point[axis] - middle[axis])))
}

fn change(map: &MapReport, point: Point) -> Point {
    [point[0] - map.nominal[0], point[1] - map.nominal[1]]
}

#[component]
pub fn Map(props: &PartProps) -> Html {
    let (desk, names) = (&props.desk, &props.shown.outline().terms);
    let pick = |key: &str, other: Option<&String>| {
        let mut allowed = names.iter().filter(|name| Some(*name) != other);
        allowed
            .clone()
            .find(|name| Some(name.as_str()) == desk.view(key))
            .or(allowed.next())
            .cloned()
            .unwrap_or_default()
    };
    let across = pick("across", None);
    let up = pick("up", Some(&across));
    let run =
        use_run(desk.text(), Some(desk.request(Analysis::Map).option("term", &across).option("second-term", &up)));
    let ((node, size), dragging) = (use_size(), use_mut_ref(|| false));
    let choose = |key: &'static str| {
        desk.on(move |desk, name| {
            desk.set_view(key, Some(name));
            desk.set_view("point", None);
        })
    };
    let map = if let Some(Answer::Map(map)) = run.answer() { Some(map) } else { None };

    let mut readout = Html::default();
    let drawing = map.zip(size).map(|(map, size)| {
        let frame = Frame::new(size, extent(&map.outline).map(|extent| extent.padded(0.1)));
        let stored = desk.view("point").and_then(|point| point.split_once(',')).and_then(|(x, y)| Some([x.parse().ok()?, y.parse().ok()?]));
        let point = kept_inside(map, stored.filter(|point: &Point| point.iter().all(|value| value.is_finite())).unwrap_or(map.nominal));
        readout = solution_at(props, map, point);
        let grains = frame.scale().map(|scale| round_step(2.0 / scale.abs()));
        let put = desk.on(move |desk, [x, y]: Point| desk.set_view("point", Some(format!("{},{}", snap(x, grains[0]), snap(y, grains[1])))));
        let follow = |pressed: Option<bool>| {
            let (node, dragging, put) = (node.clone(), dragging.clone(), put.clone());
            Callback::from(move |event: PointerEvent| {
                pressed.into_iter().for_each(|pressed| *dragging.borrow_mut() = pressed);
                if *dragging.borrow() {
                    capture(&node, &event);
                    put.emit(frame.point(pointer_in(&node, &event)));
                }
            })
        };
        let onkeydown = {
            let put = put.clone();
            Callback::from(move |event: KeyboardEvent| {
                let keys = [("ArrowLeft", [-1.0, 0.0]), ("ArrowRight", [1.0, 0.0]), ("ArrowDown", [0.0, -1.0]), ("ArrowUp", [0.0, 1.0])];
                if let Some((_, step)) = keys.into_iter().find(|key| key.0 == event.key()) {
                    event.prevent_default();
                    put.emit([0, 1].map(|axis| point[axis] + 5.0 * step[axis] * grains[axis]));
                }
            })
        };
        let label = "Map of the set. The arrow keys move the point.";
        (html! { <svg role="application" aria-label={label} tabindex="0" {onkeydown}>{ draw(map, &frame, point) }</svg> }, [Some(true), None, Some(false)].map(follow))
    });
    let (svg, [onpointerdown, onpointermove, onpointerup]) = drawing.unwrap_or_default();
    let others = if names.len() > 2 { " All other terms stay nominal." } else { "" };
    html! {
        <>
            <div class="controls">
                { select("Across", names.clone(), &across, choose("across")) }
                { select("Up", names.iter().filter(|name| **name != across).cloned().collect(), &up, choose("up")) }
                { activity(&run) }
            </div>
            <div class={classes!("pair", "lopsided", run.freshness())}>
                <div class="canvas map" ref={node} {onpointerdown} {onpointermove} onpointercancel={onpointerup.clone()} {onpointerup}>{ svg }{ crate::plot::saving() }</div>
                <div class="stack" aria-live="polite">{ readout }</div>
            </div>
            <p class="caption">{ format!("Within each outlined region one basis is optimal. Stronger shading is better; hatched data has no optimum. Drag the ring.{others}") }</p>
        </>
    }
}

fn solution_at(props: &PartProps, map: &MapReport, point: Point) -> Html {
    let holding = || map.cells.iter().filter(|cell| holds(&cell.corners, point));
    let cell = holding().find(|cell| cell.status == Status::Optimal).or(holding().next());
    let value = |surface: leeway::internal::engine::report::Surface| number::brief(surface.at(change(map, point)), 6);
    let terms = map.terms.iter().zip(point).map(|(name, value)| row(name, [show(value)]));
    let outcome = cell
        .and_then(|cell| cell.objective)
        .map_or_else(|| status_word(cell.map_or(Status::Limit, |cell| cell.status)).to_owned(), value);
    let variables =
        cell.into_iter().flat_map(|cell| &cell.variables).map(|(name, surface)| row(name, [value(*surface)]));
    html! {
        <>
            { table("The solution at the ring", &["At the ring", "Value"], terms.chain([row("Optimal value", [outcome])]).chain(variables)) }
            { button("Apply this data", props.applying(map.terms.iter().cloned().zip(point).collect())) }
        </>
    }
}

fn draw(map: &MapReport, frame: &Frame, point: Point) -> Html {
    let values = Interval::around([map.best, map.worst].into_iter().flatten().map(|extreme| extreme.1));
    let mut labels = Labels::new(frame);
    labels.avoid(frame.pixel(point), 0.6 * frame.em);
    let extremes = [("best", map.best), ("worst", map.worst)].into_iter().filter_map(|(side, extreme)| {
        let (pixel, value) = extreme.map(|(at, value)| (frame.pixel(at), value))?;
        labels.near(
            side,
            &format!("{side} {}", brief(value)),
            pixel,
            [pixel[0] - frame.area[0].middle(), pixel[1] - frame.area[1].middle()],
        );
        Some(extreme_mark(side, pixel, 0.55 * frame.em))
    });
    let extremes: Html = extremes.collect();
    labels.near("optimal", "nominal", frame.pixel(map.nominal), [1.0, 1.0]);
    for cell in map.cells.iter().filter(|cell| cell.status != Status::Optimal).take(3) {
        let centre = Polygon::rectangle(extent(&cell.corners)).clipped_by_all(sides_of(&cell.corners)).centre();
        labels.near("", status_word(cell.status), frame.pixel(centre), [0.0, -1.0]);
    }
    html! {
        <>
            { hatching() }
            { frame.axes([&map.terms[0], &map.terms[1]]) }
            { for map.cells.iter().map(|cell| shade(map, cell, values, frame)) }
            { for map.cells.iter().filter(|cell| cell.status == Status::Optimal).map(|cell| frame.polygon("cell", &cell.corners)) }
            { frame.polygon("outline", &map.outline) }
            { extremes }
            { circle("optimum", frame.pixel(map.nominal), 0.32 * frame.em) }
            { circle("ring", frame.pixel(point), 0.6 * frame.em) }
            { labels.finish() }
        </>
    }
}

/// Fills a cell with bands of equal value. A curved cell is cut into tiles, on each of which the value is nearly flat.
fn shade(map: &MapReport, cell: &Cell, values: Interval, frame: &Frame) -> Html {
    let Some(surface) = cell.objective else { return frame.polygon("broken", &cell.corners) };
    let ([across, up], tiles) =
        (extent(&cell.corners), if surface.0[3..] == [0.0; 3] { 1 } else { (60 / map.cells.len()).clamp(3, 12) });
    let slice = |extent: Interval, index: usize| {
        Interval::new(index as f64, index as f64 + 1.0).scaled(extent.width() / tiles as f64).shifted(extent.low)
    };
    let mut paths = vec![String::new(); SHADES];
    for tile in (0..tiles * tiles).map(|index| [slice(across, index % tiles), slice(up, index / tiles)]) {
        let part = Polygon::rectangle(tile).clipped_by_all(sides_of(&cell.corners));
        let (centre, [_, a, b, aa, ab, bb]) = (tile.map(Interval::middle), surface.0);
        let [u, v] = change(map, centre);
        let rising = HalfPlane { normal: [a + 2.0 * aa * u + ab * v, b + ab * u + 2.0 * bb * v], limit: 0.0 };
        let below = |level: f64| HalfPlane { limit: level - surface.at([u, v]) + rising.at(centre), ..rising };
        let mut rest = part;
        for (band, path) in paths.iter_mut().enumerate() {
            let top = below(values.low + values.width() * (band + 1) as f64 / SHADES as f64);
            let inside = if band + 1 < SHADES { rest.clipped(top) } else { rest.clone() };
            rest = rest.clipped(top.opposite());
            if inside.area() > 0.0 {
                *path += &format!("M{}Z", points(inside.corners().into_iter().map(|corner| frame.pixel(corner))));
            }
        }
    }
    let fill = |(band, d): (usize, String)| {
        let rank = if map.sense == Sense::Maximize { band } else { SHADES - 1 - band };
        html! { <path class="shade" style={format!("--strength:{}%", 6 + 7 * rank)} {d} /> }
    };
    paths.into_iter().enumerate().filter(|(_, path)| !path.is_empty()).map(fill).collect()
}
