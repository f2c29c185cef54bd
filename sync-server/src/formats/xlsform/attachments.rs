//! Files of choices and data that come with a form. Each is kept as a table named `….csv`.

use std::io;

use serde_json::Value;
use sizeup_shared::form::{Definition, Table};

use super::problems::{Place, Problems};
use crate::formats::{
    sheets::{read_csv, write_csv},
    zip_stream::ZipStream,
};

/// Gives the bytes of the file with a name, if there is one.
pub(crate) type Attach<'a> = &'a dyn Fn(&str) -> Option<Vec<u8>>;

/// A zip of a form's workbook and its attached files.
pub(crate) fn with_attachments(
    name: &str,
    book: &[u8],
    definition: &Definition,
) -> io::Result<Vec<u8>> {
    let mut zip = ZipStream::new(jiff::civil::DateTime::default());
    zip.add(name, book)?;
    for (name, table) in &definition.tables {
        zip.add(
            name.rsplit(['/', '\\']).next().unwrap_or(name),
            &write_csv(table).map_err(io::Error::other)?,
        )?;
    }
    Ok(zip.end()?.unwrap_or_default())
}

/// `wanted` may lack its extension.
pub(super) fn find(
    wanted: &str,
    attach: Attach<'_>,
    problems: &mut Problems,
) -> Option<(String, Table)> {
    let stem =
        wanted.trim_end_matches(".csv").trim_end_matches(".geojson").trim_end_matches(".xml");
    // A form must not be able to name any file on the machine.
    if stem.contains(['/', '\\', ':']) || stem.starts_with(['.', '$']) {
        return None;
    }
    let (csv, geojson) = (format!("{stem}.csv"), format!("{stem}.geojson"));
    let (file, table) = match attach(&csv) {
        Some(bytes) => (&csv, read_csv(&bytes)),
        None => (&geojson, read_geojson(&attach(&geojson)?)),
    };
    let table = table.map_err(|why| {
        problems.error(Place { sheet: "attachment", row: 1, column: file.clone() }, why)
    });
    table.ok().map(|table| (csv, table))
}

/// A row for each feature: its id, its geometry as ODK writes one, and its properties.
fn read_geojson(bytes: &[u8]) -> Result<Table, String> {
    let json =
        serde_json::from_slice::<Value>(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes));
    let json = json.map_err(|why| format!("it is not JSON: {why}"))?;
    let text = |value: &Value| match value {
        Value::String(text) => text.clone(),
        Value::Null => String::new(),
        other => other.to_string(),
    };
    let mut table =
        Table { columns: vec!["id".to_owned(), "geometry".to_owned()], rows: Vec::new() };
    for feature in json["features"].as_array().ok_or("it is no FeatureCollection")? {
        let mut row = vec![text(&feature["id"]), points(&feature["geometry"]["coordinates"])];
        for (name, value) in feature["properties"].as_object().into_iter().flatten() {
            let at = table.columns.iter().position(|column| column == name).unwrap_or_else(|| {
                table.columns.push(name.clone());
                table.columns.len() - 1
            });
            row.resize(row.len().max(at + 1), String::new());
            row[at] = text(value);
        }
        table.rows.push(row);
    }
    Ok(table)
}

/// Of an area, the outer ring.
fn points(coordinates: &Value) -> String {
    match coordinates.as_array().map(Vec::as_slice).unwrap_or_default() {
        [Value::Number(longitude), latitude, ..] => format!("{latitude} {longitude} 0 0"),
        [ring, ..] if ring[0].is_array() => points(ring),
        line => line.iter().map(points).collect::<Vec<_>>().join(";"),
    }
}
