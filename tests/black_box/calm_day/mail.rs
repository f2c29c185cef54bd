//! Mail, through a real SMTP server that wants TLS and a password.

use std::fs;

use serde_json::{Value, json};
use sizeup_shared::ReportId;

use super::{admin, assert_has, post, service};
use crate::harness::{
    Api, Server, Staff, between, edit, eventually, filed, free_port, quick, report_id,
};

const LOGIN: &str = "eoc%40county:open%20sesame";
const FROM: &str = "County EOC <eoc@county.example>";
/// It tries to add a header, and to be decoded as other text.
const HOSTILE: &str = "Río =?utf-8?q?x=0ABcc:_spy@evil.example?= <b>";

fn start(server: &mut Server, login: &str, host: &str, is_trusted: bool) {
    server.kill();
    let mut serve = server.command(&["serve", "--mail-from", FROM]);
    serve.env("SIZEUP_SMTP", format!("smtp://{login}@{host}?tls=required"));
    if is_trusted {
        serve.env("SSL_CERT_FILE", format!("{}/certificate.pem", service("SIZEUP_TEST_MAILBOXES")));
    }
    server.start_with(serve);
}

fn mailing() -> Server {
    let mut server = Server::stopped();
    start(&mut server, LOGIN, &service("SIZEUP_TEST_SMTP"), true);
    server
}

/// The mail server is shared, so each test has addresses of its own.
fn address(server: &Server, name: &str) -> String {
    format!("{name}.{}@county.example", server.port)
}

/// Waits for the queue to empty, and gives what an address has had.
fn inbox(server: &Server, address: &str, count: usize) -> Vec<Value> {
    let file = format!("{}/{address}", service("SIZEUP_TEST_MAILBOXES"));
    let read = || fs::read_to_string(&file).unwrap_or_default();
    eventually("the mail has come", || {
        read().lines().count() >= count
            && server.count("SELECT COUNT(*) FROM mail WHERE state = 'waiting'") == 0
    });
    let all = Vec::from_iter(read().lines().map(|line| line.parse::<Value>().unwrap()));
    assert_eq!(all.len(), count, "{all:?}");
    all
}

fn body(letter: &Value) -> &str {
    letter["body"].as_str().unwrap()
}

/// Follows a letter's link, and gives where it leads and the session's cookie.
fn redeem(server: &Server, letter: &Value) -> Option<[String; 2]> {
    let key = between(body(letter), &format!("{}/eoc/sign-in?key=", server.url()), "\n")[0];
    let reply = post(server, "/eoc/sign-in/link", &[("key", key)]);
    let header = |name| reply.headers[name].to_str().unwrap().split(';').next().unwrap().to_owned();
    (reply.status == 303).then(|| ["location", "set-cookie"].map(header))
}

#[test]
fn an_invitation_and_a_reset_are_mailed_and_each_link_works_once() {
    let server = mailing();
    let (chief, pat) = (admin(&server), address(&server, "pat"));
    let create = |name, email: &str| {
        let fields = [("do", "create"), ("name", name), ("role", "eoc"), ("email", email)];
        chief.post("/eoc/server/accounts", &fields)
    };
    create("Pat", &format!("{pat}\r\nBcc: spy@evil.example"))
        .assert_error(400, "invalid", "E-mail");
    assert_has(&create("Pat", &pat).text(), &["It is being mailed to them too"]);
    create("Twin", &pat).assert_error(400, "invalid", "Pat");
    let invitation = &inbox(&server, &pat, 1)[0];
    assert_eq!(invitation["subject"], "Your sign-in link for Sizeup");
    let [_, cookie] = redeem(&server, invitation).unwrap();
    assert_eq!(redeem(&server, invitation), None);

    let choose = |cookie: &str, password| {
        let staff = Staff::with_session(&server, cookie.to_owned());
        staff.post("/eoc/account", &[("csrf", &staff.csrf), ("password", password)]).status
    };
    let works = |password| {
        post(&server, "/eoc/sign-in", &[("name", "Pat"), ("password", password)]).status == 303
    };
    assert_eq!(choose(&cookie, "three wet sandbags"), 303);
    let asked = ["Nobody", "Pat", &pat.to_uppercase()]
        .map(|name| post(&server, "/eoc/sign-in/forgot", &[("name", name)]).text());
    assert_eq!(asked[0], asked[1]);
    let reset = &inbox(&server, &pat, 2)[1];
    assert!(works("three wet sandbags"));
    let [next, cookie] = redeem(&server, reset).unwrap();
    assert_eq!((next.as_str(), choose(&cookie, "four dry generators")), ("/eoc/account", 303));
    assert_eq!(["three wet sandbags", "four dry generators"].map(works), [false, true]);
    assert_eq!(server.count("SELECT COUNT(*) FROM mail WHERE body <> ''"), 0);
}

