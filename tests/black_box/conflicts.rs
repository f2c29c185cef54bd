//! Two people change one report at once: nothing is hidden, and nothing is decided for them.

use serde_json::json;
use sizeup_shared::ReportId;

use crate::{
    edits::{sync_all, team_with_a_report},
    harness::{Phone, Server, Staff, between, edit, jpeg},
};

#[test]
fn photos_that_two_phones_add_offline_are_both_shown() {
    let server = Server::running();
    let ((mut phones, report), eoc) = (team_with_a_report(&server), server.api("eoc"));
    for (seed, phone) in (1..).zip(&phones) {
        phone.device.start_edit(phone.incident, report).unwrap();
        phone.device.add_photo(report, "photos", jpeg(seed, 64)).unwrap();
        phone.device.submit(report).unwrap();
    }
    sync_all(&mut phones);
    assert_eq!(eoc.column("damage", "photo_count"), [2]);
    assert_eq!(eoc.column("damage", "conflict"), [false]);

    phones[0].correct(report, json!({"notes": "Porch"}));
    sync_all(&mut phones);
    for row in phones.iter().map(|phone| phone.row(report)) {
        assert_eq!((row.photos.len(), row.conflict), (2, false));
        for photo in row.photos {
            assert_eq!(eoc.get(&format!("~/photos/{}", photo.id)).status, 200);
        }
    }
}

#[test]
fn a_conflict_stands_through_other_edits_until_someone_chooses() {
    let server = Server::running();
    let ((mut phones, report), eoc) = (team_with_a_report(&server), server.api("eoc"));
    phones[0].correct(report, json!({"damage": "major", "structure": "Barn"}));
    phones[1].correct(report, json!({"damage": "destroyed", "structure": "Shed"}));
    sync_all(&mut phones);
    phones[0].correct(report, json!({"notes": "Dog in the yard"}));
    phones[0].correct(report, json!({"loss": 900}));
    sync_all(&mut phones);
    assert_eq!(eoc.column("damage", "conflict"), [true]);
    assert_eq!(phones[1].home().to_look_at, [report]);
    let page = Staff::of(&server).page(&format!("reports/{report}"));
    assert_eq!(between(&page, "<span><strong>", "<"), ["Destroyed", "Major", "Shed", "Barn"]);

    // The value that was shown anyway is chosen for one, and the other for the next.
    for (rival, left) in [(0, 1), (1, 0)] {
        let dispute = phones[1].view(report).disputes.remove(0);
        let winner = dispute.rivals[rival].revision;
        phones[1].device.choose_value(phones[1].incident, report, &dispute.field, winner).unwrap();
        sync_all(&mut phones);
        assert_eq!(phones[0].view(report).disputes.len(), left);
        assert_eq!(eoc.column("damage", "conflict"), [left > 0]);
    }
    let shown = &eoc.features("damage")[0]["properties"];
    assert_eq!(
        json!([shown["damage"], shown["structure"], shown["loss"]]),
        json!(["destroyed", "Barn", 900.0])
    );
}

/// The EOC corrects a report, and its phone withdraws it before hearing of that.
fn withdrawn_while_corrected(server: &Server) -> (Phone, ReportId) {
    let (mut phone, eoc) = (Phone::of(server), server.api("eoc"));
    let report = phone.file(json!({"damage": "minor"}), &[]);
    phone.sync().unwrap();
    let first = eoc.get(&format!("~/reports/{report}")).json()["revisions"][0]["revision"].take();
    eoc.sync(&[edit(&first, json!({"damage": "major"}))]);
    phone.device.withdraw(phone.incident, report).unwrap();
    phone.sync().unwrap();
    assert!(phone.row(report).came_back && phone.home().to_look_at == [report]);
    (phone, report)
}

#[test]
fn both_sides_are_told_of_a_withdrawal_that_a_correction_overruled() {
    let server = Server::running();
    let (staff, eoc) = (Staff::of(&server), server.api("eoc"));
    let settle = |report: ReportId, side: usize| {
        let page = staff.page(&format!("reports/{report}"));
        assert!(page.contains("withdrawn while it was being corrected"));
        let (upto, sides) = (
            between(&page, r#"name="upto" value=""#, "\"")[0],
            between(&page, r#"name="conflict-0" value=""#, "\""),
        );
        staff.act(
            &format!("reports/{report}/settle"),
            &[("upto", upto), ("conflict-0", sides[side])],
        );
    };

    let (mut phone, report) = withdrawn_while_corrected(&server);
    assert!(staff.page("review").contains(&report.to_string()));
    settle(report, 1);
    phone.sync().unwrap();
    assert!(phone.row(report).withdrawn && phone.home().to_look_at.is_empty());
    assert_eq!(eoc.features("damage").len(), 0);

    // The phone is still told if staff keep the report before its holder has looked.
    let (mut phone, report) = withdrawn_while_corrected(&server);
    settle(report, 0);
    phone.sync().unwrap();
    assert!(phone.row(report).came_back && !phone.row(report).conflict);
    phone.device.keep_report(phone.incident, report).unwrap();
    assert!(phone.home().to_look_at.is_empty() && phone.home().unsent.reports == 0);

    let (mut phone, report) = withdrawn_while_corrected(&server);
    assert_eq!(eoc.column("damage", "conflict"), [false, true]);
    phone.device.keep_report(phone.incident, report).unwrap();
    phone.sync().unwrap();
    assert_eq!(eoc.column("damage", "conflict"), [false, false]);
    assert_eq!(eoc.column("damage", "damage"), ["major", "major"]);
}

#[test]
fn the_eoc_is_asked_again_when_it_changes_what_an_override_was_about() {
    let server = Server::running();
    let (staff, eoc) = (Staff::of(&server), server.api("eoc"));
    let answers = json!({
        "address": "1 Elm St", "dwelling": "single", "cause": "flood", "accessible": "yes",
        "water": "below_outlets", "agree": "no", "override": "affected", "reason": "Dried out",
    });
    let home = crate::harness::filed("residential", 1, answers);
    eoc.sync(std::slice::from_ref(&home));
    let path = format!("reports/{}/correct", home["report"].as_str().unwrap());
    let observed = home["observed_at"].as_str().unwrap();
    let page = [("upto", "1"), ("save", "yes"), ("observed", observed), ("q:water", "ceiling")];
    let left_alone = [("q:agree", "no"), ("q:override", "affected"), ("q:reason", "Dried out")];
    staff.post(&path, &[&page[..], &left_alone].concat()).assert_error(400, "invalid", "agree");
    staff.act(
        &path,
        &[&page[..], &[("was:water", "ceiling"), ("was:agree", ""), ("q:agree", "yes")]].concat(),
    );
    assert_eq!(eoc.column("damage", "damage"), ["destroyed"]);
}
