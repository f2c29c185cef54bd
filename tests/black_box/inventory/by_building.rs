//! Reports that the real device core starts from a building.

use serde_json::{Value, json};
use sizeup_mobile::device::{Change, Start};
use sizeup_shared::{
    ReportId,
    eei::DamageLevel,
    place::{Fix, Geometry},
};

use super::packs::{synced, town};
use crate::harness::{Phone, Server, Staff, eventually};

impl Phone {
    fn open_building(&self, form: &str, id: &str) -> ReportId {
        self.device.start(self.incident, Start::Building(form.parse().unwrap(), id.into())).unwrap()
    }

    fn finish(&self, draft: ReportId, damage: &str) -> ReportId {
        self.answer(draft, json!({"damage": damage}));
        self.device.submit(draft).unwrap();
        draft
    }

    fn drafted(&self, draft: ReportId) -> Value {
        json!(self.device.draft(draft).unwrap().content.answers)
    }
}

#[test]
fn a_form_opens_with_what_the_roll_says_and_its_edits_keep_the_building() {
    let server = Server::with_roll();
    let mut phone = synced(&server, "Red");
    let home = phone.drafted(phone.open_building("residential", "C"));
    assert_eq!(
        json!([home["address"], home["dwelling"], home["units"], home["primary_residence"]]),
        json!(["20 Oak Ave", "multi", 10, null])
    );
    assert_eq!(phone.drafted(phone.open_building("residential", "D"))["dwelling"], Value::Null);

    let draft = phone.open_building("quick", "A");
    let place = phone.device.draft(draft).unwrap().content.geometry;
    assert_eq!(place, Some(Geometry::Point(vec![-90.05, 35.15])));
    phone.answer(draft, json!({"notes": "Left half done"}));
    assert_eq!(phone.open_building("quick", "A"), draft, "a second tap goes on with the draft");
    phone.finish(draft, "minor");
    assert_eq!(phone.counts(), [5, 1, 100]);
    phone.correct(draft, json!({"damage": "major", "address": "The blue house"}));
    let revisit = phone.device.start(phone.incident, Start::Revisit(draft)).unwrap();
    phone.finish(revisit, "destroyed");
    for report in [draft, revisit] {
        let revisions = phone.device.revisions(phone.incident, report).unwrap();
        assert!(revisions.iter().all(|own| own.unknown["building"] == "A"));
    }
    phone.sync().unwrap();
    assert_eq!(server.facts("damage", &["building", "damage"]), json!([["A", "destroyed"]]));
    assert_eq!(phone.counts(), [5, 1, 100]);
}

#[test]
fn an_author_fills_any_question_from_the_building_and_an_owner_only_a_private_one() {
    let server = Server::with_roll();
    let form = "
id: survey
title: Survey
questions:
  - { name: apn, type: text, label: Parcel, appearance: building-parcel }
  - { name: homes, type: integer, label: Homes, appearance: building-units }
  - { name: worth, type: text, label: Value, appearance: building-value }
  - { name: main, type: text, label: Main home, appearance: building-primary-residence }
  - { name: spot, type: geopoint, label: Place, appearance: building-place }
  - { name: who, type: text, label: Owner, appearance: building-owner, private: true }
  - { name: leak, type: text, label: Owner again, appearance: building-owner }
";
    server.manage(&["form", "publish", &server.file("survey.yaml", form)]);
    Staff::of(&server).act("settings/phones", &[("owners", "true")]);
    let mut phone = synced(&server, "Red");
    let draft = phone.open_building("survey", "C");
    let mut answers = phone.drafted(draft);
    assert_eq!(answers["spot"]["coordinates"], json!([-90.05, 35.152]));
    answers.as_object_mut().unwrap().remove("spot");
    assert_eq!(
        answers,
        json!({"apn": "001-03", "homes": 10, "worth": "1000000", "main": "yes", "who": "Owner Charlie"})
    );
    phone.device.submit(draft).unwrap();
    let next = phone.device.start(phone.incident, Start::After(draft)).unwrap();
    assert_ne!(phone.drafted(next)["apn"], "001-03");
    phone.sync().unwrap();
    assert_eq!((phone.counts(), phone.home().unsent.rejected), ([5, 0, 100], 0));
}

