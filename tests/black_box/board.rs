//! The county board, as `county-status` serves it.

use serde_json::{Value, json};

use crate::harness::{Api, Server, Staff, filed};

/// As in `red reports stale`.
fn cell(api: &Api, id: &str) -> String {
    let features = api.features("county-status");
    let cell = &features.iter().find(|feature| feature["id"] == id).unwrap()["properties"];
    let flags = ["overdue", "stale", "recheck"].into_iter().filter(|flag| cell[flag] == true);
    [&cell["status"], &cell["basis"]]
        .map(|word| word.as_str().unwrap())
        .into_iter()
        .chain(flags)
        .collect::<Vec<_>>()
        .join(" ")
}

fn road(hours_ago: i64, condition: &str) -> Value {
    filed(
        "road",
        hours_ago,
        json!({"road": "I-40", "location": "Mile 1", "condition": condition, "type": "bridge"}),
    )
}

#[test]
fn a_cell_follows_reports_or_a_hand_and_no_news_is_never_green() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    staff.act(
        "settings",
        &[
            ("name", "Flood"),
            ("starts", "2020-01-01T00:00"),
            ("area", "shelby county, Tennessee\n29143"),
        ],
    );
    assert_eq!(team.features("county-status").len(), 2 * (20 + 8));
    assert_eq!(cell(&team, "29143-roads"), "unknown none overdue");

    assert_eq!(team.sync(&[road(30, "green")]), ["accepted"]);
    assert_eq!(cell(&team, "47157-roads"), "unknown reports stale");
    team.sync(&[road(2, "green")]);
    assert_eq!(cell(&team, "47157-roads"), "green reports");
    assert_eq!(cell(&team, "47157-transportation"), "unknown eeis overdue");
    for topic in ["rail", "air", "waterways"] {
        staff.act(
            &format!("board/47157/{topic}"),
            &[("status", "inactive"), ("comment", "None here")],
        );
    }
    assert_eq!(cell(&team, "47157-transportation"), "green eeis");

    staff
        .post("board/47157/roads", &[("status", "yellow")])
        .assert_error(400, "invalid", "comment");
    staff.act("board/47157/roads", &[("status", "yellow"), ("comment", "Sheriff, by radio")]);
    assert_eq!(cell(&team, "47157-roads"), "yellow hand");
    team.sync(&[road(1, "red")]);
    assert_eq!(
        ["roads", "transportation"].map(|topic| cell(&team, &format!("47157-{topic}"))),
        ["red reports", "red eeis"]
    );
}

#[test]
fn an_aftershock_puts_inspected_routes_in_doubt_until_they_are_seen_again() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    team.sync(&[road(2, "green"), filed("quick", 2, json!({"damage": "none"}))]);
    staff.undo(&staff.act("aftershock", &[]));
    assert_eq!(team.column("roads", "recheck"), [false]);
    staff.act("aftershock", &[]);
    assert_eq!(team.column("roads", "recheck"), [true]);
    assert_eq!(
        ["roads", "damage"].map(|topic| cell(&team, &format!("47157-{topic}"))),
        ["unknown reports recheck", "green reports"]
    );
    team.sync(&[road(0, "green")]);
    assert_eq!(cell(&team, "47157-roads"), "green reports");
}

#[test]
fn what_is_for_official_use_does_not_show_through_the_board() {
    let server = Server::running();
    server.api("assessor").sync(&[road(1, "red"), filed("quick", 1, json!({"damage": "none"}))]);
    Staff::of(&server)
        .act("board/47157/transportation", &[("status", "red"), ("comment", "The bridge is down")]);
    let partner = server.api_with(&["--role", "partner", "--no-official-use"]);
    let export = partner.get("~/export/county-status.geojson").text();
    assert!(
        export.contains("47157-damage")
            && !export.contains("\"red\"")
            && !export.contains("bridge")
    );
}

#[test]
fn an_area_must_name_one_county() {
    let server = Server::running();
    let area = |area| {
        Staff::new(&server, &[area, "--role", "admin"])
            .post("settings", &[("name", "Flood"), ("area", area)])
    };
    area("Shelby").assert_error(400, "invalid", "47157 (Tennessee)");
    area("Shelbey, Tennessee").assert_error(400, "invalid", "did you mean Shelby, Tennessee");
    area("Delaware").json();
    assert_eq!(server.api("eoc").features("county-status").len(), 3 * 28);
}

#[test]
fn bad_news_that_arrives_or_is_verified_after_a_posting_overrules_it() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let closed = road(3, "red");
    team.sync(std::slice::from_ref(&closed));
    let decide = |review| {
        staff.act("review", &[("do", review), ("report", closed["report"].as_str().unwrap())])
    };
    decide("unverified");
    let cells = || ["roads", "transportation"].map(|topic| cell(&team, &format!("47157-{topic}")));
    for topic in ["roads", "transportation"] {
        staff.act(&format!("board/47157/{topic}"), &[("status", "green"), ("comment", "By radio")]);
    }
    assert_eq!(cells(), ["green hand"; 2]);
    decide("verified");
    assert_eq!(cells(), ["red reports", "red eeis"]);
    staff.post("board/47999/roads", &[("status", "red"), ("comment", "x")]).assert_error(
        404,
        "not_found",
        "47999",
    );
}

#[test]
fn grid_map_and_feed_agree_on_two_aftershocks_and_either_can_be_taken_back() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let ago =
        |hours| (jiff::Timestamp::now() - jiff::SignedDuration::from_hours(hours)).to_string();
    let (earlier, later) = (ago(5), ago(1));
    let seen = || {
        let on_map = staff.get("map.geojson?collection=roads").json()["features"][0]["properties"]
            ["status"]
            .take();
        json!([
            cell(&team, "47157-roads"),
            on_map,
            team.column("roads", "status")[0],
            team.column("roads", "recheck")[0]
        ])
    };
    let (open, in_doubt) = (
        json!(["green reports", "green", "green", false]),
        json!(["unknown reports recheck", "unknown", "unknown", true]),
    );
    staff.act("aftershock", &[("at", &later)]);
    staff.act("aftershock", &[("at", &earlier)]);
    // It was inspected between the two, and arrives after both.
    team.sync(&[road(3, "green")]);
    assert_eq!(seen(), in_doubt);
    assert_eq!(staff.page("board").matches("Take back").count(), 2);
    assert!(
        staff.page("/eoc/?collection=roads&recheck=yes").contains("Unknown since the aftershock")
    );
    server.run(&["verify"]);

    let undone = staff.act("aftershock", &[("clear", &later)]);
    assert_eq!(seen(), open);
    staff.undo(&undone);
    staff.act("aftershock", &[("clear", &earlier)]);
    assert_eq!(seen(), in_doubt);

    staff.act("board/47157/transportation", &[("status", "green"), ("comment", "By radio")]);
    staff.act("aftershock", &[]);
    assert_eq!(cell(&team, "47157-transportation"), "unknown hand recheck");
}
