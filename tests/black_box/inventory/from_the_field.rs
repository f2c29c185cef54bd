//! What teams say of the list itself, and what they see from the road.

use serde_json::{Value, json};

use super::{ROLL, of_address, of_building};
use crate::harness::{Api, Server, Staff, assert_says, at, edit, eventually, with};

#[test]
fn any_other_assessment_replaces_one_from_the_road_whichever_came_last() {
    let server = Server::with_roll();
    let from_the_road = |id, damage, day| {
        with(
            with(of_building(id, damage), "windshield", json!(true)),
            "observed_at",
            json!(format!("2026-03-{day}T12:00:00Z")),
        )
    };
    server.api("assessor").sync(&[
        of_building("A", "major"),
        from_the_road("A", "affected", 20),
        from_the_road("B", "minor", 10),
        from_the_road("B", "destroyed", 11),
        of_building("C", "inaccessible"),
        from_the_road("C", "minor", 10),
    ]);
    assert_eq!(
        server.facts("damage", &["building", "damage"]),
        json!([["A", "major"], ["B", "destroyed"], ["C", "minor"]])
    );
}

#[test]
fn nothing_here_is_no_site_and_is_no_longer_left_to_do() {
    let server = Server::with_roll();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let absent = |id| with(of_building(id, "none"), "absent", json!(true));
    let mistaken = absent("B");
    team.sync(&[absent("A"), mistaken.clone(), absent("C"), of_building("C", "minor")]);
    let figures = || {
        let progress = team.get("~/progress").json();
        json!([
            progress["buildings"],
            progress["assessed"],
            progress["missing"],
            team.features("damage").len()
        ])
    };
    assert_eq!(figures(), json!([5, 1, 2, 1]));
    team.sync(&[edit(&mistaken, json!({"damage": "destroyed"}))]);
    assert_eq!(figures(), json!([5, 2, 1, 2]));
    assert_says(&staff.page("areas"), &["Not there", r#"name="building" value="A""#]);
    staff.act("inventory/remove", &[("building", "A")]);
    assert_eq!(figures(), json!([4, 2, 0, 2]));
    server.run(&["verify"]);
}

#[test]
fn a_building_that_was_not_on_the_list_is_added_once_and_only_for_a_team() {
    let server = Server::with_roll();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let new = |id: &str, address| {
        with(
            at(of_address(address, "major"), [-90.05, 35.16]),
            "building",
            json!(format!("new-{id}")),
        )
    };
    let home =
        json!({"building": "single", "address": "3 Hoax Rd", "seen": "fallen", "water": "none"});
    let from_public = with(with(new("0", ""), "form", json!("public")), "answers", home);
    assert_eq!(server.api("public").sync(&[from_public]), ["accepted"]);
    server.run(&["incident", "create", "drill", "--exercise"]);
    let token = server.run(&["token", "create", "--incident", "drill", "--role", "assessor"]);
    let batch = json!({"revisions": [new("9", "5 Drill Rd")]}).to_string();
    let reply =
        Api::new(server.url(), Some(token)).send("POST", "/api/v1/incidents/drill/sync", batch);
    assert_eq!(reply.json()["results"][0]["status"], "accepted");
    team.sync(&[new("1", "77 New Rd"), new("2", "77 New Road"), new("3", "12 Elm St")]);
    let ids = || Value::from(team.column("buildings", "building"));
    eventually("the building is added", || ids()[5] == "new-1");
    assert_eq!(server.facts("damage", &["building"]), json!([["new-1"], ["A"]]));
    assert_eq!(team.get("~/progress").json()["assessed"], 2);

    server.load("roll.csv", ROLL, &["--replace"]);
    staff.act("inventory/remove", &[("building", "new-1")]);
    team.sync(&[new("4", "9 Last Rd")]);
    eventually("the next is added", || ids().as_array().unwrap().contains(&json!("new-4")));
    assert_eq!(ids(), json!(["A", "B", "C", "D", "E", "new-4"]));
    server.run(&["verify"]);
}
