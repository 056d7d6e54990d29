//! Both ends of the pool of web workers that `www/workers/pool.ts` keeps.

use js_sys::{Promise, Uint8Array};
use leeway::internal::team::{Crew, Parcel, Pool, Replies};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen]
extern "C" {
    pub type Workers;
    #[wasm_bindgen(method, getter, js_name = cores)]
    fn core_count(this: &Workers) -> usize;
    #[wasm_bindgen(method)]
    fn deliver(this: &Workers, parcels: Vec<Uint8Array>, seconds: f64) -> Promise;
}

impl Pool for Workers {
    fn cores(&self) -> usize {
        self.core_count()
    }

    fn exchange(&self, parcels: Vec<Parcel>) -> Replies<'_> {
        let packed = |parcel| Uint8Array::from(&postcard::to_allocvec(parcel).unwrap_or_default()[..]);
        let delivery = JsFuture::from(
            self.deliver(parcels.iter().map(packed).collect(), parcels.first().map_or(0.0, Parcel::seconds)),
        );
        Box::pin(async {
            let replies: js_sys::Array =
                delivery.await.map_err(|reason| reason.as_string().unwrap_or_default())?.unchecked_into();
            let unpacked = |bytes: JsValue| postcard::from_bytes(&bytes.unchecked_into::<Uint8Array>().to_vec());
            replies
                .iter()
                .map(unpacked)
                .collect::<Result<_, _>>()
                .map_err(|_| "a worker's answer was garbled".to_owned())
        })
    }
}

/// The agents of one worker of the pool.
#[wasm_bindgen]
#[derive(Default)]
pub struct Agents(Crew);

#[wasm_bindgen]
impl Agents {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn handle(&mut self, parcel: &[u8]) -> Result<Vec<u8>, JsError> {
        let replies = postcard::from_bytes(parcel).map(|parcel| self.0.handle(parcel, &super::seconds));
        replies.and_then(|replies| postcard::to_allocvec(&replies)).map_err(|_| JsError::new("its order was garbled"))
    }
}
