//! A tree of any size, which zooms across and is walked with the arrow keys.

use super::layout::Layout;
use super::sight::Sight;
use super::story::fate_word;
use crate::controls::brief;
use crate::plot::{Frame, Labels, capture, circle, pointer_in, use_size};
use crate::run::Shown;
use leeway::internal::geometry::Point;
use leeway::internal::mip::Tree;
use leeway::internal::model::Interval;
use std::fmt::Write;
use std::rc::Rc;
use yew::prelude::*;

const FATES: [&str; 5] = ["branched", "open", "pruned", "infeasible", "unbounded"];
const MOST_LABELS: usize = 40;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub shown: Shown,
    #[prop_or_default]
    pub sight: Sight,
    #[prop_or_default]
    pub choose: Callback<Option<usize>>,
}

/// The share of the leaves in view, kept within all of them.
fn within(window: Interval) -> Interval {
    let width = window.width().clamp(1e-6, 1.0);
    Interval::new(0.0, width).shifted(window.low.clamp(0.0, 1.0 - width))
}

fn zoomed(window: Interval, about: f64, factor: f64) -> Interval {
    within(window.shifted(-about).scaled(factor).shifted(about))
}

#[component]
pub fn TreeMap(Props { shown, sight, choose }: &Props) -> Html {
    let ((node, size), window, press) =
        (use_size(), use_state_eq(|| Interval::new(0.0, 1.0)), use_mut_ref(|| None::<(Point, Interval)>));
    let key = (shown.clone(), Sight { chosen: None, ..sight.clone() });
    let layout = use_memo(key, |(shown, sight)| {
        shown
            .record()
            .filter(|record| !record.tree.nodes.is_empty())
            .map(|record| Rc::new(Layout::new(&record.tree, sight)))
    });
    let (Some(size), Some(layout), Some(tree)) = (size, (*layout).clone(), shown.record().map(|record| &record.tree))
    else {
        return html! { <div class="canvas tree-map" ref={node} /> };
    };
    let [across, heights] = layout.extent(0);
    let heights = if sight.by_bound { heights } else { Interval::new(heights.low.min(-3.0), 0.0) };
    let frame = Frame::new(size, [window.scaled(across.high), heights.padded(0.05)]);
    let visible = Rc::new(layout.visible(&frame));
    let share = move |pixel: Point| frame.point(pixel)[0] / across.high;

    let onpointerdown = {
        let (node, press, window) = (node.clone(), press.clone(), *window);
        Callback::from(move |event: PointerEvent| {
            capture(&node, &event);
            press.replace(Some((pointer_in(&node, &event), window)));
        })
    };
    let onpointermove = {
        let (node, press, window) = (node.clone(), press.clone(), window.setter());
        Callback::from(move |event: PointerEvent| {
            if let Some((from, start)) = *press.borrow() {
                window.set(within(start.shifted(share(from) - share(pointer_in(&node, &event)))));
            }
        })
    };
    let onpointerup = {
        let (node, choose, visible, layout) = (node.clone(), choose.clone(), visible.clone(), layout.clone());
        Callback::from(move |event: PointerEvent| {
            let at = pointer_in(&node, &event);
            let distance = |pixel: Point| (pixel[0] - at[0]).hypot(pixel[1] - at[1]);
            if press.take().is_some_and(|(from, _)| distance(from) < 4.0) {
                let solutions =
                    layout.solutions.iter().map(|&node| (node, distance(frame.pixel(layout.point(node))) - 4.0));
                let nearest = visible
                    .nodes
                    .iter()
                    .map(|found| (found.0, distance(found.1)))
                    .chain(solutions)
                    .min_by(|a, b| a.1.total_cmp(&b.1));
                choose.emit(nearest.filter(|found| found.1 < 2.0 * size.em).map(|found| found.0));
            }
        })
    };
    let onwheel = {
        let (node, window) = (node.clone(), window.clone());
        Callback::from(move |event: WheelEvent| {
            event.prevent_default();
            let pixels = event.delta_y() * if event.delta_mode() == 0 { 1.0 } else { 30.0 };
            window.set(zoomed(*window, share(pointer_in(&node, &event)), (pixels.clamp(-200.0, 200.0) / 300.0).exp()));
        })
    };
    let focus = sight.chosen.map_or(window.middle(), |chosen| layout.point(chosen)[0] / across.high);
    let zoom = |factor: f64| {
        let window = window.clone();
        Callback::from(move |_| window.set(zoomed(window.shifted(focus - window.middle()), focus, factor)))
    };
    let onkeydown = {
        let (shown, layout, choose, chosen, window) =
            (shown.clone(), layout.clone(), choose.clone(), sight.chosen, window.clone());
        Callback::from(move |event: KeyboardEvent| {
            if let Some(next) = shown.record().and_then(|record| walk(&record.tree, &layout, chosen, &event.key())) {
                event.prevent_default();
                let at = layout.point(next)[0] / across.high;
                window.set(within(window.shifted(at - window.padded(-0.05).nearest(at))));
                choose.emit(Some(next));
            }
        })
    };

    let (mut strokes, mut dots, mut labels) =
        (String::new(), [const { String::new() }; FATES.len()], Labels::new(&frame));
    let whole = |[x, y]: Point| (x as i32, y as i32);
    for (from, to) in visible.strokes.iter().map(|stroke| (whole(stroke[0]), whole(stroke[1]))) {
        let _ = write!(strokes, "M{} {}L{} {}", from.0, from.1, to.0, to.1);
    }
    let mut labelled = 0;
    for &(index, pixel, width) in visible.nodes.iter().filter(|found| found.2 >= 0.3 * size.em) {
        if let Some(dots) =
            FATES.iter().position(|&fate| fate == fate_word(sight.fate(tree, index))).map(|fate| &mut dots[fate])
        {
            let _ = write!(dots, "M{} {}h0", whole(pixel).0, whole(pixel).1);
        }
        if let Some(branch) = tree.nodes[index]
            .branch
            .filter(|_| width >= 10.0 * size.em && labelled < MOST_LABELS && frame.area[0].excess(pixel[0]) == 0.0)
        {
            labels.near("corner", &shown.branch_text(branch), pixel, [0.0, -1.0]);
            labelled += 1;
        }
    }
    let mark = |class: &'static str, node: usize, radius: f64| {
        circle(class, frame.pixel(layout.point(node)), radius * size.em)
    };
    let path = std::iter::successors(sight.chosen, |&node| tree.nodes[node].parent).map(|node| layout.point(node));
    let label = format!("Branch tree of {} nodes. The arrow keys walk it.", tree.nodes.len());
    html! {
        <div class="canvas tree-map" ref={&node} {onpointermove} {onpointerup}>
            <svg role="application" tabindex="0" aria-label={label} {onpointerdown} {onwheel} {onkeydown}>
                { frame.heights(if sight.by_bound { "bound" } else { "depth" }, |height| if sight.by_bound { Some(brief(height)) } else { (height.fract() == 0.0 && height <= 0.0).then(|| brief(-height)) }) }
                <g style={format!("clip-path:view-box inset(0 0 0 {:.0}px)", frame.area[0].low - 0.4 * size.em)}>
                    <path class="twigs" d={strokes} />
                    { for FATES.iter().zip(dots).map(|(fate, dots)| html! { <path class={classes!("dots", *fate)} d={dots} /> }) }
                    { frame.polyline("curve", path) }
                    <g>{ for layout.solutions.iter().map(|&node| mark("mark best", node, 0.36)) }</g>
                    <g>{ for sight.folded.iter().filter(|&&node| layout.extent(node)[0].width() > 0.0).map(|&node| mark("vertex", node, 0.4)) }</g>
                    { for sight.chosen.map(|node| mark("ring", node, 0.5)) }
                </g>
                { labels.finish() }
            </svg>
            { crate::plot::saving() }
            <div class="zoom">
                <button type="button" aria-label="Zoom in on the tree" onclick={zoom(0.4)}>{ "+" }</button>
                <button type="button" aria-label="Zoom out of the tree" onclick={zoom(2.5)}>{ "−" }</button>
                <button type="button" aria-label="Fit the tree" onclick={zoom(1e9)}>{ "Fit" }</button>
            </div>
        </div>
    }
}

/// Up to the parent, down to a child, and sideways to the sibling.
fn walk(tree: &Tree, layout: &Layout, from: Option<usize>, key: &str) -> Option<usize> {
    let Some(node) = from else { return key.starts_with("Arrow").then_some(0) };
    let first = tree.nodes[node].parent.and_then(|parent| layout.first_child(parent));
    match key {
        "ArrowUp" => tree.nodes[node].parent,
        "ArrowDown" => layout.first_child(node),
        "ArrowLeft" => first,
        "ArrowRight" => first.map(|first| first + 1),
        _ => None,
    }
}
