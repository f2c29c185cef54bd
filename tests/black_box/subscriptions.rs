//! Notices in the EOC's pages, and by webhook to a receiver on loopback.

use std::{
    collections::BTreeMap,
    io::{BufRead, BufReader, Read, Write},
    net::TcpListener,
};

use serde_json::{Value, json};

use crate::{
    edxl::alert,
    harness::{
        Server, Staff, at, between, edit, eventually, filed, output_of, python_tool, quick,
        report_id,
    },
};

const LITTLE_ROCK: [f64; 2] = [-92.29, 34.746];

/// Takes the next request, answers it with `status`, and gives its headers and body.
fn receive(listener: &TcpListener, status: &str) -> (BTreeMap<String, String>, String) {
    let mut connection = None;
    listener.set_nonblocking(true).unwrap();
    eventually("the webhook is called", || {
        connection = listener.accept().ok();
        connection.is_some()
    });
    let mut reader = BufReader::new(connection.unwrap().0);
    reader.get_ref().set_nonblocking(false).unwrap();
    let lines = (&mut reader).lines().map(Result::unwrap).take_while(|line| !line.is_empty());
    let headers = BTreeMap::from_iter(lines.filter_map(|line| {
        line.split_once(": ").map(|(name, value)| (name.to_owned(), value.to_owned()))
    }));
    let mut body = vec![0; headers["content-length"].parse().unwrap()];
    reader.read_exact(&mut body).unwrap();
    write!(
        reader.get_ref(),
        "HTTP/1.1 {status}\r\nlocation: /moved\r\ncontent-length: 0\r\nconnection: close\r\n\r\n"
    )
    .unwrap();
    (headers, String::from_utf8(body).unwrap())
}

