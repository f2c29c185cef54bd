//! Each kind of file, read a row at a time and told by its content alone.

use std::{fs, process::Command};

use serde_json::{Value, json};

use super::buildings;
use crate::harness::{Server, assert_says, metres_from, output_of, workbook, zipped};

fn features() -> [Value; 2] {
    let feature = |lon: f64, properties| json!({"type": "Feature", "properties": properties, "geometry": {"type": "Point", "coordinates": [lon, 35.1]}});
    // Only the second has a value, so its column is not known from the first.
    [
        feature(-90.0, json!({"address": "12 Peña St"})),
        feature(-90.01, json!({"address": "14 Elm St", "value": 90_000})),
    ]
}

#[test]
fn every_kind_of_file_gives_the_same_buildings() {
    let (maker, [first, second]) = (Server::stopped(), features());
    let collection = json!({"type": "FeatureCollection", "features": features()}).to_string();
    let source = maker.file("roll.geojson", &collection);
    let converted = |name: &str, options: &[&str]| {
        output_of(Command::new("ogr2ogr").args(options).arg(maker.path(name)).arg(&source));
        fs::read(maker.path(name)).unwrap()
    };
    let geopackage = converted("roll.gpkg", &["-t_srs", "EPSG:2274"]);
    let table = "Tax roll of 2026\r\n\r\naddress;value;lat;lon\r\n12 Peña St;;35,1;-90\r\n14 Elm St;90000;35,1;-90,01";
    let esri = json!({"spatialReference": {"wkid": 4326}, "features": features().map(|own| {
        json!({"attributes": own["properties"], "geometry": {"x": own["geometry"]["coordinates"][0], "y": 35.1}})
    })});
    let files: [(&str, Vec<u8>); 12] = [
        ("GeoJSON", collection.clone().into()),
        ("lines", format!("{first}\r\n\n{second}").into()),
        ("RFC 8142", format!("\u{1e}{first}\n\u{1e}{second}\n").into()),
        ("Esri JSON", esri.to_string().into()),
        ("zipped GeoPackage", zipped(&[("gis/roll.gpkg", &geopackage), ("readme.txt", b"Hello")])),
        ("GeoPackage", geopackage),
        ("Shapefile", converted("roll.shp.zip", &["-f", "ESRI Shapefile", "-t_srs", "EPSG:2274"])),
        ("KML", converted("roll.kml", &["-f", "KML"])),
        ("Windows CSV", table.chars().map(|letter| letter as u8).collect()),
        (
            "UTF-16 CSV",
            format!("\u{feff}{table}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        ("zipped CSV", zipped(&[("roll.csv", table.as_bytes())])),
        ("workbook", workbook(&[("Notes", "About\nThe roll"), ("Roll", &table.replace(';', "|"))])),
    ];
    for (kind, bytes) in files {
        let server = Server::stopped();
        server.run(&["inventory", "import", &server.file("upload", bytes)]);
        let found = server.exported("buildings");
        assert_eq!(found.len(), 2, "{kind}");
        for (address, value, lon) in
            [("12 Peña St", None, -90.0), ("14 Elm St", Some(90_000.0), -90.01)]
        {
            let own = found.iter().find(|own| own["properties"]["address"] == address);
            let own = own.unwrap_or_else(|| panic!("{kind}: {found:?}"));
            assert_eq!(own["properties"]["value"].as_f64(), value, "{kind}");
            assert!(metres_from(own, [lon, 35.1]) < 1.0, "{kind}");
        }
    }
}

#[test]
fn the_first_accent_may_be_in_the_last_row_of_a_long_file() {
    let rows = (1..=3_000).map(|number| format!("{number} Long Meadow Lane,35.{number:04},-90\n"));
    let text = format!("address,lat,lon\n{}9 Peña St,35.5,-90\n", String::from_iter(rows));
    let server = Server::stopped();
    let file = server.file("roll.csv", Vec::from_iter(text.chars().map(|letter| letter as u8)));
    server.run(&["inventory", "import", &file]);
    let found = buildings(&server, &["address"]);
    assert!(found.len() == 3_001 && found.contains(&json!(["9 Peña St"])));
}

#[test]
fn a_damaged_file_is_refused_with_its_cause_and_adds_nothing() {
    let (server, [first, second]) = (Server::stopped(), features());
    let lines = format!("{first}\n{second}");
    let unclosed =
        "address,lat,lon\n1 Elm St,35,-90\n\"2 Elm St,35,-90\n3 Elm St,35,-90\n4 Elm St,35,-90\n";
    for (bytes, cause) in [
        (&lines.as_bytes()[..lines.len() - 9], "line 2"),
        (unclosed.as_bytes(), "row 3 holds 2 whole rows"),
        (b"{\"name\": \"roll\"}", "no features"),
        (b"", "it is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"SQLite format 3\0 and no more", "not a GeoPackage"),
        (&zipped(&[("roll.csv", b"address\n1 Elm St")])[..40], "damaged zip"),
        (&zipped(&[("roll.gdb/a1.gdbtable", b"")]), "File Geodatabase"),
    ] {
        assert_says(
            &server.refuse(&["inventory", "import", &server.file("upload", bytes)]),
            &[cause],
        );
    }
    assert_eq!(buildings(&server, &["address"]).len(), 0);
}
