//! All that the screens need from the platform that they run on.

use futures::{future::LocalBoxFuture, stream::LocalBoxStream};
use jiff::{civil::DateTime, tz::Offset};
use sizeup_shared::{Message, photo::PhotoError, place::LonLat};

use crate::device::{
    Error,
    channel::{Call, Event},
};

pub(crate) trait Shell {
    /// Called once, before any screen is drawn.
    fn start(&self) {}
    /// False if the core has stopped.
    fn send(&self, call: Call) -> bool;
    /// The whole address, whose fragment names the screen.
    fn address(&self) -> String;
    fn show(&self, fragment: &str, replace: bool);
    /// Goes one screen back, if the app has been on one.
    fn back(&self) -> bool;
    /// The GPS runs until the stream is dropped.
    fn watch_location(&self) -> Readings;
    /// Empties the file input with this id. Photos that only the platform can decode are converted.
    fn take_files(&self, input: &str, are_photos: bool)
    -> LocalBoxFuture<'static, Vec<PickedFile>>;
    /// Gives a file to the user, and says where to find it.
    fn hand_over(
        &self,
        name: &str,
        bytes: Vec<u8>,
    ) -> LocalBoxFuture<'static, Result<String, Message>>;
    fn focus(&self, id: &str);
    fn scroll_to_top(&self);
    /// The one chosen, or else the phone's, as in `es-MX`.
    fn language(&self) -> String;
    fn choose_language(&self, code: &str);
    /// Draws a map in the element with this id. `web/public/map/map.js` lists the messages.
    fn open_map(&self, id: &str) -> MapLink;
    fn safety(&self) -> Safety;
    fn install(&self) {}
    /// Lets the app join again by itself if installing it gives it new storage, as on an iPhone.
    fn keep_link(&self, _link: &str) {}
    fn kept_link(&self) -> String {
        String::new()
    }
    fn writes_decimal_comma(&self) -> bool;
    /// The phone's offset from UTC at a time on its clock.
    fn offset_at(&self, clock: DateTime) -> Offset;
    fn has_camera(&self) -> bool {
        true
    }
    fn can_scan(&self) -> bool;
    /// Empties the file input with this id, and reads the barcode in its photo.
    fn scan(&self, input: &str) -> LocalBoxFuture<'static, Option<String>>;
}

pub(crate) enum Happening {
    Core(Event),
    /// The address changed, as by the back button.
    Moved,
    /// The network or the user is back.
    Woke,
}

pub(crate) struct PickedFile {
    pub(crate) name: String,
    /// Read only when awaited, so that one photo at a time is in memory.
    pub(crate) bytes: LocalBoxFuture<'static, Result<Vec<u8>, Message>>,
}

impl PickedFile {
    pub(crate) fn unreadable() -> Message {
        Message::new("unreadable", "This file cannot be read. Pick it again.")
    }

    pub(crate) fn too_large() -> Message {
        Error::Photo(PhotoError::TooLarge).message()
    }
}

pub(crate) type Readings = LocalBoxStream<'static, Result<Reading, NoLocation>>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Reading {
    pub(crate) at: LonLat,
    /// In metres.
    pub(crate) accuracy: f64,
    pub(crate) age_seconds: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NoLocation {
    Denied,
    Unavailable,
    /// As on a laptop.
    #[cfg_attr(not(feature = "native"), expect(dead_code, reason = "a browser cannot tell"))]
    NoGps,
}

/// JSON both ways.
pub(crate) struct MapLink {
    pub(crate) send: Box<dyn Fn(&str)>,
    pub(crate) messages: LocalBoxStream<'static, String>,
}

/// How safe the app's storage is from a browser that tidies up.
#[derive(Clone, Copy, Default, PartialEq, serde::Deserialize)]
pub(crate) struct Safety {
    pub(crate) persisted: bool,
    pub(crate) installed: bool,
    /// Whether [`Shell::install`] will do anything.
    pub(crate) installable: bool,
    pub(crate) apple: bool,
    /// Whether the files that draw a map have still to be downloaded.
    pub(crate) lacks_map: bool,
}
