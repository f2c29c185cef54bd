//! What `web/public/host.js` does for the screens: the things that are simplest said in JavaScript.

use futures::{StreamExt, channel::mpsc};
use js_sys::{Function, Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::File;

use crate::ui::MapLink;

#[wasm_bindgen]
#[allow(unreachable_pub, reason = "JavaScript passes one in")]
extern "C" {
    #[derive(Clone)]
    pub type Host;

    #[wasm_bindgen(method)]
    pub(super) fn language(this: &Host) -> String;
    #[wasm_bindgen(method, js_name = chooseLanguage)]
    pub(super) fn choose_language(this: &Host, code: &str);
    #[wasm_bindgen(method)]
    pub(super) fn safety(this: &Host) -> String;
    #[wasm_bindgen(method)]
    pub(super) fn install(this: &Host);
    #[wasm_bindgen(method, js_name = keepLink)]
    pub(super) fn keep_link(this: &Host, link: &str);
    #[wasm_bindgen(method, js_name = keptLink)]
    pub(super) fn kept_link(this: &Host) -> String;
    #[wasm_bindgen(method, js_name = addressFor)]
    pub(super) fn address_for(this: &Host, fragment: &str) -> String;
    #[wasm_bindgen(method, js_name = readPhoto)]
    pub(super) fn read_photo(this: &Host, file: &File) -> Promise;
    #[wasm_bindgen(method, js_name = decodePhoto)]
    pub(super) fn decode_photo(this: &Host, file: &File) -> Promise;
    #[wasm_bindgen(method, js_name = handOver)]
    pub(super) fn hand_over(this: &Host, name: &str, bytes: &Uint8Array) -> Promise;
    #[wasm_bindgen(method, js_name = openMap)]
    fn open_map(this: &Host, id: &str, on_message: JsValue) -> Function;
}

/// Closes its map when it is dropped: a browser allows only a few.
struct Sender(Function);

impl Sender {
    fn send(&self, message: &str) {
        // The map tells of its own failures.
        let _ = self.0.call1(&JsValue::NULL, &message.into());
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        self.send(r#"{"close":true}"#);
    }
}

impl Host {
    pub(super) fn link_to_map(&self, id: &str) -> MapLink {
        let (to_screens, messages) = mpsc::unbounded();
        let on_message =
            Closure::<dyn Fn(String)>::new(move |message| _ = to_screens.unbounded_send(message));
        let sender = Sender(self.open_map(id, on_message.into_js_value()));
        MapLink {
            send: Box::new(move |message| sender.send(message)),
            messages: messages.boxed_local(),
        }
    }
}
