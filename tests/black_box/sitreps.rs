//! Situation reports.

use serde_json::json;

use crate::harness::{Reply, Server, Staff, edit, filed};

fn issue(staff: &Staff, number: u32, added: &str) -> Reply {
    let path = format!("sitreps/{number}");
    let text = staff.page(&format!("{path}/text"));
    let narrative = format!("{}{added}", text.split_once("\n\n").unwrap().1);
    staff.post(&path, &[("narrative", &narrative), ("issue", "yes")])
}

#[test]
fn a_sitrep_is_drafted_from_the_data_frozen_on_issue_and_followed_by_its_changes() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let house = |damage| {
        filed(
            "quick",
            1,
            json!({"damage": damage, "loss": 1000.5, "notes": "Ask Pat", "contact": "901-555-0142"}),
        )
    };
    team.sync(&[house("destroyed"), house("minor")]);
    staff.act("settings", &[("name", "Flood"), ("zone", "America/Chicago")]);
    staff.act("sitreps", &[("starts", "2026-03-07T18:00"), ("ends", "2026-03-08T06:00")]);
    issue(&staff, 1, "Roads: same as previous. Call 901-555-0142.").assert_error(
        400,
        "invalid",
        "leave out phone numbers",
    );
    staff.post("sitreps/1", &[("version", "old"), ("narrative", "Mine")]).assert_error(
        400,
        "invalid",
        "Someone else",
    );
    issue(&staff, 1, "\nThe levee holds.").json();

    let first = staff.page("sitreps/1/text");
    for words in [
        "SITREP 1: Flood\nOperational period: Mar 7, 2026, 18:00 CST to Mar 8, 2026, 06:00 CDT",
        "2 sites have been assessed: 1 destroyed and 1 with minor damage. Estimated loss is $2,001, from 2 of 2 sites.",
        "Transportation is unknown in 1 county.",
        "The levee holds.",
    ] {
        assert!(first.contains(words), "{first}");
    }
    assert!(!first.contains("Pat") && !first.contains("555"));

    team.sync(&[
        house("destroyed"),
        filed(
            "road",
            1,
            json!({"road": "I-40", "location": "Mile 1", "condition": "red", "type": "bridge"}),
        ),
    ]);
    staff.act("settings", &[("name", "Renamed"), ("zone", "UTC")]);
    issue(&staff, 1, "More").assert_error(400, "invalid", "has been issued");
    staff.act("sitreps", &[("starts", "2026-03-08T11:00"), ("ends", "2026-03-08T23:00")]);
    issue(&staff, 2, "").json();
    let second = staff.page("sitreps/2/text");
    assert!(
        second.contains("CHANGES SINCE SITREP 1\nSites destroyed rose from 1 to 2."),
        "{second}"
    );
    assert!(second.contains("Transportation turned red in Shelby, Tennessee."), "{second}");
    assert_eq!(staff.page("sitreps/1/text"), first);
}

#[test]
fn changes_that_cancel_out_in_the_totals_are_still_told() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let [a, b] = ["major", "minor"].map(|damage| filed("quick", 1, json!({"damage": damage})));
    let road = |hours_ago, condition| {
        filed("road", hours_ago, json!({"road": "I-40", "condition": condition}))
    };
    let rail = |hours_ago, condition| {
        filed("rail", hours_ago, json!({"owner": "BNSF", "condition": condition}))
    };
    team.sync(&[a.clone(), b.clone(), road(2, "red"), rail(2, "green")]);
    let draft = |number: u32| {
        staff.act("sitreps", &[("starts", "2026-03-07T18:00"), ("ends", "2026-03-08T06:00")]);
        issue(&staff, number, "").json();
        staff.page(&format!("sitreps/{number}/text"))
    };
    draft(1);
    team.sync(&[
        edit(&a, json!({"damage": "minor"})),
        edit(&b, json!({"damage": "major"})),
        road(1, "green"),
        rail(1, "red"),
    ]);
    let second = draft(2);
    for words in [
        "Damage: 2 sites have changed level.",
        "The Roads EEI turned green in Shelby",
        "The Rail EEI turned red in Shelby",
        "2 damaged sites with no dwelling type",
    ] {
        assert!(second.contains(words), "{second}");
    }
    assert!(!second.contains("has moved") && !second.contains("Transportation turned"), "{second}");
    assert!(draft(3).contains("No site, total or county status has moved."));

    staff.act("sitreps", &[("starts", "2026-03-07T18:00"), ("ends", "2026-03-08T06:00")]);
    assert!(!staff.page("sitreps/4").contains("have changed since"));
    team.sync(&[road(0, "red")]);
    assert!(staff.page("sitreps/4").contains("have changed since"));

    team.sync(&[rail(0, "green")]);
    staff.act("aftershock", &[]);
    let fourth = draft(4);
    assert!(
        fourth.contains("UTC has been recorded.") && fourth.contains("UTC: Rail (1 site)."),
        "{fourth}"
    );
}
