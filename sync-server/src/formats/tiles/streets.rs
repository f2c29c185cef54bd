//! Makes a PMTiles basemap of a file of lines. Its one layer, `roads`, is as Protomaps has it.

use std::{collections::BTreeMap, io::Cursor};

use geo::{LineString, Simplify};
use pmtiles::{PmTilesWriter, PmtError, TileId, TileType};
use serde_json::json;
use sizeup_shared::place::Geometry;

use super::{
    Tile, clip,
    grid::{MARGIN, Point},
    street_columns::{Columns, Rank},
    vector::{EXTENT, Layer, on_plane},
};
use crate::formats::{display, shapes};

const LAYER: &str = "roads";
const FIRST_ZOOM: u8 = Rank::Highway.first_zoom();
/// A unit of these tiles is about half a metre, so maps can enlarge them to any zoom.
const LAST_ZOOM: u8 = 14;
const NAMES_ZOOM: u8 = 11;
/// Enough for the largest state.
const MOST_TILES: usize = 500_000;

struct Street {
    name: Option<String>,
    rank: Rank,
}

/// A stretch of the street with this index, on the plane.
type Piece = (usize, Vec<Point>);

#[derive(Default)]
pub(crate) struct Streets {
    streets: Vec<Street>,
    pieces: Vec<Piece>,
    bounds: Option<[f64; 4]>,
    /// What was found, guessed or left out, in sentences.
    pub(crate) notes: Vec<String>,
}

impl Streets {
    /// Takes the lines of every layer. `name_column` overrules the usual columns of names.
    pub(crate) fn read(bytes: &[u8], name_column: Option<&str>) -> Result<Self, String> {
        let (mut all, mut fault) = (Self::default(), None);
        for (name, layer) in shapes::layers(bytes, None)? {
            if let Err(why) = layer.and_then(|layer| all.take(layer, name_column)) {
                all.notes.push(format!("The layer {name} is left out: {why}."));
                fault.get_or_insert(why);
            }
        }
        if all.streets.is_empty() {
            return Err(fault.unwrap_or_else(|| "it holds no layer".to_owned()));
        }
        let named = all.streets.iter().filter(|street| street.name.is_some()).count();
        let lines = display::counted(all.streets.len() as i64, "line", "lines");
        let named = display::count(named as i64);
        all.notes.insert(0, format!("It is made of {lines}, {named} with a name."));
        Ok(all)
    }

    fn take(&mut self, layer: shapes::Layer, name_column: Option<&str>) -> Result<(), String> {
        let names = &layer.table.columns;
        let columns = Columns::find(names, name_column)?;
        let (before, mut fault) = (self.streets.len(), None);
        for (row, geometry) in layer.table.rows.iter().zip(&layer.geometries) {
            let (geometry, paths) = match geometry {
                Ok(Some(own @ Geometry::LineString(only))) => (own, std::slice::from_ref(only)),
                Ok(Some(own @ Geometry::MultiLineString(all))) => (own, all.as_slice()),
                Ok(_) => continue,
                Err(why) => {
                    fault.get_or_insert(why.as_str());
                    continue;
                }
            };
            let Some(bounds) = shapes::bounds(geometry).filter(shapes::are_degrees) else {
                fault.get_or_insert(shapes::NOT_DEGREES);
                continue;
            };
            self.bounds = Some(self.bounds.map_or(bounds, |all| shapes::union(all, bounds)));
            self.pieces.extend(paths.iter().map(|path| (self.streets.len(), on_plane(path))));
            self.streets.push(Street { name: columns.name_of(row), rank: columns.rank_of(row) });
        }
        let taken = self.streets.len() - before;
        if taken == 0 {
            return Err(fault.unwrap_or("it holds no lines, and streets are lines").to_owned());
        }
        if taken < layer.geometries.len() {
            let rows = display::counted((layer.geometries.len() - taken) as i64, "row", "rows");
            self.notes.push(format!("Left out, for want of a line that can be read: {rows}."));
        }
        let used = Vec::from_iter(columns.name.iter().map(|column| names[*column].clone()));
        self.notes.push(match (used.is_empty(), names.is_empty()) {
            (false, _) => format!("Names are from {}.", display::list(&used)),
            (true, true) => "It has no columns, so streets have no names.".to_owned(),
            (true, false) => format!(
                "No column has a usual heading for street names. Load it again, and name one of {}.",
                display::list(names)
            ),
        });
        self.notes.extend(layer.notes);
        Ok(())
    }

