//! What a viewer may see, what a hazard sets, and the navigation.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use sizeup_shared::PhotoId;

use super::{flood::Flood, words_of};
use crate::harness::{Phone, Server, Staff, assert_says, between, filed, jpeg, report_id};

const PRIVATELY_NAMED: &str = "
id: visit
title: Visit
report_name: ${who}
questions:
  - { name: who, type: text, label: Who, private: true }
  - { name: level, type: text, label: Level }
  - { name: photos, type: image, label: Photos }
  - { name: papers, type: image, label: Papers, private: true }
feeds:
  - { collection: damage, damage: '${level}' }
";

/// Files a destroyed site that is named by a private answer. Gives it, with its open and its private photo.
pub(super) fn visit(flood: &Flood) -> (Value, [Vec<u8>; 2]) {
    flood.server.manage(&["form", "publish", &flood.server.file("visit.yaml", PRIVATELY_NAMED)]);
    let photos = [jpeg(5, 64), jpeg(6, 64)];
    let [open, private] = photos.each_ref().map(|own| PhotoId::of(own));
    let report = filed(
        "visit",
        1,
        json!({"who": "Quillfeather", "level": "destroyed", "photos": [open], "papers": [private]}),
    );
    assert_eq!(flood.team.sync(std::slice::from_ref(&report)), ["accepted"]);
    photos.iter().for_each(|photo| assert_eq!(flood.team.put_photo(photo).status, 200));
    (report, photos)
}

#[test]
fn a_viewer_sees_the_wall_the_photos_and_the_progress_and_nothing_private() {
    let flood = Flood::new();
    let (visit, photos) = visit(&flood);
    let viewer = Staff::new(&flood.server, &["wall", "--role", "viewer", "--incident", "flood"]);
    assert_eq!(viewer.get("/eoc/").headers["location"], "/eoc/incidents/flood/wall");

    let (glance, map) = (
        format!("glance?report={}", report_id(&visit)),
        "map.geojson?view=-90.0491,35.1494,-90.0489,35.1496&zoom=20",
    );
    for path in ["photos", &glance, map] {
        assert_says(&flood.staff.page(path), &["Quillfeather"]);
    }
    let [open, private] = photos.each_ref().map(|own| PhotoId::of(own).to_string());
    let feed = "/api/v1/incidents/flood/collections/damage/items?limit=500";
    for path in ["wall", "photos", "streets", &glance, "glance?building=B0", map, feed] {
        let page = viewer.page(path);
        for hidden in ["Quillfeather", "Owner Zed", "\"insured\"", &private] {
            assert!(!page.contains(hidden), "{path} has {hidden}");
        }
    }
    let photo = |id| viewer.get(&format!("/api/v1/incidents/flood/photos/{id}")).status;
    assert_eq!([photo(&open), photo(&private)], [200, 404]);
    let shown =
        |who: &Staff, query| who.page(&format!("photos?{query}")).matches("/thumbnail").count();
    assert_eq!(
        [
            shown(&flood.staff, ""),
            shown(&flood.staff, "level=major"),
            shown(&flood.staff, "q=nobody")
        ],
        [3, 1, 0]
    );
    // A search would let private answers be guessed.
    assert_eq!(
        [shown(&viewer, ""), shown(&viewer, "level=major"), shown(&viewer, "q=nobody")],
        [2, 1, 2]
    );

    let report = format!("reports/{}", report_id(&visit));
    for path in [
        &report,
        "papers",
        "papers.zip",
        "papers/sba-test.xlsx",
        "buildings/B0",
        "review",
        "sites.csv",
        "calls",
        "calls/addresses?q=4+Elm",
        "settings",
        "archive.zip",
        "teams",
        "areas",
        "/eoc/server",
    ] {
        assert_eq!(viewer.get(path).status, 403, "{path}");
    }
    for path in ["review", "calls", "areas", "thresholds", "purge", "/api/v1/incidents/flood/sync"]
    {
        let status = viewer.post(path, &[]).status;
        assert!(status == 403 || status == 401, "{path}: {status}");
    }
}

#[test]
fn a_hazard_sets_the_forms_the_cause_and_the_board_and_only_an_earthquake_has_aftershocks() {
    let server = Server::running();
    let (staff, team) = (Staff::of(&server), server.api("assessor"));
    let set = |hazard| {
        staff.act(
            "settings",
            &[("name", "River flood"), ("zone", "UTC"), ("area", "47157"), ("hazard", hazard)],
        )
    };
    let has = |form: &str| team.get("~/forms").text().contains(&format!("\"id\":\"{form}\""));
    let board = || staff.page("board?view=eeis");
    assert!(has("residential") && !has("pa-site") && board().contains(">Aftershock<"));

    set("earthquake");
    assert!(has("safety") && has("pa-site") && board().contains("/usgs"));
    set("flood");
    assert!(!has("safety") && has("pa-site") && has("residential"));
    assert_eq!(
        team.get("~/forms").json()["first_answers"]["residential"],
        json!({"cause": "flood"})
    );
    assert!(!board().contains(">Aftershock<") && !board().contains("/usgs"));
    staff.post("aftershock", &[("do", "add")]).assert_error(400, "invalid", "Only an earthquake");
    assert_says(
        &server.refuse(&["incident", "create", "other", "--hazard", "locusts"]),
        &["flood", "wind"],
    );
}

#[test]
fn the_navigation_has_five_groups_and_names_exchange_only_once_it_is_used() {
    let server = Server::running();
    let staff = Staff::of(&server);
    let tabs = || {
        words_of(&format!("<{}", between(&staff.page("settings"), "<nav id=\"tabs\"", "</nav>")[0]))
    };
    let plain =
        "See the damage Send teams Check reports Hand in Set up Ready? Settings Forms Maps Connect";
    assert_eq!(tabs(), plain);
    staff.page("exchange");
    server.manage(&["hub", "invite", "Next county"]);
    assert_eq!(tabs(), format!("{plain} Exchange"));
}

#[test]
fn a_phone_starts_with_the_hazards_cause_until_its_holder_chooses_another() {
    let server = Server::running();
    Staff::of(&server)
        .act("settings", &[("name", "Ridge fire"), ("zone", "UTC"), ("hazard", "fire")]);
    let phone = Phone::of(&server);
    let causes = [json!({}), json!({"cause": "wind"}), json!({})].map(|more| {
        let report =
            phone.device.start_draft(phone.incident, &"business".parse().unwrap()).unwrap();
        phone.answer(
            report,
            json!({"name": "Shop", "address": "3 Oak Ave", "damage": "minor", "open": "closed"}),
        );
        phone.answer(report, more);
        phone.device.submit(report).unwrap();
        phone.view(report).content.answers["cause"].clone()
    });
    assert_eq!(causes, ["fire", "wind", "wind"]);
}

#[test]
fn kml_gives_each_level_an_icon_of_its_own() {
    let server = Server::running();
    let levels = ["destroyed", "major", "minor", "affected", "none", "inaccessible"];
    let desk = server.api("eoc");
    desk.sync(&levels.map(|level| filed("quick", 1, json!({"damage": level}))));
    let kml = desk.get("~/export/damage.kml").text();
    assert_eq!(between(&kml, "<styleUrl>#", "<"), levels);
    let icon = |level| {
        between(between(&kml, &format!("<Style id=\"{level}\">"), "</Style>")[0], "<href>", "<")[0]
    };
    assert_eq!(BTreeSet::from(levels.map(icon)).len(), 6);
}
