//! Writes features as RFC 7946 GeoJSON.

use std::fmt::Write;

use serde_json::json;
use sizeup_shared::wire::IncidentInfo;

use super::Item;
use crate::model::collection::COMMON;

pub(crate) const MEDIA_TYPE: &str = "application/geo+json";
pub(crate) const CLOSING: &str = "\n]}\n";

/// GDAL takes `name` as the layer's name.
pub(crate) fn opening(name: &str, incident: &IncidentInfo) -> String {
    let (name, exercise) = (json!(name), incident.exercise);
    format!(r#"{{"type":"FeatureCollection","name":{name},"exercise":{exercise},"features":["#)
}

pub(crate) fn feature(item: &Item) -> String {
    let geometry = item.geometry.as_deref().unwrap_or("null");
    let mut json = String::with_capacity(
        600 + geometry.len() + item.own.iter().map(String::len).sum::<usize>(),
    );
    // Writing to a string cannot fail.
    let _ = write!(
        json,
        r#"{{"type":"Feature","id":"{}","geometry":{geometry},"properties":{{"#,
        item.id
    );
    for ((name, _), value) in COMMON.iter().zip(&item.common) {
        let _ = write!(json, r#""{name}":{value},"#);
    }
    for object in &item.own {
        let members = object.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        if let Some(members) = members.filter(|members| !members.is_empty()) {
            json.push_str(members);
            json.push(',');
        }
    }
    json.pop();
    json + "}}"
}
