//! GeoPackage 1.3: a layer for the collection, and a table of attributes for each repeat.

use std::{collections::BTreeSet, fs::File};

use rusqlite::{Connection, params_from_iter, types::Value as Cell};
use serde_json::Value;
use sizeup_shared::place::{Geometry, Position};

use super::{Table, each_item};
use crate::{
    exchange::feeds::{
        Item, Reader,
        collection::{instant, text},
    },
    model::{
        collection::Type,
        error::{Result, StoreError},
    },
    operations::server::Server,
};

/// By their numbers in well-known binary.
const SHAPES: [&str; 7] =
    ["GEOMETRY", "POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON"];
/// Magic, version, little-endian with no envelope, and EPSG 4326.
const BLOB_HEADER: [u8; 8] = [b'G', b'P', 0, 1, 0xe6, 0x10, 0, 0];

const CATALOGUE: &str = r#"
PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10300; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
BEGIN;
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
INSERT INTO gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition, description)
    VALUES ('Undefined Cartesian', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic', 0, 'NONE', 0, 'undefined', NULL), ('WGS 84', 4326, 'EPSG', 4326,
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]', NULL);
CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
    column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
    srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id), z TINYINT NOT NULL, m TINYINT NOT NULL,
    PRIMARY KEY (table_name, column_name));
"#;

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The layer's last column, which is its shape as text, becomes its geometry.
fn is_geometry(table: &Table, column: &str) -> bool {
    column == "WKT" && table.repeat().is_none()
}

fn column_names(table: &Table) -> String {
    let names = table
        .header
        .iter()
        .map(|(name, _)| if is_geometry(table, name) { "geom".to_owned() } else { quoted(name) });
    names.fold("fid".to_owned(), |all, name| all + ", " + &name)
}

fn definition(table: &Table, name: &str, shape: &str) -> String {
    let columns = table.header.iter().map(|(name, kind)| match kind {
        _ if is_geometry(table, name) => format!("geom {shape}"),
        Type::Text => format!("{} TEXT", quoted(name)),
        Type::Integer => format!("{} INTEGER", quoted(name)),
        Type::Decimal => format!("{} DOUBLE", quoted(name)),
        Type::Flag => format!("{} BOOLEAN", quoted(name)),
        Type::Time => format!("{} DATETIME", quoted(name)),
    });
    format!(
        "CREATE TABLE {name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, {})",
        columns.collect::<Vec<_>>().join(", ")
    )
}

pub(super) fn build(server: &Server, reader: &mut Reader, tables: &[Table]) -> Result<File> {
    let file = tempfile::NamedTempFile::new_in(&server.storage.data).map_err(StoreError::from)?;
    let package = Connection::open(file.path()).map_err(StoreError::from)?;
    // Rows wait in temporary tables, since a layer's type is known only once all are read.
    let staging = tables
        .iter()
        .enumerate()
        .map(|(index, table)| definition(table, &format!("temp.t{index}"), "BLOB") + ";");
    package
        .execute_batch(&format!("{CATALOGUE}{}", staging.collect::<String>()))
        .map_err(StoreError::from)?;
    let statements = Vec::from_iter(tables.iter().enumerate().map(|(index, table)| {
        let values = ", ?".repeat(table.header.len());
        format!("INSERT INTO temp.t{index} ({}) VALUES (NULL{values})", column_names(table))
    }));
    let mut shapes = BTreeSet::new();
    each_item(server, reader, |_, item| {
        Ok(insert(&package, tables, &statements, item, &mut shapes).map_err(StoreError::from)?)
    })?;
    let shape =
        SHAPES[shapes.first().filter(|_| shapes.len() == 1).map_or(0, |&only| only as usize)];
    finish(package, tables, shape, &reader.collection.heading(&reader.caller))
        .map_err(StoreError::from)?;
    Ok(file.into_file())
}

fn insert(
    package: &Connection,
    tables: &[Table],
    statements: &[String],
    item: &Item,
    shapes: &mut BTreeSet<u8>,
) -> rusqlite::Result<()> {
    for (index, table) in tables.iter().enumerate() {
        let mut insert = package.prepare_cached(&statements[index])?;
        for row in table.rows(item) {
            let mut cells: Vec<_> = row
                .iter()
                .zip(&table.header)
                .map(|(value, (_, kind))| cell(value, *kind))
                .collect();
            if let (0, Some(shape), Some(last)) = (index, item.shape(), cells.last_mut()) {
                let binary = binary(&shape);
                shapes.insert(binary[1]);
                *last = Cell::Blob([&BLOB_HEADER[..], &binary].concat());
            }
            insert.execute(params_from_iter(cells))?;
        }
    }
    Ok(())
}

fn finish(
    package: Connection,
    tables: &[Table],
    shape: &str,
    heading: &str,
) -> rusqlite::Result<()> {
    for (index, table) in tables.iter().enumerate() {
        let name = format!("main.{}", quoted(&table.name));
        let columns = column_names(table);
        package.execute_batch(&format!(
            "{}; INSERT INTO {name} ({columns}) SELECT {columns} FROM temp.t{index}",
            definition(table, &name, shape)
        ))?;
        let (kind, system) =
            if index == 0 { ("features", Some(4326)) } else { ("attributes", None) };
        let sql = "INSERT INTO gpkg_contents (table_name, data_type, identifier, description, srs_id) VALUES (?1, ?2, ?1, ?3, ?4)";
        package.execute(sql, (&table.name, kind, heading, system))?;
    }
    package.execute(
        "INSERT INTO gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m)
         VALUES (?1, 'geom', ?2, 4326, 0, 0)",
        (&tables[0].name, shape),
    )?;
    package.execute_batch("COMMIT")
}

fn cell(value: &Value, kind: Type) -> Cell {
    match (value, kind) {
        (Value::Null, _) => Cell::Null,
        (Value::Bool(flag), _) => Cell::Integer((*flag).into()),
        (Value::Number(number), Type::Integer | Type::Decimal) => {
            Cell::Real(number.as_f64().unwrap_or_default())
        }
        (Value::String(time), Type::Time) => {
            instant(time).map_or(Cell::Null, |time| Cell::Text(format!("{time:.3}")))
        }
        _ => Cell::Text(text(value)),
    }
}

/// Well-known binary, little-endian.
fn binary(geometry: &Geometry) -> Vec<u8> {
    fn counted<T>(parts: &[T], write: impl Fn(&T) -> Vec<u8>) -> Vec<u8> {
        (parts.len() as u32).to_le_bytes().into_iter().chain(parts.iter().flat_map(write)).collect()
    }
    let tagged = |kind: u8, body: Vec<u8>| [vec![1, kind, 0, 0, 0], body].concat();
    let point = |position: &Position| -> Vec<u8> {
        position.iter().take(2).flat_map(|degrees| degrees.to_le_bytes()).collect()
    };
    let line = |line: &Vec<Position>| counted(line, point);
    let polygon = |rings: &Vec<Vec<Position>>| counted(rings, line);
    match geometry {
        Geometry::Point(only) => tagged(1, point(only)),
        Geometry::LineString(only) => tagged(2, line(only)),
        Geometry::Polygon(only) => tagged(3, polygon(only)),
        Geometry::MultiPoint(all) => tagged(4, counted(all, |part| tagged(1, point(part)))),
        Geometry::MultiLineString(all) => tagged(5, counted(all, |part| tagged(2, line(part)))),
        Geometry::MultiPolygon(all) => tagged(6, counted(all, |part| tagged(3, polygon(part)))),
    }
}
