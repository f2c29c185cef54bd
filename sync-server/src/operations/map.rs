//! What the overview's map shows. However many lines and areas there are, a view reads and sends
//! only a bounded part of them: the largest that it takes in, thinned to what its pixels can show.

use serde_json::{Value, json};

use crate::{
    formats::shapes::union,
    model::{
        error::{Error, Result},
        forms::catalogue,
        ids::IncidentKey,
        map::{Fit, MOST_VERTICES_EACH, Squares, extent, fit},
        query::Filter,
    },
    store::Db,
};

const MOST_SHAPES: usize = 500;
const MOST_VERTICES: usize = 20_000;
/// How much stored GeoJSON one view may read.
const MOST_BYTES_READ: usize = 4_000_000;
/// A shape whose width and height come to less than this is hidden by its own symbol.
const LEAST_PIXELS: f64 = 16.0;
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

/// The verified sites that pass a filter, as GeoJSON. `bbox` is their extent, and `shapes` has the
/// lines and areas in the view. With no view, it only serves to find the extent of everything.
pub(crate) fn sites(
    db: &mut Db,
    incident: IncidentKey,
    filter: &Filter,
    view: Option<[f64; 4]>,
    zoom: u8,
) -> Result<Value> {
    let squares = Squares::of_view(view.unwrap_or(WORLD), zoom);
    let found =
        db.clusters(incident, filter, view.or(Some(WORLD)), squares.width, squares.height)?;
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
