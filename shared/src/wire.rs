//! The JSON that phones and the server exchange. Members may be added, never renamed or removed.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::{FormVersion, Role, Slug};

/// The body of `POST ~/sync`. Revisions stay unparsed, so that one bad one cannot spoil the rest.
#[derive(Debug, Serialize, Deserialize)]
pub struct Batch {
    pub revisions: Vec<Box<RawValue>>,
}

/// One receipt for each revision of a batch, in its order.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Receipts {
    pub results: Vec<Receipt>,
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
    pub id: crate::PhotoId,
}

/// The body of `POST /api/v1/join`.
#[derive(Debug, Serialize, Deserialize)]
pub struct JoinRequest {
    pub code: String,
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
