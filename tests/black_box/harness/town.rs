//! Small inventories, for the tests of maps.

use serde_json::{Value, json};

use super::{MEMPHIS, Server};

/// A place so many steps of about 10 m east and north of the middle of Memphis.
pub(crate) fn stepped(east: i32, north: i32) -> [f64; 2] {
    [MEMPHIS[0] + f64::from(east) / 1e4, MEMPHIS[1] + f64::from(north) / 1e4]
}

/// A closed ring between two corners, in those steps.
pub(crate) fn ring([west, south, east, north]: [i32; 4]) -> Value {
    let corners = [(west, south), (east, south), (east, north), (west, north), (west, south)];
    json!(corners.map(|(x, y)| stepped(x, y)))
}

pub(crate) fn feature(kind: &str, coordinates: Value, properties: Value) -> Value {
    let geometry = json!({"type": kind, "coordinates": coordinates});
    json!({"type": "Feature", "geometry": geometry, "properties": properties})
}

impl Server {
    pub(crate) fn geojson_file(&self, name: &str, features: &[Value]) -> String {
        self.file(name, json!({"type": "FeatureCollection", "features": features}).to_string())
    }

    pub(crate) fn load_town(&self, features: &[Value]) {
        self.run(&["inventory", "import", &self.geojson_file("town.geojson", features)]);
    }
}
