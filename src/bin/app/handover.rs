//! The light page gives way to the whole one, which takes over its document and its editor.

use crate::{IS_WHOLE, bridge, shell};
use wasm_bindgen::prelude::*;
use yew::prelude::*;

pub fn start() {
    bridge::take_turn(&Closure::once_into_js(|| {
        let page = yew::Renderer::<shell::App>::new().render();
        Closure::once_into_js(move || page.destroy())
    }));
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
