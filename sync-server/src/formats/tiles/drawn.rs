//! Makes a PMTiles basemap of a few shapes, such as one town's. Each is tried in every tile.

use std::{collections::BTreeSet, io::Cursor, ops::RangeInclusive};

use pmtiles::{PmTilesWriter, PmtResult, TileId, TileType};
use serde_json::json;
use sizeup_shared::place::Geometry;

use super::{Tile, vector::Layer};
use crate::formats::shapes;

const ZOOMS: RangeInclusive<u8> = 8..=14;

/// A shape in one of Protomaps' layers.
pub(crate) struct Drawn {
    pub(crate) layer: &'static str,
    pub(crate) kind: &'static str,
    /// It may be empty.
    pub(crate) name: String,
    pub(crate) geometry: Geometry,
}

pub(crate) fn archive(all: &[Drawn], credit: &str) -> PmtResult<Vec<u8>> {
    let bounds = all.iter().filter_map(|own| shapes::bounds(&own.geometry)).reduce(shapes::union);
    let bounds @ [west, south, east, north] = bounds.unwrap_or_default();
    let layers = BTreeSet::from_iter(all.iter().map(|own| own.layer));
    let described =
        layers.iter().map(|id| json!({"id": id, "fields": {"name": "String", "kind": "String"}}));
    let metadata = json!({"attribution": credit, "vector_layers": Vec::from_iter(described)});
    let tiles = ZOOMS.flat_map(|zoom| Tile::covering(bounds, zoom));
    let mut tiles =
        tiles.map(|tile| Ok((tile.in_archive()?, tile))).collect::<PmtResult<Vec<_>>>()?;
    tiles.sort_by_key(|(place, _)| TileId::from(*place).value());

    let mut bytes = Cursor::new(Vec::new());
    let mut writer = PmTilesWriter::new(TileType::Mvt)
        .min_zoom(*ZOOMS.start())
        .max_zoom(*ZOOMS.end())
        .bounds(west, south, east, north)
        .center((west + east) / 2.0, (south + north) / 2.0)
        .center_zoom(*ZOOMS.end())
        .metadata(metadata.to_string())
        .create(&mut bytes)?;
    for (place, tile) in tiles {
        let drawn = Vec::from_iter(layers.iter().flat_map(|name| draw(all, name, tile)));
        if !drawn.is_empty() {
            writer.add_tile(place, &drawn)?;
        }
    }
    writer.finalize()?;
    Ok(bytes.into_inner())
}

fn draw(all: &[Drawn], layer_name: &str, tile: Tile) -> Vec<u8> {
    let mut layer = Layer::new(layer_name, tile);
    for own in all.iter().filter(|own| own.layer == layer_name) {
        let name = Some(own.name.as_str()).filter(|name| !name.is_empty());
        layer.add(&own.geometry, &[("name", name), ("kind", Some(own.kind))]);
    }
    layer.finish()
}
