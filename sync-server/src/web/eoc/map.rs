//! What the maps draw: county outlines, and sites gathered so that any number of them is small.

use std::collections::BTreeMap;

use axum::{
    Json,
    extract::State,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    filters::{Filters, corners},
    map_shapes,
};
use crate::{
    exchange::feeds::geojson,
    model::{
        access::{Caller, policy::Action},
        counties,
        error::{Error, Result},
        map::{centre, count, extent, point},
        query::Cluster,
        shaking::Shaking,
    },
    web::{App, Query},
};

/// The side of a square within which sites are drawn as one.
const SQUARE_PIXELS: f64 = 48.0;
/// No view is cut into more squares than this each way.
const MOST_SQUARES: f64 = 64.0;

pub(super) async fn county_outlines(
    State(app): State<App>,
    caller: Caller,
    headers: HeaderMap,
) -> Result<Response> {
    caller.actor.may(Action::UseEoc)?;
    app.read(move |_, db| {
        let own = db.boundaries_of(caller.incident.key)?.unwrap_or_default();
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
        let known = counties::of(db, caller.incident.key)?;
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

pub(super) async fn shaking(State(app): State<App>, caller: Caller) -> Result<Json<Value>> {
    caller.actor.may(Action::UseEoc)?;
    let squares = app
        .read(move |_, db| {
            Shaking::of(db, caller.incident.key)?.unassessed(db, caller.incident.key)
        })
        .await?;
    Ok(Json(json!({"type": "FeatureCollection", "features": squares})))
}

#[derive(Deserialize)]
pub(super) struct View {
    /// With none, the reply only serves to find the extent of everything.
    view: Option<String>,
    #[serde(default)]
    zoom: u8,
}

/// The verified sites that pass the overview's filters. `bbox` is their extent, and `shapes` has
/// the lines and areas in the view.
pub(super) async fn clusters(
    State(app): State<App>,
    caller: Caller,
    Query(filters): Query<Filters>,
    Query(View { view, zoom }): Query<View>,
) -> Result<Json<Value>> {
    caller.actor.may(Action::UseEoc)?;
    let view = view
        .as_deref()
        .map(corners)
        .transpose()
        .map_err(|why| Error::Invalid(format!("view: {why}.")))?;
    let [west, south, east, north] = view.unwrap_or([-180.0, -90.0, 180.0, 90.0]);
    let width = (SQUARE_PIXELS * 360.0 / 512.0 / 2_f64.powi(zoom.min(24).into()))
        .max((east - west).max(north - south) / MOST_SQUARES);
    // In steps, so that the squares stay put while the map is dragged.
    let height = width * ((south / 20.0 + north / 20.0).round() * 10.0).to_radians().cos().max(0.3);
    let found = app.read(move |_, db| {
        let filter = filters.read(&db.settings(caller.incident.key)?)?;
        let key = caller.incident.key;
        let found = db.clusters(key, &filter, Some([west, south, east, north]), width, height)?;
        let pixel = width / SQUARE_PIXELS;
        Ok(match view {
            Some(view) => (found, map_shapes::in_view(db, key, &filter, view, pixel)?, None),
            None => (found, Value::Null, map_shapes::extent(db, key, &filter)?),
        })
    });
    let (found, shapes, shapes_extent) = found.await?;
    let mut squares = BTreeMap::<_, Vec<_>>::new();
    found.iter().for_each(|cluster| squares.entry(cluster.square).or_default().push(cluster));
    // Squares whose symbols would cover each other share one, at the place of the fuller.
    let mut squares: Vec<_> = squares.into_values().collect();
    squares.sort_by_key(|clusters| -count(clusters));
    let mut points: Vec<([f64; 2], Vec<&Cluster>)> = Vec::new();
    for clusters in squares {
        let at = centre(&clusters);
        match points.iter_mut().find(|(other, _)| {
            ((at[0] - other[0]) / width).hypot((at[1] - other[1]) / height) < 0.8
        }) {
            Some((_, shared)) => shared.extend(clusters),
            None => points.push((at, clusters)),
        }
    }
    let features: Vec<_> =
        points.iter().filter_map(|(at, clusters)| point(*at, clusters)).collect();
    let bbox =
        extent(found.iter()).into_iter().chain(shapes_extent).reduce(crate::formats::shapes::union);
    Ok(Json(
        json!({"type": "FeatureCollection", "bbox": bbox, "features": features, "shapes": shapes}),
    ))
}
