//! What the overview's map shows. However many lines and areas there are, a view reads and sends
//! only a bounded part of them: the largest that it takes in, thinned to what its pixels can show.

use std::collections::HashSet;

use serde_json::{Value, json};
use sizeup_shared::eei::DAMAGE;

use crate::{
    formats::shapes::union,
    model::{
        error::{Error, Result},
        forms::catalogue,
        ids::{IncidentKey, ReportNumber},
        inventory::keys,
        map::{Fit, MOST_VERTICES_EACH, Squares, extent, fit},
        papers::PLACARDS,
        query::{Cluster, FeatureQuery, Filter, Near, Scope, SiteFeature},
    },
    store::Db,
};

const MOST_SHAPES: usize = 500;
const MOST_VERTICES: usize = 20_000;
/// How much stored GeoJSON one view may read.
const MOST_BYTES_READ: usize = 4_000_000;
/// A shape whose width and height come to less than this is hidden by its own symbol.
const LEAST_PIXELS: f64 = 16.0;
/// How many of one collection's sites are read one by one, for a tile or a close view.
const MOST_SITES: usize = 5_000;
const WORLD: [f64; 4] = [-180.0, -90.0, 180.0, 90.0];

/// A feature collection, whose `more` says whether any shape was left out for want of room.
/// `pixel` is the width of one, in degrees.
fn shapes_in_view(
    db: &mut Db,
    incident: IncidentKey,
    filter: &Filter,
    view: [f64; 4],
    pixel: f64,
) -> Result<Value> {
    let mut sites =
        db.shaped_sites(incident, filter, view, LEAST_PIXELS * pixel, MOST_SHAPES + 1)?;
    let mut more = sites.len() > MOST_SHAPES;
    sites.truncate(MOST_SHAPES);
    sites.dedup_by_key(|site| site.number);

    let mut features = Vec::new();
    let mut vertices = 0;
    let mut bytes_read = 0;
    for site in sites {
        if vertices + MOST_VERTICES_EACH > MOST_VERTICES || bytes_read >= MOST_BYTES_READ {
            more = true;
            break;
        }
        let stored = db.geometry_of(&site)?;
        bytes_read += stored.len();
        let whole = serde_json::from_str(&stored).map_err(Error::internal)?;
        match fit(&whole, view, pixel) {
            Fit::Drawn(geometry, count) => {
                vertices += count;
                let properties = json!({
                    "id": site.report,
                    "status": site.rating.status,
                    "name": site.name,
                    "label": site.rating.label(),
                });
                features.push(
                    json!({"type": "Feature", "geometry": geometry, "properties": properties}),
                );
            }
            Fit::Unseen => {}
            Fit::TooIntricate => more = true,
        }
    }
    Ok(json!({"type": "FeatureCollection", "features": features, "more": more}))
}

/// The bounds of the largest shapes, which are those that reach far from their symbols.
fn extent_of_shapes(
    db: &mut Db,
    incident: IncidentKey,
    filter: &Filter,
) -> Result<Option<[f64; 4]>> {
    let sites = db.shaped_sites(incident, filter, WORLD, 0.0, MOST_SHAPES)?;
    Ok(sites.iter().map(|site| site.bounds).reduce(union))
}

/// The first of a collection's sites whose bounds meet a box, and whether there are more.
pub(crate) fn sites_near(
    db: &mut Db,
    query: FeatureQuery,
    view: [f64; 4],
) -> Result<(Vec<SiteFeature>, bool)> {
    let query =
        FeatureQuery { near: Some(Near { boxes: vec![view], takes_unplaced: false }), ..query };
    let mut numbers = db.sites(&query, &[], ReportNumber::default(), 0, MOST_SITES + 1)?;
    let has_more = numbers.len() > MOST_SITES;
    numbers.truncate(MOST_SITES);
    Ok((db.features_of_sites(&query, &numbers)?, has_more))
}

