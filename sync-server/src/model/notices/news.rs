//! What has changed in an incident, as subscribers and EDXL's recipients are told it: verified
//! features, statuses set on the board, and messages. Nothing private is in it.

use std::{fmt, str::FromStr};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sizeup_shared::{CountyFips, eei::Status};

use crate::model::{
    board::{Posting, Topic},
    counties::Counties,
    edxl::Message,
    error::{Error, Result},
    forms::catalogue,
    ids::{ChangeNumber, MessageNumber, PostingId},
    reconcile::Report,
};

/// The collection that incoming messages count as.
const ALERTS: &str = "alerts";

/// The last change, posting and message that a reader has had.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Cursor(pub(crate) ChangeNumber, pub(crate) PostingId, pub(crate) MessageNumber);

impl Cursor {
    /// As after a restore from a backup.
    pub(crate) fn is_ahead_of(self, other: Self) -> bool {
        self.0 > other.0 || self.1 > other.1 || self.2 > other.2
    }
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.0, self.1, self.2)
    }
}

impl FromStr for Cursor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match Vec::from_iter(text.split('.').map(|number| number.parse().ok()))[..] {
            [Some(change), Some(posting), Some(message)] => {
                Ok(Self(ChangeNumber(change), PostingId(posting), MessageNumber(message)))
            }
            _ => Err(Error::Invalid("after must be a cursor from an earlier reply.".into())),
        }
    }
}

pub(crate) struct News {
    /// Its own first.
    pub(crate) collections: Vec<String>,
    pub(crate) counties: Vec<CountyFips>,
    /// `None` if it takes something back.
    pub(crate) status: Option<Status>,
    pub(crate) title: String,
    pub(crate) at: Timestamp,
    pub(crate) official_use: bool,
    pub(crate) body: Body,
}

impl News {
    pub(crate) fn of_posting(posting: Posting, counties: &Counties) -> Self {
        let posting = posting.for_partners();
        let sources =
            Vec::from_iter(Topic::named(&posting.topic).into_iter().flat_map(Topic::sources));
        let status = posting.status.map_or("back to the field reports", Status::as_str);
        Self {
            collections: [&posting.topic]
                .into_iter()
                .chain(sources.iter().map(|eei| &eei.id).filter(|id| **id != posting.topic))
                .cloned()
                .collect(),
            counties: vec![posting.county.clone()],
            status: posting.status,
            title: format!("{} ({status})", counties.name(Some(&posting.county))),
            at: posting.at,
            official_use: sources.iter().any(|eei| eei.official_use),
            body: Body::Posting(posting),
        }
    }

    pub(crate) fn of_message(number: MessageNumber, message: Message) -> Self {
        Self {
            collections: [ALERTS.to_owned()]
                .into_iter()
                .chain(message.collections.clone())
                .collect(),
            counties: message.counties.clone(),
            status: (!message.cancels).then_some(message.severity),
            title: message.headline.clone(),
            at: message.received_at,
            official_use: !message.is_public,
            body: Body::Message(number, message),
        }
    }
}

pub(crate) enum Body {
    /// With its GeoJSON.
    Feature(Report, Value),
    /// A report that has left the collection.
    Gone(Report),
    Posting(Posting),
    Message(MessageNumber, Message),
}

sizeup_shared::words! {
    pub(crate) enum Severity {
        Red = "red",
        Yellow = "yellow",
        Any = "any",
    }
}

impl Severity {
    pub(crate) fn admits(self, status: Status) -> bool {
        matches!((self, status), (Self::Any, _) | (Self::Yellow, Status::Yellow) | (_, Status::Red))
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Red => "Red",
            Self::Yellow => "Red or yellow",
            Self::Any => "Any status",
        }
    }
}

/// Which news someone wants. Stored as JSON.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Interest {
    pub(crate) collection: Option<String>,
    pub(crate) county: Option<CountyFips>,
    pub(crate) severity: Severity,
}

impl Interest {
    pub(crate) fn is_about(&self, news: &News) -> bool {
        self.collection.as_ref().is_none_or(|wanted| news.collections.contains(wanted))
            && self.county.as_ref().is_none_or(|wanted| news.counties.contains(wanted))
    }

    pub(crate) fn matches(&self, news: &News) -> bool {
        self.is_about(news) && news.status.is_some_and(|status| self.severity.admits(status))
    }

    pub(crate) fn describe(&self, counties: &Counties) -> String {
        let what = self.collection.as_deref().map_or("Everything", collection_title);
        let place =
            self.county.as_ref().map_or("any county".to_owned(), |fips| counties.name(Some(fips)));
        format!("{what}, in {place}: {}", self.severity.label().to_lowercase())
    }
}

/// Every collection that news may be in, with its title.
pub(crate) fn collections() -> Vec<(&'static str, &'static str)> {
    let eeis = catalogue().iter().map(|eei| (eei.id.as_str(), eei.title.as_str()));
    eeis.chain([(ALERTS, "Incoming alerts")]).collect()
}

pub(crate) fn collection_title(id: &str) -> &str {
    let own = collections().into_iter().find(|(known, _)| *known == id);
    own.map(|(_, title)| title).or_else(|| Topic::named(id).ok().map(Topic::title)).unwrap_or(id)
}
