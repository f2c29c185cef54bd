//! Writes features as RFC 7946 GeoJSON.

use std::fmt::Write;

use serde_json::{Value, json};
use sizeup_shared::wire::IncidentInfo;

use crate::{
    counties::counties,
    reconcile::{Feature, Report},
};

pub(crate) const MEDIA_TYPE: &str = "application/geo+json";
pub(crate) const CLOSING: &str = "\n]}\n";

/// What every feature has, in this order, before its own attributes.
pub(super) const COMMON_PROPERTIES: [&str; 15] = [
    "report",
    "eei",
    "status",
    "county_fips",
    "county",
    "state",
    "usng",
    "source",
    "review",
    "conflict",
    "observed_at",
    "updated_at",
    "photo_count",
    "accuracy_m",
    "clock_corrected",
];

fn common_values(report: &Report, feature: &Feature) -> [Value; COMMON_PROPERTIES.len()] {
    let county = report.county.as_ref().and_then(|fips| counties().get(fips));
    [
        json!(report.id),
        json!(feature.eei),
        json!(feature.rating.status),
        json!(report.county),
        json!(county.map(|county| &county.name)),
        json!(county.map(|county| &county.state)),
        json!(report.usng),
        json!(report.owner.source),
        json!(report.review),
        json!(report.conflict),
        json!(report.observed_at),
        json!(report.updated_at),
        json!(report.photo_count),
        json!(report.accuracy),
        json!(report.clock_corrected),
    ]
}

/// GDAL takes `name` as the layer's name.
pub(crate) fn opening(name: &str, incident: &IncidentInfo) -> String {
    let (name, exercise) = (json!(name), incident.exercise);
    format!(r#"{{"type":"FeatureCollection","name":{name},"exercise":{exercise},"features":["#)
}

pub(crate) fn feature(report: &Report, feature: &Feature) -> String {
    let geometry = report.geometry.as_deref().unwrap_or("null");
    let mut json =
        format!(r#"{{"type":"Feature","id":"{}","geometry":{geometry},"properties":{{"#, report.id);
    for (name, value) in COMMON_PROPERTIES.iter().zip(common_values(report, feature)) {
        // Writing to a string cannot fail.
        let _ = write!(json, r#""{name}":{value},"#);
    }
    for object in [&feature.properties, &feature.private_properties] {
        let members = object.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        if let Some(members) = members.filter(|members| !members.is_empty()) {
            json.push_str(members);
            json.push(',');
        }
    }
    json.pop();
    json + "}}"
}
