//! What the maps draw: county outlines, and sites gathered so that any number of them is small.

use axum::{
    Json,
    extract::{Path, State},
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::filters::{Filters, corners};
use crate::{
    exchange::feeds::geojson,
    model::{
        access::{Action, Caller},
        error::{Error, Result},
        ids::ContentHash,
    },
    operations::{basemap, incidents, map},
    web::{App, Query},
};

pub(super) async fn county_outlines(
    State(app): State<App>,
    caller: Caller,
    headers: HeaderMap,
) -> Result<Response> {
    caller.actor.may(Action::Watch)?;
    app.read(move |db| {
        let own = db.boundaries_of(caller.incident.key)?.map(|hash| hash.0).unwrap_or_default();
        let tag = format!("W/\"{}{own}\"", env!("CARGO_PKG_VERSION"));
        let is_current = headers.get(header::IF_NONE_MATCH).is_some_and(|known| *known == tag);
        let headers = [
            (header::CONTENT_TYPE, geojson::MEDIA_TYPE),
            (header::CACHE_CONTROL, "private, no-cache"),
            (header::ETAG, &tag),
        ];
        if is_current {
            return Ok((StatusCode::NOT_MODIFIED, headers).into_response());
        }
        let known = db.counties(caller.incident.key)?;
        let features = known.iter().map(|county| {
            let properties = json!({"name": county.name, "fips": county.fips});
            format!(
                r#"{{"type":"Feature","properties":{properties},"geometry":{}}}"#,
                county.geojson()
            )
        });
        let body = format!(
            r#"{{"type":"FeatureCollection","features":[{}]}}"#,
            features.collect::<Vec<_>>().join(",")
        );
        Ok((headers, body).into_response())
    })
    .await
}

/// What lies under the sites, on every map of the incident.
pub(super) async fn sources(State(app): State<App>, caller: Caller) -> Result<Json<Value>> {
    caller.actor.may(Action::Watch)?;
    let own = app.clone();
    app.read(move |db| {
        let incident = caller.incident.key;
        let (edition, area) = (db.inventory_edition(incident)?, db.settings(incident)?.area);
        let buildings = db.stock_of(incident)?.bounds;
        let overlays = db.overlays(incident)?.into_iter().map(|own| {
            json!({"name": own.name, "hash": own.hash.0, "colour": own.colour, "bounds": own.bounds})
        });
        Ok(Json(json!({
            "buildings": buildings.map(|bounds| json!({"edition": format!("{edition} {area:?}"), "bounds": bounds})),
            "overlays": Value::from_iter(overlays),
            "api": format!("/api/v1/incidents/{}", caller.incident.info.slug),
            "basemap": caller.incident.basemap,
            "tiles": basemap::online(own.server(), db, incident)?,
            "area": incidents::area(db, incident)?,
        })))
    })
    .await
}

/// Where the buildings are, for a view that is too wide for their tiles.
pub(super) async fn built_up(State(app): State<App>, caller: Caller) -> Result<Json<Value>> {
    caller.actor.may(Action::Watch)?;
    let places = app.read(move |db| Ok(db.built_up_places(caller.incident.key)?)).await?;
    Ok(Json(json!({"type": "MultiPoint", "coordinates": *places})))
}

pub(super) async fn overlay(
    State(app): State<App>,
    caller: Caller,
    Path((_, hash)): Path<(String, String)>,
) -> Result<Response> {
    caller.actor.may(Action::Watch)?;
    let drawn =
        app.read(move |db| Ok(db.overlay_geojson(caller.incident.key, &ContentHash(hash))?));
    let drawn =
        drawn.await?.ok_or_else(|| Error::NotFound("This incident has no such overlay.".into()))?;
    let headers = [
        (header::CONTENT_TYPE, geojson::MEDIA_TYPE),
        (header::CACHE_CONTROL, "private, max-age=31536000, immutable"),
    ];
    Ok((headers, drawn).into_response())
}

pub(super) async fn shaking(State(app): State<App>, caller: Caller) -> Result<Json<Value>> {
    caller.actor.may(Action::Watch)?;
    let squares = app.read(move |db| map::unassessed(db, caller.incident.key)).await?;
    Ok(Json(json!({"type": "FeatureCollection", "features": squares})))
}

#[derive(Deserialize)]
pub(super) struct View {
    /// With none, the reply only serves to find the extent of everything.
    view: Option<String>,
    #[serde(default)]
    zoom: u8,
    /// Whether the map colours every building in the view.
    #[serde(default)]
    buildings: bool,
}

/// The verified sites that pass the overview's filters.
pub(super) async fn clusters(
    State(app): State<App>,
    caller: Caller,
    Query(filters): Query<Filters>,
    Query(View { view, zoom, buildings }): Query<View>,
) -> Result<Json<Value>> {
    caller.actor.may(Action::Watch)?;
    let view = view
        .as_deref()
        .map(corners)
        .transpose()
        .map_err(|why| Error::Invalid(format!("view: {why}.")))?;
    let filters = filters.open_to(&caller.actor);
    app.read(move |db| {
        let filter = filters.read(&db.settings(caller.incident.key)?)?;
        let has_buildings = buildings && filters.query().is_empty();
        let mut sites = map::sites(db, caller.incident.key, &filter, view, zoom, has_buildings)?;
        if !caller.actor.is_staff() {
            unname(&mut sites);
        }
        Ok(Json(sites))
    })
    .await
}

/// A report's name may be made of private answers.
fn unname(collection: &mut Value) {
    for feature in collection["features"].as_array_mut().into_iter().flatten() {
        if let Some(name) = feature.pointer_mut("/properties/name") {
            *name = "A site".into();
        }
    }
    if let Some(shapes) = collection.get_mut("shapes").filter(|own| own.is_object()) {
        unname(shapes);
    }
}
