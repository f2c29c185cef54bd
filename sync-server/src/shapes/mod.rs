//! Files from a GIS, told by their content, as a table with a geometry for each row.

mod geojson;
mod projection;
mod shapefile;

use sizeup_shared::{form::Table, place::Geometry};

pub(crate) struct Layer {
    pub(crate) table: Table,
    /// In longitude and latitude. A row may have none, or one that cannot be read.
    pub(crate) geometries: Vec<Result<Option<Geometry>, String>>,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Layer, String> {
    if bytes.starts_with(b"PK") {
        return shapefile::read(bytes);
    }
    if bytes.starts_with(&9994_i32.to_be_bytes()) {
        return Err("a .shp file alone is not enough; zip it with its .dbf and .prj".to_owned());
    }
    let text = crate::sheets::decode(bytes);
    if text.trim_start().starts_with('{') {
        geojson::read(&text)
    } else {
        Err("it is neither GeoJSON nor a zipped Shapefile".to_owned())
    }
}
