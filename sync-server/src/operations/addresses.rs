//! Finding an address as it is typed, for a resident and for whoever takes their call.

use jiff::Timestamp;
use serde_json::Value;

use crate::{
    model::{
        access::{Action, Caller},
        error::Result,
        inventory::{Beginning, Building, Use},
        reconcile::{Report, Review, Source},
    },
    store::Db,
};

const MOST_FOR_RESIDENTS: usize = 5;
const MOST_FOR_CALLS: usize = 8;

/// Every building with the typed house number, and a test of whether one is in the incident.
fn numbered(
    db: &mut Db,
    caller: &Caller,
    beginning: &Beginning,
) -> Result<(Vec<Building>, impl Fn(&Building) -> bool + use<>)> {
    let edition = db.inventory_edition(caller.incident.key)?;
    let settings = db.settings(caller.incident.key)?;
    let buildings = db.buildings_numbered_as(edition, &beginning.spelling)?;
    Ok((buildings, move |own: &Building| settings.covers(own.county.as_ref())))
}

/// This is all that the public ever gets of the inventory.
pub(crate) fn for_resident(db: &mut Db, caller: &Caller, typed: &str) -> Result<Vec<String>> {
    let Some(beginning) = Beginning::read(typed) else { return Ok(Vec::new()) };
    let (buildings, is_covered) = numbered(db, caller, &beginning)?;
    let mut addresses = Vec::new();
    for found in beginning.matches(&buildings, is_covered, MOST_FOR_RESIDENTS) {
        if !addresses.contains(&found.address) {
            addresses.push(found.address);
        }
    }
    Ok(addresses)
}

pub(crate) struct Found {
    pub(crate) choices: Vec<Choice>,
    /// Newest first.
    pub(crate) reports: Vec<Reported>,
    /// How many older reports are left out.
    pub(crate) more: usize,
}

pub(crate) struct Choice {
    /// `None` for one home in a building that the roll does not divide. Its address links it, since
    /// naming the building would make it one site with its neighbours.
    pub(crate) building: Option<String>,
    pub(crate) address: String,
    /// The town, unless the address has it.
    pub(crate) town: Option<String>,
    pub(crate) usage: Option<Use>,
    /// Whether it has several homes, and the address names none.
    pub(crate) needs_unit: bool,
    pub(crate) is_reported: bool,
}

/// What a call-taker may know of a report. It has no answer but the address.
pub(crate) struct Reported {
    pub(crate) address: String,
    pub(crate) source: Source,
    pub(crate) is_verified: bool,
    pub(crate) observed_at: Timestamp,
    pub(crate) receipt: String,
}

/// The address among a report's open properties, with its unit.
fn address_in(properties: &str) -> Option<String> {
    let properties: Value = serde_json::from_str(properties).ok()?;
    let text = |name: &str| properties[name].as_str().filter(|own| !own.is_empty()).map(Into::into);
    Building { address: text("address"), unit: text("unit"), ..Building::default() }.full_address()
}

/// `None` until enough has been typed.
pub(crate) fn for_call(db: &mut Db, caller: &Caller, typed: &str) -> Result<Option<Found>> {
    caller.actor.may(Action::TakeCalls)?;
    let Some(beginning) = Beginning::read(typed) else { return Ok(None) };
    let (buildings, is_covered) = numbered(db, caller, &beginning)?;
    let matches = beginning.matches(&buildings, is_covered, MOST_FOR_CALLS);
    let ids = Vec::from_iter(matches.iter().map(|own| own.building.id.as_str()));
    let mut stored = db.reported_at(caller.incident.key, &beginning.spelling.number, &ids)?;
    stored.retain(|(report, _)| caller.actor.is_staff() || !report.official_use);

    let is_on = |report: &Report, building: &Building| {
        report.link.as_ref().is_some_and(|link| link.building == building.id)
    };
    let mut reports = Vec::new();
    let mut reported = Vec::new();
    for (report, properties) in &stored {
        let linked = matches.iter().find(|own| is_on(report, own.building));
        let own = address_in(properties);
        let is_meant = own
            .as_ref()
            .zip(report.address())
            .is_some_and(|(address, spelling)| beginning.may_mean(address, &spelling));
        // A neighbour's report is none of this caller's.
        let linked = linked.filter(|own| !own.is_portion || is_meant);
        if linked.is_none() && !is_meant {
            continue;
        }
        reported.extend(linked.map(|own| &own.building.id));
        reports.push(Reported {
            address: own.or(linked.map(|own| own.address.clone())).unwrap_or_default(),
            source: report.owner.source,
            is_verified: report.review == Review::Verified,
            observed_at: report.observed_at,
            receipt: report.id.receipt(),
        });
    }
    let more = reports.len().saturating_sub(MOST_FOR_CALLS);
    reports.truncate(MOST_FOR_CALLS);
    let choices = matches.iter().map(|own| {
        let Building { id, city, usage, unit, units, .. } = own.building;
        let has_homes = units.is_some_and(|units| units > 1) || *usage == Some(Use::Multi);
        Choice {
            building: (!own.is_portion).then(|| id.clone()),
            address: own.address.clone(),
            town: city.clone().filter(|city| !own.address.ends_with(city)),
            usage: *usage,
            needs_unit: has_homes && unit.is_none() && !own.is_portion,
            is_reported: reported.contains(&id),
        }
    });
    // Nobody could choose between a roll's twins, so one is offered: that which has a report.
    let mut distinct = Vec::<Choice>::new();
    for choice in choices {
        let is_twin =
            |own: &&mut Choice| own.address == choice.address && own.usage == choice.usage;
        match distinct.iter_mut().find(is_twin) {
            Some(twin) if choice.is_reported && !twin.is_reported => *twin = choice,
            Some(_) => {}
            None => distinct.push(choice),
        }
    }
    Ok(Some(Found { choices: distinct, reports, more }))
}
