//! One building, counted once.

use serde_json::{Value, json};
use sizeup_shared::PhotoId;

use crate::harness::{Api, MEMPHIS, Server, Staff, at, edit, filed, jpeg, report_id, stdout, with};

fn house(address: &str, damage: &str, hours_ago: i64, metres_north: f64) -> Value {
    at(
        filed("quick", hours_ago, json!({"damage": damage, "address": address})),
        [MEMPHIS[0], MEMPHIS[1] + metres_north / 111_195.0],
    )
}

fn revisiting(earlier: &Value, later: Value) -> Value {
    with(later, "occasion", json!({"revisits": earlier["report"]}))
}

fn levels(api: &Api) -> Vec<Value> {
    api.column("damage", "damage")
}

#[test]
fn one_address_close_by_is_one_site_that_keeps_its_id_and_shows_the_latest() {
    let server = Server::running();
    let (team, partner) = (server.api("assessor"), server.api("partner"));
    let first = house("12 N. Elm Street", "minor", 5, 0.0);
    team.sync(std::slice::from_ref(&first));
    let cursor = partner.get("~/changes").json()["cursor"].as_str().unwrap().to_owned();
    let later = house("12 north elm st, Memphis TN", "major", 2, 20.0);
    team.sync(&[
        later.clone(),
        house("12 N Elm St", "none", 9, 5.0),
        house("12 N Elm St", "inaccessible", 1, 5.0),
    ]);

    let features = team.features("damage");
    assert_eq!(features.len(), 1);
    assert_eq!(
        (&features[0]["id"], &features[0]["properties"]["report"]),
        (&first["report"], &later["report"])
    );
    assert_eq!(team.get("~/summary").json()["damage"]["major"], 1);
    assert_eq!(team.features("form-quick").len(), 4);
    // A reader of changes is told that the first report no longer stands.
    let changes = partner.get(&format!("~/changes?after={cursor}")).json();
    let change = changes["changes"]
        .as_array()
        .unwrap()
        .iter()
        .find(|change| change["report"] == first["report"])
        .unwrap();
    assert_eq!(change["features"].as_object().unwrap().keys().collect::<Vec<_>>(), ["form-quick"]);

    team.sync(&[with(edit(&later, json!({})), "withdrawn", json!(true))]);
    assert_eq!(levels(&team), ["minor"]);
    team.sync(&[edit(&first, json!({"damage": "minor", "address": "14 N Elm St"}))]);
    assert_eq!(levels(&team), ["minor", "none"]);
    server.run(&["verify"]);
}

#[test]
fn nearness_alone_joins_nothing_and_weak_evidence_is_only_suggested() {
    let server = Server::running();
    let (north, south) =
        (server.api("assessor"), server.api_with(&["--role", "assessor", "--team", "South"]));
    let photo = |mut report: Value| {
        report["answers"]["photos"] = json!([PhotoId::of(&jpeg(1, 16))]);
        report
    };
    let pairs = [
        (photo(house("1 Ash St", "major", 1, 0.0)), photo(house("7 Bay St", "major", 1, 900.0))),
        (house("2 Ash St", "major", 1, 2_000.0), house("2 Ash St", "major", 1, 2_200.0)),
        (house("3 Poplar Ave", "major", 1, 3_000.0), house("3 Popler", "major", 1, 3_005.0)),
        (house("", "major", 1, 4_000.0), house("", "major", 1, 4_000.0)),
    ];
    let neighbours = [("5 Ash St", "7 Ash St"), ("9 Ash St Apt 1", "9 Ash St Apt 2")];
    for (a, b) in pairs.iter().cloned().chain(
        neighbours.map(|(a, b)| (house(a, "minor", 1, 6_000.0), house(b, "minor", 1, 6_000.0))),
    ) {
        north.sync(&[a]);
        south.sync(&[b]);
    }
    assert_eq!(levels(&north).len(), 12);
    assert_eq!(
        Staff::of(&server).suggestions(),
        pairs.map(|(a, b)| [a, b].map(|report| report_id(&report).to_owned()))
    );
}

