//! Subscriptions and their notices, as they are stored.

use jiff::Timestamp;
use reqwest::Url;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sizeup_shared::{CountyFips, Slug, eei::Status};

use super::news::{Cursor, Interest};
use crate::model::ids::{ActorId, IncidentKey, NoticeId, SubscriptionId};

/// Stored as JSON.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Terms {
    pub(crate) interest: Interest,
    /// With none, its account is told in the EOC's pages.
    pub(crate) webhook: Option<Webhook>,
    /// Whether its account is told by mail as well as in the pages.
    #[serde(default)]
    pub(crate) by_mail: bool,
}

pub(crate) struct Subscription {
    pub(crate) id: SubscriptionId,
    pub(crate) incident: IncidentKey,
    pub(crate) account: ActorId,
    pub(crate) terms: Terms,
    pub(crate) cursor: Cursor,
    /// The last notice that it has been told.
    pub(crate) told: NoticeId,
    pub(crate) failures: i64,
    pub(crate) due_at: Timestamp,
    pub(crate) trouble: Option<String>,
    pub(crate) waiting: i64,
}

/// The body of a webhook: members may be added, never renamed or removed.
#[derive(Serialize, Deserialize)]
pub(crate) struct Notice {
    pub(crate) incident: Slug,
    pub(crate) exercise: bool,
    pub(crate) official_use: bool,
    /// `feature`, `withdrawn`, `county_status` or `message`.
    #[serde(rename = "type")]
    pub(crate) kind: String,
    pub(crate) collection: String,
    pub(crate) counties: Vec<CountyFips>,
    pub(crate) status: Option<Status>,
    pub(crate) title: String,
    pub(crate) at: Timestamp,
    /// Under the incident's address in the EOC.
    pub(crate) page: String,
    pub(crate) data: Value,
}

/// What a notice was about, by which the next can tell whether it is news.
pub(crate) struct Told {
    pub(crate) subject: String,
    pub(crate) report: String,
    pub(crate) matched: bool,
    pub(crate) fingerprint: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Webhook {
    pub(crate) url: String,
    pub(crate) secret: String,
}

impl Webhook {
    /// The rest of a webhook's address is often a secret.
    pub(crate) fn host(&self) -> String {
        self.url.parse::<Url>().map(|url| url.origin().ascii_serialization()).unwrap_or_default()
    }
}
