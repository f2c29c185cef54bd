//! One server forwarding an incident to another.
//!
//! Nothing can go round a ring of servers for ever: a revision that is known changes nothing, and
//! a decision or a status is taken only if it is later than the one held. With no change there is
//! nothing to forward.

mod page;
mod receive;
mod send;
mod wire;

use jiff::Timestamp;
pub(crate) use receive::receive;
use reqwest::Url;
pub(crate) use send::Forwarder;
use serde::{Deserialize, Serialize};
use sizeup_shared::{Role, suggestion};
pub(crate) use wire::Taken;

use super::{feeds::FORM_PREFIX, targets};
use crate::{
    model::{
        error::{Error, Result},
        forms::catalogue,
    },
    operations::{
        access::{self, ActorKind, NewActor, Secret},
        server::Server,
    },
    store::{Db, Incident, IncidentKey, SecretKind},
    web::tls::lan,
};

pub(crate) struct Hub {
    pub(crate) id: i64,
    pub(crate) incident: IncidentKey,
    pub(crate) terms: Terms,
    pub(crate) progress: Progress,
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
}

/// Stored as JSON.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Progress {
    /// The last change and posting that the hub has acknowledged, and its mark then.
    pub(crate) change: i64,
    posting: i64,
    mark: Option<String>,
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
    token: String,
    trust: Option<String>,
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
                root: targets::parse(address).ok()?.to_string(),
                token,
                trust: part("trust="),
            })
        };
        read().ok_or("give the whole link that the receiving server made; it has /hub#key= in it")
    }
}

impl Link {
    fn url(&self) -> Result<Url, &'static str> {
        targets::parse(&self.root)
    }

    /// As in `flood at eoc.example.org`.
    pub(crate) fn name(&self) -> String {
        let (server, slug) = self.root.split_once("/api/v1/incidents/").unwrap_or((&self.root, ""));
        format!("{slug} at {}", server.rsplit('/').next().unwrap_or(server))
    }
}

impl Terms {
    fn allowed<'a>(&self, server: &'a Server) -> Option<&'a [ipnet::IpNet]> {
        (!self.by_operator).then_some(&server.allowed_targets)
    }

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

/// At the receiving end: the link for the server that is to be known here by `name`.
pub(crate) fn invite(
    server: &Server,
    db: &mut Db,
    incident: &Incident,
    base: &str,
    name: String,
    who: &str,
) -> Result<String> {
    let new = NewActor { name: Some(name), ..NewActor::new(ActorKind::Hub, Role::Partner, None) };
    let token = access::create_token(db, incident, &new, who)?;
    let trust = lan::fingerprint(&server.storage.data, base).map(|print| format!("&trust={print}"));
    Ok(format!(
        "{base}/api/v1/incidents/{}/hub#key={}{}",
        incident.info.slug,
        token.reveal(),
        trust.unwrap_or_default()
    ))
}

/// The hub need not be in reach now. Gives its number.
pub(crate) fn add(server: &Server, incident: &Incident, terms: &Terms, who: &str) -> Result<i64> {
    let url = terms.link.url().map_err(|why| Error::Invalid(why.to_owned()))?;
    // A name is checked each time that it is used, and may not be found during an outage.
    if url.domain().is_none() {
        targets::resolve(&url, terms.allowed(server))
            .map_err(|why| Error::Invalid(format!("The link cannot be used: {why}.")))?;
    }
    server.store.write(|db| {
        let own = db.secret_holder(
            &Secret::given(&terms.link.token).hash(),
            SecretKind::Bearer,
            Timestamp::now(),
        )?;
        if own.map(|actor| db.is_member(actor.id, incident.key)).transpose()? == Some(true) {
            return Err(Error::Invalid(
                "That link leads back to this incident. Paste it at the server that is to send."
                    .into(),
            ));
        }
        if db
            .hubs()?
            .iter()
            .any(|hub| hub.incident == incident.key && hub.terms.link.root == terms.link.root)
        {
            return Err(Error::Invalid(format!(
                "This incident already goes to {}. Stop that first.",
                terms.link.name()
            )));
        }
        let forms = db
            .published_versions(incident.key)?
            .into_iter()
            .map(|(form, _)| format!("{FORM_PREFIX}{form}"));
        let known = Vec::from_iter(catalogue().iter().map(|eei| eei.id.clone()).chain(forms));
        if let Some(unknown) = terms.collections.iter().find(|id| !known.contains(id)) {
            let nearest = suggestion(unknown, known.iter().map(String::as_str));
            return Err(Error::Invalid(format!("no collection is named {unknown}{nearest}")));
        }
        db.audit(
            Some(incident.key),
            who,
            "hub.add",
            &format!("{}: {}", terms.link.name(), terms.describe()),
        )?;
        Ok(db.insert_hub(incident.key, terms)?)
    })
}

pub(crate) fn of(db: &mut Db, incident: IncidentKey) -> Result<Vec<Hub>> {
    Ok(db.hubs()?.into_iter().filter(|hub| hub.incident == incident).collect())
}

/// What the hub has, it keeps.
pub(crate) fn remove(db: &mut Db, incident: IncidentKey, number: i64, who: &str) -> Result<()> {
    let hub = of(db, incident)?.into_iter().find(|hub| hub.id == number);
    let hub = hub.ok_or_else(|| Error::NotFound(format!("this incident has no hub {number}")))?;
    db.remove_hub(number)?;
    Ok(db.audit(Some(incident), who, "hub.remove", &hub.terms.link.name())?)
}
