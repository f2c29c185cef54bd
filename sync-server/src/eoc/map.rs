//! What the map draws: county outlines, and a point for each report.

use std::sync::LazyLock;

use axum::{
    extract::State,
    http::header,
    response::{IntoResponse, Response},
};
use serde_json::json;

use crate::{
    access::{Action, Caller},
    counties::{County, counties},
    error::Result,
    feeds::geojson,
    http::{App, stream},
    reconcile::Report,
};

const PAGE: i64 = 2_000;

pub(super) async fn county_outlines() -> Response {
    static OUTLINES: LazyLock<String> = LazyLock::new(|| {
        let features: Vec<_> = counties().iter().map(outline).collect();
        format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(","))
    });
    let headers =
        [(header::CONTENT_TYPE, geojson::MEDIA_TYPE), (header::CACHE_CONTROL, "max-age=86400")];
    (headers, OUTLINES.as_str()).into_response()
}

fn outline(county: &County) -> String {
    let ring = |ring: &geo::LineString| -> Vec<_> {
        ring.coords().map(|point| [round(point.x, 1e4), round(point.y, 1e4)]).collect()
    };
    let polygons = county.outline.iter().map(|polygon| -> Vec<_> {
        std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(ring).collect()
    });
    let geometry = json!({"type": "MultiPolygon", "coordinates": polygons.collect::<Vec<_>>()});
    json!({"type": "Feature", "properties": {"name": county.name}, "geometry": geometry})
        .to_string()
}

fn round(degrees: f64, steps: f64) -> f64 {
    (degrees * steps).round() / steps
}

/// The same reports that the feeds hold.
pub(super) async fn reports(State(app): State<App>, caller: Caller) -> Result<Response> {
    caller.actor.may(Action::UseEoc)?;
    let opening = geojson::opening("reports", &caller.incident.info);
    let mut after = 0;
    Ok(stream::feature_collection(app, opening, move |db| {
        let page = db.reports_after(caller.incident.key, after, PAGE)?;
        let Some(last) = page.last() else { return Ok(None) };
        after = last.number;
        let shown = page.iter().filter(|report| caller.actor.may_read_in_feeds(report));
        Ok(Some(shown.filter_map(point).collect()))
    }))
}

fn point(report: &Report) -> Option<String> {
    let at = report.anchor?;
    let feature = json!({
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [round(at.lon, 1e6), round(at.lat, 1e6)]},
        "properties": {
            "report": report.id,
            "name": report.name,
            "status": report.rating.status,
            "label": report.rating.label(),
        },
    });
    Some(feature.to_string())
}
