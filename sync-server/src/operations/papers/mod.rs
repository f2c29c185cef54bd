//! The county's papers: reading what they are made from, and setting their thresholds.

mod outlook;
mod sheets;
mod sites;

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
pub(crate) use outlook::{Outlook, outlook};
pub(crate) use sheets::{building_of, sheets};
use sizeup_shared::eei::DAMAGE;

use super::{areas::progress, declaration, duplicates, overview, settings};
use crate::{
    formats::display::{count, counted},
    model::{
        declaration::PUBLIC_ASSISTANCE,
        error::{Error, Result},
        ids::IncidentKey,
        incident::Incident,
        papers::{Coverage, PLACARDS, PaperData, Sites, Thresholds, about},
        query::Scope,
        sites::words,
    },
    store::Db,
};

fn place_of(db: &mut Db, incident: IncidentKey, coverage: &Coverage) -> Result<String> {
    Ok(match coverage {
        Coverage::Incident => "The whole incident".to_owned(),
        Coverage::County(fips) => db.counties(incident)?.name(Some(fips)),
        Coverage::Town(name) => name.clone(),
        Coverage::Area(id) => {
            let name = db.areas(incident)?.get(*id).map(|area| format!("The area {}", area.name));
            name.ok_or_else(|| {
                Error::NotFound("This incident has no such area. It may have been split.".into())
            })?
        }
        Coverage::Site(_) => "One site".to_owned(),
    })
}

/// What an incident's papers can be for, each in words. `data` adds the towns that only reports name.
pub(crate) fn choices(
    db: &mut Db,
    incident: IncidentKey,
    data: Option<&PaperData>,
) -> Result<Vec<(Coverage, String)>> {
    let counties = BTreeSet::from_iter(
        db.counties_with_reports(incident)?.into_iter().chain(db.settings(incident)?.area),
    );
    let typed = data.iter().flat_map(|own| &own.damage.all).filter_map(|site| site.town());
    let listed = Vec::from_iter(db.census(incident)?.streets.iter().map(|own| own.town.clone()));
    let towns = typed.chain(listed).filter(|town| !town.is_empty());
    let towns = BTreeMap::from_iter(towns.map(|town| (words(&town), town)));
    let areas = Vec::from_iter(db.areas(incident)?.iter().map(|area| Coverage::Area(area.id)));
    let all = [Coverage::Incident]
        .into_iter()
        .chain(counties.into_iter().map(Coverage::County))
        .chain(towns.into_values().map(Coverage::Town))
        .chain(areas);
    all.map(|own| place_of(db, incident, &own).map(|place| (own, place))).collect()
}

/// How many buildings nobody has seen yet.
fn unassessed(db: &mut Db, incident: IncidentKey, coverage: &Coverage) -> Result<Option<String>> {
    let progress = progress::read(db, incident, Scope::STAFF)?;
    let of_area =
        progress.by_area().into_iter().find(|(area, _)| *coverage == Coverage::Area(area.id));
    let (figures, whose) = of_area.map_or((progress.whole(), "incident"), |(_, own)| (own, "area"));
    Ok((figures.left() > 0).then(|| {
        let all = counted(figures.buildings, "building", "buildings");
        format!("{} of the {whose}'s {all}, which nobody has assessed.", count(figures.left()))
    }))
}

/// All of it is read from one state of the database.
pub(crate) fn read(db: &mut Db, incident: &Incident, coverage: Coverage) -> Result<PaperData> {
    let (key, is_one_site) = (incident.key, matches!(coverage, Coverage::Site(_)));
    let (place, zones) = (place_of(db, key, &coverage)?, sites::flood_zones(db, key)?);
    let (waiting, is_purged) = (db.count_waiting(key)?, db.settings(key)?.purged_at.is_some());
    let whole = if coverage == Coverage::Incident { "" } else { "In the whole incident: " };
    let mut read = |collection| -> Result<Sites> {
        let (all, doubtful) = sites::read(db, key, collection, &coverage, &zones)?;
        if is_one_site {
            return Ok(Sites { all, gaps: Vec::new() });
        }
        let of_incident = [
            about(
                waiting.unverified as usize,
                "report that is not yet verified",
                "reports that are not yet verified",
            ),
            about(
                waiting.held as usize,
                "report that is held for correction",
                "reports that are held for correction",
            ),
            duplicates::overlap(db, key, collection, Ok)?.describe(),
        ];
        let mut gaps =
            Vec::from_iter(of_incident.into_iter().flatten().map(|gap| format!("{whole}{gap}")));
        gaps.extend(about(
            doubtful,
            "site that may or may not be here, for want of a place or a town",
            "sites that may or may not be here, for want of a place or a town",
        ));
        gaps.extend(
            is_purged
                .then(|| "Insurance and other private answers, which have been purged.".to_owned()),
        );
        if collection == DAMAGE {
            let unrated = overview::unrated(&db.tallies(key, Scope::STAFF, &Default::default())?);
            let unrated = about(
                unrated as usize,
                "site that has no level of damage",
                "sites that have no level of damage",
            );
            gaps.extend(unrated.map(|gap| format!("{whole}{gap}")));
            gaps.extend(unassessed(db, key, &coverage)?);
        }
        Ok(Sites { all, gaps })
    };
    let (damage, costs, placards) = (read(DAMAGE)?, read(PUBLIC_ASSISTANCE)?, read(PLACARDS)?);
    let (mut declared, mut origin) = (Vec::new(), String::new());
    if matches!(coverage, Coverage::Incident | Coverage::County(_)) {
        let declaration = declaration::read(db, incident)?;
        (declared, origin) = (declaration.areas, declaration.origin);
        declared.retain(|area| match &coverage {
            Coverage::County(fips) => fips.as_str() == area.fips,
            _ => !area.is_state(),
        });
    }
    Ok(PaperData {
        incident: incident.clone(),
        settings: db.settings(key)?,
        counties: db.counties(key)?,
        as_of: Timestamp::now(),
        has_flood_overlay: !zones.is_empty(),
        has_modelled_values: db.stock_of(key)?.modelled > 0,
        coverage,
        place,
        damage,
        costs,
        placards,
        declared,
        origin,
    })
}

/// Sets an incident's thresholds, and the overlays that are its flood zones.
pub(crate) fn set_rules(
    db: &mut Db,
    incident: IncidentKey,
    own: Thresholds,
    flood_overlays: BTreeSet<String>,
    who: &str,
) -> Result<()> {
    if own.near_percent > own.substantial_percent {
        return Err(Error::Invalid("Near must be no more than substantial damage.".into()));
    }
    settings::change(db, incident, who, "thresholds.set", |settings| {
        let Thresholds { sba_sites, sba_percent, substantial_percent, near_percent } = own;
        let zones = Vec::from_iter(flood_overlays.iter().cloned()).join(", ");
        settings.thresholds = Some(own);
        settings.flood_overlays = flood_overlays;
        Ok(format!(
            "{sba_sites} at {sba_percent}%; {substantial_percent}%, near {near_percent}%; {zones}"
        ))
    })
}

/// A package holds private answers, so the audit log says who took one.
pub(crate) fn note_package(
    db: &mut Db,
    incident: IncidentKey,
    coverage: &Coverage,
    who: &str,
) -> Result<()> {
    Ok(db.audit(Some(incident), who, "papers.package", &coverage.to_string())?)
}
