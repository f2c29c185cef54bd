//! As many reports as the whole CAPSTONE-14 exercise shared, one to a request.

use fastrand::Rng;
use serde_json::json;
use sizeup_shared::place::{Geometry, LonLat};

use crate::{
    harness::Storage,
    seconds,
    workload::{Target, payload},
};

const UPDATES: usize = 13_137;
const COUNTIES: usize = 420;
const ASSESSMENTS: usize = 330;
const NEW_MADRID: LonLat = LonLat { lon: -89.5279, lat: 36.5864 };

pub(crate) fn run() {
    let (target, mut random) = (Target::start(Storage::Sqlite), Rng::with_seed(6));
    let eoc = target.server.api("eoc");
    let outlines = eoc.get("/eoc/incidents/flood/counties.geojson").json();
    let shapes = outlines["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(|county| serde_json::from_value::<Geometry>(county["geometry"].clone()));
    let mut counties = Vec::from_iter(shapes.filter_map(|shape| shape.ok()?.anchor()));
    counties.sort_by_key(|county| county.metres_to(NEW_MADRID) as u64);

    let payloads = Vec::from_iter((0..UPDATES + ASSESSMENTS).map(|number| {
        let (LonLat { lon, lat }, condition) =
            (counties[number % COUNTIES], random.choice(["red", "yellow", "green"]));
        let (form, answers) = match number / COUNTIES % 4 {
            _ if number >= UPDATES => (
                "quick",
                json!({"damage": "major", "loss": 150_000, "address": format!("{number} Main St")}),
            ),
            3 => ("road", json!({"road": "Main St", "condition": condition})),
            kind => (
                ["electricity", "water", "natural-gas"][kind],
                json!({"provider": "County utility", "condition": condition}),
            ),
        };
        payload(&mut random, form, [lon, lat], &answers)
    }));
    let time = payloads.len() as f64 / target.ingest(&payloads, 1);
    let board = seconds(|| assert_eq!(eoc.get("/eoc/incidents/flood/board").status, 200));
    let reached = std::collections::BTreeSet::from_iter(
        eoc.column("water", "county_fips").iter().map(ToString::to_string),
    );
    assert_eq!(reached.len(), COUNTIES);
    println!(
        "CAPSTONE-14: {} reports in {time:.1} s; the board of {COUNTIES} counties in {board:.2} s",
        payloads.len()
    );
}
