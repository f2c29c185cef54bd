//! Feature collections and totals.

use serde_json::json;

use crate::harness::{Api, Server, edit, quick, with};

#[test]
fn a_feature_has_the_common_properties_and_its_own() {
    let server = Server::running();
    let answers = json!({"damage": "major", "structure": "House", "address": "12 Elm St", "loss": 1250.5,
        "notes": "Chimney down", "contact": "555-0100"});
    let revision = quick(answers);
    server.api("assessor").sync(std::slice::from_ref(&revision));

    let mut feature = server.api("eoc").features("damage").remove(0);
    assert!(
        feature["properties"]["updated_at"]
            .take()
            .as_str()
            .unwrap()
            .parse::<jiff::Timestamp>()
            .is_ok()
    );
    assert_eq!(
        (&feature["id"], &feature["geometry"]),
        (&revision["report"], &revision["geometry"])
    );
    let expected = json!({
        "report": revision["report"], "eei": "damage", "status": "red", "county_fips": "47157",
        "county": "Shelby", "state": "Tennessee", "usng": "15S YU 68833 93610", "source": "assessor",
        "review": "verified", "conflict": false, "observed_at": "2026-03-08T20:05:00Z", "updated_at": null,
        "photo_count": 0, "accuracy_m": null, "damage": "major", "loss": 1250.5, "structure": "House",
        "address": "12 Elm St", "notes": "Chimney down",
    });
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(feature["properties"].get(name), Some(value), "{name}");
    }
    assert!(!feature.to_string().contains("555-0100"));
    assert_eq!(server.api("eoc").column("form-quick", "contact"), ["555-0100"]);
}

#[test]
fn the_summary_adds_up_exactly_by_county() {
    let server = Server::running();
    let at = |place: [f64; 2], answers| {
        with(quick(answers), "geometry", json!({"type": "Point", "coordinates": place}))
    };
    server.api("assessor").sync(&[
        quick(json!({"damage": "major", "loss": 0.1})),
        quick(json!({"damage": "major", "loss": 0.2})),
        at([-89.5279, 36.5864], json!({"damage": "destroyed", "loss": 90_000})),
        at([-40.0, 30.0], json!({"damage": "minor", "loss": 7})),
    ]);
    let summary = server.api("partner").get("~/summary").json();
    assert_eq!(summary["loss"], 90_007.3);
    let counties = summary["counties"].as_array().unwrap().iter();
    let counties: Vec<_> =
        counties.map(|c| json!([c["fips"], c["damage"]["major"], c["loss"]])).collect();
    assert_eq!(counties, [json!(["29143", 0, 90_000]), json!(["47157", 2, 0.3])]);
    assert_eq!(summary["no_county"]["damage"]["minor"], 1);
}

#[test]
fn an_edit_changes_its_feature_and_a_bad_edit_does_not() {
    let server = Server::running();
    let (assessor, first) = (server.api("assessor"), quick(json!({"damage": "minor"})));
    let second = edit(&first, json!({"damage": "destroyed"}));
    let third = edit(&second, json!({"damage": "?"}));
    assert_eq!(assessor.sync(&[first, second, third]), ["accepted", "accepted", "held"]);
    assert_eq!(assessor.column("damage", "damage"), ["destroyed"]);
}

#[test]
fn reports_from_the_public_are_left_out_until_asked_for() {
    let server = Server::running();
    assert_eq!(server.api("public").sync(&[quick(json!({"damage": "major"}))]), ["accepted"]);
    let (eoc, all) = (server.api("eoc"), "~/export/damage.geojson?review=all");
    assert_eq!(eoc.features("damage").len(), 0);
    assert_eq!(eoc.get("~/summary").json()["damage"]["major"], 0);
    assert_eq!(eoc.get(all).json()["features"][0]["properties"]["review"], "unverified");
    server.api("partner").get(all).assert_error(403, "forbidden", "not verified");
}

#[test]
fn an_unknown_collection_is_answered_with_those_that_exist() {
    let server = Server::running();
    let eoc = server.api("eoc");
    eoc.get("~/export/shelter.geojson").assert_error(404, "not_found", "shelters");
    assert_eq!(eoc.features("hospitals").len(), 0);
}

#[test]
fn a_feed_needs_a_token_for_its_own_incident() {
    let server = Server::running();
    server.run(&["incident", "create", "fire"]);
    Api::new(server.url(), None).get("~/summary").assert_error(401, "no_token", "Bearer");
    Api::new(server.url(), Some("guess".into())).get("~/summary").assert_error(
        401,
        "unknown_token",
        "token",
    );
    server.api("admin").get("/api/v1/incidents/fire/summary").assert_error(
        403,
        "other_incident",
        "fire",
    );
    server.api("public").get("~/summary").assert_error(403, "forbidden", "public");
}
