//! What the core tells the screens. Any of these may gain members.

use serde::{Deserialize, Serialize};
use sizeup_shared::{
    Content, FormId, Moment, PhotoId, ReportId,
    eei::Status,
    form::{Circumstances, Definition, Rating},
    place::LonLat,
    wire::{IncidentInfo, MapSources},
};

use super::IncidentKey;

macro_rules! views {
    ($($item:item)+) => {$(
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        $item
    )+};
}

views! {
    pub struct Incident {
        pub key: IncidentKey,
        pub info: IncidentInfo,
        /// Empty for the public.
        pub team: String,
        pub is_public: bool,
        /// The link that this phone joined by.
        pub link: String,
    }

    pub struct Home {
        pub incident: Incident,
        /// Each with what it has still to send.
        pub others: Vec<(Unsent, Incident)>,
        pub forms: Vec<FormRow>,
        pub drafts: Vec<DraftRow>,
        pub reports: Vec<ReportRow>,
        pub has_more: bool,
        pub unsent: Unsent,
        pub holds_photos: bool,
        /// Why the last sync stopped short.
        pub trouble: Option<String>,
    }

    #[derive(Default, Copy)]
    pub struct Unsent {
        pub reports: u32,
        pub photos: u32,
        /// Reports that the server refused, or refused a photo of.
        pub rejected: u32,
    }

    pub struct Pin {
        pub id: ReportId,
        pub at: LonLat,
        pub status: Status,
    }

    /// What the map can show under the reports.
    #[derive(Default)]
    pub struct Backdrop {
        pub sources: MapSources,
        pub wanted: bool,
        pub parts_held: u32,
    }

    pub struct Storage {
        pub bytes: u64,
        pub freeable: u64,
        pub holds_photos: bool,
    }

    pub struct FormRow {
        pub id: FormId,
        pub title: String,
        pub description: String,
    }

    pub struct DraftRow {
        pub report: ReportId,
        pub name: String,
        pub observed_at: Moment,
    }

    pub struct DraftView {
        pub incident: Incident,
        pub definition: Definition,
        pub content: Content,
        pub circumstances: Circumstances,
        pub is_correction: bool,
        pub is_revisit: bool,
        /// If a newer version of the form is on offer, how many answers have no place in it.
        pub newer: Option<usize>,
    }

    pub struct ReportRow {
        pub id: ReportId,
        pub name: String,
        pub rating: Option<Rating>,
        pub observed_at: Moment,
        pub withdrawn: bool,
        pub conflict: bool,
        pub delivery: Delivery,
        /// What the EOC has decided, once the server has said.
        pub review: Option<String>,
        pub photos: Vec<PhotoRow>,
    }

    pub struct PhotoRow {
        pub id: PhotoId,
        /// Whether it is a recording or a document.
        pub is_file: bool,
        /// `None` if another phone took it.
        pub delivery: Option<Delivery>,
    }

    /// How far a report or a photo has got.
    pub enum Delivery {
        /// It is on this phone only.
        Waiting,
        Sent,
        /// The server has it, and holds it for the EOC for this reason.
        Held(String),
        /// It is on this phone only: the server refused it for this reason.
        Rejected(String),
    }

    pub struct ReportView {
        pub incident: Incident,
        pub row: ReportRow,
        pub answers: Vec<AnswerRow>,
        /// Fields that were changed in two places at once, each with its rival values.
        pub conflicts: Vec<(String, Vec<String>)>,
        /// What was done, by whom and when; newest first.
        pub history: Vec<HistoryRow>,
        pub content: Content,
    }

    pub struct HistoryRow {
        pub deed: String,
        /// `None` for this phone.
        pub author: Option<String>,
        pub at: Moment,
    }

    pub struct AnswerRow {
        pub label: String,
        pub text: String,
    }
}

/// The part of a [`ReportRow`] that is stored, as JSON.
#[derive(Serialize, Deserialize)]
pub(super) struct Summary {
    pub(super) name: String,
    pub(super) rating: Option<Rating>,
    pub(super) observed_at: Moment,
    pub(super) withdrawn: bool,
    pub(super) conflict: bool,
    /// Each with whether it is a recording or a document.
    pub(super) photos: Vec<(PhotoId, bool)>,
}

/// A file of this phone's unsent work.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bundle {
    pub name: String,
    /// How many photos did not fit.
    pub photos_left: usize,
    /// Travels beside the JSON, not in it.
    #[serde(skip)]
    pub bytes: Vec<u8>,
}

/// Another phone's bundle.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CarriedRow {
    pub team: String,
    pub reports: u32,
    pub delivery: Delivery,
}
