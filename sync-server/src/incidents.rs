//! Making an incident, and telling a device about one.

use jiff::Timestamp;
use sizeup_shared::{
    Slug,
    wire::{Briefing, IncidentInfo, MapSources, PublishedForm},
};

use crate::{
    access::Actor,
    assignments,
    error::{Error, Result},
    forms,
    server::Server,
    store::{Db, Incident},
};

/// Makes an incident with the built-in forms published.
pub(crate) fn create(db: &mut Db, info: &IncidentInfo, who: &str) -> Result<Incident> {
    if db.incident(&info.slug)?.is_some() {
        return Err(Error::Invalid(format!("an incident named {} already exists", info.slug)));
    }
    let incident = db.insert_incident(info, Timestamp::now())?;
    for form in forms::built_in_forms() {
        let (version, definition) = form.to_stored().map_err(Error::internal)?;
        db.publish_form(incident.key, form.id(), &version, &definition)?;
        forms::offer_first(db, incident.key, form)?;
    }
    db.audit(Some(incident.key), who, "incident.create", &info.name)?;
    Ok(incident)
}

pub(crate) fn set_closed(db: &mut Db, slug: &Slug, closed: bool, who: &str) -> Result<()> {
    let key = find(db, slug)?.key;
    db.set_closed(key, closed)?;
    Ok(db.audit(Some(key), who, if closed { "incident.close" } else { "incident.reopen" }, "")?)
}

pub(crate) fn find(db: &mut Db, slug: &Slug) -> Result<Incident> {
    db.incident(slug)?.ok_or_else(|| {
        Error::NotFound(format!(
            "no incident is named {slug}. Make it with: sizeup incident create {slug}"
        ))
    })
}

/// `known` has the starts of the versions that the phone already holds.
pub(crate) fn briefing(
    server: &Server,
    db: &mut Db,
    incident: &Incident,
    actor: &Actor,
    known: &[&str],
) -> Result<Briefing> {
    let is_known =
        |version: &str| known.iter().any(|start| !start.is_empty() && version.starts_with(start));
    let published = server.forms.of(db, incident.key)?;
    let (offers, mut forms) = (db.offers(incident.key)?, Vec::new());
    for (version, form) in
        published.current().into_iter().filter(|(_, form)| actor.is_offered(form.id(), &offers))
    {
        let definition =
            serde_json::to_value((!is_known(version.as_str())).then(|| form.definition()))
                .map_err(Error::internal)?;
        forms.push(PublishedForm { version: version.clone(), definition });
    }
    let team = actor.team.clone().unwrap_or_default();
    let assignments = assignments::of(db, incident.key, actor, is_known)?;
    let map = MapSources { basemap: incident.basemap.clone(), tiles: server.tiles.clone() };
    Ok(Briefing {
        incident: incident.info.clone(),
        role: actor.role,
        team,
        forms,
        assignments,
        map,
    })
}
