//! The installable web app. One wasm module runs twice: as the screens in the page, and as the core
//! in a worker. `web/public/boot.js` starts both.

mod barcode;
mod host;
mod location;
mod page;
mod photo;
mod worker;

use futures::{StreamExt, channel::mpsc, stream::LocalBoxStream};
use jiff::tz::Offset;
use wasm_bindgen::prelude::*;
use web_sys::EventTarget;

/// Every event of one kind from now on, for as long as the page or worker lives.
fn events(
    target: &EventTarget,
    kind: &str,
) -> Result<LocalBoxStream<'static, web_sys::Event>, JsValue> {
    let (sender, receiver) = mpsc::unbounded();
    let listener = Closure::<dyn Fn(web_sys::Event)>::new(move |event| {
        // Nobody may be listening any more.
        let _ = sender.unbounded_send(event);
    });
    target.add_event_listener_with_callback(kind, listener.into_js_value().unchecked_ref())?;
    Ok(receiver.boxed_local())
}

fn offset(at: &js_sys::Date) -> Offset {
    Offset::from_seconds(-60 * at.get_timezone_offset() as i32).unwrap_or(Offset::UTC)
}
