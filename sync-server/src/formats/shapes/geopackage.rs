//! A GeoPackage's tables of features and of attributes.

use std::{io::Write, path::Path, rc::Rc};

use rusqlite::{Connection, OpenFlags, OptionalExtension, types::ValueRef};
use sizeup_shared::place::Geometry;

use super::{Layers, Opened, Projection, opened, wkb};

pub(crate) const MAGIC: &[u8] = b"SQLite format 3\0";

fn damaged(why: impl std::fmt::Display) -> String {
    format!("it is not a GeoPackage that can be read: {why}")
}

pub(super) fn read(bytes: &[u8]) -> Result<Layers, String> {
    let folder = tempfile::tempdir().map_err(damaged)?;
    let path = folder.path().join("copy.gpkg");
    std::fs::File::create(&path).and_then(|mut file| file.write_all(bytes)).map_err(damaged)?;
    open(&path).map(opened::read_all)
}

pub(crate) fn open(path: &Path) -> Result<opened::Named, String> {
    let path = std::path::absolute(path).map_err(damaged)?;
    let address = reqwest::Url::from_file_path(path).map_err(|()| damaged("its path is odd"))?;
    // SQLite then makes no journal beside the file, whose folder may be read-only.
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY
        | OpenFlags::SQLITE_OPEN_URI
        | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let db = Connection::open_with_flags(format!("{address}?immutable=1"), flags);
    let db = Rc::new(db.map_err(damaged)?);
    // A view is a program of the file's author's, which might never end.
    db.set_db_config(rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)
        .and_then(|_| db.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA query_only = ON"))
        .map_err(damaged)?;
    let sql = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')";
    let names: Vec<String> = db
        .prepare(sql)
        .and_then(|mut list| list.query_map([], |row| row.get(0))?.collect())
        .map_err(damaged)?;
    Ok(names.into_iter().map(|name| (name.clone(), layer(&db, &name))).collect())
}

fn layer(db: &Rc<Connection>, name: &str) -> Result<Opened, String> {
    let sql = "SELECT column_name, UPPER(organization), organization_coordsys_id, definition
               FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?1";
    let described: Option<(String, String, i64, String)> =
        db.query_row(sql, [name], |row| row.try_into()).optional().unwrap_or_default();
    let projection = match &described {
        Some((_, authority, code @ 1.., wkt)) if authority == "EPSG" => {
            Projection::of_code(code.unsigned_abs()).or_else(|_| Projection::of_wkt(wkt))?
        }
        Some((.., wkt)) if wkt.contains("DATUM[") && !wkt.contains("Undefined") => {
            Projection::of_wkt(wkt)?
        }
        _ => None,
    };
    let table = format!("\"{}\"", name.replace('"', "\"\""));
    let rows = db.query_row(&format!("SELECT COUNT(*) FROM {table}"), [], |row| row.get(0));
    let rows: i64 = rows.map_err(damaged)?;
    let sql = format!("SELECT * FROM {table}");
    let select = db.prepare(&sql).map_err(damaged)?;
    let mut columns = Vec::from_iter(select.column_names().map(str::to_owned));
    let count = columns.len();
    let shape = described
        .and_then(|(own, ..)| columns.iter().position(|column| column.eq_ignore_ascii_case(&own)));
    shape.map(|at| columns.remove(at));

    let db = Rc::clone(db);
    Ok(Opened::new(columns, rows.unsigned_abs(), projection, move |visit| {
        let mut select = db.prepare(&sql).map_err(damaged)?;
        let mut found = select.query([]).map_err(damaged)?;
        while let Some(row) = found.next().map_err(damaged)? {
            let value = |at| row.get_ref(at).unwrap_or(ValueRef::Null);
            let cells = (0..count).filter(|at| Some(*at) != shape).map(value).map(cell).collect();
            if !visit(cells, shape.map_or(Ok(None), |at| geometry(value(at)))) {
                break;
            }
        }
        Ok(())
    }))
}

fn cell(value: ValueRef<'_>) -> String {
    match value {
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => number.to_string(),
        ValueRef::Text(text) => String::from_utf8_lossy(text).trim().to_owned(),
        ValueRef::Null | ValueRef::Blob(_) => String::new(),
    }
}

/// A header says whether the shape is empty, and how long an envelope stands before it.
fn geometry(value: ValueRef<'_>) -> Result<Option<Geometry>, String> {
    let (flags, rest) = match value {
        ValueRef::Null => return Ok(None),
        ValueRef::Blob([b'G', b'P', _, flags, _, _, _, _, rest @ ..]) => (flags, rest),
        _ => return Err("its shape is damaged".to_owned()),
    };
    let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7));
    match envelope.and_then(|&length| rest.get(length..)) {
        _ if flags & 0x10 != 0 => Ok(None),
        Some(shape) => wkb::read(shape).map(Some),
        None => Err("its shape is damaged".to_owned()),
    }
}
