//! What staff are shown of a building, and of a report's link to one.

use sizeup_shared::eei::DAMAGE;

use super::lookup::{self, Suggested};
use crate::{
    model::{
        error::{Error, Result},
        ids::{AreaId, Edition, IncidentKey, ReportNumber},
        inventory::Building,
        query::{Listed, Scope, SiteFeature},
        reconcile::Report,
    },
    store::Db,
};

const MOST_REPORTS: i64 = 100;

pub(crate) struct BuildingDetail {
    pub(crate) building: Building,
    /// What counts for it in the totals, once it has been assessed.
    pub(crate) site: Option<SiteFeature>,
    pub(crate) reports: Vec<Listed>,
    /// Its area's id, name and team.
    pub(crate) area: Option<(AreaId, String, Option<String>)>,
}

pub(crate) fn building(db: &mut Db, incident: IncidentKey, id: &str) -> Result<BuildingDetail> {
    let edition = db.inventory_edition(incident)?;
    let building = db.building(edition, id)?;
    let building =
        building.ok_or_else(|| Error::NotFound("The inventory has no such building.".into()))?;
    let reports = db.reports_on_building(incident, id, MOST_REPORTS)?.into_iter();
    Ok(BuildingDetail {
        area: db
            .areas(incident)?
            .of(&building)
            .map(|own| (own.id, own.name.clone(), own.team.clone())),
        reports: reports.map(|number| db.listed(number)).collect::<Result<_, _>>()?,
        site: db.damage_of_buildings(incident, Scope::STAFF, &[id])?.remove(id),
        building,
    })
}

pub(crate) struct LinkDetail {
    /// `None` also if the report names one that the inventory lacks.
    pub(crate) building: Option<Building>,
    pub(crate) suggested: Vec<Suggested>,
    /// Whether staff have overruled what the report says, or once did.
    pub(crate) is_decided: bool,
}

/// `None` where there is no inventory, or the report is about no building.
pub(crate) fn link(
    db: &mut Db,
    incident: IncidentKey,
    report: &Report,
) -> Result<Option<LinkDetail>> {
    let edition = db.inventory_edition(incident)?;
    let has_damage = !db.showings(DAMAGE, &[report.number])?.is_empty();
    if report.link.is_none() && (edition == Edition::NONE || !has_damage) {
        return Ok(None);
    }
    let building = report.link.as_ref().map(|link| db.building(edition, &link.building));
    Ok(Some(LinkDetail {
        building: building.transpose()?.flatten(),
        suggested: lookup::suggest(db, edition, report)?,
        is_decided: !db.link_decisions(&[report.number])?.is_empty(),
    }))
}

/// The newest damage sites before a report that have no building, each with those that it may be.
pub(crate) fn unlinked(
    db: &mut Db,
    incident: IncidentKey,
    before: ReportNumber,
    limit: i64,
) -> Result<Vec<(Listed, Vec<Suggested>)>> {
    let (edition, mut all) = (db.inventory_edition(incident)?, Vec::new());
    for number in db.unlinked_reports(incident, before, limit)? {
        let listed = db.listed(number)?;
        let suggested = lookup::suggest(db, edition, &listed.report)?;
        all.push((listed, suggested));
    }
    Ok(all)
}