#[test]
fn revisits_are_one_site_in_any_order_of_arrival() {
    let first = house("", "minor", 3, 0.0);
    // Its phone's clock is behind.
    let second = revisiting(&first, house("", "major", 8, 300.0));
    let third = revisiting(&first, house("", "destroyed", 6, 0.0));
    for order in [[&first, &second, &third], [&third, &second, &first], [&second, &first, &third]] {
        let server = Server::running();
        let team = server.api("assessor");
        order.into_iter().for_each(|report| _ = team.sync(std::slice::from_ref(report)));
        assert_eq!(levels(&team), ["destroyed"]);
    }
}

#[test]
fn an_assessor_outranks_the_public_until_dismissed() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let (assessed, told) =
        (house("12 Elm St", "minor", 9, 0.0), house("12 Elm St", "destroyed", 1, 0.0));
    team.sync(std::slice::from_ref(&assessed));
    server.api("public").sync(std::slice::from_ref(&told));
    staff.act("review", &[("do", "verified"), ("report", report_id(&told))]);
    assert_eq!(levels(&team), ["minor"]);
    let dismissed = staff.act("review", &[("do", "dismissed"), ("report", report_id(&assessed))]);
    assert_eq!(levels(&team), ["destroyed"]);
    staff.undo(&dismissed);
    assert_eq!(levels(&team), ["minor"]);
}

#[test]
fn the_eoc_joins_and_splits_and_a_rebuild_keeps_its_word() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let [a, b, c] =
        [("12 Elm St", "minor", 3), ("12 Elm St", "major", 2), ("12 Elm", "destroyed", 1)]
            .map(|(address, level, hours)| house(address, level, hours, 0.0));
    team.sync(&[a.clone(), b.clone(), c.clone()]);
    assert_eq!(levels(&team), ["major", "destroyed"]);

    let apart =
        staff.act("sites", &[("do", "apart"), ("report", report_id(&b)), ("other", report_id(&c))]);
    assert!(staff.suggestions().is_empty());
    staff.undo(&apart);
    assert_eq!(staff.suggestions().len(), 1);
    staff.act("sites", &[("do", "join"), ("report", report_id(&b)), ("other", report_id(&c))]);
    assert_eq!(levels(&team), ["destroyed"]);
    // Only b linked the other two, and they stay together.
    let split = staff.act("sites", &[("do", "split"), ("report", report_id(&b))]);
    assert_eq!(levels(&team), ["destroyed", "major"]);

    server.tamper("UPDATE features SET site = report");
    assert!(stdout(&server.command(&["verify"]).output().unwrap()).contains("wrong site"));
    server.run(&["rebuild"]);
    assert_eq!(levels(&team), ["destroyed", "major"]);
    staff.undo(&split);
    assert_eq!(levels(&team), ["destroyed"]);
    assert!(server.run(&["audit"]).contains("site.split"));
}

#[test]
fn a_shelter_shows_its_latest_status_and_its_page_has_the_history() {
    let server = Server::running();
    let team = server.api("assessor");
    let shelter = |name, hours_ago, occupancy| {
        filed(
            "shelter",
            hours_ago,
            json!({"name": name, "open": "yes", "capacity": 100, "occupancy": occupancy}),
        )
    };
    let latest = shelter("St. Mary's Hall", 1, 100);
    team.sync(&[latest.clone(), shelter("saint marys hall", 5, 10), shelter("East High", 2, 10)]);
    assert_eq!(team.column("shelters", "status"), ["red", "green"]);
    assert!(
        Staff::of(&server)
            .page(&format!("reports/{}", report_id(&latest)))
            .contains("saint marys hall")
    );
}

