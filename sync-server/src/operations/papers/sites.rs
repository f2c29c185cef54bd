//! Reads the verified sites that a paper covers.

use std::collections::HashMap;

use sizeup_shared::eei::DAMAGE;

use super::building_of;
use crate::{
    formats::{display, shapes},
    model::{
        error::{Error, Result},
        ids::{IncidentKey, ReportNumber},
        inventory::keys,
        overlay::Reach,
        papers::{Coverage, PLACARDS, Photo, Site},
        query::SiteFeature,
        reconcile::Review,
        sites::words,
    },
    operations::report_detail,
    store::Db,
};

const PAGE: i64 = 1_000;
/// All of a paper's sites are in memory at once.
const MOST_SITES: usize = 100_000;
/// A site whose address gives no town is in that of the nearest building, if one is this close.
const TOWN_METRES: f64 = 300.0;

/// The overlays that staff have said are flood zones.
pub(super) fn flood_zones(db: &mut Db, incident: IncidentKey) -> Result<Vec<Reach>> {
    let mut zones = Vec::new();
    for name in db.settings(incident)?.flood_overlays {
        let all = db.overlay_shapes(incident, &name)?.unwrap_or_default();
        let bounds = all.iter().filter_map(shapes::bounds).reduce(shapes::union);
        zones.extend(bounds.map(|bounds| Reach::new(&all, bounds)));
    }
    Ok(zones)
}

/// `wants_answers` says which of them need their reports' own answers.
pub(super) fn with_answers(
    db: &mut Db,
    page: Vec<SiteFeature>,
    wants_answers: impl Fn(&Site) -> bool,
) -> Result<Vec<Site>> {
    let mut sites = Vec::from_iter(page.into_iter().map(|own| (own.report.number, Site::new(own))));
    let wanted =
        Vec::from_iter(sites.iter().filter(|(_, site)| wants_answers(site)).map(|(own, _)| *own));
    let answers = HashMap::<_, _>::from_iter(db.answers_of(&wanted)?);
    for (report, site) in &mut sites {
        answers.get(report).into_iter().for_each(|own| site.read_answers(own));
    }
    Ok(sites.into_iter().map(|(_, site)| site).collect())
}

/// Visits a collection's verified sites, a page at a time. Some may lie outside the coverage.
pub(super) fn each_page(
    db: &mut Db,
    incident: IncidentKey,
    collection: &str,
    coverage: &Coverage,
    mut visit: impl FnMut(&mut Db, Vec<SiteFeature>) -> Result<()>,
) -> Result<()> {
    let mut visit = |db: &mut Db, mut page: Vec<SiteFeature>| {
        page.retain(|own| collection != DAMAGE || own.feature.rating.damage.is_some());
        visit(db, page)
    };
    if let Coverage::Site(report) = coverage {
        let number = report_detail::stored(db, incident, *report)?.number;
        let mut standing = Vec::new();
        for (own, _) in
            db.site_reports(number, PAGE)?.iter().filter(|(own, _)| own.review == Review::Verified)
        {
            standing.extend(db.standing_features_of(own.number)?);
        }
        standing.retain(|own| own.feature.collection == collection);
        return visit(db, standing);
    }
    let county = if let Coverage::County(fips) = coverage { Some(fips) } else { None };
    let mut after = Some(ReportNumber::default());
    while let Some(last) = after {
        let page = db.verified_sites(incident, collection, county, last, PAGE)?;
        after = page.last().map(|own| own.site);
        visit(db, page)?;
    }
    Ok(())
}

fn add_buildings(db: &mut Db, incident: IncidentKey, sites: &mut [Site]) -> Result<()> {
    let edition = db.inventory_edition(incident)?;
    let linked = sites.iter().filter(|site| !site.building.id.is_empty());
    let found = db.buildings_keyed(
        edition,
        &Vec::from_iter(linked.map(|site| keys::of_id(&site.building.id))),
    )?;
    let found = HashMap::<_, _>::from_iter(found.iter().map(|own| (&own.id, own)));
    for site in sites {
        if let Some(&building) = found.get(&site.building.id) {
            site.set_building(building.clone());
        }
    }
    Ok(())
}

fn add_photos(db: &mut Db, incident: IncidentKey, sites: &mut [Site]) -> Result<()> {
    let places =
        HashMap::<_, _>::from_iter(sites.iter().enumerate().map(|(at, site)| (site.number, at)));
    for (number, id, format) in
        db.photos_of_sites(incident, &Vec::from_iter(places.keys().copied()))?
    {
        let Some(site) = places.get(&number).map(|&at| &mut sites[at]) else { continue };
        match format {
            None => site.awaited_photos += 1,
            Some(_) if site.photos.iter().any(|own| own.id == id) => {}
            Some(format) => site.photos.push(Photo { id, format, file: String::new() }),
        }
    }
    Ok(())
}

/// `None` if that cannot be told.
fn is_covered(
    db: &mut Db,
    incident: IncidentKey,
    coverage: &Coverage,
    site: &Site,
) -> Result<Option<bool>> {
    Ok(match coverage {
        Coverage::Incident | Coverage::Site(_) => Some(true),
        Coverage::County(fips) => site.county.as_ref().map(|own| own == fips),
        Coverage::Area(id) => {
            let areas = db.areas(incident)?;
            site.building.at.map(|_| areas.of(&site.building).is_some_and(|area| area.id == *id))
        }
        Coverage::Town(name) => {
            let mut town = site.town();
            if let (None, Some(at)) = (&town, site.at) {
                let edition = db.inventory_edition(incident)?;
                let near = db.buildings_around(edition, at, TOWN_METRES)?.into_iter();
                let named = near.filter(|own| own.city.is_some());
                town = named
                    .min_by_key(|own| own.metres_to(&site.building) as i64)
                    .and_then(|own| own.city);
            }
            town.map(|town| words(&town) == words(name))
        }
    })
}

/// In the order of their addresses, and how many more may or may not be covered.
pub(super) fn read(
    db: &mut Db,
    incident: IncidentKey,
    collection: &str,
    coverage: &Coverage,
    zones: &[Reach],
) -> Result<(Vec<Site>, usize)> {
    let (mut all, mut doubtful) = (Vec::new(), 0);
    each_page(db, incident, collection, coverage, |db, page| {
        let (mut sites, first) = (with_answers(db, page, |_| true)?, all.len());
        // Only damage is linked to buildings.
        for site in sites.iter_mut().filter(|_| collection == PLACARDS) {
            site.building.id = building_of(db, incident, site.report)?.unwrap_or_default();
        }
        add_buildings(db, incident, &mut sites)?;
        for mut site in sites {
            let at = site.building.at.or(site.at);
            site.is_in_flood_overlay = at.is_some_and(|at| zones.iter().any(|zone| zone.holds(at)));
            match is_covered(db, incident, coverage, &site)? {
                Some(true) => all.push(site),
                Some(false) => {}
                None => doubtful += 1,
            }
        }
        if all.len() > MOST_SITES {
            let most = display::count(MOST_SITES as i64);
            return Err(Error::Invalid(format!(
                "A paper holds at most {most} sites. Choose one county, town or area."
            )));
        }
        add_photos(db, incident, &mut all[first..])
    })?;
    all.sort_by_cached_key(Site::order);
    Ok((all, doubtful))
}
