//! The JSON of `POST ~/hub`. Members may be added, never renamed or removed.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sizeup_shared::{FormVersion, ReportId, RevisionId};

use crate::model::{
    board::Posting,
    reconcile::{Review, Source},
    sites::Pairing,
};

#[derive(Serialize, Deserialize)]
pub(super) struct Forward {
    pub(super) exercise: bool,
    /// A definition that the hub has asked for, as it is stored. Empty if it was refused before.
    #[serde(default)]
    pub(super) forms: BTreeMap<FormVersion, String>,
    #[serde(default)]
    pub(super) reports: Vec<History>,
    #[serde(default)]
    pub(super) statuses: Vec<Posting>,
    /// The reports and photos that wait after these.
    #[serde(default)]
    pub(super) behind: (i64, i64),
}

#[derive(Serialize, Deserialize)]
pub(super) struct History {
    pub(super) report: ReportId,
    pub(super) entries: Vec<Line>,
    /// The EOC's word on whether it shares a site with other reports.
    #[serde(default)]
    pub(super) sites: Vec<Pairing>,
    /// The questions that are private at the sender now, whatever its revisions' own forms say.
    #[serde(default)]
    pub(super) private: BTreeSet<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Line {
    pub(super) id: RevisionId,
    pub(super) revision: Box<RawValue>,
    pub(super) author: String,
    pub(super) source: Source,
    pub(super) team: Option<String>,
    pub(super) form_version: Option<FormVersion>,
    pub(super) clock_correction_seconds: i64,
    pub(super) relayed: bool,
    pub(super) review: Option<(Review, Timestamp)>,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Taken {
    /// If there are any, no report was stored: send these, and then the same again.
    pub(super) needs_forms: Vec<FormVersion>,
    /// A sentence for each thing that will never be taken.
    pub(super) refusals: Vec<String>,
    pub(super) mark: String,
    /// Whether the hub heeds a report's `private`, which release 0.1.0 does not.
    #[serde(default)]
    pub(super) hides: bool,
}