#[test]
fn what_shares_an_address_and_may_differ_is_left_to_the_eoc() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let shop = |name| {
        filed(
            "business",
            1,
            json!({"name": name, "address": "9 Mall Rd", "damage": "major", "open": "closed"}),
        )
    };
    let flat = || {
        filed(
            "residential",
            1,
            json!({"dwelling": "multi", "units": 4, "address": "5 Oak St", "cause": "wind", "accessible": "no",
            "agree": "no", "override": "major", "reason": "Seen", "tenure": "renter", "primary_residence": "yes", "home_insurance": "no"}),
        )
    };
    let sent = team.sync(&[shop("Nail Spa"), shop("Taco Shop"), shop("taco shop"), flat(), flat()]);
    assert_eq!(sent, ["accepted"; 5]);
    assert_eq!(
        team.column("damage", "business"),
        [json!("Nail Spa"), json!("taco shop"), Value::Null, Value::Null]
    );
    assert_eq!(staff.suggestions().len(), 1);
}

#[test]
fn a_bare_report_keeps_the_loss_unless_it_finds_no_damage() {
    let server = Server::running();
    let team = server.api("assessor");
    let costed = filed("quick", 5, json!({"damage": "major", "address": "12 Elm St", "loss": 900}));
    team.sync(&[costed, house("12 Elm St", "major", 3, 0.0)]);
    assert_eq!(team.column("damage", "loss"), [900.0]);
    team.sync(&[house("12 Elm St", "destroyed", 1, 0.0)]);
    assert_eq!(
        (levels(&team), team.column("damage", "loss")),
        (vec![json!("destroyed")], vec![json!(900.0)])
    );
    team.sync(&[house("12 Elm St", "none", 0, 0.0)]);
    assert_eq!(team.get("~/summary").json()["loss"], 0);
}

#[test]
fn a_wrong_address_from_the_public_does_not_join_two_assessed_houses() {
    let server = Server::running();
    let (team, told) = (server.api("assessor"), house("12 Elm St", "destroyed", 9, 0.0));
    server.api("public").sync(std::slice::from_ref(&told));
    team.sync(&[
        revisiting(&told, house("14 Elm St", "major", 2, 0.0)),
        house("12 Elm St", "minor", 1, 0.0),
    ]);
    assert_eq!(levels(&team), ["major", "minor"]);
}

#[test]
fn undoing_a_join_brings_back_the_split_that_it_overruled() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let (a, b) = (house("12 Elm St", "minor", 2, 0.0), house("12 Elm St", "major", 1, 0.0));
    team.sync(&[a.clone(), b.clone()]);
    staff.act("sites", &[("do", "split"), ("report", report_id(&b))]);
    let joined =
        staff.act("sites", &[("do", "join"), ("report", report_id(&a)), ("other", report_id(&b))]);
    assert_eq!(levels(&team), ["major"]);
    staff.undo(&joined);
    assert_eq!(levels(&team), ["minor", "major"]);
}

#[test]
fn a_site_keeps_the_facts_of_a_full_assessment_and_no_other_team_reads_its_private_ones() {
    let server = Server::running();
    let (north, south) =
        (server.api("assessor"), server.api_with(&["--role", "assessor", "--team", "South"]));
    let full = filed(
        "residential",
        5,
        json!({
            "address": "12 Elm St", "dwelling": "single", "cause": "wind", "accessible": "no", "agree": "no", "override": "minor",
            "reason": "Seen", "tenure": "owner", "primary_residence": "yes", "home_insurance": "no", "notes": "Tarp on",
        }),
    );
    north.sync(std::slice::from_ref(&full));
    let quick = house("12 Elm St", "destroyed", 1, 0.0);
    south.sync(std::slice::from_ref(&quick));
    let facts = |api: &Api| {
        json!(
            ["damage", "dwelling", "tenure", "insured", "notes"]
                .map(|name| api.column("damage", name).remove(0))
        )
    };
    assert_eq!(facts(&server.api("eoc")), json!(["destroyed", "single", "owner", "no", null]));
    assert_eq!(facts(&south), json!(["destroyed", "single", "owner", null, null]));
    assert!(
        Staff::of(&server)
            .page(&format!("reports/{}", report_id(&quick)))
            .contains("tenure: owner")
    );
    server.run(&["verify"]);

    server.manage(&["review", report_id(&full), "unverified"]);
    assert_eq!(facts(&server.api("eoc")), json!(["destroyed", null, null, null, null]));
    server.run(&["verify"]);
}

