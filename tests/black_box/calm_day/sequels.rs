//! Starting from last time, standing teams, and the Ready? page.

use serde_json::{Value, json};

use super::{admin, assert_has};
use crate::harness::{
    Api, Phone, Reply, Server, Staff, Storage, between, eventually, feature, quick, ring, stepped,
};

const LEVEE: &str =
    "id: levee\ntitle: Levee walk\nquestions: [{name: seep, type: text, label: Seepage}]";

fn slugs(phone: &Phone) -> Vec<String> {
    let mut all = Vec::from_iter(
        phone.device.incidents().unwrap().iter().map(|own| own.info.slug.to_string()),
    );
    all.sort();
    all
}

fn stand(staff: &Staff, incident: &str, team: &str, standing: &str) {
    let path = format!("/eoc/incidents/{incident}/teams/standing");
    staff.act(&path, &[("team", team), ("standing", standing)]);
}

fn house(east: i32) -> Value {
    feature(
        "Point",
        json!(stepped(east, 0)),
        json!({"id": east, "address": format!("{east} Elm St"), "value": 100_000}),
    )
}

#[test]
fn an_incident_starts_with_all_that_an_exercise_set_up_and_none_of_its_reports() {
    let mut server = Server::bare(Storage::under_test());
    server.run(&["incident", "create", "flood", "--exercise", "--zone", "America/Chicago"]);
    server.start();
    let (chief, desk) = (admin(&server), Staff::of(&server));
    server.load_town(&[house(5), house(50)]);
    let west = feature("Polygon", json!([ring([0, -10, 20, 10])]), json!({}));
    let west = server.geojson_file("west.geojson", &[west]);
    server.join_link(&["--team", "Red"]);
    server.manage(&["area", "add", "West", &west, "--team", "Red"]);
    server.manage(&["overlay", "add", "Floodway", &west]);
    server.manage(&["form", "publish", &server.file("levee.yaml", LEVEE)]);
    desk.act("forms/quick/offer", &[("role", "assessor"), ("role", "public")]);
    desk.act("notices", &[("collection", "damage"), ("severity", "red")]);
    desk.act("populations", &[("fips", "47157"), ("people", "123456")]);
    desk.act("shares", &[("destroyed", "90"), ("major", "35"), ("minor", "20"), ("affected", "5")]);
    desk.act("indicators", &[("state", "2.01"), ("county", "5.01"), ("minimum", "1000000")]);
    let plan = desk.page("plan");
    let duties = between(&plan, r#"name="owner:"#, "\"")
        .into_iter()
        .flat_map(|id| [(format!("owner:{id}"), "Road crew"), (format!("stale:{id}"), "6")]);
    Reply::to(desk.request("POST", "plan").form(&Vec::from_iter(duties))).json();
    let basemap = server.load_basemap(5_000);
    let major = || quick(json!({"damage": "major", "address": "5 Elm St"}));
    server.api("assessor").sync(&[major()]);

    let fields =
        [("name", "May storm"), ("zone", "America/Chicago"), ("area", "47157"), ("from", "flood")];
    let made = chief.act("/eoc/server/incidents", &fields);
    assert_eq!(made["go"], "/eoc/incidents/may-storm/ready");
    let run = |words: &[&str]| server.run(&[words, &["--incident", "may-storm"]].concat());
    let page = |path: &str| desk.page(&format!("/eoc/incidents/may-storm/{path}"));
    assert_eq!(run(&["form", "list"]), server.manage(&["form", "list"]));
    assert_eq!(run(&["overlay", "list"]), server.manage(&["overlay", "list"]));
    assert_has(&run(&["form", "list"]), &["Levee walk"]);
    assert_has(&run(&["area", "list"]), &["West", "Red"]);
    assert_has(&page("declaration"), &["123,456", "5.01"]);
    assert_has(&page("plan"), &["Road crew"]);
    let sites = || run(&["export", "damage"]).parse::<Value>().unwrap()["features"].take();
    assert_eq!(sites(), json!([]));
    assert!(!page("notices").contains("5 Elm St"));
    assert!(!page("ready").contains(r#"class="exercise""#));

    let team = Api::new(server.url(), Some(run(&["token", "create", "--role", "assessor"])));
    let body = json!({"revisions": [major()]}).to_string();
    team.send("POST", "/api/v1/incidents/may-storm/sync", body).json();
    assert_eq!(sites()[0]["properties"]["estimated_loss"], 35_000.0);
    let map = team.get("/api/v1/incidents/may-storm/forms").json()["map"]["basemap"]["id"].take();
    let part = format!("/api/v1/incidents/may-storm/basemaps/{}/0", map.as_str().unwrap());
    assert_eq!(team.get(&part).body, basemap);
    eventually("the subscription tells", || page("notices").contains("5 Elm St"));
    let of_another_year =
        [("name", "Long ago"), ("zone", "UTC"), ("starts", "2001-01-01T00:00"), ("from", "flood")];
    chief.act("/eoc/server/incidents", &of_another_year);
    assert!(!desk.page("/eoc/incidents/long-ago/declaration").contains("5.01"));
    assert_has(&server.refuse(&["incident", "create", "june", "--from", "april"]), &["april"]);
    assert!(!server.run(&["incident", "list"]).contains("june"));
}

#[test]
fn only_a_standing_teams_phones_get_the_next_incident_and_none_switches_by_itself() {
    let server = Server::running();
    let chief = admin(&server);
    let red = server.join_link(&["--team", "Red"]);
    let (mut phone, mut asleep) = (Phone::joining(&red), Phone::joining(&red));
    let mut lost = Phone::joining(&red);
    server.revoke_newest("device");
    let mut visitor = Phone::joining(&server.join_link(&["--team", "Visitors"]));
    let mut resident = Phone::joining(&server.join_link(&["--role", "public"]));
    stand(&chief, "flood", "Red", "yes");
    phone.file(json!({"damage": "minor"}), &[]);
    server.run(&["incident", "create", "unrelated"]);
    server.run(&["incident", "create", "storm", "--from", "flood"]);
    chief.act("settings/close", &[("closed", "true")]);

    // The old incident is closed, and the phone holds a report for it.
    assert_has(&phone.sync().unwrap_err().to_string(), &["closed"]);
    assert!(lost.sync().is_err() && visitor.sync().is_ok() && resident.sync().is_ok());
    assert_eq!(slugs(&phone), ["flood", "storm"]);
    assert_eq!([&lost, &visitor, &resident].map(slugs), [["flood"]; 3]);
    let home = phone.home();
    let (_, storm) = &home.others[0];
    assert_eq!(
        (home.incident.info.slug.as_str(), storm.is_new, storm.team.as_str()),
        ("flood", true, "Red")
    );

    phone.device.choose(storm.key).unwrap();
    phone.incident = storm.key;
    let mut phone = phone.restart();
    phone.file(json!({"damage": "major"}), &[]);
    phone.sync().unwrap();
    let sites: Value = server.run(&["export", "damage", "--incident", "storm"]).parse().unwrap();
    assert_eq!(sites["features"].as_array().unwrap().len(), 1);
    assert_eq!(sites["features"][0]["properties"]["damage"], "major");
    assert_has(&server.run(&["device", "list", "--incident", "storm"]), &["Red"]);

    // One that slept through an incident still gets the one after it.
    server.run(&["incident", "create", "quake", "--from", "storm"]);
    chief.act("/eoc/incidents/storm/settings/close", &[("closed", "true")]);
    asleep.sync().unwrap();
    assert_eq!(slugs(&asleep), ["flood", "quake"]);
    asleep.device.choose(asleep.incident).unwrap();
    asleep.sync().unwrap();
    let home = asleep.home();
    assert_eq!((home.incident.key, home.others[0].1.is_new), (asleep.incident, false));
    let stranger = json!({"code": "follow:quake", "device": "a".repeat(43)}).to_string();
    Api::new(server.url(), None).send("POST", "/api/v1/join", stranger).assert_error(
        403,
        "forbidden",
        "needs a link",
    );
}

#[test]
fn ready_lists_what_is_missing_until_each_is_mended() {
    let mut server = Server::running();
    let staff = Staff::of(&server);
    let missing = || {
        let page = staff.page("ready");
        let each = between(&page, "</span>Missing</span>", "</h2>").into_iter();
        each.map(|own| own.rsplit('>').next().unwrap()).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(
        missing(),
        "HTTPS, County and time zone, Population, Buildings, Streets, Teams, Phones, Standing teams, A recent backup"
    );
    staff.act("settings", &[("name", "Flood"), ("zone", "America/Chicago"), ("area", "47157")]);
    staff.act("populations", &[("fips", "47157"), ("people", "1000")]);
    server.load_town(&[house(5)]);
    assert_eq!(missing(), "HTTPS, Streets, Teams, Phones, Standing teams, A recent backup");
    server.load_basemap(5_000);
    server.back_up();
    let mut phone = Phone::joining(&server.join_link(&["--team", "Red"]));
    phone.sync().unwrap();
    stand(&staff, "flood", "Red", "yes");
    for address in ["http://sizeup.example", "https://[::1]:8443", "https://sizeup.example"] {
        assert_eq!(missing(), "HTTPS", "before {address}");
        server.kill();
        let mut serve = server.command(&["serve"]);
        serve.env("SIZEUP_URL", address);
        server.start_with(serve);
    }
    assert_has(&staff.page("ready"), &["<strong>Ready.</strong>"]);
    server.tamper("UPDATE actors SET seen_at = seen_at - 700000000; UPDATE audit SET happened_at = happened_at - 700000000");
    assert_eq!(missing(), "Phones, A recent backup");
    assert_has(&staff.page("ready"), &["Not heard from in 7 days:", "(Red)"]);
}

#[test]
fn a_late_tick_counts_a_moved_phone_keeps_its_last_team_and_a_lost_one_loses_all() {
    let server = Server::running();
    let (chief, red) = (admin(&server), server.join_link(&["--team", "Red"]));
    let (mut moved, mut lost) = (Phone::joining(&red), Phone::joining(&red));
    server.run(&["incident", "create", "storm", "--from", "flood"]);
    stand(&chief, "flood", "Red", "yes");
    moved
        .join(&server.run(&["link", "create", "--incident", "storm", "--team", "Visitors"]))
        .unwrap();
    lost.sync().unwrap();
    server.run(&["incident", "create", "quake", "--from", "storm"]);
    assert!(moved.sync().is_ok() && lost.sync().is_ok());
    assert_eq!(
        [slugs(&moved), slugs(&lost)].map(|own| own.join(" ")),
        ["flood storm", "flood quake storm"]
    );

    server.revoke_newest("device");
    for incident in lost.device.incidents().unwrap() {
        lost.incident = incident.key;
        assert_has(&lost.sync().unwrap_err().to_string(), &["revoked"]);
    }
    assert_has(&server.run(&["audit", "--incident", "quake"]), &["device.revoke"]);
}
