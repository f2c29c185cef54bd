//! Making areas, giving them to teams and splitting them.

pub(crate) mod progress;
mod sources;

pub(crate) use sources::Source;

use crate::{
    formats::display::counted,
    model::{
        areas::{self, Area, Areas},
        error::{Error, Result},
        ids::{AreaId, IncidentKey},
    },
    store::Db,
};

const MOST_AREAS: usize = 1_000;
pub(crate) const MOST_PARTS: usize = 50;

fn find(areas: &Areas, id: AreaId) -> Result<&Area> {
    areas.get(id).ok_or_else(|| {
        Error::NotFound("That area is no longer there: someone has removed or split it.".into())
    })
}

pub(crate) fn named(db: &mut Db, incident: IncidentKey, name: &str) -> Result<AreaId> {
    let found = db.areas(incident)?.iter().find(|own| own.name == name).map(|own| own.id);
    found.ok_or_else(|| Error::NotFound(format!("This incident has no area named {name}.")))
}

/// A team's name as its phones have it, if it differs from one only in case.
fn team_named(db: &mut Db, incident: IncidentKey, typed: Option<&str>) -> Result<Option<String>> {
    let known = db.teams(incident)?;
    Ok(typed.map(|typed| {
        let alike = || known.iter().find(|own| own.to_lowercase() == typed.to_lowercase());
        known
            .iter()
            .find(|own| *own == typed)
            .or_else(alike)
            .map_or(typed, String::as_str)
            .to_owned()
    }))
}

fn check_room(areas: &Areas, name: &str) -> Result<()> {
    if areas.iter().any(|own| own.name == name) {
        return Err(Error::Invalid(format!(
            "An area is already named {name}. Remove that one, or choose another name."
        )));
    }
    if areas.iter().count() >= MOST_AREAS {
        return Err(Error::Invalid(
            "An incident has at most 1,000 areas. Remove some first.".into(),
        ));
    }
    Ok(())
}

/// It lies over any earlier ones, and takes their buildings. `outline` is from [`Source::outline`].
pub(crate) fn add(
    db: &mut Db,
    incident: IncidentKey,
    name: &str,
    team: Option<&str>,
    (outline, streets): (geo::MultiPolygon, Vec<String>),
    who: &str,
) -> Result<AreaId> {
    check_room(&*db.areas(incident)?, name)?;
    let (id, team) = (db.next_area_id()?, team_named(db, incident, team)?);
    db.insert_area(
        incident,
        &Area { id, name: name.to_owned(), team, layer: id.0, outline, streets },
    )?;
    db.audit(Some(incident), who, "area.add", name)?;
    Ok(id)
}

/// `seen` is the team that it had on the page of whoever gives it, or empty for none.
pub(crate) fn give(
    db: &mut Db,
    incident: IncidentKey,
    id: AreaId,
    team: Option<&str>,
    seen: Option<&str>,
    who: &str,
) -> Result<String> {
    let areas = db.areas(incident)?;
    let Area { name, team: before, .. } = find(&areas, id)?;
    if seen.is_some_and(|seen| seen != before.as_deref().unwrap_or_default()) {
        let now = before.as_deref().unwrap_or("no team");
        return Err(Error::Invalid(format!(
            "Nothing was saved: someone has just given {name} to {now}."
        )));
    }
    let team = team_named(db, incident, team)?;
    db.give_area(incident, id, team.as_deref())?;
    let said = format!("{name} is given to {}.", team.as_deref().unwrap_or("no team"));
    db.audit(Some(incident), who, "area.give", &said)?;
    Ok(said)
}

/// The outlines of so many parts of an area. It needs no write lock.
pub(crate) fn plan_split(
    db: &mut Db,
    incident: IncidentKey,
    id: AreaId,
    parts: usize,
) -> Result<Vec<geo::MultiPolygon>> {
    if !(2..=MOST_PARTS).contains(&parts) {
        return Err(Error::Invalid(format!("An area is split among 2 to {MOST_PARTS} teams.")));
    }
    let areas = db.areas(incident)?;
    let (area, mut places) = (find(&areas, id)?, Vec::new());
    db.each_building(incident, Some(area.bounds()), |own| {
        places.extend(own.at.filter(|_| areas.of(&own).is_some_and(|own| own.id == id)));
    })?;
    areas::split(&area.outline, &places, parts).ok_or_else(|| {
        let buildings = counted(places.len() as i64, "building", "buildings");
        Error::Invalid(format!(
            "{} has {buildings}, which cannot be parted {parts} ways.",
            area.name
        ))
    })
}

/// Puts parts in an area's place, each with its team if it has one. Gives their ids.
pub(crate) fn split(
    db: &mut Db,
    incident: IncidentKey,
    id: AreaId,
    parts: Vec<(geo::MultiPolygon, Option<String>)>,
    who: &str,
) -> Result<Vec<AreaId>> {
    let areas = db.areas(incident)?;
    let (whole, mut ids) = (find(&areas, id)?, Vec::new());
    let mut names = (1..)
        .map(|count| format!("{} {count}", whole.name))
        .filter(|name| areas.iter().all(|own| own.name != *name));
    for (outline, team) in parts {
        let name = names.next().unwrap_or_default();
        check_room(&areas, &name)?;
        let (id, team) = (db.next_area_id()?, team_named(db, incident, team.as_deref())?);
        db.insert_area(
            incident,
            &Area { id, name, team, layer: whole.layer, outline, streets: whole.streets.clone() },
        )?;
        ids.push(id);
    }
    db.retire_area(incident, id, true)?;
    db.audit(Some(incident), who, "area.split", &format!("{} in {}", whole.name, ids.len()))?;
    Ok(ids)
}

pub(crate) fn remove(db: &mut Db, incident: IncidentKey, id: AreaId, who: &str) -> Result<String> {
    let name = find(&*db.areas(incident)?, id)?.name.clone();
    db.retire_area(incident, id, true)?;
    db.audit(Some(incident), who, "area.remove", &name)?;
    Ok(name)
}

/// Brings back one that was removed, or that was split into `parts`.
pub(crate) fn restore(
    db: &mut Db,
    incident: IncidentKey,
    id: AreaId,
    parts: &[AreaId],
    who: &str,
) -> Result<()> {
    let changed = || {
        Error::Invalid("That cannot be undone, since someone has changed the areas again.".into())
    };
    for &part in parts {
        db.retire_area(incident, part, true)?.ok_or_else(changed)?;
    }
    let others = db.areas(incident)?;
    let name = db.retire_area(incident, id, false)?.ok_or_else(changed)?;
    check_room(&others, &name)?;
    Ok(db.audit(Some(incident), who, "area.restore", &name)?)
}