#[test]
fn a_later_report_at_the_same_place_replaces_the_earlier_for_every_kind_of_facility() {
    let server = Server::running();
    let team = server.api("assessor");
    for (form, collection, bad, good) in [
        (
            "road",
            "roads",
            json!({"road": "I-40", "location": "MM 3", "type": "bridge"}),
            json!({"road": "Interstate 40"}),
        ),
        ("rail", "rail", json!({"owner": "BNSF"}), json!({"owner": "bnsf"})),
        ("waterway", "waterways", json!({"river": "Wolf"}), json!({"river": "Wolf"})),
        ("fuel", "fuel", json!({"owner": "Shell"}), json!({"owner": "Shell"})),
        ("airport", "air", json!({"airport": "MEM"}), json!({"airport": "MEM"})),
        ("electricity", "electricity", json!({"provider": "MLGW"}), json!({"provider": "MLGW"})),
        ("natural-gas", "natural-gas", json!({"provider": "MLGW"}), json!({"provider": "MLGW"})),
        ("water", "water", json!({"provider": "MLGW"}), json!({"provider": "MLGW"})),
        ("evacuation", "evacuation", json!({"area": "Zone A"}), json!({"area": "Zone A"})),
        ("pod", "pods", json!({"name": "Lot B"}), json!({"name": "Lot B"})),
        (
            "staging-area",
            "staging-areas",
            json!({"name": "Fairground"}),
            json!({"name": "Fairground"}),
        ),
        ("jrsoi", "jrsoi", json!({"name": "Armory"}), json!({"name": "Armory"})),
        ("area-command", "area-command", json!({"name": "County"}), json!({"name": "County"})),
        (
            "mrp",
            "mrps",
            json!({"name": "Boat 1", "owner": "Fire"}),
            json!({"name": "Boat 1", "owner": "Fire"}),
        ),
        (
            "casualties",
            "casualties",
            json!({"area": "Frayser", "injuries": 2, "fatalities": 0, "confirmed": "yes"}),
            json!({"area": "Frayser", "injuries": 0, "fatalities": 0}),
        ),
    ] {
        let report = |answers, hours_ago, status: &str| match form {
            "casualties" => filed(form, hours_ago, answers),
            _ => filed(form, hours_ago, with(answers, "condition", json!(status))),
        };
        assert_eq!(
            team.sync(&[report(bad, 3, "red"), report(good, 1, "green")]),
            ["accepted"; 2],
            "{form}"
        );
        assert_eq!(team.column(collection, "status"), ["green"], "{form}");
    }
    assert_eq!(
        [team.column("roads", "location"), team.column("roads", "type")],
        [[json!("MM 3")], [Value::Null]]
    );

    let closed = |location: &str, metres_north: f64| {
        let answers = json!({"road": "I40", "location": location, "condition": "red"});
        at(filed("road", 2, answers), [MEMPHIS[0], MEMPHIS[1] + metres_north / 111_195.0])
    };
    team.sync(&[closed("Mile 3", 300.0), closed("Mile 4", 0.0), closed("", 250.0)]);
    assert_eq!(team.column("roads", "status"), ["green", "red", "red"]);
    let reopened =
        with(closed("the bridge at Elm", 9_000.0), "observed_at", json!(jiff::Timestamp::now()));
    let answers = with(reopened["answers"].clone(), "condition", json!("green"));
    team.sync(&[
        closed("Elm St bridge", 9_000.0),
        closed("Oak St bridge", 9_000.0),
        with(reopened, "answers", answers),
    ]);
    assert_eq!(team.column("roads", "status")[3..], ["green", "red"]);
    server.run(&["verify"]);
}

#[test]
fn one_teams_two_reports_of_a_named_block_are_suggested() {
    let server = Server::running();
    let places =
        [("Lakeview Apts", 0.0), ("lakeview apts.", 4.0), ("Elm St", 900.0), ("Elm St", 904.0)];
    let reports = places.map(|(name, metres_north)| house(name, "major", 1, metres_north));
    server.api("assessor").sync(&reports);
    assert_eq!(
        Staff::of(&server).suggestions(),
        [[0, 1].map(|at| report_id(&reports[at]).to_owned())]
    );
}
