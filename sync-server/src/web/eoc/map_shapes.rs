//! The lines and areas of the overview's map. However many there are, a view reads and sends only
//! a bounded part of them: the largest that it takes in, thinned to what its pixels can show.

use serde_json::{Value, json};

use crate::{
    formats::shapes::union,
    model::{
        error::{Error, Result},
        incident::IncidentKey,
        map::{Fit, MOST_VERTICES_EACH, fit},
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
pub(super) fn in_view(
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
pub(super) fn extent(
    db: &mut Db,
    incident: IncidentKey,
    filter: &Filter,
) -> Result<Option<[f64; 4]>> {
    let sites = db.shaped_sites(incident, filter, WORLD, 0.0, MOST_SHAPES)?;
    Ok(sites.iter().map(|site| site.bounds).reduce(union))
}
