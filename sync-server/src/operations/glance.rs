//! What a click on the map shows of a building or a site. Nothing in it is private.

use jiff::Timestamp;
use sizeup_shared::{PhotoId, ReportId, eei::DAMAGE, form::Rating};

use crate::{
    formats::display,
    model::{
        access::{Actor, Caller},
        error::{Error, Result},
        forms::Forms,
        query::{Scope, SiteFeature},
        reconcile::{Report, Review},
    },
    store::Db,
};

pub(crate) struct Glance {
    pub(crate) name: String,
    /// The page that has the rest, below the incident's address.
    pub(crate) page: String,
    /// Its rating, and when that was observed.
    pub(crate) seen: Option<(Rating, Timestamp)>,
    pub(crate) photo: Option<PhotoId>,
}

/// A report's name, unless that may hold what the reader must not see.
pub(crate) fn name_for(reader: &Actor, report: &Report, forms: &Forms) -> String {
    let is_private = || {
        report.official_use
            || forms.versions(&report.form).any(|(_, form)| form.has_private_names())
    };
    if !reader.is_staff() && is_private() { "A site".to_owned() } else { report.name.clone() }
}

fn of_site(db: &mut Db, caller: &Caller, site: SiteFeature) -> Result<Glance> {
    let incident = caller.incident.key;
    let photos = db.photos_of_sites(incident, &[site.site])?.into_iter();
    let mut shown = photos.filter(|(.., format)| {
        format.is_some_and(|own| own.has_thumbnail())
            && (caller.actor.is_staff() || !site.report.official_use)
    });
    Ok(Glance {
        name: name_for(&caller.actor, &site.report, &db.forms(incident)?),
        page: format!("reports/{}", site.report.id),
        seen: Some((site.feature.rating, site.report.observed_at)),
        photo: shown.next().map(|(_, photo, _)| photo),
    })
}

pub(crate) fn at_report(db: &mut Db, caller: &Caller, id: ReportId) -> Result<Glance> {
    let missing = || Error::NotFound("That report no longer stands for a site.".into());
    let report = db.derived(caller.incident.key, id)?.map(|own| own.report);
    let report = report.filter(|own| own.review == Review::Verified).ok_or_else(missing)?;
    let standing = db.standing_features_of(report.number)?.into_iter();
    let of_eeis = standing.filter(|own| own.feature.eei.as_ref() == Some(&own.feature.collection));
    let open = of_eeis.filter(|own| caller.actor.is_staff() || own.feature.collection == DAMAGE);
    let site = open.max_by_key(|own| own.feature.rating.damage.is_some()).ok_or_else(missing)?;
    of_site(db, caller, site)
}

pub(crate) fn at_building(db: &mut Db, caller: &Caller, id: &str) -> Result<Glance> {
    let incident = caller.incident.key;
    let edition = db.inventory_edition(incident)?;
    let building = db.building(edition, id)?;
    let name = building
        .ok_or_else(|| Error::NotFound("The inventory has no such building.".into()))?
        .name();
    let page = format!("buildings/{}", display::path_part(id));
    Ok(match db.damage_of_buildings(incident, Scope::STAFF, &[id])?.remove(id) {
        Some(site) => Glance { name, page, ..of_site(db, caller, site)? },
        None => Glance { name, page, seen: None, photo: None },
    })
}