#[test]
fn save_and_next_goes_along_one_side_of_the_street_and_back_along_the_other() {
    let phone = synced(&town(2, 6), "Red");
    let (mut draft, mut order) = (phone.open_building("quick", "0-1"), Vec::new());
    let end = loop {
        order.push(phone.drafted(draft)["address"].as_str().unwrap().replace(" County Road ", "/"));
        match phone.device.start(phone.incident, Start::After(phone.finish(draft, "none"))) {
            Ok(next) => draft = next,
            Err(end) => break end,
        }
    };
    assert_eq!(order.join(" "), "1/1 3/1 5/1 6/1 4/1 2/1 2/2 4/2 6/2 5/2 3/2 1/2");
    assert_eq!((end.message().code.as_str(), phone.counts()), ("no_building", [12, 12, 100]));
}

#[test]
fn windshield_levels_are_saved_together_can_be_undone_and_give_way_to_a_full_assessment() {
    let server = Server::with_roll();
    let (mut red, mut blue) = (synced(&server, "Red"), synced(&server, "Blue"));
    blue.finish(blue.open_building("quick", "A"), "minor");
    blue.sync().unwrap();
    let rate = |ids: &[&str]| {
        let ids = Vec::from_iter(ids.iter().map(|id| id.to_string()));
        red.device.rate_buildings(red.incident, &ids, DamageLevel::Destroyed)
    };
    assert!(rate(&["A", "no such"]).is_err() && red.home().reports.is_empty());
    let reports = rate(&["A", "B", "C"]).unwrap();
    red.device.withdraw(red.incident, reports[2]).unwrap();
    red.correct(reports[0], json!({"notes": "Seen from the truck"}));
    red.device.report_absent(red.incident, &["E".into()]).unwrap();
    assert_eq!(red.counts(), [5, 3, 100]);

    red.sync().unwrap();
    blue.sync().unwrap();
    let sites = server.facts("damage", &["building", "damage"]);
    assert_eq!(sites, json!([["A", "minor"], ["B", "destroyed"]]));
    for phone in [&red, &blue] {
        let kinds = ["A", "B", "C", "E"].map(|id| {
            let visits = phone.device.building(phone.incident, id).unwrap().visits;
            Vec::from_iter(visits.iter().map(|visit| visit.kind.as_str())).join(" ")
        });
        assert_eq!(kinds, ["full windshield", "windshield", "", "absent"]);
        assert_eq!(phone.counts(), [5, 3, 100]);
    }
}

#[test]
fn a_building_that_is_not_on_the_list_reaches_every_phone_and_with_no_place_is_a_plain_report() {
    let server = Server::with_roll();
    let (mut red, mut blue) = (synced(&server, "Red"), synced(&server, "Blue"));
    let start = || red.device.start(red.incident, Start::Unlisted("quick".parse().unwrap()));
    let (placed, unplaced) = (start().unwrap(), start().unwrap());
    let geometry = Geometry::Point(vec![-90.0503, 35.1505]);
    red.device.change_draft(placed, Change::Place { geometry, fix: Fix::gps(5.0) }).unwrap();
    red.answer(placed, json!({"address": "13 Elm St"}));
    let names = [placed, unplaced].map(|draft| {
        let revisions = red.device.revisions(red.incident, red.finish(draft, "major")).unwrap();
        revisions[0].unknown.contains_key("building")
    });
    assert_eq!(names, [true, false]);
    eventually("both phones have it as assessed", || {
        [&mut red, &mut blue].into_iter().all(|phone| {
            phone.sync().unwrap();
            phone.counts() == [6, 1, 100]
        })
    });
}
