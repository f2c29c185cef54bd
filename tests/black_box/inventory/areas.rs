//! Areas, their teams and their progress, against counts made here.

use std::{collections::BTreeMap, fmt::Write};

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::{of_address, of_building, squares};
use crate::harness::{Server, Staff, assert_says, between, edit, public_data, report_id, with};

/// Four streets of ten houses. Street `s` runs east along latitude 35.15s, and house `s-n` is at -90.05 + n / 10,000.
fn town() -> Server {
    let (server, mut roll) = (Server::running(), "id,address,lat,lon\n".to_owned());
    for (street, name) in ["Ash St", "Birch St", "Cedar St", "Dogwood St"].iter().enumerate() {
        for house in (0..10).rev() {
            writeln!(
                roll,
                "{street}-{house},{} {name},35.15{street},{}",
                2 * house + 1,
                -90.05 + f64::from(house) / 1e4
            )
            .unwrap();
        }
    }
    server.load("roll.csv", roll, &[]);
    for team in ["Red", "Blue"] {
        server.join_link(&["--team", team]);
    }
    server
}

fn add(server: &Server, name: &str, corner: [f64; 2], side: f64, more: &[&str]) -> String {
    let file = server.file("area.geojson", squares(&[(corner, side, json!({}))]));
    server.manage(&[&["area", "add", name, &file], more].concat())
}

/// Each area's name, team, buildings and assessed. The collection must give the same.
#[track_caller]
fn areas(server: &Server) -> Value {
    let partner = server.api("partner");
    let (progress, mut counts) = (partner.get("~/progress").json(), BTreeMap::<_, [i64; 2]>::new());
    for feature in partner.features("buildings") {
        let own = &feature["properties"];
        for key in [json!([own["area"], own["team"]]).to_string(), "all".to_owned()] {
            let count = counts.entry(key).or_default();
            *count = [count[0] + 1, count[1] + i64::from(own["assessed"] == true)];
        }
    }
    assert_eq!(json!([progress["buildings"], progress["assessed"]]), json!(counts["all"]));
    let each = progress["areas"].as_array().unwrap().iter().map(|area| {
        let count = counts.get(&json!([area["name"], area["team"]]).to_string()).unwrap_or(&[0; 2]);
        assert_eq!(json!([area["buildings"], area["assessed"]]), json!(count), "{area}");
        json!([area["name"], area["team"], area["buildings"], area["assessed"]])
    });
    each.collect()
}

#[test]
fn any_teams_verified_report_counts_once_in_the_one_area_that_has_its_building() {
    let server = town();
    assert_eq!(
        add(&server, "South", [-90.051, 35.1495], 0.003, &["--team", "red"]),
        "South\tRed\t0\t30"
    );
    add(&server, "North", [-90.051, 35.1515], 0.003, &["--team", "Blue"]);
    let blue = server.api_with(&["--role", "assessor", "--team", "Blue"]);
    let withdrawn = of_building("2-1", "minor");
    let unverified = of_building("2-2", "minor");
    blue.sync(&[
        of_building("0-0", "major"),
        of_address("1 Ash Street", "minor"),
        of_building("1-0", "inaccessible"),
        of_building("3-0", "none"),
        of_building("unknown", "major"),
        withdrawn.clone(),
        unverified.clone(),
    ]);
    blue.sync(&[with(edit(&withdrawn, withdrawn["answers"].clone()), "withdrawn", json!(true))]);
    server.manage(&["review", report_id(&unverified), "unverified"]);
    assert_eq!(areas(&server), json!([["South", "Red", 20, 2], ["North", "Blue", 20, 1]]));

    server.manage(&["area", "give", "South", "--team", "Blue"]);
    let progress = server.api("partner").get("~/progress?streets=true").json();
    let teams = &progress["teams"];
    assert_eq!(
        json!([teams[0]["team"], teams[0]["buildings"], teams[0]["assessed"], teams[1]]),
        json!(["Blue", 40, 3, null])
    );
    let streets = progress["streets"]
        .as_array()
        .unwrap()
        .iter()
        .map(|own| json!([own["name"], own["assessed"]]));
    assert_eq!(
        Value::from_iter(streets),
        json!([["Ash St", 1], ["Birch St", 1], ["Cedar St", 0], ["Dogwood St", 1]])
    );

    server.manage(&["area", "remove", "North"]);
    server.load("more.csv", "id,lat,lon\nlate,35.1505,-90.0495\n", &[]);
    assert_eq!(areas(&server), json!([["South", "Blue", 31, 2]]));
    assert_says(
        &Staff::of(&server).page("/eoc/?incident=flood"),
        &["41 buildings", "3 are assessed"],
    );
}

