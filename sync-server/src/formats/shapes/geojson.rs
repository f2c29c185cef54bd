//! GeoJSON.

use serde_json::Value;
use sizeup_shared::{form::Table, place::Geometry};

use super::{Columns, Layer, Projection};

pub(super) fn read(mut document: Value) -> Result<Layer, String> {
    let projection = projection(&document)?;
    let features = match document.get_mut("features").map(Value::take) {
        Some(Value::Array(features)) => features,
        _ if !document["geometry"].is_null() => vec![document],
        _ => return Err("it is JSON with no features".to_owned()),
    };
    let (mut columns, mut rows, mut geometries) = (Columns::default(), Vec::new(), Vec::new());
    for mut feature in features {
        let mut row = Vec::new();
        for (name, value) in feature["properties"].as_object().into_iter().flatten() {
            columns.set(&mut row, name, cell(Some(value)));
        }
        rows.push(row);
        let own = geometry(feature.get_mut("geometry").map(Value::take).unwrap_or_default());
        geometries.push(own.and_then(|own| Projection::undo(projection.as_ref(), own)));
    }
    let notes = Vec::from_iter(Projection::note(projection.as_ref()));
    Ok(Layer {
        table: Table { columns: columns.names, rows },
        geometries,
        notes,
        folders: Vec::new(),
    })
}

pub(super) fn projection(document: &Value) -> Result<Option<Projection>, String> {
    let system = document["crs"]["properties"]["name"].as_str();
    Ok(system.map(Projection::named).transpose()?.flatten())
}

pub(super) fn geometry(mut geometry: Value) -> Result<Option<Geometry>, String> {
    geometry.get_mut("coordinates").into_iter().for_each(unquote);
    serde_json::from_value(geometry).map_err(|why| why.to_string())
}

/// Some programs write coordinates as text.
fn unquote(coordinates: &mut Value) {
    match coordinates {
        Value::Array(all) => all.iter_mut().for_each(unquote),
        Value::String(text) => *coordinates = text.trim().parse::<f64>().ok().into(),
        _ => {}
    }
}

pub(super) fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => text.trim().to_owned(),
        Some(Value::Array(items)) => {
            items.iter().map(Some).map(cell).collect::<Vec<_>>().join(", ")
        }
        Some(other) => other.to_string(),
    }
}
