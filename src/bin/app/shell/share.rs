//! The link, its QR code, and the lines that embed it in a course page.

use crate::bridge::{self, window};
use crate::controls::{button, input_of};
use crate::desk::Desk;
use crate::plot::saving;
use leeway::internal::formats::link;
use qrcodegen::{QrCode, QrCodeEcc};
use wasm_bindgen::prelude::*;
use yew::prelude::*;

/// The light margin that scanners need, in modules.
const QUIET_ZONE: i32 = 4;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub desk: Desk,
}

/// A link to the document, with `query` after the site's address.
pub fn address(desk: &Desk, query: &str) -> Result<String, String> {
    let here = window().location().href().unwrap_or_default();
    let site = here.split(['?', '#']).next().unwrap_or("");
    link::write(desk.document(), &format!("{site}{query}")).map_err(|error| error.to_string())
}

fn qr_code(address: &str) -> Html {
    let Ok(code) = QrCode::encode_text(address, QrCodeEcc::Low) else {
        return html! { <p class="note">{ "This link is too long for a QR code. Send it as text, or remove comments to shorten it." }</p> };
    };
    let modules =
        (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y))).filter(|&(x, y)| code.get_module(x, y));
    let (path, side) = (
        modules.map(|(x, y)| format!("M{} {}h1v1h-1z", x + QUIET_ZONE, y + QUIET_ZONE)).collect::<String>(),
        code.size() + 2 * QUIET_ZONE,
    );
    html! {
        <div class="qr">
            <svg role="img" aria-label="QR code of the link" viewBox={format!("0 0 {side} {side}")}><rect width={side.to_string()} height={side.to_string()} /><path d={path} /></svg>
            { saving() }
        </div>
    }
}

#[component]
pub fn Share(Props { desk }: &Props) -> Html {
    let copied = use_state(|| None);
    let copy = {
        let copied = copied.setter();
        Callback::from(move |(label, text): (&'static str, String)| {
            let copied = copied.clone();
            bridge::copy(&text, &Closure::once_into_js(move || copied.set(Some(label))));
        })
    };
    let plain = address(desk, "");
    use_effect_with((), {
        let (copy, plain) = (copy.clone(), plain.clone());
        move |()| _ = plain.map(|address| copy.emit(("Link", address)))
    });
    let field = |label: &'static str, text: String| {
        html! {
            <div class="bar">
                <input type="text" readonly=true aria-label={label} value={text.clone()} onfocus={|event: FocusEvent| input_of(&event).select()} />
                { button(if *copied == Some(label) { "Copied" } else { "Copy" }, copy.reform(move |_| (label, text.clone()))) }
            </div>
        }
    };
    match plain.and_then(|plain| Ok((plain, address(desk, "?embed")?))) {
        Err(error) => html! { <p role="alert">{ error }</p> },
        Ok((plain, embedded)) => html! {
            <>
                <p>{ "The link holds the model, its options and this view, with its step and camera. Nothing is sent to a server." }</p>
                { field("Link", plain.clone()) }
                <p>{ "For a course page:" }</p>
                { field("Embedding", format!(r#"<iframe src="{embedded}" title="Leeway" width="100%" height="620" style="border:0"></iframe>"#)) }
                { qr_code(&plain) }
            </>
        },
    }
}
