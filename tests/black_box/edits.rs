//! Correcting, withdrawing and merging.

use serde_json::json;

use crate::harness::{Phone, Server, edit, jpeg, quick, with};

/// Two phones of one team, which both have one report.
pub(crate) fn team_with_a_report(server: &Server) -> ([Phone; 2], sizeup_shared::ReportId) {
    let link = server.join_link(&["--team", "North"]);
    let mut phones = [(); 2].map(|()| Phone::joining(&link));
    let report = phones[0].file(json!({"damage": "minor", "address": "12 Elm St"}), &[]);
    sync_all(&mut phones);
    (phones, report)
}

pub(crate) fn sync_all(phones: &mut [Phone; 2]) {
    for index in [0, 1, 0] {
        phones[index].sync().unwrap();
    }
}

#[test]
fn edits_to_different_fields_merge_with_no_conflict() {
    let server = Server::running();
    let (mut phones, report) = team_with_a_report(&server);
    phones[0].correct(report, json!({"damage": "major"}));
    phones[1].correct(report, json!({"address": "14 Elm St"}));
    sync_all(&mut phones);

    let shown = &server.api("eoc").features("damage")[0]["properties"];
    assert_eq!(
        [&shown["damage"], &shown["address"], &shown["conflict"]],
        [&json!("major"), &json!("14 Elm St"), &json!(false)]
    );
    assert_eq!(phones[0].view(report).content, phones[1].view(report).content);
}

#[test]
fn edits_to_one_field_keep_both_values_until_someone_settles_them() {
    let server = Server::running();
    let ((mut phones, report), eoc) = (team_with_a_report(&server), server.api("eoc"));
    phones[0].correct(report, json!({"damage": "major"}));
    phones[1].correct(report, json!({"damage": "destroyed"}));
    sync_all(&mut phones);

    assert_eq!(eoc.column("damage", "conflict"), [true]);
    let whole = eoc.get(&format!("~/reports/{report}")).json();
    let history = whole["revisions"].as_array().unwrap();
    let value_in = |id| {
        let logged = history.iter().find(|logged| &logged["revision"]["id"] == id).unwrap();
        &logged["revision"]["answers"]["damage"]
    };
    let rivals = whole["conflicts"][0]["revisions"].as_array().unwrap().iter().map(value_in);
    assert_eq!(rivals.collect::<Vec<_>>(), ["destroyed", "major"]);
    assert_ne!(history[1]["author"], history[2]["author"]);
    for phone in &phones {
        assert_eq!(phone.view(report).conflicts[0].1.len(), 2);
    }

    phones[1].correct(report, json!({"damage": "major"}));
    sync_all(&mut phones);
    assert_eq!(eoc.column("damage", "conflict"), [false]);
    assert_eq!(eoc.column("damage", "damage"), ["major"]);
    assert!(!phones[0].row(report).conflict);
}

#[test]
fn a_withdrawn_report_leaves_the_totals_unless_it_was_edited_meanwhile() {
    let server = Server::running();
    let ((mut phones, report), eoc) = (team_with_a_report(&server), server.api("eoc"));
    phones[0].device.withdraw(phones[0].incident, report).unwrap();
    phones[0].sync().unwrap();
    assert_eq!(eoc.features("damage").len(), 0);
    assert_eq!(eoc.get("~/summary").json()["damage"]["minor"], 0);
    let change = &server.api("partner").get("~/changes").json()["changes"][0];
    assert_eq!((&change["withdrawn"], change.get("features")), (&json!(true), None));

    phones[1].correct(report, json!({"damage": "major"}));
    sync_all(&mut phones);
    assert_eq!(eoc.column("damage", "damage"), ["major"]);
    assert!(!phones[0].row(report).withdrawn);
}

#[test]
fn the_eocs_correction_reaches_the_phone() {
    let server = Server::running();
    let (mut phones, report) = team_with_a_report(&server);
    let eoc = server.api_with(&["--role", "eoc", "--name", "Planning desk"]);
    let first = eoc.get(&format!("~/reports/{report}")).json()["revisions"][0]["revision"].take();
    assert_eq!(eoc.sync(&[edit(&first, json!({"damage": "affected"}))]), ["accepted"]);
    phones[0].sync().unwrap();

    let view = phones[0].view(report);
    assert_eq!(view.content.answers["damage"], "affected");
    assert!(view.history[0].author.as_ref().unwrap().contains("Planning desk"));
    assert_eq!(eoc.column("damage", "source"), ["assessor"]);
}

