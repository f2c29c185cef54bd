//! A second file adds to the first, whichever comes first.

use serde_json::json;

use super::squares;
use crate::harness::{Server, assert_says};

#[test]
fn points_and_footprints_meet_by_place_in_either_order_and_keep_the_sum_of_values() {
    // Both files number their rows from 1, and mean different things by it.
    let points = "id,address,lat,lon\n1,1 Elm St,35.1511,-90.0499\n2,3 Elm St,35.1501,-90.0499\n3,5 Elm St,35.1502,-90.0498\n4,9 Elm St,35.16,-90.05\n";
    let outlines = squares(&[
        ([-90.05, 35.150], 0.0003, json!({"id": 1, "value": 300})),
        ([-90.05, 35.151], 0.0003, json!({"id": 2, "value": 50})),
        ([-90.05, 35.152], 0.0003, json!({"id": 3, "value": 7})),
    ]);
    for files in [[points, &outlines], [&outlines, points]] {
        let server = Server::stopped();
        let [_, said] = files.map(|file| server.load("file", file, &[]));
        assert_says(
            &said,
            &["has 5 buildings: 4 with an address, 4 with an outline", "$357 in all"],
        );
        let all = server.facts("buildings", &["address", "value"]);
        assert!(all.as_array().unwrap().contains(&json!(["1 Elm St", 50.0])), "{all}");
        for file in files {
            assert_says(&server.load("file", file, &[]), &["0 buildings added, 0 changed"]);
        }
    }
}

#[test]
fn a_roll_with_no_places_gets_them_from_parcels_and_values_by_id() {
    let server = Server::stopped();
    server.load(
        "roll.csv",
        "APN,Situs Address,Owner\n001-01,12 ELM ST MEMPHIS,Alpha\n001-02,14 ELM,Bravo\n",
        &[],
    );
    assert!(server.exported("buildings").iter().all(|own| own["geometry"].is_null()));
    let parcels = squares(&[
        ([-90.05, 35.150], 0.001, json!({"PARCEL_ID": "00102"})),
        ([-90.05, 35.152], 0.001, json!({"PARCEL_ID": "00101"})),
    ]);
    assert_says(
        &server.load("parcels.geojson", parcels, &[]),
        &["0 buildings added, 2 changed", "2 by parcel"],
    );
    let said = server.load(
        "values.csv",
        "ACCT,WORTH ($000)\n001-01,250\n009-99,1\n",
        &["--map", "id=ACCT", "--map", "value=WORTH ($000)"],
    );
    assert_says(&said, &["0 buildings added, 1 changed", "an unknown id", "multiplied by 1000"]);
    let all = server.exported("buildings");
    assert_eq!(all[0]["geometry"]["coordinates"], json!([-90.0495, 35.1525]));
    assert_eq!(
        server.facts("buildings", &["building", "value"]),
        json!([["001-01", 250_000.0], ["001-02", null]])
    );
}

#[test]
fn a_parcels_value_is_divided_by_area_and_a_model_never_replaces_it() {
    let server = Server::stopped();
    let footprints = squares(&[
        ([-90.0499, 35.1501], 0.0001, json!({"BUILD_ID": "shed"})),
        ([-90.0495, 35.1505], 0.0002, json!({"BUILD_ID": "house"})),
        ([-90.0495, 35.1605], 0.0002, json!({"BUILD_ID": "barn"})),
    ]);
    server.load("footprints.geojson", footprints, &[]);
    let parcel = json!({"PIN": "P1", "SITE_ADDR": "12 Elm St", "BLDG_VAL": 100_000});
    let said = server.load("parcels.geojson", squares(&[([-90.05, 35.15], 0.001, parcel)]), &[]);
    assert_says(&said, &["divided among several buildings: 1 feature"]);
    server.load(
        "nsi.csv",
        "fd_id,occtype,val_struct,y,x\n1,RES1-1SNB,5,35.1506,-90.0494\n2,AGR1,6,35.1606,-90.0494\n",
        &[],
    );
    let facts =
        server.facts("buildings", &["building", "parcel", "address", "use", "value_modelled"]);
    assert_eq!(
        facts,
        json!([
            ["shed", "P1", null, null, false],
            ["house", "P1", "12 Elm St", "single", false],
            ["barn", null, null, "other", true]
        ])
    );
    let values = server.facts("buildings", &["value"]);
    for (at, right) in [20_000.0, 80_000.0, 6.0].into_iter().enumerate() {
        assert!((values[at][0].as_f64().unwrap() / right - 1.0).abs() < 0.01, "{values}");
    }
}
