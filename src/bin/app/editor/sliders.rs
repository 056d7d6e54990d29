//! A slider for each parameter. Moving one rewrites the parameter's number in the text.

use crate::controls::{input_of, show};
use crate::desk::Desk;
use crate::run::Shown;
use leeway::internal::engine::page::Subject;
use leeway::internal::geometry::ticks::{round_step, snap};
use leeway::internal::model::{Interval, Parameter};
use leeway::internal::notation::edit::Editor;
use yew::prelude::*;

const MOST_SLIDERS: usize = 50;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub desk: Desk,
    pub shown: Shown,
}

#[component]
pub fn Sliders(Props { desk, shown }: &Props) -> Html {
    let settable = shown
        .outline()
        .parameters
        .iter()
        .filter(|parameter| !parameter.derived && parameter.cell.is_none())
        .take(MOST_SLIDERS);
    let has_curve = shown.outline().subject == Subject::Linear;
    let slider = |parameter: &Parameter| html! { <Slider key={parameter.name.clone()} desk={desk.clone()} parameter={parameter.clone()} {has_curve} /> };
    html! { <div class="sliders">{ for settable.map(slider) }</div> }
}

#[derive(PartialEq, Properties)]
struct SliderProps {
    desk: Desk,
    parameter: Parameter,
    has_curve: bool,
}

/// From 0 to about twice `value`.
fn track_for(value: f64) -> Interval {
    let end = snap(2.0 * value, round_step(value.abs() / 5.0));
    if value == 0.0 { Interval::new(-1.0, 1.0) } else { Interval::around([0.0, end]) }
}

#[component]
fn Slider(SliderProps { desk, parameter, has_curve }: &SliderProps) -> Html {
    // The track must hold still under the thumb, so once it has been used it changes only for a value beyond it.
    let slid = use_mut_ref(|| (track_for(parameter.value), false));
    let held = use_state(|| None::<f64>);
    if held.is_none() && (!slid.borrow().1 || slid.borrow().0.excess(parameter.value) > 0.0) {
        *slid.borrow_mut() = (track_for(parameter.value), false);
    }
    let track = slid.borrow().0;
    let slide = |is_final: bool| {
        let (name, slid, held) = (parameter.name.clone(), slid.clone(), held.clone());
        desk.on(move |desk, event: Event| {
            let value = input_of(&event).value_as_number();
            slid.borrow_mut().1 = true;
            held.set((!is_final).then_some(value));
            let mut editor = Editor::new(desk.text());
            editor.set_parameter(&name, value);
            desk.rewrite(editor.finish(), is_final);
        })
    };
    html! {
        <div class="slider">
            <span class="name">{ &parameter.name }</span>
            <input type="range" aria-label={parameter.name.clone()} min={track.low.to_string()} max={track.high.to_string()}
                step={round_step(track.width() / 200.0).to_string()} value={held.unwrap_or(parameter.value).to_string()}
                oninput={slide(false).reform(|event: InputEvent| event.into())} onchange={slide(true)} />
            <span class="value">{ show(parameter.value) }</span>
            if *has_curve {
                <button type="button" class="quiet" onclick={desk.show_curve(parameter.name.clone())}
                aria-label={format!("What if {} moves", parameter.name)}>{ "What if" }</button>
            }
        </div>
    }
}
