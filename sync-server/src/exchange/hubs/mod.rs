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
pub(crate) use send::Forwarder;
use sizeup_shared::{Role, suggestion};
pub(crate) use wire::Taken;

use super::targets;
use crate::{
    model::{
        access::{Action, Actor, ActorKind, Contact, NewActor, Secret, SecretKind},
        collection::FORM_PREFIX,
        error::{Error, Result},
        forms::catalogue,
        hub::{Hub, Terms},
        ids::{HubId, IncidentKey},
        incident::Incident,
    },
    operations::{access, server::Server},
    store::{Db, keys},
};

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
    let trust =
        keys::fingerprint(&server.storage.data, base).map(|print| format!("&trust={print}"));
    Ok(format!(
        "{base}/api/v1/incidents/{}/hub#key={}{}",
        incident.info.slug,
        token.reveal(),
        trust.unwrap_or_default()
    ))
}

/// The hub need not be in reach now. Gives its number.
pub(crate) fn add(server: &Server, incident: &Incident, terms: &Terms, who: &str) -> Result<HubId> {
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

fn of(db: &mut Db, incident: IncidentKey) -> Result<Vec<Hub>> {
    Ok(db.hubs()?.into_iter().filter(|hub| hub.incident == incident).collect())
}

fn find(db: &mut Db, incident: IncidentKey, number: HubId) -> Result<Hub> {
    let hub = of(db, incident)?.into_iter().find(|hub| hub.id == number);
    hub.ok_or_else(|| Error::NotFound(format!("this incident has no hub {number}")))
}

/// Makes `admin` the account that answers for a hub, so that a paused one goes on.
pub(crate) fn take_over(
    db: &mut Db,
    incident: IncidentKey,
    number: HubId,
    admin: &Actor,
) -> Result<()> {
    admin.may(Action::SetTargets)?;
    let mut hub = find(db, incident, number)?;
    hub.terms.account = Some(admin.id);
    db.save_terms(&hub)?;
    Ok(db.audit(Some(incident), &admin.name, "hub.resume", &hub.terms.link.name())?)
}

/// What the hub has, it keeps.
pub(crate) fn remove(db: &mut Db, incident: IncidentKey, number: HubId, who: &str) -> Result<()> {
    let hub = find(db, incident, number)?;
    db.remove_hub(number)?;
    Ok(db.audit(Some(incident), who, "hub.remove", &hub.terms.link.name())?)
}

impl Terms {
    fn allowed<'a>(&self, server: &'a Server) -> Option<&'a [ipnet::IpNet]> {
        (!self.by_operator).then_some(&server.allowed_targets)
    }
}

/// The incident's hubs, each with how many reports and photos wait for it.
pub(crate) fn with_backlogs(db: &mut Db, incident: IncidentKey) -> Result<Vec<(Hub, (i64, i64))>> {
    let each = of(db, incident)?.into_iter().map(|hub| {
        let backlog = db.backlog(&hub, hub.progress.change)?;
        Ok((hub, backlog))
    });
    each.collect()
}

/// The servers that forward to the incident, each with its last call.
pub(crate) fn senders(db: &mut Db, incident: IncidentKey) -> Result<Vec<(Actor, Option<Contact>)>> {
    let each = db.members(incident, ActorKind::Hub)?.into_iter().map(|actor| {
        let contact = db.last_contact(actor.id)?;
        Ok((actor, contact))
    });
    each.collect()
}
