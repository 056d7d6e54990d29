//! The engine in a web worker. `www/worker.ts` carries the messages.

use js_sys::{Function, Uint8Array};
use leeway::internal::engine::page::{self, Message};
use leeway::{Error, Request};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

fn seconds() -> f64 {
    now() / 1000.0
}

/// Runs one of the page's own requests and gives `send` each message. False if it needs the full build.
#[wasm_bindgen]
pub fn serve(request: &[u8], send: &Function) -> Result<bool, JsError> {
    let request: Request =
        postcard::from_bytes(request).map_err(|_| JsError::new("the page and its solver do not match"))?;
    let send = |message: Message| {
        let bytes = match cfg!(feature = "full") {
            true => postcard::to_allocvec(&message).ok(),
            false => message.plain::<page::Omitted>().and_then(|message| postcard::to_allocvec(&message).ok()),
        };
        if let Some(bytes) = bytes {
            // Posting fails only when the worker is being closed.
            let _ = send.call1(&JsValue::NULL, &Uint8Array::from(&bytes[..]));
        }
    };
    let outcome = page::serve(&request, &seconds, &send);
    let finished = !outcome.as_ref().is_err_and(Error::needs_full);
    if finished {
        send(Message::last(outcome));
    }
    Ok(finished)
}

/// Runs a request of `window.leeway.run`, whose `options` and `files` alternate names and values. Gives the report as JSON.
/// Bad input is thrown as its message.
#[cfg(feature = "full")]
#[wasm_bindgen]
pub fn run(
    analysis: &str,
    name: &str,
    bytes: Vec<u8>,
    options: Vec<String>,
    files: Vec<String>,
) -> Result<String, String> {
    let request = Request::new(analysis.parse().map_err(|error: Error| error.to_string())?, bytes).named(name);
    let request = options.as_chunks().0.iter().fold(request, |request, [name, value]| request.option(name, value));
    let request = files.as_chunks().0.iter().fold(request, |request, [name, text]| request.attach(name, text));
    leeway::run(&request, &seconds).map(|report| report.to_json()).map_err(|error| error.to_string())
}

fn main() {}
