//! Buildings from large files, from an ArcGIS layer's address, and from the national sources.

mod county;
mod files;
mod layers;
mod stand_in;

use serde_json::Value;

use crate::harness::Server;

/// A row of these properties for each building, sorted.
fn buildings(server: &Server, names: &[&str]) -> Vec<Value> {
    let mut rows = server.facts("buildings", names).as_array().unwrap().clone();
    rows.sort_by_key(Value::to_string);
    rows
}
