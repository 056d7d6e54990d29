//! The light page gives way to the whole one, which takes over its document, its notice and its editor.

use crate::{IS_WHOLE, bridge, shelf::Tab, shell};
use wasm_bindgen::prelude::*;
use yew::prelude::*;

pub fn start() {
    bridge::take_turn(&Closure::once_into_js(|| {
        let page = yew::Renderer::<shell::App>::new().render();
        Closure::once_into_js(move || page.destroy())
    }));
}

/// Leaves the tab and any problem on show to the whole page. That must work without storage too.
pub fn leave(tab: &Tab, problem: Option<&str>) {
    bridge::hand_over(&serde_json::to_string(&(tab, problem)).unwrap_or_default());
}

pub fn received() -> Option<(Tab, Option<String>)> {
    serde_json::from_str(&bridge::handed_over()?).ok()
}

/// Stands in for something that the light page lacks, and asks for the whole one.
#[component]
pub fn Later() -> Html {
    let failure = use_state(|| false);
    use_effect_with((), {
        let failure = failure.setter();
        move |()| _ = (!IS_WHOLE).then(|| bridge::load_whole(&Closure::once_into_js(move || failure.set(true))))
    });
    html! { <p class="caption later">{ if *failure { "This part of Leeway could not be downloaded. Check the connection and reload." } else { "Loading…" } }</p> }
}
