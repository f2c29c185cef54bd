//! A Shapefile in a zip, with its table and projection.

use std::io::Cursor;

use shapefile::{
    Shape, ShapeReader,
    dbase::{self, FieldValue, encoding::EncodingRs},
};
use sizeup_shared::{form::Table, place::Geometry};

use super::{Layer, Zip, from_geo, projection::Projection};
use crate::formats::sheets;

pub(super) fn read(mut zip: Zip<'_>) -> Result<Layer, String> {
    let stem = match &zip.stems("shp")[..] {
        [] => return Err("the zip holds no .shp file".to_owned()),
        [only] => only.clone(),
        several => {
            return Err(format!(
                "the zip holds several Shapefiles ({}); give one",
                several.join(", ")
            ));
        }
    };
    let mut part = |extension| zip.read(&stem, extension);
    let projection =
        part("prj")?.map(|wkt| Projection::of_wkt(&sheets::decode(&wkt))).transpose()?.flatten();
    let encoding = part("cpg")?.and_then(|name| encoding_rs::Encoding::for_label(&name));
    let table = table(&part("dbf")?.ok_or("the zip has no .dbf beside its .shp")?, encoding)
        .map_err(|why| format!("its .dbf is damaged: {why}"))?;
    let shapes =
        ShapeReader::new(Cursor::new(part("shp")?.unwrap_or_default())).and_then(ShapeReader::read);
    let shapes = shapes.map_err(|why| format!("its .shp is damaged: {why}"))?;
    if shapes.len() != table.rows.len() {
        return Err(format!(
            "its .shp has {} shapes and its .dbf {} rows",
            shapes.len(),
            table.rows.len()
        ));
    }
    let geometries =
        shapes.into_iter().map(|shape| Projection::undo(projection.as_ref(), geometry(shape)?));
    Ok(Layer { table, geometries: geometries.collect() })
}

/// With no `.cpg`, the text is UTF-8 if it reads as that, and else Windows-1252.
fn table(
    dbf: &[u8],
    encoding: Option<&'static encoding_rs::Encoding>,
) -> Result<Table, dbase::Error> {
    let header =
        dbf.get(8..10).map_or(0, |length| usize::from(length[0]) | usize::from(length[1]) << 8);
    let is_utf8 = std::str::from_utf8(dbf.get(header..).unwrap_or_default()).is_ok();
    let encoding =
        encoding.unwrap_or(if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 });
    let mut reader = dbase::ReaderBuilder::new()
        .with_encoding(EncodingRs::from(encoding))
        .build(Cursor::new(dbf))?;
    let columns: Vec<_> = reader.fields().iter().map(|field| field.name().to_owned()).collect();
    let rows = reader.read()?.into_iter().map(|record| {
        columns.iter().map(|name| record.get(name).and_then(cell).unwrap_or_default()).collect()
    });
    let rows = rows.collect();
    Ok(Table { columns, rows })
}

fn cell(value: &FieldValue) -> Option<String> {
    Some(match value {
        FieldValue::Character(text) => text.as_ref()?.trim().to_owned(),
        FieldValue::Memo(text) => text.trim().to_owned(),
        FieldValue::Numeric(number) => (*number)?.to_string(),
        FieldValue::Float(number) => (*number)?.to_string(),
        FieldValue::Integer(number) => number.to_string(),
        FieldValue::Currency(number) | FieldValue::Double(number) => number.to_string(),
        FieldValue::Logical(flag) => if (*flag)? { "yes" } else { "no" }.to_owned(),
        FieldValue::Date(date) => day(date.as_ref()?),
        FieldValue::DateTime(at) => format!(
            "{} {:02}:{:02}:{:02}",
            day(&at.date()),
            at.time().hours(),
            at.time().minutes(),
            at.time().seconds()
        ),
    })
}

fn day(date: &dbase::Date) -> String {
    format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day())
}

fn geometry(shape: Shape) -> Result<Option<Geometry>, String> {
    if matches!(shape, Shape::NullShape) {
        return Ok(None);
    }
    from_geo(&geo::Geometry::try_from(shape).map_err(|why| why.to_string())?).map(Some)
}
