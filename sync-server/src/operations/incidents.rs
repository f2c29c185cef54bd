//! Making an incident, and telling a device about one.

use geo::BoundingRect;
use jiff::Timestamp;
use sizeup_shared::{
    Role, Slug,
    place::Bounds,
    wire::{Briefing, IncidentInfo, MapSources, PublishedForm, Surroundings},
};

use super::{assignments, basemap, forms, server::Server, settings};
use crate::{
    log::sweep,
    model::{
        access::Actor,
        error::{Error, Result},
        forms::built_in_forms,
        hazard::Hazard,
        ids::IncidentKey,
        incident::Incident,
        settings::Extent,
        sweep::Cause,
    },
    store::Db,
};

/// Makes an incident with the built-in forms published.
pub(crate) fn create(db: &mut Db, info: &IncidentInfo, who: &str) -> Result<Incident> {
    if db.incident(&info.slug)?.is_some() {
        return Err(Error::Invalid(format!("an incident named {} already exists", info.slug)));
    }
    let incident = db.insert_incident(info, Timestamp::now())?;
    for form in built_in_forms() {
        let (version, definition) = form.to_stored().map_err(Error::internal)?;
        db.publish_form(incident.key, form.id(), &version, &definition)?;
        forms::offer_first(db, incident.key, form)?;
    }
    db.audit(Some(incident.key), who, "incident.create", &info.name)?;
    Ok(incident)
}

/// One that is opened again catches up with the inventory, by a sweep.
pub(crate) fn set_closed(db: &mut Db, slug: &Slug, closed: bool, who: &str) -> Result<()> {
    let key = find(db, slug)?.key;
    let edition = db.inventory_edition(key)?;
    db.set_closed(key, closed)?;
    if db.inventory_edition(key)? != edition {
        sweep::start(db, key, Cause::Inventory, None)?;
    }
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
) -> Result<(Briefing, Surroundings)> {
    let is_known =
        |version: &str| known.iter().any(|start| !start.is_empty() && version.starts_with(start));
    let published = db.forms(incident.key)?;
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
    let mut surroundings = Surroundings::default();
    surroundings.takes_names = true;
    surroundings.first_answers = db.settings(incident.key)?.first_answers();
    let next = super::access::follow::offered(db, actor, incident.key)?;
    surroundings.next = next.into_iter().map(|own| own.info.slug).collect();
    surroundings.area = area(db, incident.key)?;
    surroundings.pack = super::packs::version(db, incident.key, actor)?;
    for task in assignments.open.iter().flatten() {
        let check = assignments::check(db, incident.key, actor, &published, task)?;
        surroundings.checks.extend(check.map(|check| (task.id, check)));
    }
    let tiles = basemap::online(server, db, incident.key)?;
    let map = MapSources { basemap: incident.basemap.clone(), tiles };
    let briefing = Briefing {
        incident: incident.info.clone(),
        role: actor.role,
        team,
        forms,
        assignments,
        map,
    };
    Ok((briefing, surroundings))
}

/// Roughly where an incident is: the counties that staff have named, or else the county in the
/// middle of its recent work. It is never so exact as to give a report's place away.
pub(crate) fn area(db: &mut Db, incident: IncidentKey) -> Result<Option<Bounds>> {
    const RECENT: i64 = 25;
    let (counties, named) = (db.counties(incident)?, db.settings(incident)?.area);
    let mut within = Vec::from_iter(named.iter().filter_map(|fips| counties.get(fips)));
    if within.is_empty() {
        let mut places = db.recent_places(incident, RECENT)?;
        places.sort_by(|a, b| a.lon.total_cmp(&b.lon));
        let Some(&middle) = places.get(places.len() / 2) else { return Ok(None) };
        let Some(county) = counties.at(middle) else {
            let [lon, lat] = [middle.lon, middle.lat].map(|degrees| (degrees * 4.0).floor() / 4.0);
            return Ok(Some(Bounds([lon, lat, lon + 0.25, lat + 0.25])));
        };
        within.push(county);
    }
    let boxes = within.iter().filter_map(|county| county.outline.bounding_rect());
    let corners = geo::MultiPoint::from_iter(boxes.flat_map(|rect| [rect.min(), rect.max()]));
    Ok(corners
        .bounding_rect()
        .map(|all| Bounds([all.min().x, all.min().y, all.max().x, all.max().y])))
}

/// Makes an incident whose time and area are already known.
pub(crate) fn create_within(
    db: &mut Db,
    info: &IncidentInfo,
    extent: Extent,
    who: &str,
) -> Result<Incident> {
    let incident = create(db, info, who)?;
    settings::change(db, incident.key, who, "incident.set", |settings| {
        Ok(settings.set_extent(extent))
    })?;
    Ok(incident)
}

/// Sets an incident's name, time and area.
pub(crate) fn describe(
    db: &mut Db,
    incident: IncidentKey,
    name: &str,
    extent: Extent,
    who: &str,
) -> Result<()> {
    db.rename_incident(incident, name)?;
    settings::change(db, incident, who, "incident.set", |settings| {
        Ok(format!("{name}: {}", settings.set_extent(extent)))
    })
}

/// Teams are offered the new hazard's forms, and no longer those that only the old one had.
pub(crate) fn set_hazard(
    db: &mut Db,
    incident: IncidentKey,
    hazard: Option<Hazard>,
    who: &str,
) -> Result<()> {
    let before = db.settings(incident)?.hazard;
    if before == hazard {
        return Ok(());
    }
    let [old, new] = [before, hazard].map(|own| own.map_or(&[][..], |own| &own.profile().forms));
    let offers = db.offers(incident)?;
    for form in old.iter().chain(new).filter(|form| old.contains(form) != new.contains(form)) {
        let others = offers
            .iter()
            .filter(|own| own.form == *form && own.stands && own.role != Role::Assessor);
        let roles = others.map(|own| own.role).chain(new.contains(form).then_some(Role::Assessor));
        forms::offer(db, incident, form, &Vec::from_iter(roles), who)?;
    }
    settings::change(db, incident, who, "hazard.set", |settings| {
        settings.hazard = hazard;
        Ok(hazard.map_or("none", Hazard::as_str).to_owned())
    })
}

/// Sets the time zone of an incident that has none.
pub(crate) fn set_first_zone(
    db: &mut Db,
    incident: IncidentKey,
    zone: &str,
    who: &str,
) -> Result<()> {
    settings::change(db, incident, who, "incident.set", |settings| match &settings.zone {
        Some(set) if set != zone => Err(Error::Invalid(format!(
            "Someone has just set the time zone to {set}. It can be changed under Settings."
        ))),
        _ => Ok(settings.zone.insert(zone.to_owned()).clone()),
    })
}
