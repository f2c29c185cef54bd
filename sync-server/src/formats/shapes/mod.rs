//! Files from a GIS, told by their content, as tables with a geometry for each row.

mod convert;
mod description;
mod esri;
mod geojson;
mod geojson_file;
mod geopackage;
mod kml;
mod opened;
mod projection;
mod shapefile;
pub(crate) mod thin;
mod wkb;

use std::collections::HashMap;

pub(crate) use convert::{
    NOT_DEGREES, are_degrees, bounds, from_geo, kind, positions, to_geo, union,
};
pub(crate) use esri::{
    geometry as esri_geometry, layer as esri_layer, projection as esri_projection,
};
pub(crate) use geojson_file::open as open_geojson;
pub(crate) use geopackage::{MAGIC as GEOPACKAGE, open as open_geopackage};
pub(crate) use opened::Opened;
pub(crate) use projection::Projection;
use sizeup_shared::{form::Table, place::Geometry};
pub(crate) use thin::thin;

use super::{
    folder::Folder,
    sheets::{Encoding, decode},
};

const SHP: &[u8] = &9994_i32.to_be_bytes();

#[derive(Default)]
pub(crate) struct Layer {
    pub(crate) table: Table,
    /// In longitude and latitude. A row may have none, or one that cannot be read.
    pub(crate) geometries: Vec<Result<Option<Geometry>, String>>,
    /// In KML, the folder of each row.
    pub(crate) folders: Vec<String>,
    /// What had to be guessed or changed, in sentences.
    pub(crate) notes: Vec<String>,
}

/// Each after its name. One that cannot be read does not keep the others from it.
pub(crate) type Layers = Vec<(String, Result<Layer, String>)>;

/// The names of a table's columns, in the order in which its rows first give them.
#[derive(Default)]
struct Columns {
    names: Vec<String>,
    indexes: HashMap<String, usize>,
}

impl Columns {
    fn index(&mut self, name: &str) -> usize {
        self.indexes.get(name).copied().unwrap_or_else(|| {
            self.indexes.insert(name.to_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    fn set(&mut self, row: &mut Vec<String>, name: &str, value: String) {
        let index = self.index(name);
        row.resize(row.len().max(index + 1), String::new());
        row[index] = value;
    }
}

/// Whether it is for [`layers`], and not a table.
pub(crate) fn is_one(bytes: &[u8]) -> bool {
    if bytes.starts_with(b"PK") {
        return Folder::of_zip(bytes).is_ok_and(|zip| are_in(&zip));
    }
    bytes.starts_with(SHP)
        || bytes.starts_with(geopackage::MAGIC)
        || decode(&bytes[..bytes.len().min(1_024)]).trim_start().starts_with(['{', '<'])
}

/// Whether a folder is for [`layers_in`]. Beside a table, KML is only an attachment.
pub(crate) fn are_in(folder: &Folder<'_>) -> bool {
    let has = |extension| !folder.stems(extension).is_empty();
    has("shp") || (has("kml") && !has("csv"))
}

/// `encoding` overrules what a Shapefile says of its text.
pub(crate) fn layers(bytes: &[u8], encoding: Option<Encoding>) -> Result<Layers, String> {
    if bytes.starts_with(b"PK") {
        return layers_in(&Folder::of_zip(bytes)?, encoding);
    }
    if bytes.starts_with(geopackage::MAGIC) {
        return geopackage::read(bytes);
    }
    if bytes.starts_with(SHP) {
        return Err("a .shp file alone is not enough; zip it with its .dbf and .prj".to_owned());
    }
    let text = decode(bytes);
    let only =
        match text.trim_start().chars().next() {
            Some('{') => {
                let document = serde_json::from_str(&text)
                    .map_err(|why| format!("it is not valid GeoJSON: {why}"))?;
                if esri::is_one(&document) {
                    return esri::read(&document);
                }
                geojson::read(document)
            }
            Some('<') => kml::read(&[text]),
            _ => Err("it is neither GeoJSON, Esri JSON, a GeoPackage, KML nor a zipped Shapefile"
                .to_owned()),
        };
    Ok(vec![(String::new(), only)])
}

pub(crate) fn layers_in(folder: &Folder<'_>, encoding: Option<Encoding>) -> Result<Layers, String> {
    let (shapefiles, documents) = (folder.stems("shp"), folder.stems("kml"));
    if shapefiles.is_empty() && !documents.is_empty() {
        let texts =
            documents.iter().map(|stem| Ok(decode(&folder.find(stem, "kml")?.unwrap_or_default())));
        let texts = texts.collect::<Result<Vec<_>, String>>()?;
        return Ok(vec![(String::new(), kml::read(&texts))]);
    }
    Ok(opened::read_all(open_shapefiles(folder, encoding)))
}

/// Each Shapefile in a folder, after its name.
pub(crate) fn open_shapefiles(folder: &Folder<'_>, encoding: Option<Encoding>) -> opened::Named {
    let named = folder.stems("shp").into_iter().map(|stem| {
        let name = stem.rsplit('/').next().unwrap_or(stem);
        (name.to_owned(), shapefile::open(folder, stem, encoding))
    });
    named.collect()
}

/// The one layer of a file.
pub(crate) fn read(bytes: &[u8]) -> Result<Layer, String> {
    let (names, mut all): (Vec<_>, Vec<_>) = layers(bytes, None)?.into_iter().unzip();
    if all.len() > 1 {
        return Err(format!("it holds several layers ({}); give one", names.join(", ")));
    }
    all.pop().ok_or("it holds no .shp file or other layer")?
}
