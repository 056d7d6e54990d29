//! The TypeScript in `www/`, as Rust sees it.

use js_sys::Function;
use wasm_bindgen::prelude::*;
use web_sys::Element;

#[wasm_bindgen(js_namespace = leewayBridge)]
extern "C" {
    pub type Editor;
    #[wasm_bindgen(static_method_of = Editor)]
    pub fn attach(parent: &Element, text: &str, on_change: &JsValue, highlight: &JsValue) -> Editor;
    #[wasm_bindgen(method)]
    pub fn open(this: &Editor, text: &str);
    #[wasm_bindgen(method)]
    pub fn rewrite(this: &Editor, text: &str, is_final: bool);
    #[wasm_bindgen(method)]
    pub fn annotate(this: &Editor, json: &str);
    #[wasm_bindgen(method)]
    pub fn select(this: &Editor, from: usize, to: usize);
    #[wasm_bindgen(method)]
    pub fn step(this: &Editor, forwards: bool);

    pub type Lane;
    #[wasm_bindgen(constructor)]
    pub fn new(on_message: &JsValue, on_crash: &JsValue) -> Lane;
    #[wasm_bindgen(method)]
    pub fn request(this: &Lane, revision: u32, request: Vec<u8>);
    #[wasm_bindgen(method)]
    pub fn stop(this: &Lane);

    #[wasm_bindgen(js_name = takeTurn)]
    pub fn take_turn(start: &JsValue);
    #[wasm_bindgen(js_name = loadWhole)]
    pub fn load_whole(on_failure: &JsValue);
    #[wasm_bindgen(js_name = handOver)]
    pub fn hand_over(state: &str);
    #[wasm_bindgen(js_name = handedOver)]
    pub fn handed_over() -> Option<String>;

    pub fn copy(text: &str, on_copied: &JsValue);
    pub fn download(name: &str, text: &str);
    #[wasm_bindgen(js_name = watchFiles)]
    pub fn watch_files(limit: usize, on_file: &JsValue) -> Function;
    #[wasm_bindgen(js_name = watchSize)]
    pub fn watch_size(element: &Element, on_size: &JsValue) -> Function;
    #[wasm_bindgen(js_name = workOffline)]
    pub fn work_offline(on_update: &JsValue);
}

pub fn call(function: &Function) {
    // The bridge's functions take no arguments and do not throw.
    let _ = function.call0(&JsValue::NULL);
}

pub fn window() -> web_sys::Window {
    web_sys::window().expect_throw("the page runs in a window")
}
