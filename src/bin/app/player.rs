//! A button that plays a view entry from its value to its last.

use crate::bridge::window;
use crate::desk::Desk;
use wasm_bindgen::prelude::*;
use yew::prelude::*;

/// In milliseconds. Long replays go faster, so that all take about this long, but no step is rushed or drawn out.
const WHOLE: usize = 15_000;
const STEP: [usize; 2] = [150, 1600];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub desk: Desk,
    pub name: &'static str,
    pub value: usize,
    #[prop_or_default]
    pub first: usize,
    pub last: usize,
}

#[component]
pub fn Player(&Props { ref desk, name, value, first, last }: &Props) -> Html {
    let is_playing = use_state_eq(|| false);
    use_effect_with((*is_playing, value, last), {
        let (desk, playing) = (desk.clone(), is_playing.setter());
        move |&(is_playing, value, last)| {
            let advance = Closure::<dyn Fn()>::new(move || desk.set_view(name, Some((value + 1).to_string())));
            let delay = (WHOLE / last.max(1)).clamp(STEP[0], STEP[1]) as i32;
            playing.set(is_playing && value < last);
            let timer = (is_playing && value < last).then(|| {
                window().set_timeout_with_callback_and_timeout_and_arguments_0(advance.as_ref().unchecked_ref(), delay)
            });
            move || {
                timer.and_then(Result::ok).inspect(|&timer| window().clear_timeout_with_handle(timer));
                drop(advance);
            }
        }
    });
    let (label, toggle) = (if *is_playing { "Pause" } else { "Play" }, is_playing.clone());
    let onclick = desk.on(move |desk, _| {
        if !*toggle && value >= last {
            desk.set_view(name, Some(first.to_string()));
        }
        toggle.set(!*toggle);
    });
    html! { <button type="button" class="player" disabled={last == 0} {onclick}>{ label }</button> }
}
