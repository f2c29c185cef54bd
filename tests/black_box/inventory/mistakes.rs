//! A roll's mistakes, and putting them right.

use serde_json::json;

use super::{ROLL, of_address, of_building};
use crate::harness::{Server, Staff, assert_says, at, eventually, report_id, with};

fn place_of(server: &Server, id: &str) -> serde_json::Value {
    let all = server.exported("buildings");
    all.iter().find(|own| own["properties"]["building"] == id).unwrap()["geometry"]["coordinates"]
        .clone()
}

#[test]
fn a_total_is_left_out_a_lone_minus_is_put_in_and_a_repeated_row_is_pointed_out() {
    let server = Server::running();
    let roll = "parcel,address,value,lat,lon\n1,2 Ash St,100,35.151,90.05\n2,4 Ash St,200,35.152,-90.05\n\
                2,4 Ash St,200,35.152,-90.05\n3,1 Total Way,50,,\nTOTAL,,550,,\n";
    assert_says(
        &server.load("roll.csv", roll, &[]),
        &[
            "4 buildings added",
            "for being a total: 1 row: row 6",
            "minus sign, which puts them in the county of the others: 1 row: row 2",
            "in every cell, and kept as a second building: 1 row: row 4",
        ],
    );
    assert_eq!(place_of(&server, "1"), json!([-90.05, 35.151]));
}

#[test]
fn a_corrected_file_moves_a_building_however_far_out_it_was() {
    let server = Server::running();
    server.load("roll.csv", ROLL.replace("35.150,-90.050", "39.150,-90.050"), &[]);
    assert_says(&server.load("roll.csv", ROLL, &[]), &["0 buildings added, 1 changed"]);
    assert_eq!(place_of(&server, "A"), json!([-90.05, 35.15]));
}

#[test]
fn staff_give_a_building_its_place_and_a_colleagues_correction_is_not_undone() {
    let server = Server::running();
    server.load("roll.csv", format!("{ROLL}F,001-06,50 Pine Rd,single,,80000,,,,\n"), &[]);
    server.api("assessor").sync(&[of_building("F", "destroyed")]);
    let staff = Staff::of(&server);
    staff.act("areas", &[("name", "Town"), ("from", "all")]);
    assert_says(&staff.page("areas"), &["1 building has no place"]);
    let sheet = staff.page("areas/none");
    assert!(sheet.contains("50 Pine Rd") && !sheet.contains("40 Pine Rd"), "{sheet}");

    let seen = staff.field("buildings/F", "seen");
    let save = |address, place, value| {
        let typed = [("address", address), ("place", place), ("value", value), ("use", "single")];
        staff.post(
            "inventory/correct",
            &[&typed[..], &[("building", "F"), ("seen", &seen)]].concat(),
        )
    };
    assert_says(
        &save("40 Pine Road", "35.1541, -90.05", "80000").text(),
        &["already has 40 Pine Rd"],
    );
    assert_eq!(save("50 Pine Rd", "35.1535, -90.05", "90000").status, 200);
    assert_eq!(save("52 Pine Rd", "", "80000").status, 409);
    assert_eq!(place_of(&server, "F"), json!([-90.05, 35.1535]));
    assert_eq!(server.facts("damage", &["building", "estimated_loss"]), json!([["F", 90_000.0]]));
    assert_eq!(server.api("partner").get("~/progress").json()["areas"][0]["assessed"], 1);
    server.run(&["verify"]);
}

#[test]
fn a_building_that_a_team_adds_joins_its_street_as_the_roll_has_it() {
    let server = Server::running();
    server.load("roll.csv", "id,address,city,lat,lon\nA,2 ASH,MEMPHIS,35.15,-90.05\n", &[]);
    let team = server.api("assessor");
    let found = at(of_address("4 Ash Street", "minor"), [-90.0502, 35.15]);
    team.sync(&[with(found, "building", json!("new-1"))]);
    let streets = || team.get("~/progress?streets=true").json()["streets"].clone();
    eventually("the building is on its street", || streets()[0]["buildings"] == 2);
    assert_eq!(json!([streets()[0]["assessed"], streets()[1]]), json!([1, null]));
}

#[test]
fn two_teams_that_differ_are_listed_until_staff_settle_it() {
    let server = Server::with_roll();
    let [red, blue] =
        ["Red", "Blue"].map(|team| server.api_with(&["--role", "assessor", "--team", team]));
    let wrong = of_building("A", "minor");
    red.sync(&["A", "B", "C", "D", "E"].map(|id| of_building(id, "major")));
    red.sync(&[of_building("E", "minor")]);
    blue.sync(&[
        wrong.clone(),
        of_building("B", "major"),
        with(of_building("C", "minor"), "windshield", json!(true)),
        with(of_building("D", "destroyed"), "observed_at", json!("2026-04-01T12:00:00Z")),
    ]);
    let staff = Staff::of(&server);
    let page = staff.page("review/levels");
    assert_eq!(page.matches(r#"id="pair-"#).count(), 1, "{page}");
    assert_says(&page, &[report_id(&wrong)]);
    assert_says(&staff.page("areas"), &["different levels"]);
    staff.act("review", &[("report", report_id(&wrong)), ("do", "dismissed")]);
    assert_says(&staff.page("review/levels"), &["No two teams differ"]);
}
