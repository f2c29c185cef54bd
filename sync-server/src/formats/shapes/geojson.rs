//! GeoJSON.

use serde::Deserialize;
use serde_json::{Map, Value};
use sizeup_shared::form::Table;

use super::{Layer, projection::Projection};

#[derive(Deserialize)]
struct Document {
    features: Option<Vec<Feature>>,
    #[serde(default)]
    crs: Value,
    #[serde(flatten)]
    only: Feature,
}

#[derive(Deserialize)]
struct Feature {
    #[serde(default)]
    geometry: Value,
    properties: Option<Map<String, Value>>,
}

pub(super) fn read(text: &str) -> Result<Layer, String> {
    let Document { features, crs, only } =
        serde_json::from_str(text).map_err(|why| format!("it is not valid GeoJSON: {why}"))?;
    let features = features
        .or((!only.geometry.is_null()).then(|| vec![only]))
        .ok_or("it is JSON with no features")?;
    let projection =
        crs["properties"]["name"].as_str().map(Projection::named).transpose()?.flatten();
    let mut columns: Vec<String> = Vec::new();
    for name in features.iter().flat_map(|feature| feature.properties.iter().flat_map(Map::keys)) {
        if !columns.contains(name) {
            columns.push(name.clone());
        }
    }
    let (rows, geometries) = features
        .into_iter()
        .map(|Feature { mut geometry, properties }| {
            geometry.get_mut("coordinates").into_iter().for_each(unquote);
            let row = columns
                .iter()
                .map(|name| cell(properties.as_ref().and_then(|all| all.get(name))))
                .collect();
            let geometry = serde_json::from_value(geometry).map_err(|why| why.to_string());
            (row, geometry.and_then(|geometry| Projection::undo(projection.as_ref(), geometry)))
        })
        .unzip();
    Ok(Layer { table: Table { columns, rows }, geometries })
}

/// Some programs write coordinates as text.
fn unquote(coordinates: &mut Value) {
    match coordinates {
        Value::Array(all) => all.iter_mut().for_each(unquote),
        Value::String(text) => *coordinates = text.trim().parse::<f64>().ok().into(),
        _ => {}
    }
}

fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => text.trim().to_owned(),
        Some(Value::Array(items)) => {
            items.iter().map(Some).map(cell).collect::<Vec<_>>().join(", ")
        }
        Some(other) => other.to_string(),
    }
}