#[test]
fn staff_are_told_once_of_what_they_asked_for_and_of_its_end() {
    let server = Server::running();
    let (staff, field) = (Staff::of(&server), server.api("assessor"));
    field.sync(&[quick(json!({"damage": "destroyed", "address": "1 Before St"}))]);
    staff.act(
        "notices",
        &[("collection", "damage"), ("county", "Shelby, Tennessee"), ("severity", "red")],
    );
    let (red, public) = (
        quick(json!({"damage": "major", "address": "2 Red St"})),
        quick(json!({"damage": "major", "address": "5 Public St"})),
    );
    field.sync(&[
        quick(json!({"damage": "minor", "address": "3 Yellow St"})),
        at(quick(json!({"damage": "major", "address": "4 Far St"})), LITTLE_ROCK),
        filed("shelter", 1, json!({"name": "Gym", "open": "yes", "capacity": 1, "occupancy": 2})),
        red.clone(),
    ]);
    server.api("public").sync(std::slice::from_ref(&public));
    let titles = || {
        between(&staff.page("notices"), r#"<th scope="row"><a "#, "</a>")
            .iter()
            .map(|link| link.split_once('>').unwrap().1.to_owned())
            .collect::<Vec<_>>()
    };
    eventually("a notice comes", || !titles().is_empty());

    server.manage(&["review", report_id(&red), "verified"]);
    server.manage(&["review", report_id(&public), "verified"]);
    eventually("the verified one is told", || titles().len() > 1);
    field.sync(&[edit(&red, json!({"damage": "none", "address": "2 Red St"}))]);
    staff.act("board/47157/damage", &[("status", "red"), ("comment", "From the air")]);
    eventually("the rest are told", || titles().len() > 3);
    assert_eq!(
        titles(),
        ["Shelby, Tennessee (red)", "2 Red St (none)", "5 Public St (major)", "2 Red St (major)"]
    );
    assert!(staff.page("notices").contains("4 new"));
    staff.act("notices/seen", &[("upto", "3")]);
    assert!(staff.page("notices").contains("1 new"));
    let colleague = Staff::new(&server, &["other", "--role", "eoc", "--incident", "flood"]);
    assert!(colleague.page("notices").contains("0 new"));
    colleague.post("notices/end", &[("subscription", "1")]).assert_error(
        404,
        "not_found",
        "no such subscription",
    );
}

#[test]
fn a_refused_notice_can_be_skipped_and_an_updated_alerts_end_is_told() {
    let (mut server, listener) = (Server::stopped(), TcpListener::bind("127.0.0.1:0").unwrap());
    server.start_with(server.command(&["serve", "--allow-target", "127.0.0.1"]));
    let admin = Staff::new(&server, &["chief", "--role", "admin"]);
    let target = format!("http://{}/hook", listener.local_addr().unwrap());
    admin.act("notices", &[("severity", "red"), ("webhook", &target)]);
    let info = "<info><event>Flood</event><severity>Severe</severity></info>";
    let after = |id| format!("<references>nws,{id},2026-03-08T14:05:00-06:00</references>");
    for (id, kind, more) in [
        ("A", "Alert", info.to_owned()),
        ("B", "Update", after("A") + info),
        ("C", "Cancel", after("B")),
    ] {
        server.api("eoc").send("POST", "~/edxl", alert(id, "Actual", kind, &more)).json();
    }
    let next = |status| {
        serde_json::from_str::<Value>(&receive(&listener, status).1).unwrap()["data"]["number"]
            .take()
    };
    assert_eq!(next("400 Bad Request"), 1);
    eventually("the failure shows", || admin.page("notices").contains("Skip this notice"));
    let skip = [("subscription", "1"), ("told", "0")];
    admin.act("notices/skip", &skip);
    admin.post("notices/skip", &skip).assert_error(404, "not_found", "no longer waiting");
    // A second try at the first may have been under way.
    let second = std::iter::repeat_with(|| next("200 OK")).find(|number| number != 1);
    assert_eq!([second.unwrap(), next("200 OK")], [2, 3]);
}

#[test]
fn a_webhook_is_signed_and_retried_in_order_through_a_restart() {
    let (mut server, listener) = (Server::running(), TcpListener::bind("127.0.0.1:0").unwrap());
    let target = format!("http://{}/hook", listener.local_addr().unwrap());
    let (admin, fields) = (
        Staff::new(&server, &["chief", "--role", "admin"]),
        [("severity", "any"), ("webhook", &target)],
    );
    admin.post("notices", &fields).assert_error(400, "invalid", "loopback address");
    let restart = |server: &mut Server| {
        server.kill();
        server.start_with(server.command(&["serve", "--allow-target", "127.0.0.1"]));
    };
    restart(&mut server);
    Staff::of(&server).post("notices", &fields).assert_error(403, "forbidden", "may not say where");
    let secret = between(admin.act("notices", &fields)["show"].as_str().unwrap(), "value=\"", "\"")
        [0]
    .to_owned();

    server.api("assessor").sync(
        &["major", "minor"].map(|damage| quick(json!({"damage": damage, "contact": "555-0100"}))),
    );
    let refused = receive(&listener, "307 Temporary Redirect");
    eventually("the failure shows", || admin.page("notices").contains("Failing: it answered 307"));
    assert_eq!(receive(&listener, "500 Broken").1, refused.1);
    eventually("the failure is stored", || admin.page("notices").contains("it answered 500"));
    restart(&mut server);
    let (first, second) = (receive(&listener, "200 OK"), receive(&listener, "204 No Content"));
    assert_eq!(first.0["webhook-id"], refused.0["webhook-id"]);
    for ((headers, body), damage) in [(first, "major"), (second, "minor")] {
        let check = "import json, sys, standardwebhooks as s; print(json.dumps(s.Webhook(sys.argv[1]).verify(sys.argv[2], json.loads(sys.argv[3]))))";
        let notice: Value = serde_json::from_str(&output_of(python_tool("python").args([
            "-c",
            check,
            &secret,
            &body,
            &json!(headers).to_string(),
        ])))
        .unwrap();
        assert_eq!(
            (&notice["data"]["properties"]["damage"], &notice["exercise"]),
            (&json!(damage), &json!(false))
        );
        assert!(!body.contains("555-0100"));
    }
}

#[test]
fn a_change_that_matches_two_subscriptions_is_one_notice() {
    let server = Server::running();
    let (staff, field) = (Staff::of(&server), server.api("assessor"));
    staff.act("notices", &[("collection", "damage"), ("severity", "red")]);
    staff.act("notices", &[("county", "47157"), ("severity", "yellow")]);
    staff
        .post("notices", &[("county", "47157"), ("severity", "yellow")])
        .assert_error(400, "invalid", "already");
    let report = quick(json!({"damage": "major", "address": "2 Red St"}));
    let told = |words: &str| {
        eventually("a notice comes", || staff.page("notices").contains(words));
        server.count("SELECT COUNT(*) FROM notices")
    };
    field.sync(std::slice::from_ref(&report));
    assert_eq!(told("2 Red St (major)"), 1);
    staff.act("notices/end", &[("subscription", "1")]);
    field.sync(&[edit(&report, json!({"damage": "none", "address": "2 Red St"}))]);
    assert_eq!(told("2 Red St (none)"), 2);
}