/// The verified sites in a view, less the damage that a coloured building shows. `None` if the view
/// has too many to go through.
fn off_buildings(
    db: &mut Db,
    incident: IncidentKey,
    view @ [west, south, east, north]: [f64; 4],
    squares: Squares,
    collection: Option<&str>,
) -> Result<Option<Vec<Cluster>>> {
    let (edition, settings) = (db.inventory_edition(incident)?, db.settings(incident)?);
    let (mut clusters, mut coloured) = (Vec::new(), HashSet::new());
    for eei in catalogue().iter().filter(|eei| collection.is_none_or(|id| id == eei.id)) {
        let (sites, has_more) =
            sites_near(db, FeatureQuery::new(incident, &eei.id, Scope::STAFF), view)?;
        if has_more {
            return Ok(None);
        }
        let links =
            sites.iter().filter(|_| eei.id == DAMAGE).filter_map(|site| site.report.link.as_ref());
        let keys = Vec::from_iter(links.map(|link| keys::of_id(&link.building)));
        let mut buildings = db.buildings_keyed(edition, &keys)?;
        buildings.retain(|own| own.at.is_some() && settings.covers(own.county.as_ref()));
        let drawn = HashSet::<_>::from_iter(buildings.into_iter().map(|own| own.id));
        for SiteFeature { report, feature, site, .. } in sites {
            // Damage comes first. A placard's symbol would hide its building's level.
            let is_drawn = report.link.is_some_and(|link| drawn.contains(&link.building))
                || (eei.id == PLACARDS && coloured.contains(&site));
            coloured.extend(is_drawn.then_some(site));
            let in_view = report
                .anchor
                .filter(|at| (west..=east).contains(&at.lon) && (south..=north).contains(&at.lat));
            let Some(at) = in_view.filter(|_| !is_drawn) else { continue };
            clusters.push(Cluster {
                square: (
                    ((at.lon + 180.0) / squares.width) as i64,
                    ((at.lat + 90.0) / squares.height) as i64,
                ),
                status: feature.rating.status,
                count: 1,
                centre: at,
                extent: [at.lon, at.lat, at.lon, at.lat],
                only: Some((report.id, report.name, feature.rating.damage)),
            });
        }
    }
    Ok(Some(clusters))
}

/// The verified sites that pass a filter, as GeoJSON. `bbox` is their extent, and `shapes` has the
/// lines and areas in the view. With no view, it only serves to find the extent of everything.
/// `has_buildings` says that the map has no filter and colours every building, which symbols would hide.
pub(crate) fn sites(
    db: &mut Db,
    incident: IncidentKey,
    filter: &Filter,
    view: Option<[f64; 4]>,
    zoom: u8,
    has_buildings: bool,
) -> Result<Value> {
    let squares = Squares::of_view(view.unwrap_or(WORLD), zoom);
    let rest = view
        .filter(|_| has_buildings)
        .map(|view| off_buildings(db, incident, view, squares, filter.collection.as_deref()));
    let found = match rest.transpose()?.flatten() {
        Some(rest) => rest,
        None => {
            db.clusters(incident, filter, view.or(Some(WORLD)), squares.width, squares.height)?
        }
    };
    let (shapes, shapes_extent) = match view {
        Some(view) => (shapes_in_view(db, incident, filter, view, squares.pixel())?, None),
        None => (Value::Null, extent_of_shapes(db, incident, filter)?),
    };
    let bbox = extent(found.iter()).into_iter().chain(shapes_extent).reduce(union);
    Ok(
        json!({"type": "FeatureCollection", "bbox": bbox, "features": squares.symbols(&found), "shapes": shapes}),
    )
}

/// As GeoJSON features: the strongly shaken squares in which no building has been assessed.
pub(crate) fn unassessed(db: &mut Db, incident: IncidentKey) -> Result<Vec<Value>> {
    let mut squares = Vec::new();
    for grid in db.shaking(incident)?.0 {
        let (width, height) = grid.cell_size();
        let mut assessed = Vec::new();
        for eei in catalogue().iter().filter(|eei| eei.buildings) {
            let filter = Filter {
                collection: Some(eei.id.clone()),
                area: Some(grid.bounds),
                ..Filter::default()
            };
            let clusters = db.clusters(incident, &filter, None, width, height)?;
            assessed.extend(clusters.iter().map(|cluster| cluster.centre));
        }
        squares.extend(grid.unassessed(&assessed));
    }
    Ok(squares)
}
