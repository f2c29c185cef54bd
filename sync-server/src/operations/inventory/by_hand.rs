//! Adding, correcting and removing one building.

use super::{Change, lookup};
use crate::{
    model::{
        counties,
        error::{Error, Result},
        ids::Edition,
        inventory::{Building, RollKind},
    },
    operations::server::Server,
    store::Db,
};

/// How far along its street a building looks for the roll's spelling of that street and its town.
const NEIGHBOUR_METRES: f64 = 800.0;

/// Gives one that no file describes its county and its spelling. It takes its town from its
/// neighbours, or its street would be counted as a second one.
pub(super) fn locate(db: &mut Db, edition: Edition, building: &mut Building) -> Result<()> {
    building.spell();
    let Some(at) = building.at else { return Ok(()) };
    building.county = counties::built_in().at(at).map(|own| own.fips.clone());
    let Some(own) = building.spelling.clone() else { return Ok(()) };
    let near = db.buildings_around(edition, at, NEIGHBOUR_METRES)?;
    let on_street = near
        .iter()
        .filter(|other| other.id != building.id)
        .filter_map(|other| Some((other, own.on_street_of(other.spelling.as_ref()?)?)));
    if let Some((neighbour, spelling)) =
        on_street.min_by_key(|(other, _)| other.metres_to(building) as i64)
    {
        building.city = building.city.take().or(neighbour.city.clone());
        building.spelling = Some(spelling);
    }
    Ok(())
}

fn find(server: &Server, edition: Edition, id: &str) -> Result<Building> {
    let found = server.store.read(|db| db.building(edition, id))?;
    found.ok_or_else(|| Error::NotFound("The inventory no longer has that building.".into()))
}

fn check_address_is_free(db: &mut Db, edition: Edition, building: &Building) -> Result<()> {
    let namesakes = lookup::with_address_of(db, edition, building)?;
    let on_any_parcel = Building { parcel: None, ..building.clone() };
    match namesakes.iter().find(|own| own.id != building.id && own.is_by_address(&on_any_parcel)) {
        None => Ok(()),
        Some(there) => Err(Error::Invalid(format!(
            "The inventory already has {}, as building {}. For a second building there, give a unit such as “rear”.",
            there.name(),
            there.id
        ))),
    }
}

/// Takes out one that is not there. A roll that still lists it brings it back.
pub(crate) fn remove(server: &Server, id: &str, who: &str) -> Result<()> {
    let said =
        Change::run(server, RollKind::ByHand, &format!("Building {id}"), who, None, |change| {
            let building = find(server, change.before, id)?;
            change.replace(&[building.number], &[])?;
            let said = format!("Removed {}.", building.name());
            change.few = Some(vec![building]);
            Ok(vec![said])
        });
    said.map(drop)
}

/// Adds one that no roll has, and gives its id.
pub(crate) fn add(server: &Server, mut building: Building, who: &str) -> Result<String> {
    Change::run(server, RollKind::ByHand, &building.name(), who, None, |change| {
        server.store.read(|db| {
            locate(db, change.before, &mut building)?;
            check_address_is_free(db, change.before, &building)
        })?;
        building.number = change.next_number();
        building.id = format!("added-{}", building.number);
        change.add(std::slice::from_ref(&building))?;
        Ok(vec![format!("Added building {}.", building.id)])
    })?;
    Ok(building.id)
}

/// `edit` is given the building as it stands, and gives it as it should be.
pub(crate) fn correct(
    server: &Server,
    id: &str,
    who: &str,
    edit: impl FnOnce(&Building) -> Result<Building>,
) -> Result<()> {
    let said =
        Change::run(server, RollKind::ByHand, &format!("Building {id}"), who, None, |change| {
            let before = find(server, change.before, id)?;
            let mut after = edit(&before)?;
            if after == before {
                return Ok(vec![format!("{} is as it was.", before.name())]);
            }
            let is_renamed = after.full_address() != before.full_address();
            if after.at != before.at && after.at.is_none_or(|at| !before.covers(at)) {
                after.footprint = None;
            }
            after.is_modelled &= after.value == before.value;
            server.store.read(|db| {
                if is_renamed || after.at != before.at {
                    locate(db, change.before, &mut after)?;
                }
                if is_renamed { check_address_is_free(db, change.before, &after) } else { Ok(()) }
            })?;
            change.replace(&[before.number], std::slice::from_ref(&after))?;
            let said = format!("Corrected {}.", after.name());
            change.few = Some(vec![before, after]);
            Ok(vec![said])
        });
    said.map(drop)
}
