//! Adding and removing an incident's overlays, and saying what lies inside each.

use sha2::{Digest, Sha256};
use sizeup_shared::eei::Shape;

use super::server::Server;
use crate::{
    model::{
        error::{Error, Result},
        ids::{ContentHash, IncidentKey},
        overlay::{Drawing, Overlay},
    },
    store::Db,
};

const MOST: usize = 20;

/// An overlay, and a sentence about its buildings if the incident has any with a place.
pub(crate) struct Described {
    pub(crate) overlay: Overlay,
    pub(crate) inside: Option<String>,
}

pub(crate) fn list(db: &mut Db, incident: IncidentKey) -> Result<Vec<Described>> {
    let overlays = db.overlays(incident)?;
    let has_buildings = !overlays.is_empty() && db.stock_of(incident)?.placed > 0;
    let described = overlays.into_iter().map(|overlay| {
        let exposure = has_buildings.then(|| db.exposure(incident, &overlay)).transpose()?;
        Ok(Described { inside: exposure.map(|own| own.describe(&overlay)), overlay })
    });
    described.collect()
}

/// Says what it did. The same file under the same name changes nothing.
pub(crate) fn add(
    server: &Server,
    incident: IncidentKey,
    name: &str,
    file: &[u8],
    who: &str,
) -> Result<String> {
    let drawing = Drawing::read(file)
        .map_err(|why| Error::Invalid(format!("No overlay can be made of this file: {why}.")))?;
    let shapes = serde_json::to_string(&drawing.shapes).map_err(Error::internal)?;
    let drawn = drawing.geojson();
    let overlay = Overlay {
        name: name.to_owned(),
        hash: ContentHash(hex::encode(
            Sha256::new_with_prefix(&shapes).chain_update(&drawn).finalize(),
        )),
        colour: 0,
        areas: drawing.count(Shape::Polygon),
        lines: drawing.count(Shape::Line),
        bounds: drawing.bounds(),
    };
    let said = server.store.write(|db| {
        let all = db.overlays(incident)?;
        match all.iter().find(|own| own.name == name) {
            Some(same) if same.hash == overlay.hash => Ok(format!("{name} is already there.")),
            Some(_) => Err(Error::Invalid(format!(
                "Another overlay is named {name}. Remove that one first, or give this another name."
            ))),
            None if all.len() >= MOST => Err(Error::Invalid(format!(
                "An incident has at most {MOST} overlays. Remove one first."
            ))),
            None => {
                db.insert_overlay(incident, &overlay, &drawn, &shapes)?;
                db.audit(Some(incident), who, "overlay.add", name)?;
                Ok(format!("{name} is added, with {}.", overlay.shapes()))
            }
        }
    })?;
    Ok([vec![said], drawing.notes].concat().join(" "))
}

/// With a `hash`, it is removed only if it still has those shapes.
pub(crate) fn remove(
    db: &mut Db,
    incident: IncidentKey,
    name: &str,
    hash: Option<&str>,
    who: &str,
) -> Result<()> {
    let Some(found) = db.overlays(incident)?.into_iter().find(|own| own.name == name) else {
        return Err(Error::NotFound(format!("This incident has no overlay named {name}.")));
    };
    if hash.is_some_and(|hash| hash != found.hash.0) {
        return Err(Error::Invalid(format!(
            "Someone has just replaced {name}, so it was not removed."
        )));
    }
    db.delete_overlay(incident, name)?;
    Ok(db.audit(Some(incident), who, "overlay.remove", name)?)
}
