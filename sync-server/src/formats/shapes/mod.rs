//! Files from a GIS, told by their content, as a table with a geometry for each row.

mod convert;
mod geojson;
mod kml;
mod projection;
mod shapefile;
pub(crate) mod thin;
mod zip;

pub(crate) use convert::{bounds, from_geo, kind, positions, to_geo, union};
use sizeup_shared::{form::Table, place::Geometry};
pub(crate) use thin::thin;
use zip::Zip;

use super::sheets::decode;

const SHP: &[u8] = &9994_i32.to_be_bytes();

pub(crate) struct Layer {
    pub(crate) table: Table,
    /// In longitude and latitude. A row may have none, or one that cannot be read.
    pub(crate) geometries: Vec<Result<Option<Geometry>, String>>,
}

/// Whether it is for [`read`], and not a table.
pub(crate) fn is_one(bytes: &[u8]) -> bool {
    if bytes.starts_with(b"PK") {
        return Zip::open(bytes)
            .is_ok_and(|zip| zip.stems("shp").len() + zip.stems("kml").len() > 0);
    }
    bytes.starts_with(SHP) || decode(bytes).trim_start().starts_with(['{', '<'])
}

pub(crate) fn read(bytes: &[u8]) -> Result<Layer, String> {
    if bytes.starts_with(b"PK") {
        let mut zip = Zip::open(bytes)?;
        let stems = zip.stems("kml");
        if stems.is_empty() || !zip.stems("shp").is_empty() {
            return shapefile::read(zip);
        }
        let texts = stems
            .iter()
            .map(|stem| Ok(decode(&zip.read(stem, "kml")?.unwrap_or_default()).to_string()));
        return kml::read(&texts.collect::<Result<Vec<_>, String>>()?);
    }
    if bytes.starts_with(SHP) {
        return Err("a .shp file alone is not enough; zip it with its .dbf and .prj".to_owned());
    }
    let text = decode(bytes);
    match text.trim_start().chars().next() {
        Some('{') => geojson::read(&text),
        Some('<') => kml::read(&[text.to_string()]),
        _ => Err("it is neither GeoJSON, KML nor a zipped Shapefile".to_owned()),
    }
}
