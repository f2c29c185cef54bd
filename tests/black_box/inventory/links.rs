//! Which building a report gets, and what that does to its place and its site.

use serde_json::{Value, json};

use super::{ROLL, of_address, of_building, squares};
use crate::harness::{
    MEMPHIS, Server, Staff, assert_says, at, edit, filed, quick, report_id, with,
};

#[test]
fn only_an_address_that_matches_exactly_one_building_links_and_the_rest_are_suggested() {
    let server = Server::with_roll();
    let more = "id,address,unit,lat,lon\nF,50 CEDAR,,35.155,-90.05\nG1,60 Ash St,1,35.156,-90.05\nG2,60 Ash St,2,35.156,-90.05\n";
    server.load("more.csv", more, &[]);
    server.load("outline.geojson", squares(&[([-90.06, 35.15], 0.0003, json!({"id": "H"}))]), &[]);
    let staff = Staff::of(&server);
    let placed = |place| at(quick(json!({"damage": "minor"})), place);
    for (report, building, place, suggested) in [
        (of_address("12 elm street, Memphis TN", "minor"), json!("A"), json!([-90.05, 35.15]), ""),
        (of_address("50 Cedar Ln", "minor"), json!("F"), json!([-90.05, 35.155]), ""),
        (of_address("60 Ash St Apt 2", "minor"), json!("G2"), json!([-90.05, 35.156]), ""),
        (at(of_address("14 Elm St", "minor"), MEMPHIS), json!("B"), json!(MEMPHIS), ""),
        (of_address("60 Ash St", "minor"), Value::Null, json!([-90.05, 35.156]), "G1"),
        (of_address("30 Main Ave", "minor"), Value::Null, Value::Null, "D"),
        (placed([-90.0599, 35.1501]), Value::Null, json!([-90.0599, 35.1501]), "H"),
        (placed([-90.05, 35.154]), Value::Null, json!([-90.05, 35.154]), "E"),
        // Another county's Oak Avenue.
        (
            at(of_address("20 Oak Ave", "minor"), [-89.65, 35.56]),
            Value::Null,
            json!([-89.65, 35.56]),
            "C",
        ),
    ] {
        assert_eq!(server.api("assessor").sync(std::slice::from_ref(&report)), ["accepted"]);
        let site = server.site(&report);
        assert_eq!(
            (&site["properties"]["building"], &site["geometry"]["coordinates"]),
            (&building, &place),
            "{report}"
        );
        if !suggested.is_empty() {
            let offer = format!(r#"name="building" value="{suggested}""#);
            assert_says(&staff.page(&format!("reports/{}", report_id(&report))), &[&offer]);
            assert_says(&staff.page("buildings"), &[&offer]);
        }
    }
}

#[test]
fn reports_on_one_building_are_one_site_and_those_on_two_are_never_joined() {
    let server = Server::with_roll();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let typed =
        |id, address| with(at(of_address(address, "minor"), MEMPHIS), "building", json!(id));
    let (first, other) = (typed("A", "The blue house"), typed("B", "99 Levee Rd"));
    let twin = typed("D", "99 Levee Rd");
    let latest =
        with(of_address("12 Elm St", "destroyed"), "observed_at", json!("2026-03-09T00:00:00Z"));
    team.sync(&[first.clone(), other.clone(), twin.clone(), of_building("A", "major"), latest]);
    let sites =
        json!([["A", "001-01", "destroyed"], ["B", "001-02", "minor"], ["D", "001-04", "minor"]]);
    assert_eq!(server.facts("damage", &["building", "parcel", "damage"]), sites);
    assert_eq!(
        server.facts("buildings", &["assessed", "damage"]),
        json!([
            [true, "destroyed"],
            [true, "minor"],
            [false, null],
            [true, "minor"],
            [false, null]
        ])
    );
    assert!(staff.suggestions().is_empty());
    let join = [("do", "join"), ("report", report_id(&other)), ("other", report_id(&twin))];
    staff.post("sites", &join).assert_error(400, "invalid", "different buildings");

    // An app that knows no buildings leaves the member out of its edit.
    let mut older = edit(&other, json!({"address": "99 Levee Rd", "damage": "major"}));
    older.as_object_mut().unwrap().remove("building");
    team.sync(&[older]);
    assert_eq!(server.site(&other)["properties"]["building"], "B");
    assert_says(
        &staff.page("buildings/A"),
        &["Reports on it", report_id(&first), "Owner Alpha", "$200,000, estimated"],
    );
}

#[test]
fn a_residents_report_is_put_at_the_building_unless_they_stand_there() {
    let server = Server::with_roll();
    let (resident, staff) = (server.api("public"), Staff::of(&server));
    for (address, here, place) in [
        ("12 Elm St", json!("yes"), MEMPHIS),
        ("14 Elm St", json!("no"), [-90.05, 35.151]),
        ("40 Pine Rd", Value::Null, [-90.05, 35.154]),
    ] {
        let answers = json!({"building": "single", "address": address, "seen": "fallen", "water": "none", "here": here});
        let report =
            with(filed("public", 1, answers), "fix", json!({"method": "gps", "accuracy": 5}));
        assert_eq!(resident.sync(std::slice::from_ref(&report)), ["accepted"]);
        let assessed = || {
            server
                .facts("buildings", &["address", "assessed"])
                .as_array()
                .unwrap()
                .contains(&json!([address, true]))
        };
        assert!(!assessed());
        server.manage(&["review", report_id(&report), "verified"]);
        assert!(assessed());
        assert_eq!(server.site(&report)["geometry"]["coordinates"], json!(place), "{address}");
        let page = staff.page(&format!("reports/{}", report_id(&report)));
        assert_eq!(page.contains("Sent with"), here.is_null());
    }
}

#[test]
fn staff_overrule_a_link_until_the_address_changes_and_a_rebuild_repeats_it() {
    let server = Server::with_roll();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let report = of_address("12 Elm St", "destroyed");
    team.sync(std::slice::from_ref(&report));
    let choose = |action, building, seen| {
        staff.post(
            "inventory/link",
            &[
                ("do", action),
                ("report", report_id(&report)),
                ("building", building),
                ("linked", seen),
            ],
        )
    };
    let shown = || server.facts("damage", &["building", "estimated_loss"])[0].clone();

    let done = choose("find", "14 Elm Street", "A").json();
    assert_eq!(shown(), json!(["B", 100_000.0]));
    choose("link", "D", "A").assert_error(400, "invalid", "has changed since");
    choose("link", "Z", "B").assert_error(400, "invalid", "no building with the id Z");
    choose("find", "14 Elm Ave", "B").assert_error(400, "invalid", "14 Elm St (id B)");
    server.tamper("DELETE FROM features; UPDATE reports SET building = NULL");
    server.run(&["rebuild"]);
    assert_eq!(shown(), json!(["B", 100_000.0]));
    staff.undo(&done);
    assert_eq!(shown(), json!(["A", 200_000.0]));
    choose("unlink", "", "A").json();
    assert_eq!(shown(), json!([null, null]));
    team.sync(&[edit(&report, json!({"address": "30 Main St", "damage": "destroyed"}))]);
    assert_eq!(shown(), json!(["D", 500_000.0]));

    let new = [
        ("address", "77 New Rd"),
        ("place", "35.16, -90.05"),
        ("value", "80,000"),
        ("report", report_id(&report)),
    ];
    staff.act("inventory/add", &new);
    assert_eq!(shown(), json!(["added-6", 80_000.0]));
    staff.post("inventory/add", &new).assert_error(400, "invalid", "already has 77 New Rd");
    server.load("roll.csv", ROLL, &["--replace"]);
    assert_says(&staff.page("buildings?q=77+new+road"), &["buildings/added-6"]);
}

#[test]
fn a_roll_links_the_reports_that_came_before_it_and_leaves_a_closed_incident_alone() {
    let server = Server::running();
    server.import(
        "list.csv",
        "Address,Damage\n12 Elm St,Destroyed\n12 Elm Street,Destroyed\n14 Elm St,Major\n",
        &[],
    );
    let summary = || {
        let summary = server.api("partner").get("~/summary").json();
        json!([
            summary["damage"]["destroyed"],
            summary["estimated_loss"],
            summary["no_county"]["damage"]["major"]
        ])
    };
    let (answers, without) = (server.facts("form-quick", &["address", "damage"]), summary());
    assert_eq!(without, json!([2, 0, 1]));
    server.load("roll.csv", ROLL, &[]);
    assert_eq!(summary(), json!([1, 260_000, 0]));
    assert_eq!(server.facts("form-quick", &["address", "damage"]), answers);

    server.run(&["incident", "close", "flood"]);
    server.load("next.csv", ROLL.replace("200000", "300000"), &[]);
    server.run(&["verify"]);
    server.run(&["rebuild"]);
    assert_eq!(
        (summary(), &server.facts("buildings", &["value"])[0]),
        (json!([1, 260_000, 0]), &json!([200_000.0]))
    );
    server.run(&["incident", "reopen", "flood"]);
    assert_eq!(summary(), json!([1, 360_000, 0]));
    (0..2).for_each(|_| _ = server.run(&["inventory", "undo"]));
    assert_eq!(summary(), without);
}

#[test]
fn an_imports_preview_gives_the_totals_that_its_buildings_will() {
    let server = Server::with_roll();
    let list = "Address,Damage,Loss\n12 Elm St,Destroyed,\n14 Elm St,Major,700\n";
    let said = server.import("list.csv", list, &["--dry-run"]);
    assert_says(&said, &["loss from $0 to $700", "loss estimated from value from $0 to $200,000"]);
    assert!(!said.contains("no place"), "{said}");
}
