//! A read-only ArcGIS feature service. It advertises only what it does.

mod attachments;
mod functions;
mod geometry;
mod layer;
#[cfg(test)]
mod oracle;
mod query;
mod spatial;
mod sql;
mod statistics;
#[cfg(test)]
mod tests;

use layer::Layer;
use serde_json::{Value, json};
use sizeup_shared::PhotoId;

use super::{Collection, Parameters, Reader, Subject, holdings};
use crate::{
    formats::{shapes, xml},
    model::{
        access::Caller,
        error::{Error, Result},
        incident::Incident,
    },
    store::Db,
};

const VERSION: f64 = 10.81;
/// A client may ask for more.
const PAGE: usize = 2_000;

pub(crate) enum Answer {
    Json(Value),
    Features { text: String, is_geojson: bool },
    Photo(PhotoId),
}

/// Of the shape that the collection is meant to hold.
pub(crate) fn layer_id(collection: &Collection) -> usize {
    Layer {
        collection,
        shape: collection
            .eei
            .and_then(|eei| eei.geometry.first())
            .unwrap_or(&collection.shapes[0])
            .to_owned(),
    }
    .id()
}

pub(crate) fn info() -> Value {
    json!({"currentVersion": VERSION, "fullVersion": "10.8.1", "authInfo": {"isTokenBasedSecurity": false}})
}

/// The list at `rest/services`, whose own address is `address`.
pub(crate) fn services(incidents: &[Incident], address: &str) -> Value {
    let services = incidents.iter().map(|Incident { info, .. }| {
        json!({"name": info.slug, "type": "FeatureServer", "url": format!("{address}/{}/FeatureServer", info.slug)})
    });
    json!({"currentVersion": VERSION, "folders": [], "services": Vec::from_iter(services)})
}

/// What the answer to a `path` is about.
pub(crate) fn subject(path: &[&str]) -> Subject {
    match path {
        [] | ["layers"] => Subject::Catalogue,
        [id] | [id, "query"] => id.parse().map_or(Subject::Anything, Subject::Layer),
        _ => Subject::Anything,
    }
}

/// The id of the collection that a layer shows.
pub(super) fn collection_of(collections: &[Collection], layer: usize) -> Option<String> {
    Layer::numbered(collections, layer).map(|layer| layer.collection.id.clone())
}

/// `path` is what follows `FeatureServer`.
pub(crate) fn answer(
    db: &mut Db,
    caller: Caller,
    path: &[&str],
    parameters: &Parameters,
) -> Result<Answer> {
    if parameters.get("f").is_some_and(|format| {
        !["json", "pjson", "html", "geojson"].contains(&format.to_lowercase().as_str())
    }) {
        return Err(Error::Invalid("f must be json or geojson.".into()));
    }
    let (review, collections) = (parameters.review()?, Collection::all(db, &caller)?);
    let scope = review.admit(&caller)?;
    let missing =
        || Error::NotFound("This service has no such layer or operation. It is read-only.".into());
    let [id, rest @ ..] = path.strip_prefix(&["layers"]).unwrap_or(path) else {
        let holdings = holdings(db, caller.incident.key, scope, None)?;
        let layers = collections.iter().flat_map(|collection| Layer::all(collection, &holdings));
        return Ok(Answer::Json(match path {
            [] => service(
                &caller,
                layers.map(|layer| layer.entry()).collect(),
                holdings.iter().filter_map(|holding| holding.bounds).reduce(shapes::union),
            ),
            _ => {
                json!({"layers": layers.map(|layer| layer.describe(&caller, &holdings)).collect::<Vec<_>>(), "tables": []})
            }
        }));
    };
    let layer =
        id.parse().ok().and_then(|id| Layer::numbered(&collections, id)).ok_or_else(missing)?;
    let mut reader = Reader::open(db, caller, &layer.collection.id, review)?;
    reader.query.shape = Some(layer.shape);
    let mut photos = |db: &mut Db, number: &str| {
        let item = number
            .trim()
            .parse()
            .ok()
            .map(|number| reader.numbered(db, number))
            .transpose()?
            .flatten();
        item.map(|item| reader.photos(db, &item)).transpose()
    };
    Ok(match rest {
        [] => Answer::Json(layer.describe(
            &reader.caller,
            &holdings(db, reader.query.incident, scope, Some(&layer.collection.id))?,
        )),
        ["query"] => query::run(db, reader, &layer, parameters)?,
        ["queryAttachments"] => Answer::Json(attachments::query(db, reader, &layer, parameters)?),
        [number, "attachments"] => {
            let own = photos(db, number)?.ok_or_else(missing)?;
            Answer::Json(
                json!({"attachmentInfos": Vec::from_iter(own.iter().map(attachments::info))}),
            )
        }
        [number, "attachments", position, ..] => {
            let photo = photos(db, number)?
                .into_iter()
                .flatten()
                .find(|photo| photo.position.to_string() == *position);
            Answer::Photo(
                photo
                    .ok_or_else(|| Error::NotFound("This feature has no such attachment.".into()))?
                    .id,
            )
        }
        _ => return Err(missing()),
    })
}

fn service(caller: &Caller, layers: Vec<Value>, bounds: Option<[f64; 4]>) -> Value {
    let (info, extent) =
        (&caller.incident.info, geometry::System::Degrees.extent(bounds.or(Some(geometry::WORLD))));
    // Clients show a description as HTML.
    let description =
        xml::escape(&format!("{}{}", if info.exercise { "EXERCISE - " } else { "" }, info.name));
    json!({
        "currentVersion": VERSION, "serviceDescription": description, "description": description, "copyrightText": "",
        "capabilities": "Query", "supportedQueryFormats": "JSON, geoJSON", "maxRecordCount": PAGE,
        "hasVersionedData": false, "hasStaticData": false, "supportsDisconnectedEditing": false, "syncEnabled": false,
        "allowGeometryUpdates": false, "units": "esriDecimalDegrees", "spatialReference": extent["spatialReference"],
        "initialExtent": extent, "fullExtent": extent, "layers": layers, "tables": [],
    })
}