#[test]
fn a_merged_report_is_calculated_again() {
    let server = Server::running();
    let assessor = server.api("assessor");
    let shelter = |capacity, occupancy| json!({"name": "Gym", "open": "yes", "capacity": capacity, "occupancy": occupancy});
    let first = with(quick(shelter(100, 10)), "form", json!("shelter"));
    // Each alone is green.
    assessor.sync(&[edit(&first, shelter(40, 10)), edit(&first, shelter(100, 45)), first]);
    assert_eq!(assessor.column("shelters", "status"), ["red"]);
}

#[test]
fn a_merge_that_fails_its_form_is_held() {
    let server = Server::running();
    let eoc = server.api("eoc");
    let open = json!({"name": "Gym", "open": "yes", "capacity": 100, "occupancy": 10});
    let first = with(quick(open), "form", json!("shelter"));
    let broken = edit(&first, json!({"name": "Gym", "open": "yes", "capacity": 100}));
    let renamed = edit(&first, with(first["answers"].clone(), "name", json!("School")));
    assert_eq!(eoc.sync(&[first, broken, renamed]), ["accepted", "held", "accepted"]);
    let held = eoc.get("~/changes").json()["changes"][0]["held"].to_string();
    assert!(held.contains("occupancy"), "{held}");
}

#[test]
fn changes_come_in_pages_and_a_changed_report_comes_again() {
    let server = Server::running();
    let eoc = server.api("eoc");
    let batch = [(); 3].map(|()| quick(json!({"damage": "none"})));
    eoc.sync(&batch);
    let mut cursor = String::new();
    let mut next = || {
        let page = eoc.get(&format!("~/changes?limit=2&after={cursor}")).json();
        cursor = page["cursor"].as_str().unwrap().to_owned();
        let reports = page["changes"].as_array().unwrap().iter().map(|change| &change["report"]);
        json!([reports.collect::<Vec<_>>(), page["more"]])
    };
    assert_eq!(next(), json!([[batch[0]["report"], batch[1]["report"]], true]));
    assert_eq!(next(), json!([[batch[2]["report"]], false]));
    assert_eq!(next(), json!([[], false]));
    eoc.sync(&[edit(&batch[0], json!({"damage": "minor"}))]);
    assert_eq!(next(), json!([[batch[0]["report"]], false]));
    eoc.get("~/changes?after=yesterday").assert_error(400, "invalid", "cursor");
}

#[test]
fn control_characters_are_cleaned_and_the_report_accepted() {
    let server = Server::running();
    let assessor = server.api("assessor");
    let report = [quick(json!({"damage": "none", "notes": "Roof\u{0} gone\u{1b}\nPorch too"}))];
    assert_eq!(assessor.sync(&report), ["accepted"]);
    assert_eq!(assessor.sync(&report), ["duplicate"]);
    assert_eq!(assessor.column("damage", "notes"), ["Roof gone\nPorch too"]);
}

#[test]
fn a_phone_clears_only_sent_photos_and_only_when_asked() {
    let server = Server::running();
    let mut phone = Phone::of(&server);
    phone.file(json!({"damage": "major"}), &[jpeg(1, 200)]);
    assert_eq!(phone.device.freeable_bytes().unwrap(), 0);
    phone.sync().unwrap();
    let unsent = phone.file(json!({"damage": "major"}), &[jpeg(2, 200)]);
    assert!(phone.device.freeable_bytes().unwrap() > 0);

    phone.device.free_sent_photos().unwrap();
    assert_eq!(phone.device.freeable_bytes().unwrap(), 0);
    phone.sync().unwrap();
    let photo = format!("~/photos/{}", phone.row(unsent).photos[0].id);
    assert_eq!(server.api("eoc").get(&photo).status, 200);
}
