//! The web's grid of tiles. On its plane the world is a square from 0 to 1, with north at 0.

use std::{f64::consts::PI, ops::RangeInclusive};

use pmtiles::{PmtResult, TileCoord};

/// The latitude at which the square ends.
const TOP: f64 = 85.051_128_78;
/// Shapes go on for this share of a side beyond the tile, so that no line shows where they were cut.
pub(super) const MARGIN: f64 = 1.0 / 32.0;

pub(super) type Point = [f64; 2];

pub(super) fn project(lon: f64, lat: f64) -> Point {
    [lon / 360.0 + 0.5, 0.5 - lat.clamp(-TOP, TOP).to_radians().tan().asinh() / (2.0 * PI)]
}

/// Gives a longitude and a latitude.
pub(super) fn unproject([x, y]: Point) -> [f64; 2] {
    [(x - 0.5) * 360.0, ((0.5 - y) * 2.0 * PI).sinh().atan().to_degrees()]
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tile {
    pub(crate) zoom: u8,
    x: u32,
    y: u32,
}

impl Tile {
    pub(super) const WORLD: Self = Self { zoom: 0, x: 0, y: 0 };
    pub(crate) const MOST_ZOOM: u8 = 22;

    pub(crate) fn new(zoom: u8, x: u32, y: u32) -> Option<Self> {
        (zoom <= Self::MOST_ZOOM && x.max(y) < 1 << zoom).then_some(Self { zoom, x, y })
    }

    /// West, south, east and north, of all that it draws.
    pub(crate) fn bounds(self) -> [f64; 4] {
        let [left, top, right, bottom] = self.square(MARGIN);
        let ([west, north], [east, south]) = (unproject([left, top]), unproject([right, bottom]));
        [west, south, east, north]
    }

    /// How many tiles lie along one side of the world.
    pub(super) fn across(self) -> f64 {
        2_f64.powi(self.zoom.into())
    }

    /// Its left, top, right and bottom on the plane, with a margin that is a share of its side.
    pub(super) fn square(self, margin: f64) -> [f64; 4] {
        let [x, y] = [self.x, self.y].map(f64::from);
        [x - margin, y - margin, x + 1.0 + margin, y + 1.0 + margin].map(|at| at / self.across())
    }

    pub(super) fn children(self) -> [Self; 4] {
        [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, down)| Self {
            zoom: self.zoom + 1,
            x: self.x * 2 + right,
            y: self.y * 2 + down,
        })
    }

    /// The columns and the rows that a box of degrees reaches into.
    fn spans([west, south, east, north]: [f64; 4], zoom: u8) -> [RangeInclusive<u32>; 2] {
        let across = Self { zoom, x: 0, y: 0 }.across();
        let [[left, top], [right, bottom]] = [project(west, north), project(east, south)]
            .map(|corner| corner.map(|at| (at * across).clamp(0.0, across - 1.0) as u32));
        [left..=right, top..=bottom]
    }

    pub(crate) fn count_covering(bounds: [f64; 4], zoom: u8) -> u64 {
        let spans = Self::spans(bounds, zoom);
        spans.iter().map(|span| u64::from((span.end() + 1).saturating_sub(*span.start()))).product()
    }

    pub(crate) fn covering(bounds: [f64; 4], zoom: u8) -> impl Iterator<Item = Self> {
        let [columns, rows] = Self::spans(bounds, zoom);
        columns.flat_map(move |x| rows.clone().map(move |y| Self { zoom, x, y }))
    }

    pub(crate) fn in_archive(self) -> PmtResult<TileCoord> {
        TileCoord::new(self.zoom, self.x, self.y)
    }
}
