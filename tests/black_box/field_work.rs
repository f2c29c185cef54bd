//! Assignments, revisits, the EOC's word on a public report, and the offline map.

use serde_json::json;
use sizeup_mobile::device::{Filter, Only, Start, sync::HttpReply, views::Delivery};
use sizeup_shared::{ReportId, eei::Status, place::LonLat};

use crate::harness::{MEMPHIS, Phone, Server, carry, jpeg, quick, with};

fn run(server: &Server, arguments: &[&str]) -> String {
    server.run(&[arguments, &["--incident", "flood"]].concat())
}

pub(crate) fn tasks(phone: &mut Phone) -> Vec<String> {
    phone.sync().unwrap();
    phone.device.assignments(phone.incident).unwrap().into_iter().map(|task| task.name).collect()
}

fn assess_first_task(phone: &Phone, damage: &str) -> ReportId {
    let task = phone.device.assignments(phone.incident).unwrap()[0].id;
    let report = phone
        .device
        .start(phone.incident, Start::Assigned("quick".parse().unwrap(), task))
        .unwrap();
    phone.answer(report, json!({"damage": damage}));
    phone.device.submit(report).map(|_| report).unwrap()
}

#[test]
fn an_assignment_reaches_its_team_and_is_open_until_a_report_stands() {
    let server = Server::running();
    let [mut north, mut south] =
        ["North", "South"].map(|team| Phone::joining(&server.join_link(&["--team", team])));
    let mut public = Phone::joining(&server.join_link(&["--role", "public"]));
    run(&server, &["assignment", "add", "Library", "--at", "15S YU 68833 93610"]);
    let own = run(&server, &["assignment", "add", "School", "--team", "South"]);
    assert_eq!(
        [tasks(&mut north), tasks(&mut south), tasks(&mut public)],
        [&["Library"][..], &["Library", "School"], &[]]
    );

    let report = assess_first_task(&north, "minor");
    assert_eq!(north.device.assignments(north.incident).unwrap(), []);
    north.sync().unwrap();
    run(&server, &["assignment", "cancel", &own]);
    assert_eq!(tasks(&mut south), [""; 0]);
    assert_eq!(
        run(&server, &["assignment", "list"]),
        "1\tdone\t-\tLibrary\n2\tcancelled\tSouth\tSchool"
    );
    let feature = &server.api("eoc").features("damage")[0]["properties"];
    assert_eq!([&feature["address"], &feature["usng"]], ["Library", "15S YU 68833 93610"]);

    north.device.withdraw(north.incident, report).unwrap();
    assert_eq!([tasks(&mut north), tasks(&mut south)], [["Library"]; 2]);
}

#[test]
fn a_revisit_replaces_the_earlier_report_in_totals_unless_the_public_claims_it() {
    let server = Server::running();
    let (mut phone, eoc) = (Phone::of(&server), server.api("eoc"));
    let first = phone.file(json!({"damage": "minor", "address": "12 Elm St"}), &[jpeg(1, 64)]);
    let second = phone.device.start(phone.incident, Start::Revisit(first)).unwrap();
    assert_eq!(
        json!(phone.device.draft(second).unwrap().content.answers),
        json!({"damage": "minor", "address": "12 Elm St"})
    );
    phone.answer(second, json!({"damage": "destroyed"}));
    phone.device.submit(second).unwrap();
    phone.sync().unwrap();
    let claim = with(quick(json!({"damage": "none"})), "occasion", json!({"revisits": second}));
    server.api("public").sync(std::slice::from_ref(&claim));
    run(&server, &["review", claim["report"].as_str().unwrap(), "verified"]);

    assert_eq!(eoc.column("damage", "damage"), ["destroyed", "none"]);
    assert_eq!(eoc.get("~/summary").json()["damage"]["minor"], 0);
    assert_eq!(eoc.column("form-quick", "damage"), ["minor", "destroyed", "none"]);
    let nearby = |north: f64| {
        phone
            .device
            .nearby(phone.incident, LonLat { lon: MEMPHIS[0], lat: MEMPHIS[1] + north })
            .unwrap()
    };
    assert_eq!(
        [nearby(0.0002).map(|(row, _)| row.id), nearby(0.0003).map(|(row, _)| row.id)],
        [Some(second), None]
    );
    server.run(&["verify"]);
}

