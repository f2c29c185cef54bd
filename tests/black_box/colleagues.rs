//! Two members of staff who save the same thing.

use serde_json::{Value, json};

use crate::harness::{Reply, Server, Staff, edit, quick, report_id};

fn desks(server: &Server) -> [Staff; 2] {
    ["first", "second"].map(|name| Staff::new(server, &[name, "--role", "admin"]))
}

#[track_caller]
fn clash(reply: &Reply) -> Value {
    reply.assert_error(409, "changed", "Nothing was saved");
    serde_json::from_slice::<Value>(&reply.body).unwrap()["error"]["clash"].take()
}

#[test]
fn no_form_saves_over_a_colleague_unasked() {
    let server = Server::running();
    let [first, second] = desks(&server);
    server.api("assessor").sync(&[quick(json!({"damage": "major"}))]);
    let period = [("starts", "2026-03-07T18:00"), ("ends", "2026-03-08T06:00")];
    first.act("sitreps", &period);
    for (page, action, fixed, name, [theirs, mine]) in [
        ("settings", "settings", &[][..], "name", ["Theirs", "Mine"]),
        (
            "board/47157/roads",
            "board/47157/roads",
            &[("status", "red")],
            "comment",
            ["Theirs", "Mine"],
        ),
        ("sitreps/1", "sitreps/1", &[], "narrative", ["Theirs", "Mine"]),
        ("declaration", "populations", &[("fips", "47")], "people", ["9,000", "12,500"]),
        ("forms", "forms/quick/offer", &[], "role", ["public", ""]),
    ] {
        let seen = second.field(page, "seen");
        let save = |staff: &Staff, value, over| {
            staff.post(action, &[fixed, &[("seen", &seen), (name, value), ("over", over)]].concat())
        };
        save(&first, theirs, "").json();
        let clash = clash(&save(&second, mine, ""));
        let change = &clash["changes"][0];
        assert_eq!(
            json!([clash["who"], change["theirs"], change["mine"]]),
            json!(["first", theirs, mine]),
            "{page}"
        );
        save(&second, mine, clash["over"].as_str().unwrap()).json();
        assert!(!second.field(page, "seen").contains(theirs), "{page}");
    }

    let seen = second.field("sitreps", "seen");
    first.act("sitreps/1", &[("narrative", "An hour's work")]);
    clash(&second.post("sitreps", &[&period[..], &[("seen", &seen)]].concat()));
    let drafted = second.field("sitreps/1", "drafted");
    first.act("sitreps", &period);
    second.post("sitreps/1", &[("drafted", &drafted), ("narrative", "Old figures")]).assert_error(
        400,
        "invalid",
        "first has drafted this again",
    );
}

#[test]
fn a_second_correction_waits_for_a_choice_and_keeps_what_it_left_alone() {
    let server = Server::running();
    let ([first, second], team) = (desks(&server), server.api("assessor"));
    let report = quick(json!({"damage": "minor", "loss": 5}));
    team.sync(std::slice::from_ref(&report));
    let path = format!("reports/{}/correct", report_id(&report));
    let shown =
        || json!(["damage", "loss", "conflict"].map(|name| team.column("damage", name).remove(0)));
    let open = || ["upto", "place", "observed"].map(|name| (name, second.field(&path, name)));
    let save = |staff: &Staff, page: &[(&str, String)], damage, loss, over: &str| {
        let mut fields = Vec::from_iter(page.iter().map(|(name, value)| (*name, value.as_str())));
        fields.extend([("q:damage", damage), ("q:loss", loss), ("over", over), ("save", "yes")]);
        staff.post(&path, &fields)
    };
    let page = open();
    save(&first, &page, "major", "900", "").json();
    let asked = clash(&save(&second, &page, "destroyed", "5", ""));
    let changes = asked["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|own| json!([own["was"], own["theirs"], own["mine"]]));
    assert_eq!(
        Value::from_iter(changes),
        json!([["Minor", "Major", "Destroyed"], ["5", "900", null]])
    );
    assert_eq!(shown(), json!(["major", 900.0, false]));
    save(&second, &page, "destroyed", "5", asked["over"].as_str().unwrap()).json();
    assert_eq!(shown(), json!(["destroyed", 900.0, false]));

    // The same goes for the field's own edit of the same answer.
    let other = quick(json!({"damage": "minor"}));
    team.sync(std::slice::from_ref(&other));
    let path = format!("reports/{}/correct", report_id(&other));
    let page = ["upto", "place", "observed"].map(|name| (name, second.field(&path, name)));
    team.sync(&[edit(&other, json!({"damage": "none"}))]);
    let mut fields = Vec::from_iter(page.iter().map(|(name, value)| (*name, value.as_str())));
    fields.extend([("q:damage", "major"), ("save", "yes")]);
    clash(&second.post(&path, &fields));
}

#[test]
fn a_review_does_not_undo_a_colleagues_unseen() {
    let server = Server::running();
    let [first, second] = desks(&server);
    server.api("public").sync(&[quick(json!({"damage": "major"}))]);
    let ticked = second.field("review", "report");
    let dismissed = first.act("review", &[("do", "dismissed"), ("report", &ticked)]);
    second.post("review", &[("do", "verified"), ("report", &ticked)]).assert_error(
        400,
        "invalid",
        "marked dismissed by first",
    );

    second.act(
        "review",
        &[("do", "verified"), ("report", &second.field("review?decided=true", "report"))],
    );
    let step = dismissed["undo"][1][0][1].as_str().unwrap();
    first.post("review/undo", &[("review", step)]).assert_error(
        400,
        "invalid",
        "marked verified by second",
    );
}