#[test]
fn the_pace_is_that_of_first_visits_in_the_last_two_hours() {
    let server = town();
    let seen = |id: &str, minutes| {
        with(
            of_building(id, "minor"),
            "observed_at",
            json!(Timestamp::now() - SignedDuration::from_mins(minutes)),
        )
    };
    let team = server.api("assessor");
    team.sync(&[seen("0-0", 600), seen("0-0", 5), seen("1-0", 60), seen("1-1", 50)]);
    assert_eq!(team.get("~/progress").json()["per_hour"], Value::Null);
    team.sync(&Vec::from_iter((2..9).map(|house| seen(&format!("1-{house}"), house))));
    let progress = team.get("~/progress").json();
    assert_eq!(json!([progress["assessed"], progress["per_hour"]]), json!([10, 9]));
    let finish: Timestamp = progress["finish_at"].as_str().unwrap().parse().unwrap();
    assert!(
        (190..=200).contains(&finish.duration_since(Timestamp::now()).as_mins()),
        "30 left at 9 an hour: {finish}"
    );
}

#[test]
fn staff_draw_pick_give_split_and_undo_and_a_colleague_is_not_overruled() {
    let server = town();
    let staff = Staff::of(&server);
    let corners = "[[-90.051,35.1495],[-90.048,35.1495],[-90.048,35.1515],[-90.051,35.1515]]";
    let drawn = [("name", "<b>Drawn"), ("from", "drawn"), ("corners", corners), ("team", "Red")];
    staff.act("areas", &drawn);
    staff.post("areas", &drawn).assert_error(400, "invalid", "already named");
    staff
        .post("areas", &[("name", "Line"), ("from", "drawn"), ("corners", "[[-90,35],[-90,36]]")])
        .assert_error(400, "invalid", "three corners");
    staff.act(
        "areas",
        &[
            ("name", "Picked"),
            ("from", "streets"),
            ("street", "birch st|"),
            ("street", "dogwood st|"),
        ],
    );
    let overlay =
        server.file("path.geojson", squares(&[([-90.05005, 35.1519], 0.0003, json!({}))]));
    server.manage(&["overlay", "add", "Path", &overlay]);
    staff.act("areas", &[("name", "Hit"), ("from", "overlay:Path")]);
    let before = json!([["<b>Drawn", "Red", 10, 0], ["Picked", null, 20, 0], ["Hit", null, 3, 0]]);
    assert_eq!(areas(&server), before);
    assert!(!staff.page("areas").contains("<b>Drawn"));

    let done = staff.act("areas/2", &[("do", "split"), ("among", "Red"), ("among", "Blue")]);
    assert_eq!(
        areas(&server),
        json!([
            ["<b>Drawn", "Red", 10, 0],
            ["Picked 1", "Red", 10, 0],
            ["Picked 2", "Blue", 10, 0],
            ["Hit", null, 3, 0]
        ])
    );
    staff.post("areas/2", &[("do", "remove")]).assert_error(404, "not_found", "removed or split");
    staff.undo(&done);
    staff.post("areas/3", &[("do", "split"), ("parts", "4")]).assert_error(
        400,
        "invalid",
        "3 buildings, which cannot be parted 4 ways",
    );
    staff.undo(&staff.act("areas/3", &[("do", "remove")]));
    assert_eq!(areas(&server), before);

    staff.act("areas/1", &[("do", "give"), ("team", "Blue"), ("was", "Red")]);
    staff
        .post("areas/1", &[("do", "give"), ("team", ""), ("was", "Red")])
        .assert_error(400, "invalid", "to Blue");

    server.api("assessor").sync(&[of_building("0-1", "major")]);
    let sheet = staff.page("areas/1");
    let order = between(&sheet, "/buildings/", "\"");
    assert_eq!(order, Vec::from_iter((0..10).map(|house| format!("0-{house}"))));
    assert_eq!((sheet.matches("D Ma Mi A N I X").count(), sheet.contains("Major")), (9, true));
}

#[test]
fn downtown_san_francisco_splits_into_about_equal_parts_that_lose_no_building() {
    let Some(file) = public_data("inventory/sf-addresses.csv") else { return };
    let server = Server::running();
    server.run(&["inventory", "import", file.to_str().unwrap()]);
    Staff::of(&server).act("areas", &[("name", "Downtown"), ("from", "all")]);
    let teams = ["A", "B", "C", "D", "E"].map(|team| ["--team", team]);
    server.manage(&[&["area", "split", "Downtown"], teams.as_flattened()].concat());
    let sizes = Vec::from_iter(
        areas(&server).as_array().unwrap().iter().map(|own| own[2].as_i64().unwrap()),
    );
    assert_eq!((sizes.len(), sizes.iter().sum::<i64>()), (5, 2_893));
    assert!(sizes.iter().all(|size| (570..=587).contains(size)), "{sizes:?}");
}