#[test]
fn notices_and_sitreps_are_mailed_and_users_text_stays_text() {
    let server = mailing();
    let [desk, state] = ["desk", "state"].map(|name| address(&server, name));
    let staff =
        Staff::new(&server, &["desk", "--role", "eoc", "--incident", "flood", "--email", &desk]);
    staff.act("settings", &[("name", HOSTILE), ("zone", "America/Chicago")]);
    staff.act("notices", &[("collection", "damage"), ("severity", "red"), ("mail", "yes")]);
    server.api("assessor").sync(&[
        quick(
            json!({"damage": "destroyed", "address": "2 Red St\r\nBcc: spy@evil.example\r\n.\r\n"}),
        ),
        quick(json!({"damage": "minor", "address": "3 Yellow St"})),
    ]);
    let notice = &inbox(&server, &desk, 1)[0];
    assert_has(body(notice), &["2 Red St", &format!("{}/eoc/incidents/flood/", server.url())]);
    assert!(!body(notice).contains("Yellow St"));

    staff.act("sitreps", &[("starts", "2026-03-07T18:00"), ("ends", "2026-03-08T06:00")]);
    let send = |to: &str| staff.post("sitreps/1/mail", &[("to", to)]);
    send(&state).assert_error(400, "invalid", "Issue it");
    staff.act(
        "sitreps/1",
        &[("narrative", "The levee holds.\n.\nÉglise is open."), ("issue", "yes")],
    );
    send(&format!("{state}, the governor")).assert_error(400, "invalid", "Nothing was sent: the ");
    assert_eq!(send(&format!("{state}; {state}")).json()["said"], "It is on its way to 1 address.");
    assert_has(&send(&state).text(), &["has it already"]);
    let sitrep = &inbox(&server, &state, 1)[0];
    assert_eq!(body(sitrep).trim_end(), staff.page("sitreps/1/text").trim_end());
    assert_eq!(sitrep["subject"], format!("{}: SITREP 1", HOSTILE.replace("=?", "= ?")));
    assert_has(&staff.page("sitreps/1"), &["Taken by the mail server"]);

    for (letter, to) in [(notice, &desk), (sitrep, &state)] {
        let headers = letter["headers"].as_array().unwrap().iter();
        let mut names = Vec::from_iter(headers.map(|own| own[0].as_str().unwrap()));
        names.retain(|name| !name.starts_with("Content-") && *name != "MIME-Version");
        names.sort_unstable();
        assert_eq!(names, ["Auto-Submitted", "Date", "From", "Message-ID", "Subject", "To"]);
        assert_eq!(letter["recipients"], json!([to]));
    }
}

#[test]
fn a_resident_who_asks_gets_one_receipt_with_nothing_that_they_typed() {
    let server = mailing();
    let [first, eager] = ["first", "eager"].map(|name| address(&server, name));
    let answers = |to: &str| json!({"building": "single", "address": "Buy pills at evil.example", "seen": "small", "water": "none", "receipt_to": to});
    eventually("receipts are looked for", || {
        server.count("SELECT COUNT(*) FROM receipts_read") == 1
    });
    let (public, report) = (server.api("public"), filed("public", 1, answers(&first)));
    let mut all =
        vec![report.clone(), edit(&report, answers(&first)), filed("public", 1, answers("no"))];
    all.extend([1, 2, 3, 4].map(|hours| filed("public", hours, answers(&eager))));
    assert_eq!(public.sync(&all), ["accepted"; 7]);
    public.sync(&all);

    inbox(&server, &eager, 3);
    let receipt = &inbox(&server, &first, 1)[0];
    let code = report_id(&report).parse::<ReportId>().unwrap().receipt();
    assert_eq!(receipt["subject"], format!("River flood: your receipt, {code}"));
    assert!(body(receipt).contains(&code) && !body(receipt).contains("pills"));
    assert!(!server.manage(&["export", "form-public"]).contains(&first));
}

