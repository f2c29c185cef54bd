//! Data that other servers publish: an ArcGIS layer, a file, and a county from the national sources.

pub(crate) mod county;
mod http;
pub(crate) mod layer;
pub(crate) mod sources;
mod streets;
pub(crate) mod worker;
