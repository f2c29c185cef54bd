//! The one way in which the screens and the core talk, across a worker's or a thread's boundary.

use serde::{Deserialize, Serialize};
use sizeup_shared::{
    AssignmentId, FormId, Message, PhotoId, ReportId, RevisionId,
    eei::DamageLevel,
    merge::Field,
    place::{Bounds, LonLat},
    wire::Assignment,
};

use super::{
    Change, Filter, IncidentKey, Start,
    neighbours::Neighbourhood,
    views::{
        Backdrop, BuildingRow, Bundle, CarriedRow, DraftView, FormRow, Home, Incident, PackStatus,
        Pin, ReportView, Storage,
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
    Holder(String),
    DismissTeamChange,
    Assignments,
    FormsFor(AssignmentId),
    Pins,
    WorkAreas,
    Nearby(ReportId, LonLat),
    Pack,
    Buildings {
        from: Option<LonLat>,
        count: usize,
        all: bool,
    },
    Building(String),
    BuildingForm(FormId),
    /// With no level, it says that nothing is there.
    Rate(Vec<String>, Option<DamageLevel>),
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
    /// The start of an address, for the server to match.
    Addresses(String),
    Choose(IncidentKey),
    Start(Start),
    Draft(ReportId),
    Change(ReportId, Change),
    MoveDraft(ReportId),
    MakeRevisit {
        draft: ReportId,
        earlier: ReportId,
    },
    MakeSeparate(ReportId),
    AddFile {
        report: ReportId,
        path: String,
        name: String,
        /// Whether it takes the place of the question's other files.
        replaces: bool,
        /// Travels beside the JSON, not in it.
        #[serde(skip)]
        bytes: Vec<u8>,
    },
    Submit(ReportId),
    Discard(ReportId),
    Report(ReportId),
    StartEdit(ReportId),
    Withdraw(ReportId),
    ChooseValue(ReportId, Field, RevisionId),
    KeepReport(ReportId),
    Retry(ReportId),
    Bundle {
        with_photos: bool,
    },
    /// The user has saved the bundle that was made up to this position.
    Filed(i64),
    Radio {
        part_bytes: usize,
        again: bool,
    },
    Carry {
        #[serde(skip)]
        bytes: Vec<u8>,
    },
    Carried,
    DropCarried(i64),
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
    Addresses(Vec<String>),
    Incident(Option<Incident>),
    Assignments(Vec<Assignment>),
    Forms(Vec<FormRow>),
    Pins(Vec<Pin>),
    WorkAreas(Vec<Bounds>),
    Nearby(Neighbourhood),
    Pack(Option<PackStatus>),
    /// With the place that they were asked for from.
    Buildings((Option<LonLat>, Vec<BuildingRow>)),
    Building(BuildingRow),
    Rated(Vec<ReportId>),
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
    Answer(u32, Result<Reply, Message>),
    /// What is on screen may be out of date.
    Changed,
}
