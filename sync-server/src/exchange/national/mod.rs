//! Data that other servers publish: an ArcGIS layer, a file, and a county from the national sources.

mod http;
pub(crate) mod layer;
