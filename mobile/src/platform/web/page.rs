//! The screens, in a browser's page.

use std::{future::ready, rc::Rc};

use dioxus::prelude::VirtualDom;
use futures::{FutureExt, StreamExt, future::LocalBoxFuture, stream};
use jiff::{civil::DateTime, tz::Offset};
use js_sys::{Array, Date, Intl, Object, Uint8Array};
use sizeup_shared::{Message, photo::MAX_BYTES};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, HtmlElement, HtmlInputElement, MessageEvent, Window, Worker};

use super::{barcode, events, host::Host, location, offset};
use crate::{
    device::channel::{Call, Event, Reply, Request},
    ui::{self, Happening, MapLink, PickedFile, Readings, Safety, Shell},
};

/// Marks history entries that the app added, which have its first screen behind them.
const PUSHED: &str = "pushed";

#[wasm_bindgen(js_name = runScreens)]
#[allow(unreachable_pub, reason = "JavaScript calls it")]
pub fn run_screens(worker: Worker, host: Host) -> Result<(), JsValue> {
    console_error_panic_hook::set_once();
    let window = web_sys::window().ok_or("there is no window")?;
    let from_core =
        events(&worker, "message")?.filter_map(|event| ready(told(event).map(Happening::Core)));
    let happenings = stream::select_all([
        from_core.boxed_local(),
        events(&window, "popstate")?.map(|_| Happening::Moved).boxed_local(),
        events(&window, "online")?.map(|_| Happening::Woke).boxed_local(),
        events(&window, "visibilitychange")?.map(|_| Happening::Woke).boxed_local(),
    ]);
    let app: VirtualDom = ui::app(Rc::new(Page { window, worker, host }), happenings.boxed_local());
    dioxus_web::launch::launch_virtual_dom(app, dioxus_web::Config::new().rootname("app"));
    Ok(())
}

/// An event is its JSON, then the bytes of its file if it has one.
fn told(event: web_sys::Event) -> Option<Event> {
    let parts: Array = event.unchecked_into::<MessageEvent>().data().dyn_into().ok()?;
    let mut event = serde_json::from_str(&parts.get(0).as_string()?).ok()?;
    if let Event::Answer(_, Ok(Reply::Bundle(bundle))) = &mut event {
        bundle.bytes = parts.get(1).unchecked_into::<Uint8Array>().to_vec();
    }
    Some(event)
}

struct Page {
    window: Window,
    worker: Worker,
    host: Host,
}

impl Page {
    fn files(&self, input: &str) -> Vec<File> {
        let Some(input) = self.element::<HtmlInputElement>(input) else { return Vec::new() };
        let files =
            input.files().map(|list| (0..list.length()).filter_map(|i| list.get(i)).collect());
        // Cameras give every photo the same name, and an unchanged name fires no event.
        input.set_value("");
        files.unwrap_or_default()
    }

    fn element<T: JsCast>(&self, id: &str) -> Option<T> {
        self.window.document()?.get_element_by_id(id)?.dyn_into().ok()
    }
}

impl Shell for Page {
    fn send(&self, call: Call) -> bool {
        let Ok(json) = serde_json::to_string(&call) else { return false };
        let message = Array::of1(&json.into());
        let moved = Array::new();
        if let Request::AddFile { bytes, .. } | Request::Carry { bytes } = &call.1 {
            let bytes = Uint8Array::from(bytes.as_slice());
            moved.push(&bytes.buffer());
            message.push(&bytes);
        }
        self.worker.post_message_with_transfer(&message, &moved).is_ok()
    }

    fn address(&self) -> String {
        self.window.location().href().unwrap_or_default()
    }

    // The screen changes whether or not the browser lets its history be written.
    fn show(&self, fragment: &str, replace: bool) {
        let address = self.host.address_for(fragment);
        let _ = self.window.history().and_then(|history| match replace {
            true => history.replace_state_with_url(&history.state()?, "", Some(&address)),
            false => history.push_state_with_url(&PUSHED.into(), "", Some(&address)),
        });
    }

    fn scroll_to_top(&self) {
        self.window.scroll_to_with_x_and_y(0.0, 0.0);
    }

    fn back(&self) -> bool {
        let Ok(history) = self.window.history() else { return false };
        history.state().is_ok_and(|state| state == PUSHED) && history.back().is_ok()
    }

    fn watch_location(&self) -> Readings {
        location::watch(&self.window)
    }

    fn take_files(
        &self,
        input: &str,
        are_photos: bool,
    ) -> LocalBoxFuture<'static, Vec<PickedFile>> {
        let files = self.files(input).into_iter().map(|file| PickedFile {
            name: file.name(),
            bytes: read(self.host.clone(), file, are_photos).boxed_local(),
        });
        ready(files.collect()).boxed_local()
    }

    fn hand_over(
        &self,
        name: &str,
        bytes: Vec<u8>,
    ) -> LocalBoxFuture<'static, Result<String, Message>> {
        let (saving, name) = (
            JsFuture::from(self.host.hand_over(name, &Uint8Array::from(bytes.as_slice()))),
            name.to_owned(),
        );
        saving
            .map(|saved| {
                saved
                    .map(|_| name)
                    .map_err(|_| Message::new("not_saved", "The file was not saved."))
            })
            .boxed_local()
    }

    fn language(&self) -> String {
        self.host.language()
    }

    fn choose_language(&self, code: &str) {
        self.host.choose_language(code);
    }

    fn open_map(&self, id: &str) -> MapLink {
        self.host.link_to_map(id)
    }

    fn safety(&self) -> Safety {
        serde_json::from_str(&self.host.safety()).unwrap_or_default()
    }

    fn install(&self) {
        self.host.install();
    }

    fn keep_link(&self, link: &str) {
        self.host.keep_link(link);
    }

    fn kept_link(&self) -> String {
        self.host.kept_link()
    }

    fn writes_decimal_comma(&self) -> bool {
        let format = Intl::NumberFormat::new(
            &Array::of1(&self.window.navigator().language().unwrap_or_default().into()),
            &Object::new(),
        );
        let written = format
            .format()
            .call1(&JsValue::NULL, &1.5.into())
            .ok()
            .and_then(|text| text.as_string());
        written.is_some_and(|text| text.contains(','))
    }

    fn offset_at(&self, clock: DateTime) -> Offset {
        offset(&Date::new(&clock.to_string().into()))
    }

    fn can_scan(&self) -> bool {
        barcode::is_supported()
    }

    fn scan(&self, input: &str) -> LocalBoxFuture<'static, Option<String>> {
        let (host, photo) = (self.host.clone(), self.files(input).pop());
        async move { barcode::read(&host, &photo?).await }.boxed_local()
    }

    fn focus(&self, id: &str) {
        if let Some(element) = self.element::<HtmlElement>(id) {
            element.scroll_into_view();
            let _ = element.focus();
        }
    }
}

async fn read(host: Host, file: File, is_photo: bool) -> Result<Vec<u8>, Message> {
    if file.size() > MAX_BYTES as f64 {
        return Err(PickedFile::too_large());
    }
    let buffer =
        JsFuture::from(if is_photo { host.read_photo(&file) } else { file.array_buffer() }).await;
    Ok(Uint8Array::new(&buffer.map_err(|_| PickedFile::unreadable())?).to_vec())
}
