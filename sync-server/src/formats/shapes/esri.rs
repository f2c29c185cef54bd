//! Esri JSON: a query's reply, a feature set, or a feature collection's layers.

use geo::{Contains, LineString, Polygon, Winding};
use jiff::Timestamp;
use serde_json::Value;
use sizeup_shared::{form::Table, place::Geometry};

use super::{Columns, Layer, Layers, Projection, from_geo, geojson::cell};
use crate::formats::units::Unit;

pub(super) fn is_one(document: &Value) -> bool {
    let has = |name| document.get(name).is_some();
    document["features"][0].get("attributes").is_some()
        || ["layers", "featureCollection", "geometryType", "fields"].into_iter().any(has)
        || document["error"].is_object()
}

pub(super) fn read(document: &Value) -> Result<Layers, String> {
    if let Some(message) = document["error"]["message"].as_str() {
        return Err(format!("it is an ArcGIS error, and no data: {message}"));
    }
    let collection = document.get("featureCollection").unwrap_or(document);
    let Some(layers) = collection["layers"].as_array() else {
        return Ok(vec![(String::new(), layer(document, &Value::Null))]);
    };
    let named = layers.iter().enumerate().map(|(index, own)| {
        let definition = &own["layerDefinition"];
        let name = [&definition["name"], &own["name"], &own["id"]].map(Some).map(cell);
        let name = name.into_iter().find(|name| !name.is_empty()).unwrap_or(index.to_string());
        (name, layer(own.get("featureSet").unwrap_or(own), definition))
    });
    Ok(named.collect())
}

/// `set` is the reply to a query, and `definition` what its layer says of itself, or null.
pub(crate) fn layer(set: &Value, definition: &Value) -> Result<Layer, String> {
    let features = set["features"]
        .as_array()
        .ok_or("it describes an ArcGIS layer, and has no features; save the reply to a query")?;
    if set.get("transform").is_some() {
        return Err(
            "its shapes are quantized for a map; query it with no quantizationParameters".into()
        );
    }
    let first = features.iter().map(|feature| &feature["geometry"]).find(|own| own.is_object());
    let references = [set, first.unwrap_or(&Value::Null), definition, &definition["extent"]];
    let reference = references.iter().find_map(|own| own.get("spatialReference"));
    let projection = reference.map(projection).transpose()?.flatten();

    let fields = set["fields"].as_array().or(definition["fields"].as_array());
    let fields = fields.map_or(&[][..], Vec::as_slice);
    let mut columns = Columns::default();
    for field in fields {
        columns.index(field["name"].as_str().unwrap_or_default());
    }
    let mut rows = Vec::new();
    for feature in features {
        let mut row = Vec::new();
        for (name, value) in feature["attributes"].as_object().into_iter().flatten() {
            let field = fields.get(columns.index(name)).unwrap_or(&Value::Null);
            columns.set(&mut row, name, attribute(value, field));
        }
        rows.push(row);
    }
    // A field's unit is often only in its alias, as in `Loss ($000)`.
    for (name, field) in columns.names.iter_mut().zip(fields) {
        let alias = field["alias"].as_str().unwrap_or_default();
        let has_unit = Unit::of_heading(alias, true) != Unit::of_heading(name, true);
        if let Some(aside) = alias.find('(').filter(|_| has_unit) {
            *name = format!("{name} {}", &alias[aside..]);
        }
    }
    let geometries = features
        .iter()
        .map(|feature| Projection::undo(projection.as_ref(), geometry(&feature["geometry"])?));
    let is_cut = set["exceededTransferLimit"] == true;
    let notes = is_cut.then(|| {
        format!("ArcGIS cut this reply off after {} features; its layer has more.", rows.len())
    });
    Ok(Layer {
        geometries: geometries.collect(),
        notes: notes.into_iter().chain(Projection::note(projection.as_ref())).collect(),
        table: Table { columns: columns.names, rows },
        folders: Vec::new(),
    })
}

pub(crate) fn projection(reference: &Value) -> Result<Option<Projection>, String> {
    match (reference["latestWkid"].as_u64().or(reference["wkid"].as_u64()), &reference["wkt"]) {
        (_, Value::String(wkt)) => Projection::of_wkt(wkt),
        (Some(code), _) => Projection::of_code(code),
        (None, _) => Ok(None),
    }
}

/// A date is in milliseconds, and a coded value has a name.
fn attribute(value: &Value, field: &Value) -> String {
    let mut coded = field["domain"]["codedValues"].as_array().into_iter().flatten();
    let time = value.as_i64().filter(|_| field["type"] == "esriFieldTypeDate");
    match time.and_then(|time| Timestamp::from_millisecond(time).ok()) {
        Some(time) => time.to_string(),
        None => {
            cell(Some(coded.find(|own| own["code"] == *value).map_or(value, |own| &own["name"])))
        }
    }
}

pub(crate) fn geometry(shape: &Value) -> Result<Option<Geometry>, String> {
    let line = |points: &Value| -> Option<LineString> {
        let points = points.as_array()?.iter();
        points
            .map(|at| Some((at[0].as_f64()?, at[1].as_f64()?)))
            .collect::<Option<Vec<_>>>()
            .map(Into::into)
    };
    let lines = |all: &Value| all.as_array()?.iter().map(line).collect::<Option<Vec<_>>>();
    let member = ["points", "paths", "rings"].into_iter().find(|name| shape.get(name).is_some());
    let found: Option<geo::Geometry> = match member {
        Some(name) if shape[name].as_array().is_some_and(Vec::is_empty) => return Ok(None),
        Some("points") => line(&shape["points"]).map(|own| geo::MultiPoint::from(own.0).into()),
        Some("paths") => lines(&shape["paths"]).map(|own| geo::MultiLineString(own).into()),
        Some(_) => lines(&shape["rings"]).map(|own| polygons(own).into()),
        None if shape.get("curvePaths").or(shape.get("curveRings")).is_some() => {
            return Err("its shape has curves; query it with returnTrueCurves=false".to_owned());
        }
        // An empty point has null or "NaN" for its numbers.
        None => {
            return Ok(shape["x"]
                .as_f64()
                .zip(shape["y"].as_f64())
                .map(|(x, y)| Geometry::Point(vec![x, y])));
        }
    };
    from_geo(&found.ok_or("its coordinates are not numbers")?).map(Some)
}

/// An outline runs clockwise, and a hole the other way.
fn polygons(rings: Vec<LineString>) -> geo::MultiPolygon {
    let (holes, outlines): (Vec<_>, Vec<_>) = rings.into_iter().partition(Winding::is_ccw);
    let mut all = Vec::from_iter(outlines.into_iter().map(|ring| Polygon::new(ring, Vec::new())));
    for hole in holes {
        match all.iter_mut().find(|outline| hole.coords().any(|at| outline.contains(at))) {
            Some(outline) => outline.interiors_push(hole),
            None => all.push(Polygon::new(hole, Vec::new())),
        }
    }
    geo::MultiPolygon(all)
}
