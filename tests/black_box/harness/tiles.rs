//! Reads vector tiles with GDAL, and PMTiles files with the `pmtiles` crate.

use std::{f64::consts::PI, process::Command};

use pmtiles::{AsyncBackend, AsyncPmTilesReader, BackendResponse, PmtResult, TileCoord};
use serde_json::{Value, json};

use super::output_of;

/// The zoom, column and row of the tile that a place is in.
pub(crate) fn tile_of([lon, lat]: [f64; 2], zoom: u32) -> [u32; 3] {
    let across = f64::from(1 << zoom);
    let down = 0.5 - lat.to_radians().tan().asinh() / (2.0 * PI);
    [zoom, ((lon / 360.0 + 0.5) * across) as u32, (down * across) as u32]
}

struct InMemory(Vec<u8>);

impl AsyncBackend for InMemory {
    async fn read(&self, offset: u64, length: usize) -> PmtResult<BackendResponse> {
        let rest = &self.0[offset as usize..];
        Ok(BackendResponse::new(rest[..length.min(rest.len())].to_vec().into()))
    }
}

pub(crate) fn basemap_tile(archive: &[u8], [zoom, x, y]: [u32; 3]) -> Option<Vec<u8>> {
    let read = async {
        let reader = AsyncPmTilesReader::try_from_source(InMemory(archive.to_vec())).await?;
        reader.get_tile_decompressed(TileCoord::new(zoom as u8, x, y)?).await
    };
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    runtime.block_on(read).unwrap().map(Vec::from)
}

fn corners(coordinates: &Value) -> Vec<Value> {
    match coordinates[0].is_array() {
        true => coordinates.as_array().unwrap().iter().flat_map(corners).collect(),
        false => vec![coordinates.clone()],
    }
}

/// The properties of each feature of a layer, with its `shape`'s type and its `corners` in degrees.
pub(crate) fn tile_layer(bytes: &[u8], layer: &str, [zoom, x, y]: [u32; 3]) -> Vec<Value> {
    // An empty layer is left out of a tile, and GDAL takes no layer that is not there.
    if memchr::memmem::find(bytes, layer.as_bytes()).is_none() {
        return Vec::new();
    }
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(format!("{zoom}-{x}-{y}.pbf"));
    std::fs::write(&file, bytes).unwrap();
    let mut command = Command::new("ogr2ogr");
    command.args(["-f", "GeoJSON", "-lco", "RFC7946=YES", "/vsistdout/"]).arg(file).arg(layer);
    let all: Value = serde_json::from_str(&output_of(&mut command)).unwrap();
    let features = all["features"].as_array().unwrap().iter().map(|feature| {
        let mut own = feature["properties"].clone();
        own["shape"] = feature["geometry"]["type"].clone();
        own["corners"] = json!(corners(&feature["geometry"]["coordinates"]));
        own
    });
    features.collect()
}
