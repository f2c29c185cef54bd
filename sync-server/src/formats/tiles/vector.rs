//! Writes a layer of a Mapbox vector tile, version 2.1. A tile is its layers, one after another.

use std::collections::HashMap;

use sizeup_shared::place::{Geometry, Position};

use super::{
    Tile, clip,
    grid::{MARGIN, Point, project},
};

/// The units along a tile's side.
pub(super) const EXTENT: f64 = 4096.0;

const MOVE_TO: u64 = 1;
const LINE_TO: u64 = 2;
const CLOSE_PATH: u64 = 7;

#[derive(Clone, Copy)]
enum Kind {
    Point = 1,
    Line = 2,
    Polygon = 3,
}

fn varint(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn number_field(out: &mut Vec<u8>, field: u64, number: u64) {
    varint(out, field << 3);
    varint(out, number);
}

fn bytes_field(out: &mut Vec<u8>, field: u64, bytes: &[u8]) {
    varint(out, field << 3 | 2);
    varint(out, bytes.len() as u64);
    out.extend(bytes);
}

/// A feature's geometry, as commands that move a pen.
#[derive(Default)]
struct Pen {
    commands: Vec<u8>,
    at: [i64; 2],
}

impl Pen {
    fn command(&mut self, command: u64, points: &[[i64; 2]]) {
        varint(&mut self.commands, (points.len().max(1) as u64) << 3 | command);
        for point in points {
            for step in [point[0] - self.at[0], point[1] - self.at[1]] {
                varint(&mut self.commands, ((step << 1) ^ (step >> 63)) as u64);
            }
            self.at = *point;
        }
    }

    fn line(&mut self, points: &[[i64; 2]]) {
        if points.len() >= 2 {
            self.command(MOVE_TO, &points[..1]);
            self.command(LINE_TO, &points[1..]);
        }
    }

    /// An outer ring must run clockwise on the screen, and a hole the other way. Says whether the
    /// ring is large enough to be drawn.
    fn ring(&mut self, mut closed: Vec<[i64; 2]>, is_outer: bool) -> bool {
        let edges = closed.iter().zip(closed.iter().skip(1));
        let area: i64 = edges.map(|(from, to)| from[0] * to[1] - to[0] * from[1]).sum();
        if area == 0 {
            return false;
        }
        if (area > 0) != is_outer {
            closed.reverse();
        }
        self.line(&closed[1..]);
        self.command(CLOSE_PATH, &[]);
        true
    }
}

pub(crate) struct Layer {
    tile: Tile,
    fields: Vec<u8>,
    keys: HashMap<String, u64>,
    values: HashMap<String, u64>,
    features: usize,
}

/// The names and values of a feature's properties. One with no value is left out.
type Properties<'a> = &'a [(&'a str, Option<&'a str>)];

impl Layer {
    pub(crate) fn new(name: &str, tile: Tile) -> Self {
        let mut fields = Vec::new();
        number_field(&mut fields, 15, 2);
        bytes_field(&mut fields, 1, name.as_bytes());
        number_field(&mut fields, 5, EXTENT as u64);
        Self { tile, fields, keys: HashMap::new(), values: HashMap::new(), features: 0 }
    }

    /// Says whether any of the shape is in the tile and large enough to be drawn.
    pub(crate) fn add(&mut self, geometry: &Geometry, properties: Properties<'_>) -> bool {
        use std::slice::from_ref;
        let square = self.tile.square(MARGIN);
        let mut pen = Pen::default();
        let kind = match geometry {
            Geometry::Point(only) => self.draw_points(&mut pen, from_ref(only)),
            Geometry::MultiPoint(all) => self.draw_points(&mut pen, all),
            Geometry::LineString(only) => self.draw_lines(&mut pen, from_ref(only), square),
            Geometry::MultiLineString(all) => self.draw_lines(&mut pen, all, square),
            Geometry::Polygon(only) => self.draw_polygons(&mut pen, from_ref(only), square),
            Geometry::MultiPolygon(all) => self.draw_polygons(&mut pen, all, square),
        };
        self.add_drawn(kind, &pen, properties)
    }

    /// For a line that is already on the plane, and cut to the tile.
    pub(super) fn add_line(&mut self, path: &[Point], properties: Properties<'_>) {
        let mut pen = Pen::default();
        pen.line(&self.in_units(path));
        self.add_drawn(Kind::Line, &pen, properties);
    }

    fn draw_points(&self, pen: &mut Pen, all: &[Position]) -> Kind {
        let [left, top, right, bottom] = self.tile.square(MARGIN);
        let mut points = on_plane(all);
        points.retain(|[x, y]| (left..right).contains(x) && (top..bottom).contains(y));
        if !points.is_empty() {
            pen.command(MOVE_TO, &self.in_units(&points));
        }
        Kind::Point
    }

    fn draw_lines(&self, pen: &mut Pen, all: &[Vec<Position>], square: [f64; 4]) -> Kind {
        for piece in all.iter().flat_map(|path| clip::line(on_plane(path), square)) {
            pen.line(&self.in_units(&piece));
        }
        Kind::Line
    }

    fn draw_polygons(&self, pen: &mut Pen, all: &[Vec<Vec<Position>>], square: [f64; 4]) -> Kind {
        let cut = |ring: &[Position]| self.in_units(&clip::ring(on_plane(ring), square));
        for (outer, holes) in all.iter().filter_map(|rings| rings.split_first()) {
            if pen.ring(cut(outer), true) {
                for hole in holes {
                    pen.ring(cut(hole), false);
                }
            }
        }
        Kind::Polygon
    }

    /// A point that rounds to the one before it is dropped.
    fn in_units(&self, path: &[Point]) -> Vec<[i64; 2]> {
        let [left, top, ..] = self.tile.square(0.0);
        let scale = self.tile.across() * EXTENT;
        let rounded = |[x, y]: &Point| [x - left, y - top].map(|at| (at * scale).round() as i64);
        let mut points = Vec::from_iter(path.iter().map(rounded));
        points.dedup();
        points
    }

    fn add_drawn(&mut self, kind: Kind, pen: &Pen, properties: Properties<'_>) -> bool {
        if pen.commands.is_empty() {
            return false;
        }
        let mut tags = Vec::new();
        for (key, value) in properties.iter().filter_map(|(key, value)| Some((key, (*value)?))) {
            let mut text = Vec::new();
            bytes_field(&mut text, 1, value.as_bytes());
            let key =
                index(&mut self.keys, key, || bytes_field(&mut self.fields, 3, key.as_bytes()));
            varint(&mut tags, key);
            let value = index(&mut self.values, value, || bytes_field(&mut self.fields, 4, &text));
            varint(&mut tags, value);
        }
        let mut feature = Vec::new();
        bytes_field(&mut feature, 2, &tags);
        number_field(&mut feature, 3, kind as u64);
        bytes_field(&mut feature, 4, &pen.commands);
        bytes_field(&mut self.fields, 2, &feature);
        self.features += 1;
        true
    }

    /// An empty layer has no bytes.
    pub(crate) fn finish(self) -> Vec<u8> {
        let mut tile = Vec::new();
        if self.features > 0 {
            bytes_field(&mut tile, 3, &self.fields);
        }
        tile
    }
}

/// The place of some text in one of a layer's tables. `write` adds it there when it is new.
fn index(table: &mut HashMap<String, u64>, text: &str, write: impl FnOnce()) -> u64 {
    table.get(text).copied().unwrap_or_else(|| {
        write();
        let next = table.len() as u64;
        table.insert(text.to_owned(), next);
        next
    })
}

pub(super) fn on_plane(path: &[Position]) -> Vec<Point> {
    path.iter().filter_map(|at| at.first_chunk()).map(|&[lon, lat]| project(lon, lat)).collect()
}
