//! Lets a standing team's phone into an incident that was started from its own, with no link. The phone
//! shows who it is by the secret that it joined with.

use sizeup_shared::Role;

use super::join::{admit, device_key};
use crate::{
    model::{
        access::{Actor, ActorKind, JoinLink, Refusal},
        error::Result,
        ids::{IncidentKey, JoinLinkId},
        incident::Incident,
    },
    store::Db,
};

fn is_of_team(phone: &Actor) -> bool {
    phone.kind == ActorKind::Device && phone.role == Role::Assessor
}

fn may_follow(db: &mut Db, phone: &Actor, from: IncidentKey, to: &Incident) -> Result<bool> {
    if to.closed || !is_of_team(phone) {
        return Ok(false);
    }
    let settings = db.settings(to.key)?;
    Ok(settings.follows.contains(&from)
        && phone.team.as_ref().is_some_and(|team| settings.is_standing(team)))
}

/// The open incidents that a phone may follow its team to.
pub(crate) fn offered(db: &mut Db, phone: &Actor, from: IncidentKey) -> Result<Vec<Incident>> {
    let mut all = Vec::new();
    // Each of the public's phones asks too, at every sync.
    if !is_of_team(phone) {
        return Ok(all);
    }
    for incident in db.incidents()?.into_iter().filter(|own| own.key > from) {
        if may_follow(db, phone, from, &incident)? {
            all.push(incident);
        }
    }
    Ok(all)
}

/// A phone that is revoked in any incident may be lost, and follows nowhere.
pub(super) fn follow(db: &mut Db, slug: &str, device: Option<&str>) -> Result<(Actor, Incident)> {
    let refusal = || Refusal::Forbidden("This phone needs a link to join that incident.");
    let (incidents, secret) = (db.incidents()?, device.ok_or_else(refusal)?);
    let to = incidents.iter().find(|own| own.info.slug.as_str() == slug).ok_or_else(refusal)?;
    let (mut known, mut latest, follows) = (None, None, db.settings(to.key)?.follows);
    // The newest come first, and the phone's team is the one that it was in last.
    for incident in &incidents {
        match db.device(&device_key(incident.info.slug.as_str(), secret))? {
            Some((phone, _)) if phone.revoked => return Err(Refusal::Revoked.into()),
            Some((phone, _)) if incident.key == to.key => known = Some(phone),
            Some((phone, _)) if follows.contains(&incident.key) => {
                latest = latest.or(Some((phone, incident.key)))
            }
            _ => {}
        }
    }
    if let Some(phone) = known {
        return Ok((phone, to.clone()));
    }
    let (earlier, from) = latest.ok_or_else(refusal)?;
    if !may_follow(db, &earlier, from, to)? {
        return Err(refusal().into());
    }
    // It is older than any real link, so one of those can bring the phone back if it is revoked.
    let link = JoinLink {
        id: JoinLinkId::default(),
        incident: to.clone(),
        role: Role::Assessor,
        team: earlier.team,
        expires_at: to.created_at,
        revoked: false,
    };
    let phone = admit(db, &link, device)?;
    db.set_followed(phone.id, earlier.id)?;
    Ok((phone, link.incident))
}
