//! What has been assessed and what is left: in figures, and building by building.

use std::collections::BTreeSet;

use jiff::Timestamp;
use sizeup_shared::form::Rating;

use crate::{
    model::{
        areas::{Area, Progress, Street},
        error::Result,
        ids::{AreaId, IncidentKey},
        inventory::Building,
        query::Scope,
    },
    store::Db,
};

pub(crate) fn read(db: &mut Db, incident: IncidentKey, scope: Scope) -> Result<Progress> {
    let (areas, census) = (db.areas(incident)?, db.census(incident)?);
    let (visits, absent) = (db.visits(incident, scope)?, db.absent_buildings(incident)?);
    Ok(Progress::new(
        areas,
        census,
        &visits,
        absent.iter().map(String::as_str).collect(),
        Timestamp::now(),
    ))
}

/// The first so many buildings where a team found nothing, and that nobody has assessed.
pub(crate) fn missing(db: &mut Db, incident: IncidentKey, most: usize) -> Result<Vec<Building>> {
    let (edition, absent) = (db.inventory_edition(incident)?, db.absent_buildings(incident)?);
    let assessed = db.damage_of_buildings(
        incident,
        Scope::STAFF,
        &Vec::from_iter(absent.iter().map(String::as_str)),
    )?;
    let mut found = Vec::new();
    for id in absent.iter().filter(|id| !assessed.contains_key(*id)) {
        if found.len() < most {
            found.extend(db.building(edition, id)?);
        }
    }
    Ok(found)
}

/// One line of an area's sheet.
pub(crate) struct Line {
    pub(crate) building: Building,
    pub(crate) rating: Option<Rating>,
    pub(crate) is_missing: bool,
}

/// An area's buildings, or those in no area, under the names of their streets and in the order of
/// their house numbers.
pub(crate) fn sheet(
    db: &mut Db,
    incident: IncidentKey,
    id: Option<AreaId>,
) -> Result<Vec<(String, Vec<Line>)>> {
    let (areas, mut buildings) = (db.areas(incident)?, Vec::new());
    let bounds = id.map(|id| super::find(&areas, id)).transpose()?.map(Area::bounds);
    db.each_building(incident, bounds, |own| {
        if areas.of(&own).map(|area| area.id) == id {
            buildings.push(own);
        }
    })?;
    let leading = |text: &str| {
        text.split(|c: char| !c.is_ascii_digit()).next().and_then(|own| own.parse::<u64>().ok())
    };
    buildings.sort_by_cached_key(|own| {
        let place = own.spelling.as_ref().map(|own| {
            (leading(&own.number), own.number.clone(), leading(&own.unit), own.unit.clone())
        });
        (place.is_none(), Street::key_of(own), place)
    });
    let damage = db.damage_of_buildings(
        incident,
        Scope::STAFF,
        &Vec::from_iter(buildings.iter().map(|own| own.id.as_str())),
    )?;
    let absent = BTreeSet::from_iter(db.absent_buildings(incident)?);
    let streets = buildings.chunk_by(|a, b| Street::key_of(a) == Street::key_of(b)).map(|street| {
        let lines = street.iter().map(|own| {
            let rating = damage.get(&own.id).map(|site| site.feature.rating);
            Line {
                is_missing: rating.is_none() && absent.contains(&own.id),
                rating,
                building: own.clone(),
            }
        });
        (
            Street::name_of(&street[0]).unwrap_or_else(|| "No street address".to_owned()),
            lines.collect(),
        )
    });
    Ok(streets.collect())
}
