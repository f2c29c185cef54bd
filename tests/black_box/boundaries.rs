//! An agency's own county outlines.

use std::{fs, process::Command};

use serde_json::{Value, json};

use crate::harness::{MEMPHIS, Server, Staff, at, quick};

/// A square around a point just inside the built-in Crittenden County, Arkansas, and Memphis.
fn outline(properties: Value) -> String {
    let ring = [[-90.2, 35.1], [-89.7, 35.1], [-89.7, 35.35], [-90.2, 35.35], [-90.2, 35.1]];
    let feature = json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}});
    json!({"type": "FeatureCollection", "features": [feature]}).to_string()
}

#[test]
fn own_boundaries_move_reports_in_any_common_projection() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    // The first is 50 m inside the square, and the second 50 m outside it.
    team.sync(
        &[[-90.1994, 35.15], [-90.2006, 35.15], MEMPHIS]
            .map(|place| at(quick(json!({"damage": "major"})), place)),
    );
    fs::write(server.path("own.json"), outline(json!({"STATEFP": "47", "COUNTYFP": 157}))).unwrap();
    let zipped = ["4269", "2274", "26915", "5070", "3857"].map(|code| {
        let zip = server.path(&format!("{code}.shp.zip"));
        let mut gdal = Command::new("ogr2ogr");
        assert!(
            gdal.args(["-t_srs", &format!("EPSG:{code}")])
                .arg(&zip)
                .arg(server.path("own.json"))
                .status()
                .unwrap()
                .success()
        );
        fs::read(zip).unwrap()
    });
    let plain = [json!({"fips": 47157}), json!({"Name": "Shelby County"})]
        .map(|properties| outline(properties).into_bytes());
    for (index, file) in zipped.into_iter().chain(plain).enumerate() {
        assert_eq!(team.column("damage", "county_fips"), ["05035", "05035", "47157"]);
        staff.upload("settings/boundaries", file).json();
        assert_eq!(
            team.column("damage", "county_fips"),
            ["47157", "05035", "47157"],
            "file {index}"
        );
        server.run(&["verify"]);
        staff.act("settings/boundaries", &[("clear", "yes")]);
    }
}

#[test]
fn a_file_that_cannot_be_used_says_why() {
    let server = Server::running();
    let staff = Staff::of(&server);
    for (file, words) in [
        (outline(json!({"name": "Ward 3"})), "feature 1 names no county"),
        (outline(json!({"fips": "47157"})).replace("35.35", "35.11"), "less than a third"),
        (outline(json!({"fips": "47157"})).replace("35.1", "3500000.1"), "latitude"),
        (
            r#"{"type": "Feature", "geometry": {"type": "Point", "coordinates": [0, 0]}}"#
                .to_owned(),
            "not a polygon",
        ),
        ("{\"features\": [".to_owned(), "not valid GeoJSON"),
        ("PK, but no zip".to_owned(), "damaged zip"),
        ("fips,name".to_owned(), "neither GeoJSON"),
    ] {
        staff.upload("settings/boundaries", file).assert_error(400, "invalid", words);
    }
}