    /// The bytes of the basemap. Maps show the `credit` as text.
    pub(crate) fn archive(&self, credit: &str) -> Result<Vec<u8>, String> {
        let mut tiles = BTreeMap::new();
        self.cut(Tile::WORLD, &self.pieces, &mut tiles)?;
        if tiles.is_empty() {
            return Err("its lines are too short to be drawn".to_owned());
        }
        let metadata = json!({
            "attribution": credit.replace('&', "&amp;").replace('<', "&lt;"),
            "vector_layers": [{
                "id": LAYER,
                "fields": {"name": "String", "kind": "String"},
                "minzoom": FIRST_ZOOM,
                "maxzoom": LAST_ZOOM,
            }],
        });
        let [west, south, east, north] = self.bounds.unwrap_or_default();
        // Readers take a box with no area for a fault.
        let room = 0.001;
        let write = || -> Result<_, PmtError> {
            let mut bytes = Cursor::new(Vec::new());
            let mut writer = PmTilesWriter::new(TileType::Mvt)
                .min_zoom(FIRST_ZOOM)
                .max_zoom(LAST_ZOOM)
                .bounds(west - room, south - room, east + room, north + room)
                .center((west + east) / 2.0, (south + north) / 2.0)
                .center_zoom(NAMES_ZOOM)
                .metadata(metadata.to_string())
                .create(&mut bytes)?;
            for (id, tile) in &tiles {
                writer.add_tile(TileId::new(*id)?.into(), tile)?;
            }
            writer.finalize()?;
            Ok(bytes.into_inner())
        };
        write().map_err(|why| why.to_string())
    }

    /// Makes a tile and all those under it. Each is cut from its parent's pieces, so that a long road
    /// is not gone through once for every tile.
    fn cut(
        &self,
        tile: Tile,
        pieces: &[Piece],
        tiles: &mut BTreeMap<u64, Vec<u8>>,
    ) -> Result<(), String> {
        let drawn = self.draw(tile, pieces);
        if !drawn.is_empty() {
            let id = TileId::from(tile.in_archive().map_err(|why| why.to_string())?);
            tiles.insert(id.value(), drawn);
        }
        if tiles.len() > MOST_TILES {
            return Err("its lines cover too much of the world; give one state or less".to_owned());
        }
        if tile.zoom == LAST_ZOOM || pieces.is_empty() {
            return Ok(());
        }
        tile.children().into_iter().try_for_each(|child| {
            let square = child.square(MARGIN);
            let within = pieces.iter().flat_map(|(street, path)| {
                clip::line(path.clone(), square).into_iter().map(|piece| (*street, piece))
            });
            self.cut(child, &Vec::from_iter(within), tiles)
        })
    }

    fn draw(&self, tile: Tile, pieces: &[Piece]) -> Vec<u8> {
        let mut layer = Layer::new(LAYER, tile);
        let units = if tile.zoom == LAST_ZOOM { 0.5 } else { 3.0 };
        for (street, path) in pieces {
            let Street { name, rank } = &self.streets[*street];
            if tile.zoom >= rank.first_zoom() {
                let simple =
                    LineString::from(path.clone()).simplify(units / EXTENT / tile.across());
                let path = Vec::from_iter(simple.coords().map(|at| [at.x, at.y]));
                let name = name.as_deref().filter(|_| tile.zoom >= NAMES_ZOOM);
                layer.add_line(&path, &[("name", name), ("kind", Some(rank.word()))]);
            }
        }
        layer.finish()
    }
}
