//! A task closes by whatever way its building gets a report, and a check starts from its report.

use serde_json::{Value, json};
use sizeup_mobile::device::Start;
use sizeup_shared::ReportId;

use crate::{
    field_work::tasks,
    harness::{Phone, Server, filed, quick, report_id},
};

fn offline_tasks(phone: &Phone) -> Vec<String> {
    phone.device.assignments(phone.incident).unwrap().into_iter().map(|task| task.name).collect()
}

fn revisit(phone: &Phone, report: ReportId, answers: Value) -> ReportId {
    let later = phone.device.start(phone.incident, Start::Revisit(report)).unwrap();
    phone.answer(later, answers);
    phone.device.submit(later).map(|_| later).unwrap()
}

#[test]
fn a_task_closes_by_a_revisit_a_correction_a_report_at_its_address_or_a_teammate() {
    let server = Server::running();
    let link = server.join_link(&["--team", "North"]);
    let [mut phone, mut teammate] = [(); 2].map(|()| Phone::joining(&link));
    let [revisited, corrected, _] = ["The mill", "The depot", "9 Ash Ave"]
        .map(|address| phone.file(json!({"damage": "minor", "address": address}), &[]));
    phone.sync().unwrap();
    for report in [revisited, corrected] {
        server.manage(&["assignment", "add", "--report", &report.to_string()]);
    }
    for address in ["12 North Elm Street", "3 Oak St", "9 Ash Ave"] {
        server.manage(&["assignment", "add", address, "--at", "35.1496, -90.049"]);
    }
    server.manage(&["assignment", "add", "5 Main St", "--at", "35.3, -90.049"]);
    assert_eq!(tasks(&mut phone).len(), 6, "a report from before a task does not close it");

    revisit(&phone, revisited, json!({"damage": "major"}));
    phone.correct(corrected, json!({"damage": "major"}));
    let at_address = phone.file(json!({"damage": "none", "address": "12 n. elm st"}), &[]);
    // None of these is the building that a task is about.
    for address in ["5 Main St", "3 Oak St, Apt 2", "9 Ash Ct"] {
        phone.file(json!({"damage": "none", "address": address}), &[]);
    }
    server.api("public").sync(&[quick(json!({"damage": "major", "address": "9 Ash Ave"}))]);
    assert_eq!(offline_tasks(&phone), ["3 Oak St", "9 Ash Ave", "5 Main St"]);

    teammate.file(json!({"damage": "none", "address": "3 Oak Street"}), &[]);
    teammate.sync().unwrap();
    assert_eq!([tasks(&mut phone), tasks(&mut teammate)], [["9 Ash Ave", "5 Main St"]; 2]);

    phone.device.withdraw(phone.incident, at_address).unwrap();
    assert_eq!(tasks(&mut phone), ["12 North Elm Street", "9 Ash Ave", "5 Main St"]);
}

#[test]
fn a_check_opens_with_what_its_report_says_and_nothing_private() {
    let server = Server::running();
    let resident = filed(
        "public",
        1,
        json!({
            "building": "manufactured", "address": "7 Levee Rd", "seen": "nothing", "water": "low",
            "notes": "Key under the mat", "contact": "555-0100",
        }),
    );
    let other_team = quick(
        json!({"damage": "minor", "address": "1 Elm St", "notes": "Porch", "contact": "555-0101"}),
    );
    server.api("public").sync(std::slice::from_ref(&resident));
    server
        .api_with(&["--role", "assessor", "--team", "South"])
        .sync(std::slice::from_ref(&other_team));
    for report in [&resident, &other_team] {
        server.manage(&["assignment", "add", "--report", report_id(report)]);
    }
    let briefing = server.api("assessor").get("~/forms?known=").json()["checks"].to_string();
    assert!(
        briefing.contains("Levee") && !briefing.contains("555-01") && !briefing.contains("mat")
    );

    let phone = Phone::of(&server);
    let open = |task: usize, form: &str| {
        let task = phone.device.assignments(phone.incident).unwrap()[task].id;
        let draft =
            phone.device.start(phone.incident, Start::Assigned(form.parse().unwrap(), task));
        json!(phone.device.draft(draft.unwrap()).unwrap().content.answers)
    };
    assert_eq!(
        open(0, "quick"),
        json!({"damage": "major", "address": "7 Levee Rd", "structure": "A mobile home"})
    );
    assert_eq!(
        open(0, "residential"),
        json!({"address": "7 Levee Rd", "dwelling": "manufactured"})
    );
    assert_eq!(
        open(1, "quick"),
        json!({"damage": "minor", "address": "1 Elm St", "notes": "Porch"})
    );
}

#[test]
fn the_list_marks_a_report_that_a_later_one_has_replaced() {
    let server = Server::running();
    let mut phone = Phone::of(&server);
    let file = |address: &str| phone.file(json!({"damage": "minor", "address": address}), &[]);
    let [revisited, repeated, by_others, alone] =
        ["The mill", "2 Elm St", "3 Elm St", "4 Elm St"].map(file);
    let later = [revisit(&phone, revisited, json!({"damage": "major"})), file("2 Elm Street")];
    let replaced = |phone: &Phone| {
        [revisited, repeated, by_others, alone, later[0], later[1]].map(|id| phone.row(id).replaced)
    };
    assert_eq!(replaced(&phone), [true, true, false, false, false, false]);

    phone.sync().unwrap();
    let mut others = Phone::joining(&server.join_link(&["--team", "South"]));
    others.file(json!({"damage": "destroyed", "address": "3 Elm St"}), &[]);
    others.sync().unwrap();
    phone.sync().unwrap();
    assert_eq!(replaced(&phone), [true, true, true, false, false, false]);
    // A building that only another team's report stands for must not look unvisited.
    let pins = phone.device.pins(phone.incident).unwrap();
    assert_eq!(
        Vec::from_iter(pins.iter().map(|pin| pin.id)),
        [by_others, alone, later[0], later[1]]
    );
}

#[test]
fn a_check_is_its_own_teams_to_close_and_starts_where_staff_put_it() {
    let server = Server::running();
    let [mut north, mut south] =
        ["North", "South"].map(|team| Phone::joining(&server.join_link(&["--team", team])));
    let report = north.file(json!({"damage": "minor", "address": "1 Elm St"}), &[]);
    north.sync().unwrap();
    server.manage(&[
        "assignment",
        "add",
        "--report",
        &report.to_string(),
        "--team",
        "South",
        "--at",
        "35.2, -90.1",
    ]);
    north.correct(report, json!({"notes": "Porch"}));
    north.sync().unwrap();
    assert_eq!(tasks(&mut south), ["1 Elm St"]);

    let task = south.device.assignments(south.incident).unwrap()[0].id;
    let draft = south.device.start(south.incident, Start::Assigned("quick".parse().unwrap(), task));
    let content = south.device.draft(draft.unwrap()).unwrap().content;
    assert_eq!(
        json!([content.geometry, content.answers["notes"]]),
        json!([{"type": "Point", "coordinates": [-90.1, 35.2]}, "Porch"])
    );
}
