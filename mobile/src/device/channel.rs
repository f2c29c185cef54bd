//! The one way in which the screens and the core talk, across a worker's or a thread's boundary.

use serde::{Deserialize, Serialize};
use sizeup_shared::{PhotoId, ReportId, place::LonLat, wire::Assignment};

use super::{
    Change, Filter, IncidentKey, Start,
    views::{
        Backdrop, Bundle, CarriedRow, DraftView, Home, Incident, Pin, ReportRow, ReportView,
        Storage,
    },
};

/// Requests are carried out in the order in which they were made, on the incident on screen.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Request {
    Incident,
    Language(String),
    Home {
        count: u32,
        filter: Filter,
    },
    Assignments,
    Pins,
    Nearby(LonLat),
    Backdrop,
    WantBasemap(bool),
    BasemapBytes {
        offset: u32,
        length: u32,
    },
    HoldPhotos(bool),
    Join {
        link: String,
    },
    Choose(IncidentKey),
    Start(Start),
    Draft(ReportId),
    Change(ReportId, Change),
    MoveDraft(ReportId),
    AddFile {
        report: ReportId,
        path: String,
        name: String,
        /// Travels beside the JSON, not in it.
        #[serde(skip)]
        bytes: Vec<u8>,
    },
    Submit(ReportId),
    Discard(ReportId),
    Report(ReportId),
    StartEdit(ReportId),
    Withdraw(ReportId),
    Retry(ReportId),
    Bundle {
        with_photos: bool,
    },
    Radio {
        part_bytes: usize,
        again: bool,
    },
    Carry {
        #[serde(skip)]
        bytes: Vec<u8>,
    },
    Carried,
    Storage,
    FreeSentPhotos,
    Thumbnail(PhotoId),
    /// The network may be back: do not wait for the next attempt.
    SyncNow,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Reply {
    Done,
    Home(Option<Box<Home>>),
    Started(ReportId),
    Draft(Box<DraftView>),
    FileAdded(String),
    Incident(Option<Incident>),
    Assignments(Vec<Assignment>),
    Pins(Vec<Pin>),
    Nearby(Option<(ReportRow, f64)>),
    Backdrop(Backdrop),
    /// In base64.
    Bytes(String),
    Bundle(Bundle),
    Radio(Vec<String>),
    Carried(Vec<CarriedRow>),
    Storage(Storage),
    Report(Box<ReportView>),
    /// A `data:` address.
    Thumbnail(Option<String>),
}

/// A request, with a number that its answer repeats.
pub(crate) type Call = (u32, Request);

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Event {
    /// An error is a sentence for the user.
    Answer(u32, Result<Reply, String>),
    /// What is on screen may be out of date.
    Changed,
}
