//! The inventory: its files, reports' links to it, and loss from its values.

mod access;
mod areas;
mod by_building;
mod calls;
mod files;
mod from_the_field;
mod histories;
mod links;
mod lookup;
mod loss;
mod mistakes;
mod packs;
mod second_files;

use serde_json::{Value, json};

use crate::harness::{Server, quick, report_id, with};

/// Five buildings in Memphis, 100 m apart.
const ROLL: &str = "\
id,parcel,address,use,units,value,primary_residence,owner,lat,lon
A,001-01,12 Elm St,single,,200000,yes,Owner Alpha,35.150,-90.050
B,001-02,14 Elm St,single,,100000,no,Owner Bravo,35.151,-90.050
C,001-03,20 Oak Ave,multi,10,1000000,yes,Owner Charlie,35.152,-90.050
D,001-04,30 Main St,business,,500000,,Owner Delta,35.153,-90.050
E,001-05,40 Pine Rd,,,,,,35.154,-90.050
";

impl Server {
    /// Gives what the command printed.
    #[track_caller]
    fn load(&self, name: &str, bytes: impl AsRef<[u8]>, more: &[&str]) -> String {
        self.run(&[&["inventory", "import", &self.file(name, bytes)], more].concat())
    }

    fn with_roll() -> Self {
        let server = Self::running();
        server.load("roll.csv", ROLL, &[]);
        server
    }

    /// The feature of `damage` that this report stands for.
    #[track_caller]
    fn site(&self, report: &Value) -> Value {
        let mut all = self.exported("damage").into_iter();
        all.find(|own| own["properties"]["report"] == report_id(report))
            .expect("it stands for no site")
    }
}

/// A report with no place.
fn of_address(address: &str, damage: &str) -> Value {
    with(quick(json!({"address": address, "damage": damage})), "geometry", Value::Null)
}

/// A report with no place and no address.
fn of_building(id: &str, damage: &str) -> Value {
    with(with(quick(json!({"damage": damage})), "geometry", Value::Null), "building", json!(id))
}

/// Squares as GeoJSON, each with its south-west corner, its side in degrees, and its properties.
fn squares(all: &[([f64; 2], f64, Value)]) -> String {
    let features = all.iter().map(|([x, y], side, properties)| {
        let ring = [[*x, *y], [x + side, *y], [x + side, y + side], [*x, y + side], [*x, *y]];
        json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    });
    json!({"type": "FeatureCollection", "features": Vec::from_iter(features)}).to_string()
}
