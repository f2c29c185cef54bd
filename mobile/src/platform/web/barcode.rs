//! Reading a barcode from a photo, in the browsers that can.

use js_sys::{Array, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

use super::host::Host;

#[wasm_bindgen]
extern "C" {
    type BarcodeDetector;

    #[wasm_bindgen(constructor, catch)]
    fn new() -> Result<BarcodeDetector, JsValue>;

    #[wasm_bindgen(method)]
    fn detect(this: &BarcodeDetector, image: &JsValue) -> Promise;
}

pub(super) fn is_supported() -> bool {
    Reflect::has(&js_sys::global(), &"BarcodeDetector".into()).unwrap_or(false)
}

pub(super) async fn read(host: &Host, photo: &File) -> Option<String> {
    let image = JsFuture::from(host.decode_photo(photo)).await.ok()?;
    let found = JsFuture::from(BarcodeDetector::new().ok()?.detect(&image)).await.ok()?;
    Reflect::get(&Array::from(&found).get(0), &"rawValue".into()).ok()?.as_string()
}
