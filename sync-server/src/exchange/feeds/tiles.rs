//! Buildings and sites as vector tiles. No tile has an owner, a value or an answer in it, so a tile
//! differs between readers only in which reports they may know of.

use sizeup_shared::{eei::DamageLevel, place::Geometry};

use super::Parameters;
use crate::{
    formats::{
        shapes,
        tiles::{Layer, Tile},
    },
    log::sweep,
    model::{
        access::Caller,
        error::{Error, Result},
        forms::catalogue,
        ids::IncidentKey,
        inventory::BUILDINGS,
        query::{FeatureQuery, Scope},
    },
    operations::map,
    store::Db,
};

pub(crate) const MEDIA_TYPE: &str = "application/vnd.mapbox-vector-tile";

const SITES: &str = "sites";
const SITES_ZOOM: u8 = 8;
const BUILDINGS_ZOOM: u8 = 12;
/// A tile with more buildings than this is thinned.
const MOST: usize = 5_000;
/// From this zoom on, where a tile is a few blocks, only towers of separate units could pass the limit.
const WHOLE_ZOOM: u8 = 16;
const MOST_IN_WHOLE: usize = 100_000;

/// It has no bytes if there is nothing to draw.
pub(crate) fn read(
    db: &mut Db,
    caller: &Caller,
    parameters: &Parameters,
    tile: Tile,
) -> Result<Vec<u8>> {
    let (incident, scope) = (caller.incident.key, parameters.review()?.admit(caller)?);
    sweep::check_nothing_shows(db, caller)?;
    let wanted =
        parameters.get("layers").map_or(vec![BUILDINGS, SITES], |own| own.split(',').collect());
    if wanted.iter().any(|name| ![BUILDINGS, SITES].contains(name)) {
        return Err(Error::Invalid("layers must be buildings, sites or both.".into()));
    }
    let mut bytes = Vec::new();
    if wanted.contains(&BUILDINGS) && tile.zoom >= BUILDINGS_ZOOM {
        bytes.extend(buildings(db, incident, scope, tile)?);
    }
    if wanted.contains(&SITES) && tile.zoom >= SITES_ZOOM {
        bytes.extend(sites(db, incident, scope, tile)?);
    }
    Ok(bytes)
}

fn buildings(db: &mut Db, incident: IncidentKey, scope: Scope, tile: Tile) -> Result<Vec<u8>> {
    let (edition, settings) = (db.inventory_edition(incident)?, db.settings(incident)?);
    let most = if tile.zoom >= WHOLE_ZOOM { MOST_IN_WHOLE } else { MOST };
    let view @ [west, south, east, north] = tile.bounds();
    let (numbers, is_thinned) = db.sample_buildings(edition, view, most)?;
    let mut found = db.buildings_numbered(edition, &numbers)?;
    found.retain(|own| {
        let meets =
            |own: [f64; 4]| own[0] <= east && own[2] >= west && own[1] <= north && own[3] >= south;
        settings.covers(own.county.as_ref()) && own.bounds().is_some_and(meets)
    });
    let ids = Vec::from_iter(found.iter().map(|own| own.id.as_str()));
    let damage = db.damage_of_buildings(incident, scope, &ids)?;

    let mut layer = Layer::new(BUILDINGS, tile);
    for own in &found {
        let (address, rating) =
            (own.full_address(), damage.get(&own.id).map(|site| site.feature.rating));
        let properties = [
            ("building", Some(own.id.as_str())),
            ("address", address.as_deref()),
            ("status", rating.map(|rating| rating.status.as_str())),
            ("damage", rating.and_then(|rating| rating.damage).map(DamageLevel::as_str)),
            ("thinned", is_thinned.then_some("yes")),
        ];
        let outline =
            own.footprint.as_ref().and_then(|own| shapes::from_geo(&own.polygons().into()).ok());
        // An outline that is too small for this zoom is drawn as a point.
        if !outline.is_some_and(|outline| layer.add(&outline, &properties))
            && let Some(at) = own.at
        {
            layer.add(&Geometry::Point(vec![at.lon, at.lat]), &properties);
        }
    }
    Ok(layer.finish())
}

fn sites(db: &mut Db, incident: IncidentKey, scope: Scope, tile: Tile) -> Result<Vec<u8>> {
    let mut layer = Layer::new(SITES, tile);
    for eei in catalogue().iter().filter(|eei| scope.official_use || !eei.official_use) {
        let query = FeatureQuery::new(incident, &eei.id, scope);
        let (sites, has_more) = map::sites_near(db, query, tile.bounds())?;
        for site in sites {
            let Some(geometry) = &site.report.geometry else { continue };
            let (id, rating) = (site.site_id.to_string(), site.feature.rating);
            let properties = [
                ("id", Some(id.as_str())),
                ("collection", Some(eei.id.as_str())),
                ("status", Some(rating.status.as_str())),
                ("damage", rating.damage.map(DamageLevel::as_str)),
                ("thinned", has_more.then_some("yes")),
            ];
            if !layer.add(&serde_json::from_str(geometry).map_err(Error::internal)?, &properties)
                && let Some(at) = site.report.anchor
            {
                layer.add(&Geometry::Point(vec![at.lon, at.lat]), &properties);
            }
        }
    }
    Ok(layer.finish())
}
