//! The routes that phones, GIS clients and other servers call.

mod addresses;
pub(crate) mod arcgis;
mod exchange;
pub(super) mod exports;
pub(crate) mod feed;
mod ogc;
mod packs;
mod photos;
pub(crate) mod routes;
mod sync;
pub(super) mod tiles;
