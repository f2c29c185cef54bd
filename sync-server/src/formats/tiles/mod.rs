//! Map tiles: the web's grid, Mapbox vector tiles, and a PMTiles basemap made from a street file.

mod clip;
mod drawn;
mod grid;
mod read;
mod street_columns;
mod streets;
mod vector;

pub(crate) use drawn::{Drawn, archive};
pub(crate) use grid::Tile;
pub(crate) use read::{Outline, outlines};
pub(crate) use streets::Streets;
pub(crate) use vector::Layer;
