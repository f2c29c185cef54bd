//! What the screens ask of the platform, as the native app answers it.

use std::{
    cell::{Cell, RefCell},
    future::ready,
    ops::Deref,
    rc::Rc,
    time::Duration,
};

use dioxus::prelude::spawn;
use futures::{FutureExt, StreamExt, channel::mpsc, future::LocalBoxFuture, stream};
use futures_timer::Delay;
use jiff::{civil::DateTime, tz::Offset};
use serde_json::{Value, json};
use sizeup_shared::{Message, place::LonLat, wire::DEEP_LINK};

use super::{
    IS_PHONE, assets, clock, files,
    folder::{Folder, Note},
    page::{News, Page},
    system,
    trail::Trail,
};
use crate::{
    device::channel::Call,
    ui::{Happening, MapLink, NoLocation, PickedFile, Reading, Readings, Safety, Shell},
};

const IS_ANDROID: bool = cfg!(target_os = "android");
const LINK_CHECK: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(super) struct Native(Rc<State>);

pub(super) struct State {
    folder: Option<Folder>,
    calls: mpsc::UnboundedSender<Call>,
    happenings: mpsc::UnboundedSender<Happening>,
    page: Rc<Page>,
    trail: RefCell<Trail>,
    decimal_comma: Cell<bool>,
    /// From the shell's own camera, until its input is emptied.
    taken: Cell<Option<Result<Vec<u8>, Message>>>,
}

impl Deref for Native {
    type Target = State;

    fn deref(&self) -> &State {
        &self.0
    }
}

impl Native {
    pub(super) fn new(
        folder: Option<Folder>,
        calls: mpsc::UnboundedSender<Call>,
        happenings: mpsc::UnboundedSender<Happening>,
    ) -> Self {
        // A killed app comes back to the draft that it was on.
        let screen = folder.as_ref().and_then(|folder| folder.read(Note::Screen));
        let screen = screen.filter(|screen| screen.starts_with("#draft="));
        Self(Rc::new(State {
            trail: RefCell::new(Trail::new(screen.unwrap_or_default())),
            folder,
            calls,
            happenings,
            page: Rc::default(),
            decimal_comma: Cell::new(false),
            taken: Cell::new(None),
        }))
    }

    pub(super) fn open_link(&self, link: &str) {
        // Some browsers hand the link on with its `#` escaped.
        let link = link.trim_start_matches(DEEP_LINK).replace("%23", "#");
        self.show(&format!("{DEEP_LINK}{link}"), false);
        self.announce(Happening::Moved);
    }

    fn announce(&self, happening: Happening) {
        // It fails only once the window has gone.
        let _ = self.happenings.unbounded_send(happening);
    }

    fn moved(&self) {
        let trail = self.trail.borrow();
        self.folder.iter().for_each(|folder| folder.write(Note::Screen, &trail.address));
        if IS_ANDROID && trail.is_deep() {
            self.page.tell("deeper", Value::Null);
        }
    }

    async fn hear_page(self) {
        while let Some(news) = self.page.listen().await {
            match news {
                News::Back(()) => _ = self.back(),
                News::Woke(()) => self.announce(Happening::Woke),
                News::DecimalComma(comma) => self.decimal_comma.set(comma),
                News::Camera(input) => _ = spawn(self.clone().photograph(input)),
                News::Answer(..) => {}
            }
        }
    }

    async fn photograph(self, input: String) {
        if let Some(photo) = system::take_photo().await.transpose() {
            let why = "The camera could not be used ({0}). Choose a photo instead.";
            self.taken.set(Some(photo.map_err(|cause| Message::with("camera", why, &[&cause]))));
            self.page.tell("changed", json!(input));
        }
    }

    async fn watch_for_links(self) {
        loop {
            let handed = self.folder.as_ref().and_then(|folder| folder.take(Note::Link));
            if let Some(link) = handed.or(system::take_link().await) {
                self.open_link(&link);
            }
            Delay::new(LINK_CHECK).await;
        }
    }
}

