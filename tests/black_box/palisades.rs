//! A real fire's 11,988 buildings, from offline phones to a GIS client.

use std::{collections::BTreeMap, fs, process::Command, thread};

use serde_json::{Value, json};

use crate::harness::{Phone, Server, public_data, stderr, stdout};

const PHONES: usize = 4;

fn level(building: &Value) -> &'static str {
    match building["properties"]["DAMAGE"].as_str().unwrap() {
        "Destroyed (>50%)" => "destroyed",
        "Major (26-50%)" => "major",
        "Minor (10-25%)" => "minor",
        "Affected (1-9%)" => "affected",
        "No Damage" => "none",
        other => panic!("{other}"),
    }
}

fn capture(phone: Phone, buildings: &[Value]) -> Phone {
    for building in buildings {
        let place = [0, 1].map(|axis| building["geometry"]["coordinates"][axis].as_f64().unwrap());
        let answers = json!({"damage": level(building), "structure": building["properties"]["STRUCTURETYPE"]});
        phone.device.submit(phone.draft_at(place, answers)).unwrap();
    }
    phone.restart()
}

#[test]
fn every_building_captured_offline_is_counted_once() {
    let Some(file) = public_data("damage/palisades-2025.geojson") else { return };
    let source: Value = serde_json::from_slice(&fs::read(file).unwrap()).unwrap();
    let buildings = source["features"].as_array().unwrap();
    let mut server = Server::running();
    let phones: Vec<_> = (0..PHONES).map(|_| Phone::of(&server)).collect();

    server.kill();
    let mut phones: Vec<_> = thread::scope(|scope| {
        let shares = phones.into_iter().zip(buildings.chunks(buildings.len().div_ceil(PHONES)));
        let teams: Vec<_> =
            shares.map(|(phone, share)| scope.spawn(|| capture(phone, share))).collect();
        teams.into_iter().map(|team| team.join().unwrap()).collect()
    });
    assert!(phones[0].sync().is_err());

    server.start();
    thread::scope(|scope| {
        for phone in &mut phones {
            scope.spawn(|| phone.sync().unwrap());
        }
    });

    let eoc = server.api("eoc");
    let expected = json!({"destroyed": 6823, "major": 74, "minor": 171, "affected": 768, "none": 4152, "inaccessible": 0});
    let summary = eoc.get("~/summary").json();
    assert_eq!(summary["damage"], expected);
    assert_eq!(summary["counties"].as_array().unwrap().len(), 1);
    assert_eq!(summary["counties"][0]["fips"], "06037");
    assert_eq!(summary["counties"][0]["damage"], expected);

    let export = eoc.get("~/export/damage.geojson");
    let mut counted = BTreeMap::from([("inaccessible".to_owned(), 0)]);
    for feature in export.json()["features"].as_array().unwrap() {
        assert_eq!(feature["properties"]["county_fips"], "06037");
        *counted
            .entry(feature["properties"]["damage"].as_str().unwrap().to_owned())
            .or_default() += 1;
    }
    assert_eq!(json!(counted), expected);

    // The phones have nothing more to send; and if one sent it all again, nothing would change.
    for phone in &mut phones {
        assert_eq!(phone.home().unsent, Default::default());
        phone.sync().unwrap();
    }
    let sent = phones[0].home().reports.into_iter();
    let sent = sent.flat_map(|row| phones[0].device.revisions(phones[0].incident, row.id).unwrap());
    let again: Vec<_> = sent.map(|revision| json!(revision)).collect();
    assert_eq!(server.api("assessor").sync(&again), ["duplicate"; 1_000]);
    assert!(eoc.get("~/export/damage.geojson").body == export.body);

    let file = server.path("damage.geojson");
    fs::write(&file, &export.body).unwrap();
    let gdal = Command::new("ogrinfo").args(["-so", "-al"]).arg(file).output().unwrap();
    assert!(stdout(&gdal).contains("Feature Count: 11988\n"), "{}", stdout(&gdal));
    assert_eq!(stderr(&gdal), "");
}
