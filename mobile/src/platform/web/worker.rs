//! The core, on SQLite in the origin's private file system.

use std::future::ready;

use futures::{StreamExt, stream};
use js_sys::{Array, Function, Uint8Array};
use rusqlite::{Connection, OpenFlags};
use sqlite_wasm_rs::WasmOsCallback;
use sqlite_wasm_vfs::sahpool::{OpfsSAHPoolCfgBuilder, install};
use wasm_bindgen::prelude::*;
use web_sys::{EventTarget, MessageEvent};

use super::{events, offset};
use crate::device::{
    Device, System,
    channel::{Call, Event, Reply, Request},
    service::serve,
};

/// These three say where users' reports are. Changing one would hide them.
const VFS: &str = "sizeup";
const DIRECTORY: &str = ".sizeup";
const FILE: &str = "sizeup.db";

/// The screens number their calls from 1, so they ignore the answer to this one.
const OWN_CALL: u32 = 0;

/// Takes `message` events from `inbox` as calls, and ends at one that is no call. A `reopened` event
/// restarts a sync that closed storage broke off. `tell` is given each message for the screens and
/// the number of the call that it answers, if any. `on_open` is called once calls are taken.
#[wasm_bindgen(js_name = runCore)]
#[allow(unreachable_pub, reason = "JavaScript calls it")]
pub async fn run_core(
    inbox: EventTarget,
    tell: Function,
    on_open: Function,
) -> Result<(), JsValue> {
    console_error_panic_hook::set_once();
    let device = open().await.map_err(|cause| JsError::new(&cause.to_string()))?;
    let restarts = events(&inbox, "reopened")?.map(|_| Some((OWN_CALL, Request::SyncNow)));
    let calls = stream::select(events(&inbox, "message")?.map(call), restarts);
    on_open.call0(&JsValue::NULL)?;
    serve(device, calls.scan((), |(), call| ready(call)), &|event| {
        let Ok(json) = serde_json::to_string(&event) else { return };
        let message = Array::of1(&json.into());
        if let Event::Answer(_, Ok(Reply::Bundle(bundle))) = &event {
            message.push(&Uint8Array::from(bundle.bytes.as_slice()));
        }
        let number = if let Event::Answer(number, _) = event { Some(number) } else { None };
        // Text and bytes can always be posted.
        let _ = tell.call2(&JsValue::NULL, &message, &number.into());
    })
    .await;
    Ok(())
}

async fn open() -> Result<Device, Box<dyn std::error::Error>> {
    let pool = OpfsSAHPoolCfgBuilder::new().vfs_name(VFS).directory(DIRECTORY).build();
    install::<WasmOsCallback>(&pool, true).await?;
    // Named, because SQLite's default here is memory, which would only pretend to save.
    let db = Connection::open_with_flags_and_vfs(FILE, OpenFlags::default(), VFS)?;
    Ok(Device::open(db, System { offset: || offset(&js_sys::Date::new_0()) })?)
}

/// A call is its JSON, then the bytes of its file if it has one.
fn call(event: web_sys::Event) -> Option<Call> {
    let parts: Array = event.unchecked_into::<MessageEvent>().data().dyn_into().ok()?;
    let mut call: Call = serde_json::from_str(&parts.get(0).as_string()?).ok()?;
    if let Request::AddFile { bytes, .. } | Request::Carry { bytes } = &mut call.1 {
        *bytes = parts.get(1).unchecked_into::<Uint8Array>().to_vec();
    }
    Some(call)
}
