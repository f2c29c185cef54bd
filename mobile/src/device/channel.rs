//! The one way in which the screens and the core talk, across a worker's or a thread's boundary.

use serde::{Deserialize, Serialize};
use sizeup_shared::{FormId, PhotoId, ReportId};

use super::{
    Change, IncidentKey,
    views::{DraftView, Home, ReportView},
};

/// Requests are carried out in the order in which they were made.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Request {
    Home {
        count: u32,
    },
    Join {
        link: String,
    },
    Choose(IncidentKey),
    StartDraft(IncidentKey, FormId),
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
    StartEdit(IncidentKey, ReportId),
    Withdraw(IncidentKey, ReportId),
    Retry(IncidentKey, ReportId),
    FreeableBytes,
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
    Bytes(u64),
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