#[test]
fn the_public_learns_of_a_review_and_an_edit_undoes_it() {
    let server = Server::running();
    let (mut public, eoc) =
        (Phone::joining(&server.join_link(&["--role", "public"])), server.api("eoc"));
    let report = public.file(json!({"damage": "major", "address": "3 Oak"}), &[]);
    let state = |phone: &mut Phone| {
        phone.sync().unwrap();
        (phone.row(report).review.unwrap(), eoc.features("damage").len())
    };
    assert_eq!(state(&mut public), ("unverified".into(), 0));
    run(&server, &["review", &report.receipt(), "verified"]);
    assert_eq!(state(&mut public), ("verified".into(), 1));
    public.correct(report, json!({"damage": "destroyed"}));
    assert_eq!(state(&mut public), ("unverified".into(), 0));

    run(&server, &["review", &report.receipt(), "verified"]);
    run(&server, &["assignment", "add", "--report", &report.receipt().to_lowercase()]);
    let mut assessor = Phone::of(&server);
    assess_first_task(&assessor, "minor");
    assessor.sync().unwrap();
    assert_eq!(
        [eoc.column("damage", "damage"), eoc.column("damage", "address")],
        [["minor"], ["3 Oak"]]
    );
    run(&server, &["review", &report.receipt(), "dismissed"]);
    assert_eq!(
        eoc.get("~/export/form-quick.geojson?review=all").json()["features"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
    assert_eq!(server.run(&["rebuild"]).lines().next(), Some("Repairs made: 0"));
}

#[test]
fn held_photos_wait_while_reports_go_and_reports_can_be_found() {
    let server = Server::running();
    let mut phone = Phone::of(&server);
    phone.device.hold_photos(true).unwrap();
    let elm = phone.file(
        json!({"damage": "major", "address": "12 Élm St", "notes": "Gas 100%"}),
        &[jpeg(1, 64)],
    );
    let oak = phone.file(json!({"damage": "none", "address": "3 Oak St"}), &[]);
    phone.sync().unwrap();
    assert_eq!(
        (phone.row(elm).delivery, phone.photo_deliveries(elm)),
        (Delivery::Sent, vec![Delivery::Waiting])
    );

    for (words, only, expected) in [
        ("st", None, vec![oak, elm]),
        ("GAS élm", None, vec![elm]),
        ("%", None, vec![elm]),
        ("", Some(Only::Unsent), vec![elm]),
        ("st", Some(Only::Status(Status::Green)), vec![oak]),
    ] {
        let home =
            phone.device.filtered_home(10, &Filter { words: words.into(), only }).unwrap().unwrap();
        assert_eq!(home.reports.iter().map(|row| row.id).collect::<Vec<_>>(), expected, "{words}");
    }
    phone.device.hold_photos(false).unwrap();
    phone.sync().unwrap();
    assert_eq!(phone.photo_deliveries(elm), [Delivery::Sent]);
}

#[test]
fn a_basemap_downloads_on_request_resumes_and_survives_a_restore() {
    let mut server = Server::running();
    let bytes = server.load_basemap(600_000);
    server.restore(&server.back_up());
    let mut phone = Phone::of(&server);
    let held = |phone: &Phone| phone.device.backdrop(phone.incident).unwrap().parts_held;
    phone.sync().unwrap();
    assert_eq!(held(&phone), 0);

    phone.device.want_basemap(phone.incident, true).unwrap();
    let portal = || Ok(HttpReply { status: 200, body: b"<html>Sign in".to_vec() });
    phone
        .sync_over(|request| if request.url.ends_with("/1") { portal() } else { carry(request) })
        .unwrap_err();
    assert_eq!(held(&phone), 1);
    let mut phone = phone.restart();
    phone.sync().unwrap();
    for (offset, length) in [(0, 127), (262_143, 2), (1_000, 590_000), (599_990, 100)] {
        let read = phone.device.basemap_bytes(phone.incident, offset, length).unwrap();
        assert!(
            read == bytes[offset as usize..bytes.len().min((offset + length) as usize)],
            "{offset}"
        );
    }

    run(&server, &["basemap", "remove"]);
    phone.sync().unwrap();
    assert_eq!(held(&phone), 0);
    let file = server.path("map.pmtiles");
    std::fs::write(&file, b"SQLite format 3").unwrap();
    assert!(
        server
            .refuse(&["basemap", "load", file.to_str().unwrap(), "--incident", "flood"])
            .contains("not a PMTiles")
    );
}
