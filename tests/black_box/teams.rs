//! Who holds a phone, and what becomes of its work when it joins another team.

use jiff::{SignedDuration, Timestamp};
use serde_json::json;
use sizeup_mobile::device::views::Delivery;

use crate::{
    edits::team_with_a_report,
    harness::{Api, Phone, Server, Staff, edit, with},
};

#[test]
fn the_eoc_sees_who_held_the_phone_for_each_report() {
    let server = Server::running();
    let (mut phone, staff) = (Phone::of(&server), Staff::of(&server));
    assert_eq!(phone.home().holder, None);
    let file_as = |name: &str| {
        phone.device.set_holder(name).unwrap();
        phone.file(json!({"damage": "minor"}), &[])
    };
    let [first, second] = [" Hélène\n<b>Roy</b> ", "Sam Ortiz"].map(file_as);
    let radio = phone.device.radio(phone.incident, 4_000, false).unwrap().concat();
    server.run(&["bundle", "import", &server.file("radio.txt", radio)]);
    assert!(!staff.page(&format!("reports/{second}")).contains("Sam"), "no name goes over the air");

    phone.sync().unwrap();
    let page = staff.page(&format!("reports/{first}"));
    assert!(page.contains("Hélène &#60;b&#62;Roy") && !page.contains("Sam"), "{page}");
    assert!(staff.page(&format!("reports/{second}")).contains("Sam Ortiz"));
    assert!(staff.page("teams").contains("Sam Ortiz"));
    assert!(!server.api("partner").get("~/changes").text().contains("Sam"));
}

#[test]
fn work_that_was_unsent_when_the_phone_changed_teams_arrives_and_its_holder_is_told() {
    let server = Server::running();
    let ([_, mut mover], theirs) = team_with_a_report(&server);
    mover.correct(theirs, json!({"damage": "major"}));
    let own = mover.file(json!({"damage": "destroyed", "address": "3 Oak St"}), &[]);
    mover.join(&server.join_link(&["--team", "South"])).unwrap();
    let change = mover.home().team_change.unwrap();
    assert_eq!((change.from.as_str(), change.reports, change.corrections), ("North", 1, 1));

    mover.sync().unwrap();
    assert_eq!(
        [own, theirs].map(|report| mover.row(report).delivery),
        [Delivery::Sent, Delivery::Sent]
    );
    assert_eq!([own, theirs].map(|report| mover.row(report).left_behind), [false, true]);
    let eoc = server.api("eoc");
    assert_eq!(eoc.column("damage", "damage"), ["major", "destroyed"]);
    assert_eq!(eoc.get(&format!("~/reports/{own}")).json()["revisions"][0]["team"], "South");
    mover.device.dismiss_team_change(mover.incident).unwrap();
    mover.join(&server.join_link(&["--team", "South"])).unwrap();
    assert_eq!(mover.home().team_change, None);
}

#[test]
fn a_phone_cannot_change_its_old_teams_reports_after_leaving() {
    let server = Server::running();
    let (_, report) = team_with_a_report(&server);
    let join = |team: &str| {
        let link = server.join_link(&["--team", team]);
        let asking =
            json!({"code": link.split_once("#join=").unwrap().1, "device": "d".repeat(32)});
        let joined =
            Api::new(server.url(), None).send("POST", "/api/v1/join", asking.to_string()).json();
        Api::new(server.url(), joined["token"].as_str().map(str::to_owned))
    };
    let first =
        join("North").get(&format!("~/reports/{report}")).json()["revisions"][0]["revision"].take();
    let later = Timestamp::now() + SignedDuration::from_hours(1);
    let revision = with(edit(&first, json!({"damage": "none"})), "saved_at", json!(later));
    let reply =
        join("South").send("POST", "~/sync", json!({"revisions": [revision]}).to_string()).json();
    assert_eq!(reply["results"][0]["status"], "rejected");
    assert_eq!(reply["causes"][revision["id"].as_str().unwrap()]["code"], "not_owner");
}
