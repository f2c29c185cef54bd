//! Join links: one for a team, traded by each phone for a token of its own.

use jiff::{SignedDuration, Timestamp};
use sizeup_shared::{
    Message, Role,
    wire::{DEEP_LINK, FOLLOW, JoinRequest, Joined, Surroundings},
};

use super::{follow, issue_token};
use crate::{
    model::{
        access::{Actor, ActorKind, JoinLink, NewActor, Refusal, Secret, team_for},
        error::{Error, Result},
        ids::{IncidentKey, JoinLinkId, SecretHash},
        incident::Incident,
    },
    operations::{incidents, server::Server},
    store::{Db, keys},
};

pub(crate) const DEFAULT_DAYS: u16 = 30;

pub(crate) fn create_link(
    db: &mut Db,
    incident: Incident,
    role: Role,
    team: Option<String>,
    days: u16,
    who: &str,
) -> Result<Secret> {
    if !matches!(role, Role::Assessor | Role::Public) {
        return Err(Error::Invalid(format!("a join link is for assessor or public, not {role}")));
    }
    let now = Timestamp::now();
    let expires_at = now + SignedDuration::from_hours(24 * i64::from(days));
    let code = Secret::generate()?;
    let (id, team) = (db.next_join_link()?, team_for(role, team)?);
    let link = JoinLink { id, incident, role, team, expires_at, revoked: false };
    db.audit(Some(link.incident.key), who, "link.create", &describe(&link))?;
    db.insert_join_link(&code.hash(), &link, now)?;
    Ok(code)
}

/// The code follows a `#`, so that it reaches no proxy's log.
pub(crate) fn address(server: &Server, base: &str, code: &Secret) -> String {
    let trust =
        keys::fingerprint(&server.storage.data, base).map(|print| format!("&trust={print}"));
    format!("{base}/app/#join={}{}", code.reveal(), trust.unwrap_or_default())
}

/// The same link, as one that opens the native app.
pub(crate) fn deep(link: &str) -> String {
    format!("{DEEP_LINK}{link}")
}

fn describe(link: &JoinLink) -> String {
    let whose = link.team.as_deref().unwrap_or(link.role.as_str());
    if link.id == JoinLinkId::default() {
        format!("standing team ({whose})")
    } else {
        format!("link {} ({whose})", link.id)
    }
}

/// Phones that have joined by the link stay joined. False if the incident has no such link.
pub(crate) fn revoke_link(
    db: &mut Db,
    incident: IncidentKey,
    id: JoinLinkId,
    who: &str,
) -> Result<bool> {
    let Some(link) = db.join_links(incident)?.into_iter().find(|link| link.id == id) else {
        return Ok(false);
    };
    db.revoke_join_link(id)?;
    db.audit(Some(incident), who, "link.revoke", &describe(&link))?;
    Ok(true)
}

/// `count_public` may refuse a member of the public, before anything is written.
pub(crate) fn join(
    server: &Server,
    request: &JoinRequest,
    count_public: impl FnOnce() -> Result<()>,
) -> Result<(Joined, Surroundings)> {
    if request.key.as_ref().is_some_and(|key| hex::decode_to_slice(key, &mut [0; 32]).is_err()) {
        return Err(Error::Invalid("key must be an Ed25519 public key, in 64 hex digits.".into()));
    }
    let code = Secret::given(&request.code);
    let followed = request.code.strip_prefix(FOLLOW);
    if followed.is_none() && server.store.read(|db| usable_link(db, &code))?.role == Role::Public {
        count_public()?;
    }
    server.store.write(|db| {
        let (actor, incident) = match followed {
            Some(slug) => follow::follow(db, slug, request.device.as_deref())?,
            None => {
                let link = usable_link(db, &code)?;
                (admit(db, &link, request.device.as_deref())?, link.incident)
            }
        };
        if let Some(key) = &request.key {
            db.set_signing_key(actor.id, key)?;
        }
        let token = issue_token(db, &actor)?.reveal().to_owned();
        let (briefing, surroundings) = incidents::briefing(server, db, &incident, &actor, &[])?;
        Ok((Joined { token, briefing }, surroundings))
    })
}

fn usable_link(db: &mut Db, code: &Secret) -> Result<JoinLink> {
    let refusal = match db.join_link(&code.hash())? {
        None => Refusal::BadJoinLink(Message::new(
            "link_unknown",
            "This server does not know that join link. Check that you have all of it.",
        )),
        Some(link) if link.revoked => Refusal::BadJoinLink(Message::new(
            "link_revoked",
            "This join link has been revoked. Ask for a new one.",
        )),
        Some(link) if link.expires_at <= Timestamp::now() => Refusal::BadJoinLink(Message::new(
            "link_expired",
            "This join link has expired. Ask for a new one.",
        )),
        Some(link) if link.incident.closed => Refusal::Closed,
        Some(link) => return Ok(link),
    };
    Err(refusal.into())
}

pub(super) fn device_key(scope: &str, secret: &str) -> SecretHash {
    Secret::given(&format!("{scope}:{secret}")).hash()
}

/// A phone that joins again is the same actor, so its reports stay its own.
pub(super) fn admit(db: &mut Db, link: &JoinLink, device: Option<&str>) -> Result<Actor> {
    let incident = &link.incident;
    if device.is_some_and(|secret| secret.len() < 32) {
        return Err(Error::Invalid("A device's secret needs at least 32 characters.".into()));
    }
    let key_in = |scope: &str| device.map(|secret| device_key(scope, secret));
    let mut key = key_in(incident.info.slug.as_str());
    let mut known = key.as_ref().map(|key| db.device(key)).transpose()?.flatten();
    let was_on_a_team =
        |(actor, _): &(Actor, JoinLinkId)| actor.revoked && actor.role == Role::Assessor;
    // The team's member stays revoked, so that only a newer link of a team brings it back.
    if link.role == Role::Public && known.as_ref().is_some_and(was_on_a_team) {
        key = key_in(&format!("{} as the public", incident.info.slug));
        known = key.as_ref().map(|key| db.device(key)).transpose()?.flatten();
    }
    let id = match known {
        // A lost phone still holds the link that it joined by.
        Some((actor, last_link)) if actor.revoked && link.id <= last_link => {
            return Err(Refusal::Revoked.into());
        }
        Some((actor, _)) if actor.revoked => db.delete_secrets_of(actor.id).map(|()| actor.id)?,
        // An assessor who scans the public's poster stays an assessor.
        Some((actor, _)) if actor.role == Role::Assessor && link.role == Role::Public => {
            return Ok(actor);
        }
        Some((actor, _)) => actor.id,
        None => {
            db.insert_actor(&NewActor::new(ActorKind::Device, link.role, None), Timestamp::now())?
                .id
        }
    };
    if let Some(left) = db.actor(id)?.team.filter(|team| Some(team) != link.team.as_ref()) {
        db.leave_team(id, &left, Timestamp::now())?;
    }
    db.add_member(id, incident.key)?;
    db.admit_device(id, key.as_ref(), link)?;
    let actor = db.actor(id)?;
    db.audit(Some(incident.key), &actor.name, "device.join", &describe(link))?;
    Ok(actor)
}
