//! Letting callers in: their tokens, links, accounts and sessions.

pub(crate) mod accounts;
pub(crate) mod contact;
pub(crate) mod follow;
pub(crate) mod join;
pub(crate) mod passwords;
pub(crate) mod sessions;
pub(crate) mod work;

use jiff::Timestamp;
use sizeup_shared::Slug;

use crate::{
    model::{
        access::{Actor, ActorKind, Caller, NewActor, Refusal, Secret, SecretKind},
        error::Result,
        ids::ActorId,
        incident::Incident,
    },
    store::Db,
};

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

/// What it has sent stays, and an account's subscriptions end. A phone also loses the incidents that it followed its team to.
/// Its tokens are kept too, so that their holder can be told why they fail.
pub(crate) fn revoke(
    db: &mut Db,
    incident: Option<&Incident>,
    actor: &Actor,
    who: &str,
) -> Result<()> {
    db.set_revoked(actor.id, true)?;
    if actor.kind == ActorKind::Account {
        db.delete_secrets_of(actor.id)?;
        db.end_subscriptions_of(actor.id, None)?;
    }
    for (later, incident) in db.followers(actor.id)? {
        let (later, incident) = (db.actor(later)?, db.incident_of(incident)?);
        revoke(db, Some(&incident), &later, who)?;
    }
    let action = format!("{}.revoke", actor.kind);
    Ok(db.audit(incident.map(|incident| incident.key), who, &action, &actor.to_string())?)
}

/// A call-taker is refused here, so that no route is open to them unless it asks for them.
pub(crate) fn identify(db: &mut Db, secret: &Secret, kind: SecretKind) -> Result<Actor> {
    let actor = identify_even_call_taker(db, secret, kind)?;
    refuse_call_taker(&actor).map(|()| actor)
}

pub(crate) fn refuse_call_taker(actor: &Actor) -> Result<()> {
    if actor.is_call_taker() {
        return Err(Refusal::Forbidden("A call-taker may use only the page for calls.").into());
    }
    Ok(())
}

pub(crate) fn identify_even_call_taker(
    db: &mut Db,
    secret: &Secret,
    kind: SecretKind,
) -> Result<Actor> {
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

/// Revokes a phone, token or hub of an incident. `None` if the incident has no such member.
pub(crate) fn revoke_member(
    db: &mut Db,
    incident: &Incident,
    kind: ActorKind,
    id: ActorId,
    who: &str,
) -> Result<Option<Actor>> {
    let member = db.members(incident.key, kind)?.into_iter().find(|actor| actor.id == id);
    member.map(|actor| revoke(db, Some(incident), &actor, who).map(|()| actor)).transpose()
}
