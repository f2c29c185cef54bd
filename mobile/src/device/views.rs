//! What the core tells the screens. Any of these may gain members.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sizeup_shared::{
    Content, FormId, Message, Moment, PhotoId, ReportId, RevisionId,
    eei::{DamageLevel, Status},
    form::{Circumstances, Definition, Rating, is_language},
    merge::Field,
    place::{Bounds, Geometry, LonLat},
    wire::{IncidentInfo, MapSources, pack::VisitKind},
};

use super::IncidentKey;
pub use super::buildings::{BuildingRow, BuildingView, PackStatus, VisitRow};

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
        /// The link that this phone joined by. Empty if it followed its standing team.
        pub link: String,
        /// Whether it came by itself, and the holder has not chosen an incident since.
        pub is_new: bool,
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
        /// The same, as a code.
        pub trouble_message: Option<Message>,
        /// Whether the server has asked not to be called for now.
        pub is_told_to_wait: bool,
        /// The reports that have a conflict, or have come back from a withdrawal.
        pub to_look_at: Vec<ReportId>,
        /// Who holds the phone. `None` until they have been asked.
        pub holder: Option<String>,
        pub team_change: Option<TeamChange>,
        /// `None` if the server has no buildings for this phone.
        pub pack: Option<PackStatus>,
    }

    /// What became of the work on this phone when it joined by another team's link.
    pub struct TeamChange {
        /// Empty for the public.
        pub from: String,
        /// Unsent reports and drafts, which go as the new team's.
        pub reports: u32,
        /// Reports that stay the old team's, and have an unsent correction.
        pub corrections: u32,
    }

    #[derive(Default, Copy)]
    pub struct Unsent {
        pub reports: u32,
        pub photos: u32,
        /// Reports that the server refused, or refused a photo of.
        pub rejected: u32,
        /// How many of `reports` and of `photos` are only carried for other phones.
        pub carried_reports: u32,
        pub carried_photos: u32,
        /// Carried bundles that the server refused, in whole or in part.
        pub carried_rejected: u32,
    }

    pub struct Pin {
        pub id: ReportId,
        pub at: LonLat,
        pub status: Status,
        pub damage: Option<DamageLevel>,
        /// Its line or area.
        pub shape: Option<Geometry>,
    }

    /// What the map can show under the reports.
    #[derive(Default)]
    pub struct Backdrop {
        pub sources: MapSources,
        pub wanted: bool,
        pub parts_held: u32,
        /// Roughly where the incident is.
        pub area: Option<Bounds>,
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
        /// Whether a person has entered anything, as against the GPS alone.
        pub touched: bool,
        /// What a house number alone is completed with.
        pub street: Option<String>,
        /// The name of the report or assignment that it was started from.
        pub about: Option<String>,
        /// The level in the report that this one checks.
        pub reported_as: Option<DamageLevel>,
        /// Whether it corrects a report that is in conflict.
        pub has_conflicts: bool,
        /// If a newer version of the form is on offer, how many answers have no place in it.
        pub newer: Option<usize>,
        pub building: Option<BuildingView>,
    }

    pub struct ReportRow {
        pub id: ReportId,
        pub name: String,
        pub form: Option<FormId>,
        pub rating: Option<Rating>,
        /// How its building was seen, if it names one.
        pub kind: Option<VisitKind>,
        pub observed_at: Moment,
        pub withdrawn: bool,
        pub conflict: bool,
        /// Whether it counts although it was withdrawn, and nobody here has accepted that.
        pub came_back: bool,
        /// Whether a later report stands for its building.
        pub replaced: bool,
        /// Whether it belongs to a team that this phone has left.
        pub left_behind: bool,
        pub delivery: Delivery,
        /// Why the server refused it, or one of its photos.
        pub refusal: Option<Message>,
        /// Whether all that waits of it is in a saved file.
        pub filed: bool,
        /// Whether all that waits of it has been written as radio text.
        pub radioed: bool,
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
        /// The same, with what it takes to choose.
        pub disputes: Vec<Dispute>,
        /// What its form finds wrong, each after its question's label.
        pub faults: Vec<(String, Message)>,
        /// What was done, by whom and when; newest first.
        pub history: Vec<HistoryRow>,
        pub content: Content,
    }

    pub struct Dispute {
        pub field: Field,
        pub label: Message,
        /// The first is the one that counts.
        pub rivals: Vec<Rival>,
    }

    pub struct Rival {
        pub revision: RevisionId,
        pub value: Message,
        /// The number, if it is an amount of money.
        pub amount: Option<f64>,
        /// `None` for this phone.
        pub by: Option<Message>,
    }

    pub struct HistoryRow {
        pub deed: String,
        pub deed_message: Message,
        /// `None` for this phone.
        pub author: Option<String>,
        /// The same as a code, or the person's name where the revision has it.
        pub by: Option<Message>,
        pub at: Moment,
    }

    pub struct AnswerRow {
        pub label: String,
        pub text: String,
        /// The number, if it is an amount of money.
        pub amount: Option<f64>,
    }
}

impl Delivery {
    pub(super) fn of(is_sent: bool, refusal: Option<&Message>) -> Self {
        match refusal {
            Some(reason) => Self::Rejected(reason.to_string()),
            None if is_sent => Self::Sent,
            None => Self::Waiting,
        }
    }
}

/// The part of a [`ReportRow`] that is stored, as JSON.
#[derive(Serialize, Deserialize)]
pub(super) struct Summary {
    pub(super) name: String,
    /// By the form's other languages, where the name differs in them.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) names: BTreeMap<String, String>,
    #[serde(default)]
    pub(super) form: Option<FormId>,
    pub(super) rating: Option<Rating>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) kind: Option<VisitKind>,
    pub(super) observed_at: Moment,
    pub(super) withdrawn: bool,
    pub(super) conflict: bool,
    #[serde(default)]
    pub(super) came_back: bool,
    /// Each with whether it is a recording or a document.
    pub(super) photos: Vec<(PhotoId, bool)>,
}

impl Summary {
    /// In the language for a tag such as `es-MX`.
    pub(super) fn name_in(&self, tag: &str) -> String {
        let translated = self.names.iter().find(|(language, _)| is_language(language, tag));
        translated.map_or(&self.name, |(_, name)| name).clone()
    }
}

/// A file of this phone's unsent work.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bundle {
    pub name: String,
    /// How many photos did not fit.
    pub photos_left: usize,
    /// The position of the last revision in it.
    pub upto: i64,
    /// Travels beside the JSON, not in it.
    #[serde(skip)]
    pub bytes: Vec<u8>,
}

/// Another phone's bundle.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CarriedRow {
    pub number: i64,
    pub team: String,
    pub reports: u32,
    /// How far its reports have got. Its photos follow them.
    pub delivery: Delivery,
    pub refusal: Option<Message>,
    pub photos_waiting: u32,
    pub photos_refused: u32,
}
