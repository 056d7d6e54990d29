//! The engine in a web worker. `www/workers/solver.ts` carries the messages.

#[cfg(feature = "full")]
mod pool;

use js_sys::{Function, Uint8Array};
use leeway::internal::engine::page::{self, Message, Relay};
use leeway::{Error, Report, Request};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

fn seconds() -> f64 {
    now() / 1000.0
}

fn unpack(request: &[u8]) -> Result<Request, JsError> {
    postcard::from_bytes(request).map_err(|_| JsError::new("the page and its solver do not match"))
}

fn post(to: &Function, message: Message) {
    let bytes = match cfg!(feature = "full") {
        true => postcard::to_allocvec(&message).ok(),
        false => message.plain::<page::Omitted>().and_then(|message| postcard::to_allocvec(&message).ok()),
    };
    if let Some(bytes) = bytes {
        // Posting fails only when the worker is being closed.
        let _ = to.call1(&JsValue::NULL, &Uint8Array::from(&bytes[..]));
    }
}

/// False if the request needs the full build.
fn conclude(outcome: Result<Report, Error>, send: &Function) -> bool {
    let finished = !outcome.as_ref().is_err_and(Error::needs_full);
    if finished {
        post(send, Message::last(outcome));
    }
    finished
}

/// Runs one of the page's own requests and gives `send` each message.
#[cfg(not(feature = "full"))]
#[wasm_bindgen]
pub fn serve(request: &[u8], send: &Function) -> Result<bool, JsError> {
    let relay = Relay { clock: &seconds, send: Some(&|message| post(send, message)) };
    Ok(conclude(page::at_once(relay.serve(&unpack(request)?)), send))
}

/// Runs one of the page's own requests and gives `send` each message.
#[cfg(feature = "full")]
#[wasm_bindgen]
pub async fn serve(request: Vec<u8>, send: Function, pool: pool::Workers) -> Result<bool, JsError> {
    let relay = Relay { clock: &seconds, send: Some(&|message| post(&send, message)), pool: &pool };
    Ok(conclude(relay.serve(&unpack(&request)?).await, &send))
}

/// Runs a request of `window.leeway.run`, whose `options` and `files` alternate names and values. Gives the report as JSON.
/// Bad input is thrown as its message.
#[cfg(feature = "full")]
#[wasm_bindgen]
pub async fn run(
    analysis: String,
    name: String,
    bytes: Vec<u8>,
    options: Vec<String>,
    files: Vec<String>,
    pool: pool::Workers,
) -> Result<String, String> {
    let request = Request::new(analysis.parse().map_err(|error: Error| error.to_string())?, bytes).named(name);
    let request = options.as_chunks().0.iter().fold(request, |request, [name, value]| request.option(name, value));
    let request = files.as_chunks().0.iter().fold(request, |request, [name, text]| request.attach(name, text));
    let outcome = Relay { clock: &seconds, send: None, pool: &pool }.serve(&request).await;
    outcome.map(|report| report.to_json()).map_err(|error| error.to_string())
}

fn main() {}