#[test]
fn mail_that_fails_is_shown_kept_over_a_restart_and_tried_again() {
    let (mut server, host) = (Server::stopped(), service("SIZEUP_TEST_SMTP"));
    start(&mut server, LOGIN, &format!("127.0.0.1:{}", free_port()), true);
    let chief = admin(&server);
    let [pat, busy, nobody] = ["pat", "busy", "nobody"].map(|name| address(&server, name));
    let test = |to: &str| chief.act("/eoc/server/mail", &[("do", "test"), ("to", to)]);
    let decide = |what| {
        chief
            .act("/eoc/server/mail", &[("do", what), ("mail", &chief.field("/eoc/server", "mail"))])
    };
    let shows = |words| eventually(words, || chief.page("/eoc/server").contains(words));
    test(&pat);
    shows("Connection refused");
    assert_has(&chief.page("ready"), &["1 message has not been sent"]);
    start(&mut server, LOGIN, &host, false);
    shows("certificate");
    start(&mut server, "eoc%40county:wrong", &host, true);
    decide("retry");
    shows("It is no longer tried");
    assert_has(&chief.page("/eoc/server"), &["535"]);

    start(&mut server, LOGIN, &host, true);
    decide("retry");
    assert_eq!(inbox(&server, &pat, 1)[0]["subject"], "A test from Sizeup");
    test(&busy);
    test(&nobody);
    inbox(&server, &busy, 1);
    shows("No such mailbox");
    decide("drop");
    assert_has(&chief.page("ready"), &["No message is failing"]);
    assert_eq!(
        Staff::of(&server).post("/eoc/server/mail", &[("do", "test"), ("to", &pat)]).status,
        403
    );
}

#[test]
fn with_no_mail_server_a_link_is_shown_to_copy() {
    let server = Server::running();
    let fields =
        [("do", "create"), ("name", "Pat"), ("role", "eoc"), ("email", "pat@county.example")];
    let shown = admin(&server).post("/eoc/server/accounts", &fields).text();
    assert_has(&shown, &["/eoc/sign-in?key=", "They then choose a password"]);
    assert_eq!(server.count("SELECT COUNT(*) FROM mail"), 0);
    assert!(!Api::new(server.url(), None).get("/eoc/sign-in").text().contains("/forgot"));

    for (smtp, from, cause) in [
        ("smtp://pat:hunter2@mail.example", FROM, "a password needs TLS"),
        ("mail.example", FROM, "--smtp: give an address"),
        ("smtps://pat:hunter2@mail.example", "the EOC", "--mail-from: give an address"),
    ] {
        let said = server.refuse(&["serve", "--smtp", smtp, "--mail-from", from]);
        assert!(said.contains(cause) && !said.contains("hunter2"), "{said}");
    }
}

#[test]
fn a_link_ends_with_its_address_and_is_in_no_backup() {
    let mut server = Server::stopped();
    start(&mut server, LOGIN, &format!("127.0.0.1:{}", free_port()), true);
    let chief = admin(&server);
    let change = |what, name: &str, email| {
        let fields = [("do", what), ("name", name), ("role", "eoc"), ("email", email)];
        chief.post("/eoc/server/accounts", &fields).text()
    };
    let shown = change("create", "Pat", "typo@county.example");
    let key = &between(&shown, "sign-in?key=", "\"")[0][..32];
    change("create", "Lee", "lee@county.example");
    let links = "SELECT COUNT(*) FROM mail WHERE kind = 'link'";
    let backup = rusqlite::Connection::open(server.back_up() + "/sizeup.db").unwrap();
    assert_eq!((server.count(links), backup.query_row(links, [], |row| row.get(0))), (2, Ok(0)));

    let opens =
        || Api::new(server.url(), None).get(&format!("/eoc/sign-in?key={key}")).status == 200;
    assert!(opens());
    assert_has(&change("email", "Pat", "pat@county.example"), &["earlier links no longer work"]);
    change("revoke", "Lee", "");
    assert_eq!((opens(), server.count(links)), (false, 0));
}
