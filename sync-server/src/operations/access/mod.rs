//! Who is calling, and what they may do.

pub(crate) mod accounts;
pub(crate) mod contact;
pub(crate) mod join;
pub(crate) mod passwords;
pub(crate) mod sessions;

use jiff::Timestamp;
use sizeup_shared::{Message, Role, Slug};

pub(crate) use crate::model::access::{policy::Action, secret::Secret};
use crate::{
    model::error::{Error, Result},
    store::{Db, Incident, SecretKind},
};

/// Who the audit log says ran a command.
pub(crate) const OPERATOR: &str = "command line";

/// The team of assessors for whom none was named.
const DEFAULT_TEAM: &str = "Field team";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ActorId(pub(crate) i64);

impl std::fmt::Display for ActorId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

sizeup_shared::words! {
    pub(crate) enum ActorKind {
        /// A member of staff, who signs in to the EOC.
        Account = "account",
        /// A phone that joined by a link.
        Device = "device",
        /// A program with a token made on the command line.
        Token = "token",
        /// One file that was imported. It has no secret.
        Import = "import",
        /// Another server that forwards to this one, or the stand-in for an author there.
        Hub = "hub",
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Actor {
    pub(crate) id: ActorId,
    pub(crate) kind: ActorKind,
    pub(crate) name: String,
    pub(crate) role: Role,
    /// Assessors have one, and nobody else does.
    pub(crate) team: Option<String>,
    /// False for a partner that must not see what is For Official Use Only.
    pub(crate) official_use: bool,
    pub(crate) revoked: bool,
}

impl std::fmt::Display for Actor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({})", self.name, self.team.as_deref().unwrap_or(self.role.as_str()))
    }
}

pub(crate) struct NewActor {
    pub(crate) kind: ActorKind,
    /// Defaults to its kind and number, as in `device 12`.
    pub(crate) name: Option<String>,
    pub(crate) role: Role,
    pub(crate) team: Option<String>,
    pub(crate) official_use: bool,
}

impl NewActor {
    pub(crate) fn new(kind: ActorKind, role: Role, team: Option<String>) -> Self {
        Self { kind, name: None, role, team, official_use: true }
    }
}

/// An actor in an incident that it belongs to.
#[derive(Debug, Clone)]
pub(crate) struct Caller {
    pub(crate) actor: Actor,
    pub(crate) incident: Incident,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("This needs a token. Send it as: Authorization: Bearer TOKEN")]
    NoToken,
    #[error("This server does not know that token.")]
    UnknownToken,
    #[error("The EOC has revoked this access. Ask for a new link, and join again.")]
    Revoked,
    #[error("That name and password do not match.")]
    WrongPassword,
    #[error("This incident is closed. It takes reports again if the EOC reopens it.")]
    Closed,
    #[error("This token is not for an incident named {0}.")]
    OtherIncident(String),
    #[error("The role {role} may not {action}.")]
    Role { role: Role, action: Action },
    #[error("{0}")]
    Forbidden(&'static str),
    #[error("{0}")]
    BadLink(&'static str),
    /// A phone shows this one, in its own language.
    #[error("{0}")]
    BadJoinLink(Message),
}

pub(crate) fn team_for(role: Role, team: Option<String>) -> Result<Option<String>> {
    match (role, team) {
        (Role::Assessor, team) => Ok(team.or_else(|| Some(DEFAULT_TEAM.to_owned()))),
        (_, None) => Ok(None),
        (_, Some(_)) => Err(Error::Invalid(format!("only assessors have a team, not {role}"))),
    }
}

/// Makes an actor in one incident. The token is shown this once; only its hash is kept.
pub(crate) fn create_token(
    db: &mut Db,
    incident: &Incident,
    new: &NewActor,
    who: &str,
) -> Result<Secret> {
    let actor = db.insert_actor(new, Timestamp::now())?;
    db.add_member(actor.id, incident.key)?;
    db.audit(Some(incident.key), who, "token.create", &actor.to_string())?;
    issue_token(db, &actor)
}

fn issue_token(db: &mut Db, actor: &Actor) -> Result<Secret> {
    let token = Secret::generate()?;
    db.insert_secret(&token.hash(), SecretKind::Bearer, actor.id, None)?;
    Ok(token)
}

/// What it has sent stays. Its tokens are kept too, so that their holder can be told why they fail.
pub(crate) fn revoke(
    db: &mut Db,
    incident: Option<&Incident>,
    actor: &Actor,
    who: &str,
) -> Result<()> {
    db.set_revoked(actor.id, true)?;
    if actor.kind == ActorKind::Account {
        db.delete_secrets_of(actor.id)?;
    }
    let action = format!("{}.revoke", actor.kind);
    Ok(db.audit(incident.map(|incident| incident.key), who, &action, &actor.to_string())?)
}

pub(crate) fn identify(db: &mut Db, secret: &Secret, kind: SecretKind) -> Result<Actor> {
    let actor =
        db.secret_holder(&secret.hash(), kind, Timestamp::now())?.ok_or(Refusal::UnknownToken)?;
    if actor.revoked { Err(Refusal::Revoked.into()) } else { Ok(actor) }
}

pub(crate) fn belongs(db: &mut Db, actor: &Actor, incident: &Incident) -> Result<bool> {
    Ok(actor.runs_server() || db.is_member(actor.id, incident.key)?)
}

/// Those that it may enter, newest first.
pub(crate) fn incidents_of(db: &mut Db, actor: &Actor) -> Result<Vec<Incident>> {
    let mut own = Vec::new();
    for incident in db.incidents()? {
        if belongs(db, actor, &incident)? {
            own.push(incident);
        }
    }
    Ok(own)
}

/// An incident that does not exist is refused like somebody else's, so slugs cannot be probed.
pub(crate) fn enter(db: &mut Db, actor: Actor, slug: &str) -> Result<Caller> {
    let incident = match slug.parse::<Slug>() {
        Ok(slug) => db.incident(&slug)?,
        Err(_) => None,
    };
    match incident {
        Some(incident) if belongs(db, &actor, &incident)? => Ok(Caller { actor, incident }),
        _ => Err(Refusal::OtherIncident(slug.to_owned()).into()),
    }
}