impl Shell for Native {
    fn start(&self) {
        assets::serve();
        self.page.connect();
        self.page.tell("start", json!({"language": self.language(), "own_camera": IS_ANDROID}));
        self.moved();
        spawn(self.clone().hear_page());
        spawn(self.clone().watch_for_links());
    }

    fn send(&self, call: Call) -> bool {
        self.calls.unbounded_send(call).is_ok()
    }

    fn address(&self) -> String {
        self.trail.borrow().address.clone()
    }

    fn show(&self, fragment: &str, replace: bool) {
        self.trail.borrow_mut().show(fragment.to_owned(), replace);
        self.moved();
    }

    fn back(&self) -> bool {
        let went = self.trail.borrow_mut().back();
        if went {
            self.moved();
            self.announce(Happening::Moved);
        }
        went
    }

    /// A phone's web view asks the system's location service. A computer's would guess from its
    /// network, and a form keyed in there was seldom filled there.
    fn watch_location(&self) -> Readings {
        if !IS_PHONE {
            return stream::iter([Err(NoLocation::NoGps)]).boxed_local();
        }
        let read = |answer: Value| match serde_json::from_value::<[f64; 4]>(answer.clone()) {
            Ok([lon, lat, accuracy, age_seconds]) => {
                Ok(Reading { at: LonLat { lon, lat }, accuracy, age_seconds })
            }
            Err(_) if answer == "denied" => Err(NoLocation::Denied),
            Err(_) => Err(NoLocation::Unavailable),
        };
        self.page.ask("locate", Value::Null).1.map(read).boxed_local()
    }

    fn take_files(
        &self,
        input: &str,
        are_photos: bool,
    ) -> LocalBoxFuture<'static, Vec<PickedFile>> {
        match self.taken.take() {
            Some(photo) => ready(vec![PickedFile {
                name: "photo.jpg".to_owned(),
                bytes: ready(photo).boxed_local(),
            }])
            .boxed_local(),
            None => files::take(self.page.clone(), input.to_owned(), are_photos).boxed_local(),
        }
    }

    fn hand_over(
        &self,
        name: &str,
        bytes: Vec<u8>,
    ) -> LocalBoxFuture<'static, Result<String, Message>> {
        let saving = system::save_file(name.to_owned(), bytes);
        saving
            .map(|saved| {
                saved.map_err(|cause| {
                    Message::with("not_saved_because", "The file was not saved ({0}).", &[&cause])
                })
            })
            .boxed_local()
    }

    fn focus(&self, id: &str) {
        self.page.tell("focus", json!(id));
    }

    fn scroll_to_top(&self) {
        self.page.tell("top", Value::Null);
    }

    fn language(&self) -> String {
        let chosen = self.folder.as_ref().and_then(|folder| folder.read(Note::Language));
        chosen.or_else(sys_locale::get_locale).unwrap_or_default()
    }

    fn choose_language(&self, code: &str) {
        self.folder.iter().for_each(|folder| folder.write(Note::Language, code));
        self.page.tell("language", json!(code));
    }

    fn open_map(&self, id: &str) -> MapLink {
        let (page, (call, answers)) = (self.page.clone(), self.page.ask("map", json!(id)));
        MapLink {
            send: Box::new(move |message| _ = page.tell("to_map", json!([call, message]))),
            messages: answers
                .map(|answer| answer.as_str().map_or_else(|| answer.to_string(), str::to_owned))
                .boxed_local(),
        }
    }

    fn safety(&self) -> Safety {
        Safety { persisted: true, installed: true, ..Safety::default() }
    }

    fn writes_decimal_comma(&self) -> bool {
        self.decimal_comma.get()
    }

    fn offset_at(&self, clock: DateTime) -> Offset {
        clock::offset_at(clock)
    }

    fn has_camera(&self) -> bool {
        IS_PHONE
    }

    fn can_scan(&self) -> bool {
        true
    }

    fn scan(&self, input: &str) -> LocalBoxFuture<'static, Option<String>> {
        let photos = self.take_files(input, true);
        async move { files::barcode(photos.await.pop()?).await }.boxed_local()
    }
}
