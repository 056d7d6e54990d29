//! The picture of a two-variable model.

mod camera;
mod drawing;
mod gesture;
mod lesson;
mod marks;

pub use lesson::{Lesson, coordinates, fixed};

use crate::controls::show;
use crate::desk::Desk;
use crate::plot::{Frame, capture, pointer_in, saving, use_size};
use crate::run::Shown;
use drawing::Drawing;
use gesture::{Gesture, Handle};
use leeway::internal::engine::page::Outline;
use leeway::internal::engine::report::{Answer, SolveReport, Status};
use leeway::internal::formats::Format;
use leeway::internal::geometry::{HalfPlane, Plane, Point};
use leeway::internal::model::Interval;
use yew::prelude::*;

/// The model with other data, drawn over the nominal one.
#[derive(Clone, PartialEq)]
pub struct Overlay {
    /// `best` or `worst`.
    pub side: &'static str,
    pub plane: Plane,
    pub optimum: Option<Point>,
}

/// Cuts, and the point that the last of them cuts off.
#[derive(Clone, PartialEq)]
pub struct Slicing {
    pub cuts: Vec<HalfPlane>,
    pub point: Option<Point>,
}

#[derive(Clone, PartialEq, Properties)]
pub struct Props {
    pub desk: Desk,
    /// A solve of a model in two or three variables.
    pub shown: Shown,
    #[prop_or_default]
    pub overlays: Vec<Overlay>,
    /// A node of the branch tree.
    #[prop_or_default]
    pub node: Option<usize>,
    #[prop_or_default]
    pub slicing: Option<Slicing>,
    #[prop_or_default]
    pub lesson: Option<Lesson>,
    /// It stands beside another view's subject, and has no caption or tools of its own.
    #[prop_or_default]
    pub is_beside: bool,
}

/// The picture that suits the model's dimension.
#[component]
pub fn Figure(props: &Props) -> Html {
    match crate::IS_WHOLE && props.shown.outline().space.is_some() {
        true => html! { <crate::solid::SolidPicture ..props.clone() /> },
        false => html! { <Picture ..props.clone() /> },
    }
}

/// By how much a turn of the wheel widens the view.
pub fn wheel_factor(event: &WheelEvent) -> f64 {
    let pixels = event.delta_y() * if event.delta_mode() == 0 { 1.0 } else { 30.0 };
    (pixels.clamp(-200.0, 200.0) / 500.0).exp()
}

/// `widen` takes the factor by which to widen the view.
pub fn zoom_buttons(widen: &Callback<f64>, fit: Callback<MouseEvent>) -> Html {
    html! {
        <>
            <button type="button" aria-label="Zoom in" onclick={widen.reform(|_| 0.7)}>{ "+" }</button>
            <button type="button" aria-label="Zoom out" onclick={widen.reform(|_| 1.0 / 0.7)}>{ "−" }</button>
            <button type="button" onclick={fit}>{ "Fit" }</button>
        </>
    }
}

pub fn optimum<const N: usize>(report: &SolveReport) -> Option<[f64; N]> {
    report.variables.values().map(|variable| variable.value).collect::<Vec<_>>().try_into().ok()
}

/// What the picture shows, in a sentence.
pub fn caption(plane: &Plane, report: &SolveReport, outline: &Outline) -> String {
    let vertices = plane.vertices();
    let tied = vertices
        .iter()
        .filter(|vertex| {
            report.objective.is_some_and(|best| plane.at_least_as_good_as(best).excess(vertex.point) == 0.0)
        })
        .count();
    let what = match (report.status, report.objective) {
        (Status::Optimal, _) if plane.costs == [0.0; 2] => {
            "The shaded region is where all constraints hold.".to_owned()
        }
        (Status::Infeasible, _) if report.conflict.is_some() => {
            format!(
                "No point is on the allowed side of all the thick lines. {}",
                report.repair_sentence().unwrap_or_default()
            )
        }
        (Status::Infeasible, _) => "The shaded region holds no point with whole values.".to_owned(),
        (Status::Unbounded, _) => {
            "The shaded region goes on for ever in a direction in which the objective improves.".to_owned()
        }
        (_, Some(value)) if report.nodes.is_some() => format!(
            "Of the marked points, whose hull is outlined, none lies beyond the dashed line, where the objective is {}.",
            show(value)
        ),
        (_, Some(value)) if tied > 1 => format!(
            "The dashed line, where the objective is {}, leaves the region along a whole edge: every point of it is optimal.",
            show(value)
        ),
        (_, Some(value)) => format!(
            "The dashed line, where the objective is {}, is as far along the arrow as the shaded region allows.",
            show(value)
        ),
        (_, None) => "The shaded region is where all constraints hold.".to_owned(),
    };
    if outline.format == Format::Lw { format!("{what} Drag a line or the arrow to change the model.") } else { what }
}

