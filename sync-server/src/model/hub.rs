//! A server that an incident is forwarded to, as it is stored.

use jiff::Timestamp;
use reqwest::Url;
use serde::{Deserialize, Serialize};

use super::{
    error::Result,
    ids::{ActorId, ChangeNumber, HubId, IncidentKey, PostingId},
};
use crate::formats::typed;

pub(crate) struct Hub {
    pub(crate) id: HubId,
    pub(crate) incident: IncidentKey,
    pub(crate) terms: Terms,
    pub(crate) progress: Progress,
    /// Whether the account that answers for it is shut out.
    pub(crate) is_paused: bool,
}

/// Stored as JSON.
#[derive(Serialize, Deserialize)]
pub(crate) struct Terms {
    pub(crate) link: Link,
    /// Empty for all.
    pub(crate) collections: Vec<String>,
    pub(crate) photos: bool,
    pub(crate) statuses: bool,
    pub(crate) private: bool,
    /// The operator may name any address, as by `--allow-target`.
    pub(crate) by_operator: bool,
    /// The account that answers for it, if it was added in the EOC's pages. It is paused while that
    /// account is shut out.
    #[serde(default)]
    pub(crate) account: Option<ActorId>,
}

impl Terms {
    pub(crate) fn describe(&self) -> String {
        let what = if self.collections.is_empty() {
            "all collections".to_owned()
        } else {
            self.collections.join(", ")
        };
        let extras = [
            (self.photos, "photos"),
            (self.statuses, "county statuses"),
            (self.private, "private answers"),
        ];
        extras
            .iter()
            .filter(|(goes, _)| *goes)
            .fold(what, |all, (_, extra)| format!("{all}; {extra}"))
    }
}

/// Stored as JSON.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Progress {
    /// The last change and posting that the hub has acknowledged, and its mark then.
    pub(crate) change: ChangeNumber,
    pub(crate) posting: PostingId,
    pub(crate) mark: Option<String>,
    /// Whether it has said that it hides what is made private here.
    pub(crate) hides: bool,
    pub(crate) heard_at: Option<Timestamp>,
    pub(crate) trouble: Option<String>,
    /// How many things it has turned down, and why it did the last time.
    pub(crate) refusals: i64,
    pub(crate) last_refusal: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Link {
    /// The address of the hub's incident in its API.
    pub(crate) root: String,
    pub(crate) token: String,
    pub(crate) trust: Option<String>,
}

impl std::str::FromStr for Link {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = || {
            let (address, secrets) = text.trim().split_once("/hub#")?;
            let part = |name: &str| {
                secrets.split('&').find_map(|pair| pair.strip_prefix(name)).map(str::to_owned)
            };
            let token =
                part("key=").filter(|token| token.bytes().all(|b| b.is_ascii_alphanumeric()))?;
            Some(Self {
                root: typed::web_address(address).ok()?.to_string(),
                token,
                trust: part("trust="),
            })
        };
        read().ok_or("give the whole link that the receiving server made; it has /hub#key= in it")
    }
}

impl Link {
    pub(crate) fn url(&self) -> Result<Url, &'static str> {
        typed::web_address(&self.root)
    }

    /// As in `flood at eoc.example.org`.
    pub(crate) fn name(&self) -> String {
        let (server, slug) = self.root.split_once("/api/v1/incidents/").unwrap_or((&self.root, ""));
        format!("{slug} at {}", server.rsplit('/').next().unwrap_or(server))
    }
}
