//! The JSON that phones and the server exchange. Members may be added, never renamed or removed.
//!
//! A released type here cannot gain a field without breaking the programs that build it, so the
//! members that a reply has gained since are in types of their own, in `later`.

mod later;
#[doc(hidden)]
pub mod pack;

use std::collections::BTreeMap;

use jiff::Timestamp;
pub use later::{
    Causes, Check, FOLLOW, HOLDER_HEADER, Replaced, Surroundings, holder_from_header,
    holder_to_header,
};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use crate::{
    AssignmentId, FormVersion, Moment, PhotoId, ReportId, RevisionId, Role, Slug, merge::Conflict,
    place::LonLat,
};

/// A client sends the last `mark` that it was given in this header. A server that does not know it
/// has been restored from a backup, and answers 409.
pub const MARK_HEADER: &str = "sizeup-mark";

/// With `GET ~/changes` a phone says how many reports and photos it has not sent, as in `2,14`.
pub const UNSENT_HEADER: &str = "sizeup-unsent";

/// Put before a join link, it makes a phone open the native app.
pub const DEEP_LINK: &str = "sizeup:";

/// How a join link names a certificate authority after `&trust=`: half its SHA-256, in hex.
pub fn fingerprint(certificate: &[u8]) -> String {
    hex::encode(&Sha256::digest(certificate)[..16])
}

/// The body of `POST ~/sync`. Revisions stay unparsed, so that one bad one cannot spoil the rest.
#[derive(Debug, Serialize, Deserialize)]
pub struct Batch {
    pub revisions: Vec<Box<RawValue>>,
    /// The sender's clock, so that the server can measure its error.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sent_at: Option<Moment>,
    /// Those of the revisions that someone else made, and that the sender only passes on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub relayed: Vec<RevisionId>,
}

/// One receipt for each revision of a batch, in its order.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Receipts {
    pub results: Vec<Receipt>,
    pub mark: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Receipt {
    /// The id as it was sent; null where a malformed revision had none.
    pub id: Option<String>,
    pub status: Outcome,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

crate::words! {
    /// What the server did with a revision.
    pub enum Outcome {
        /// Stored durably.
        Accepted = "accepted",
        /// This id with this content was already stored. A reason means that it is held.
        Duplicate = "duplicate",
        /// Stored durably, and waiting for the EOC.
        Held = "held",
        /// Not stored.
        Rejected = "rejected",
    }
}

/// The reply to a photo upload: proof that Sizeup, and not a sign-in portal, answered.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PhotoReceipt {
    pub id: PhotoId,
    /// Whether the whole photo is stored durably.
    pub complete: bool,
    /// If not, the offset at which to go on.
    pub received: u32,
    pub mark: String,
}

/// The reply to `POST ~/bundles`.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct BundleReceipt {
    pub results: Vec<Receipt>,
    pub photos: usize,
    /// A sentence for each part or photo that is missing or was refused.
    pub problems: Vec<String>,
    pub mark: String,
}

/// The reply to `GET ~/changes`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Changes {
    pub changes: Vec<ReportChange>,
    pub cursor: String,
    pub more: bool,
    pub mark: String,
    #[serde(default)]
    pub exercise: bool,
}

/// A report as it now stands. Its owners get `revisions`; other readers get `features`.
#[derive(Debug, Serialize, Deserialize)]
pub struct ReportChange {
    pub report: ReportId,
    pub withdrawn: bool,
    pub conflict: bool,
    pub review: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub held: Option<String>,
    /// Its whole history, in the order of arrival.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub revisions: Vec<Logged>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conflicts: Vec<Conflict>,
    /// GeoJSON features by collection.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub features: BTreeMap<String, Box<RawValue>>,
}

/// A revision, with who sent it and when.
#[derive(Debug, Serialize, Deserialize)]
pub struct Logged {
    pub revision: Box<RawValue>,
    pub author: String,
    pub source: String,
    pub team: Option<String>,
    pub received_at: Timestamp,
    /// Whether `author` only passed it on.
    pub relayed: bool,
}

/// The body of `POST /api/v1/join`.
#[derive(Debug, Serialize, Deserialize)]
pub struct JoinRequest {
    pub code: String,
    /// A secret that a phone keeps for this server, by which it is known if it joins again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub device: Option<String>,
    /// The Ed25519 key that signs its bundles, in hex.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub key: Option<String>,
}

/// All that a phone needs to work offline, in one reply, so that joining cannot half succeed.
#[derive(Debug, Serialize, Deserialize)]
pub struct Joined {
    pub token: String,
    #[serde(flatten)]
    pub briefing: Briefing,
}

/// The reply to `GET ~/forms`: the incident as the caller sees it.
#[derive(Debug, Serialize, Deserialize)]
pub struct Briefing {
    pub incident: IncidentInfo,
    pub role: Role,
    pub team: String,
    pub forms: Vec<PublishedForm>,
    #[serde(default)]
    pub assignments: Assignments,
    #[serde(default)]
    pub map: MapSources,
}

/// The sites that the caller's team is still to assess.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Assignments {
    pub version: String,
    /// Null if the request named this version as one that the phone has.
    pub open: Option<Vec<Assignment>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Assignment {
    pub id: AssignmentId,
    pub name: String,
    pub note: String,
    pub at: Option<LonLat>,
    /// The report that is to be checked, if it is about one.
    pub report: Option<ReportId>,
}

/// What a map can show under the reports.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct MapSources {
    pub basemap: Option<Basemap>,
    pub tiles: Option<Tiles>,
}

/// A PMTiles file, which `GET ~/basemaps/{id}/{part}` gives in parts.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Basemap {
    /// Its SHA-256.
    pub id: String,
    pub bytes: u32,
}

impl Basemap {
    pub const PART_BYTES: u32 = 256 * 1024;

    pub fn parts(&self) -> u32 {
        self.bytes.div_ceil(Self::PART_BYTES)
    }
}

/// Raster tiles from the internet.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Tiles {
    /// With `{z}`, `{x}` and `{y}`.
    pub url: String,
    pub credit: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct IncidentInfo {
    pub slug: Slug,
    pub name: String,
    pub exercise: bool,
}

/// The definition stays plain JSON, so that a form too new for a phone does not hide the others.
#[derive(Debug, Serialize, Deserialize)]
pub struct PublishedForm {
    pub version: FormVersion,
    /// Null if the request named this version as one that the phone has.
    pub definition: serde_json::Value,
}

/// The body of every error reply.
#[derive(Debug, Serialize, Deserialize)]
pub struct ErrorBody {
    pub error: ErrorDetail,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ErrorDetail {
    /// Stable; for programs.
    pub code: String,
    /// For people.
    pub message: String,
    /// Whether the same request may succeed later.
    pub retry: bool,
}