#[component]
pub fn Picture(Props { desk, shown, overlays, node: chosen, slicing, lesson, is_beside }: &Props) -> Html {
    let (node, size) = use_size();
    let gesture = use_mut_ref(Gesture::default);
    let (fitted, has_pen) = (use_mut_ref(|| None), use_state_eq(|| false));
    let redraw = use_force_update();
    let (Some(size), Some(plane), Answer::Solve(report)) = (size, &shown.outline().plane, &shown.report.answer) else {
        return html! { <div class="canvas picture" ref={node} /> };
    };

    let frame = gesture.borrow().frozen_frame().unwrap_or_else(|| match camera::read(desk) {
        Some(data) => Frame::new(size, data),
        None => {
            let overlaid = overlays.iter().flat_map(|overlay| overlay.plane.vertices()).map(|vertex| vertex.point);
            let walked = lesson.iter().flat_map(|lesson| fixed(&lesson.walk));
            let wanted = plane.frame(&overlaid.chain(walked).chain(optimum(report)).collect::<Vec<_>>());
            // Normals start at the optimum and leave the region.
            let room = if lesson.as_ref().is_some_and(|lesson| !lesson.normals.is_empty()) { 0.3 } else { 0.0 };
            let wanted = wanted.map(|extent| {
                Interval::new(extent.low - 0.3 * room * extent.width(), extent.high + room * extent.width())
            });
            camera::filling(size, camera::steadied(&mut fitted.borrow_mut(), wanted))
        }
    });
    let on = |act: fn(&mut Gesture, &Desk, i32, Point)| {
        let (gesture, node, redraw) = (gesture.clone(), node.clone(), redraw.clone());
        desk.on(move |desk, event: PointerEvent| {
            let was_active = gesture.borrow().is_active();
            act(&mut gesture.borrow_mut(), desk, event.pointer_id(), pointer_in(&node, &event));
            if was_active != gesture.borrow().is_active() {
                redraw.force_update();
            }
        })
    };
    let grab = {
        let (gesture, node, source, has_pen) = (gesture.clone(), node.clone(), shown.source.clone(), has_pen.clone());
        desk.on(move |desk, (handle, event): (Handle, PointerEvent)| {
            event.stop_propagation();
            let handle = if *has_pen { Handle::Pen } else { handle };
            has_pen.set(false);
            // A picture of an older text must not be written back over the newer one.
            let handle = if source.text == desk.text() { handle } else { Handle::Background };
            if event.button() == 0 {
                capture(&node, &event);
                gesture.borrow_mut().press(handle, &source, frame, event.pointer_id(), pointer_in(&node, &event));
            }
        })
    };
    let nudge = {
        let source = shown.source.clone();
        desk.on(move |desk, (handle, event): (Handle, KeyboardEvent)| {
            let steps = match event.key().as_str() {
                "ArrowUp" | "ArrowRight" => 1.0,
                "ArrowDown" | "ArrowLeft" => -1.0,
                _ => return,
            };
            event.prevent_default();
            gesture::nudged(handle, &source, &frame, steps)
                .filter(|_| source.text == desk.text())
                .into_iter()
                .for_each(|text| desk.rewrite(text, true));
        })
    };
    let onwheel = {
        let node = node.clone();
        desk.on(move |desk, event: WheelEvent| {
            event.prevent_default();
            camera::write(
                desk,
                camera::zoomed(frame.data, frame.point(pointer_in(&node, &event)), wheel_factor(&event)),
            );
        })
    };
    let zoom = desk.on(move |desk, factor: f64| {
        camera::write(desk, camera::zoomed(frame.data, frame.data.map(|extent| extent.middle()), factor))
    });
    let take_pen = {
        let has_pen = has_pen.clone();
        Callback::from(move |_| has_pen.set(!*has_pen))
    };
    let fit = {
        let fitted = fitted.clone();
        let redraw = redraw.clone();
        desk.on(move |desk, _| {
            fitted.take();
            desk.set_view("camera", None);
            redraw.force_update();
        })
    };

    let chosen = shown.record().map(|record| &record.tree).zip(*chosen);
    let (outline, slicing, lesson) = (shown.outline(), slicing.as_ref(), lesson.as_ref());
    let is_alone = !is_beside && overlays.is_empty() && slicing.is_none() && lesson.is_none();
    let drawing =
        Drawing { frame, plane, shown, outline, report, overlays, chosen, slicing, lesson, grab: &grab, nudge: &nudge };
    html! {
        <div class={classes!("canvas", "picture", has_pen.then_some("drawing"))} ref={&node} onpointermove={on(Gesture::drag)} onpointerup={on(Gesture::release)} onpointercancel={on(Gesture::release)}>
            <svg role="group" aria-label={caption(plane, report, shown.outline())} onpointerdown={grab.reform(|event| (Handle::Background, event))} {onwheel}>
                { drawing.draw() }
            </svg>
            <div class="zoom">
                if is_alone && outline.format == Format::Lw {
                    <button type="button" aria-pressed={has_pen.to_string()} onclick={take_pen}>{ if *has_pen { "Now drag a line" } else { "Draw a constraint" } }</button>
                }
                { zoom_buttons(&zoom, fit) }
            </div>
            { saving() }
        </div>
    }
}
