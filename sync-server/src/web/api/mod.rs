//! The routes that phones, GIS clients and other servers call.

pub(crate) mod arcgis;
pub(crate) mod exchange;
pub(crate) mod exports;
pub(crate) mod feed;
pub(crate) mod ogc;
pub(crate) mod photos;
pub(crate) mod routes;
pub(crate) mod sync;
