//! Calls and paper forms, entered on the EOC's page.

use serde_json::{Value, json};

use super::of_building;
use crate::harness::{Reply, Server, Staff, assert_says, between, filed, with};

const HOME: [(&str, &str); 4] = [
    ("q:building", "single"),
    ("q:seen", "fallen"),
    ("q:water", "none"),
    ("q:contact", "555-0142"),
];

fn call_taker(server: &Server) -> Staff {
    Staff::new(server, &["line-1", "--role", "call-taker", "--incident", "flood"])
}

/// One page, with the id that it was drawn with.
struct Entry<'a> {
    desk: &'a Staff,
    form: &'a str,
    report: String,
}

impl<'a> Entry<'a> {
    fn open(desk: &'a Staff, form: &'a str) -> Self {
        Self { desk, form, report: desk.field(&format!("calls?form={form}"), "report") }
    }

    fn save(&self, fields: &[(&str, &str)]) -> Reply {
        let own = [("report", self.report.as_str()), ("form", self.form), ("save", "yes")];
        self.desk.post("calls", &[&own, fields].concat())
    }

    fn save_home(&self, fields: &[(&str, &str)]) -> Reply {
        self.save(&[fields, &HOME].concat())
    }

    /// Gives the page that follows.
    #[track_caller]
    fn next(&self, reply: Reply) -> String {
        let done = reply.json();
        self.desk.page(done["go"].as_str().unwrap_or_else(|| panic!("{done}")))
    }
}

fn all_damage(server: &Server) -> Vec<Value> {
    let all = server.api("eoc").get("~/export/damage.geojson?review=all").json();
    all["features"].as_array().unwrap().clone()
}

#[test]
fn a_call_is_one_unverified_report_on_its_building_however_often_it_is_sent() {
    let server = Server::with_roll();
    let desk = call_taker(&server);
    let found = desk.page("calls/addresses?q=12+elm");
    assert_says(&found, &[r#"data-address="12 Elm St" data-building="A""#, "No report has"]);

    let call = Entry::open(&desk, "public");
    let fields = [("address", "12 Elm St"), ("building", "A")];
    let replies = std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(|| call.save_home(&fields))).map(|own| own.join().unwrap())
    });
    let receipts = replies
        .map(|reply| between(&call.next(reply), "Receipt code </span><strong>", "<")[0].to_owned());
    assert!(receipts.iter().all(|own| *own == receipts[0]));
    call.save_home(&[("address", "14 Elm St")]).assert_error(400, "invalid", &receipts[0]);
    assert_eq!(server.count("SELECT COUNT(*) FROM revisions"), 1);

    let [site] = &all_damage(&server)[..] else { panic!("one site") };
    let facts = ["building", "review", "source", "damage"].map(|name| &site["properties"][name]);
    assert_eq!(json!(facts), json!(["A", "unverified", "public", "destroyed"]));
    assert_eq!(site["geometry"]["coordinates"], json!([-90.05, 35.15]));
    let staff = Staff::of(&server);
    let page = staff.page(&format!("reports/{}", call.report));
    assert_says(&page, &["The report names it.", "line-1 (call-taker)", "555-0142"]);
    assert!(server.exported("damage").is_empty());
    server.manage(&["review", &receipts[0], "verified"]);
    assert_eq!(server.exported("damage").len(), 1);
}

#[test]
fn a_call_taker_sees_that_an_address_is_reported_and_no_more() {
    let server = Server::with_roll();
    let desk = call_taker(&server);
    let home = json!({"building": "multi", "address": "20 Oak Ave Apt 4", "seen": "fallen",
        "water": "none", "contact": "555-0199", "notes": "Key under the mat"});
    let resident = with(filed("public", 1, home), "geometry", Value::Null);
    server.api("public").sync(std::slice::from_ref(&resident));
    server.api("assessor").sync(&[of_building("A", "major")]);

    let find = |typed: &str| desk.page(&format!("calls/addresses?q={typed}"));
    assert_says(&find("12+Elm"), &[">Reported<", "Assessor, ", ">Verified<"]);
    assert_says(&find("20+Oak"), &["data-needs-unit", "20 Oak Ave Apt 4", ">Unverified<"]);
    assert_says(&find("20+Oak+Ave+Apt+4"), &[r#"data-building="""#, ">Reported<"]);
    for typed in ["14+Elm", "20+Oak+Ave+Apt+5"] {
        assert_says(&find(typed), &["No report has"]);
    }
    let theirs = format!("calls?saved={}", resident["report"].as_str().unwrap());
    let seen = [find("12+Elm"), find("20+Oak"), desk.page(&theirs)].concat();
    for secret in ["555-0199", "under the mat", "Owner", "200000", "200,000", "001-0", "Saved:"] {
        assert!(!seen.contains(secret), "{secret}");
    }
}

#[test]
fn calls_from_one_block_stay_apart_and_a_rolls_twins_are_offered_once() {
    let server = Server::with_roll();
    let desk = call_taker(&server);
    for _ in 0..2 {
        let call = Entry::open(&desk, "public");
        let flat = [("address", "20 Oak Ave"), ("building", "C"), ("q:building", "multi")];
        call.next(call.save(&[&flat, &HOME[1..]].concat()));
    }
    let sites = all_damage(&server);
    assert_eq!(Vec::from_iter(sites.iter().map(|own| &own["properties"]["building"])), ["C", "C"]);

    let server = Server::running();
    server.load(
        "twins.csv",
        "id,address,lat,lon\nT1,9 Ash St,35.1,-90\nT2,9 Ash St,35.2,-90\n",
        &[],
    );
    server.api("assessor").sync(&[of_building("T2", "major")]);
    let found = call_taker(&server).page("calls/addresses?q=9+Ash");
    assert_eq!(between(&found, r#"data-building=""#, "\""), ["T2"]);
}

#[test]
fn calls_work_with_no_inventory_and_what_is_typed_stays_text() {
    let server = Server::running();
    let desk = call_taker(&server);
    let call = Entry::open(&desk, "public");
    let next = call.next(call.save_home(&[("address", "7 Birch Ln <b>")]));
    assert_says(&next, &["7 Birch Ln &#60;b&#62;", "once staff have verified"]);
    assert!(!next.contains(&format!(r#"name="report" value="{}""#, call.report)));
    assert_says(&desk.page("calls/addresses?q=7+bir"), &["7 Birch Ln &#60;b&#62;", ">Unverified<"]);
    assert_says(&desk.page("calls/addresses?q=77+bir"), &["No report has"]);
}

#[test]
fn a_call_that_fails_its_form_or_names_another_building_is_not_saved() {
    let server = Server::with_roll();
    let desk = call_taker(&server);
    let call = Entry::open(&desk, "public");
    let shown =
        call.save(&[("q:building", "single"), ("q:water", "low")]).json()["show"].to_string();
    assert_says(&shown, &["2 answers need attention", "Address: ", "Is any of these true?"]);
    for building in ["B", "nowhere"] {
        call.save_home(&[("address", "12 Elm St"), ("building", building)]).assert_error(
            400,
            "invalid",
            "not at that address",
        );
    }
    let paper = Entry { desk: &desk, form: "quick", report: call.report.clone() };
    paper.save(&[("q:damage", "major"), ("day", "2026-03-08")]).assert_error(
        404,
        "not_found",
        "quick",
    );
    assert_eq!(desk.get("calls?form=quick").status, 404);
    Staff::of(&server).act("settings/close", &[("closed", "true")]);
    call.save_home(&[("address", "12 Elm St")]).assert_error(403, "incident_closed", "closed");
    assert_eq!(server.count("SELECT COUNT(*) FROM revisions"), 0);
}

#[test]
fn staff_enter_paper_on_any_form_with_its_date() {
    let server = Server::with_roll();
    let staff = Staff::of(&server);
    let quick = Entry::open(&staff, "quick");
    let dated = |day| {
        quick.save(&[
            ("address", "14 Elm St"),
            ("building", "B"),
            ("q:damage", "minor"),
            ("day", day),
        ])
    };
    for (day, words) in [("", "is needed"), ("8 March", "such as"), ("2199-01-01", "still to come")]
    {
        dated(day).assert_error(400, "invalid", words);
    }
    quick.next(dated("2026-03-08"));
    assert_eq!(
        server.facts("damage", &["building", "source", "review", "observed_at"]),
        json!([["B", "eoc", "verified", "2026-03-08T12:00:00Z"]])
    );

    let costs = Entry::open(&staff, "pa-site");
    let page = costs.next(costs.save(&[
        ("q:applicant", "City"),
        ("q:site", "Pump station"),
        ("q:category", "F"),
        ("q:description", "Flooded"),
        ("q:service", "red"),
        ("rows:item", "2"),
        ("q:item[1]/work", "Pumps"),
        ("q:item[1]/amount", "1000"),
        ("q:item[2]/work", "Wiring"),
        ("q:item[2]/amount", "234"),
        ("place", "35.1, -90.0"),
        ("day", "2026-03-08"),
    ]));
    assert_says(&page, &["Pump station"]);
    let entered = &server.exported("form-pa-site")[0];
    assert_eq!(entered["geometry"]["coordinates"], json!([-90.0, 35.1]));
    assert_says(&entered["properties"].to_string(), &["1234"]);

    let call = Entry::open(&staff, "public");
    assert_says(
        &call.next(call.save_home(&[("address", "12 Elm St")])),
        &["once staff have verified"],
    );
    server.run(&["rebuild"]);
    assert_says(&staff.page("review"), &["12 Elm St"]);
}

#[test]
fn an_administrator_makes_a_call_taker_who_enters_only_their_incidents() {
    let server = Server::running();
    server.run(&["incident", "create", "fire"]);
    let chief = Staff::new(&server, &["chief", "--role", "admin"]);
    let account = |fields: &[(&str, &str)]| chief.act("/eoc/server/accounts", fields);
    account(&[("do", "create"), ("name", "line-2"), ("role", "call-taker"), ("incident", "fire")]);
    assert_says(&server.run(&["account", "list"]), &["line-2\tcall-taker"]);
    assert_says(&chief.page("/eoc/server"), &[r#"<span class="muted">Call-taker"#]);

    let desk = call_taker(&server);
    assert_eq!(desk.get("/eoc/?incident=flood").headers["location"], "/eoc/incidents/flood/calls");
    assert_eq!(desk.get("/eoc/incidents/fire/calls").status, 403);
    assert_eq!(desk.get("/eoc/incidents/fire/calls/addresses?q=12+Elm").status, 403);
    account(&[("do", "grant"), ("name", "line-1"), ("incident", "fire")]);
    assert_eq!(
        [desk.get("calls").status, desk.get("/eoc/incidents/fire/calls").status],
        [403, 200]
    );
    account(&[("do", "revoke"), ("name", "line-1")]);
    assert_eq!(desk.get("/eoc/incidents/fire/calls").headers["location"], "/eoc/sign-in");
}

/// The routes are read from the source, so that a page that is added later is tried too.
#[test]
fn every_other_page_of_the_eoc_refuses_a_call_taker() {
    let server = Server::with_roll();
    let desk = call_taker(&server);
    let mut folders =
        vec![format!("{}/../sync-server/src/web/eoc", env!("CARGO_MANIFEST_DIR")).into()];
    let mut source = String::new();
    while let Some(path) = folders.pop() {
        match std::fs::read_dir::<&std::path::PathBuf>(&path) {
            Ok(entries) => folders.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => source += &std::fs::read_to_string(path).unwrap(),
        }
    }
    let own = [
        "/eoc",
        "/eoc/",
        "/eoc/setup",
        "/eoc/account",
        "/eoc/sign-out",
        "/calls",
        "/calls/addresses",
    ];
    let routes = source.split(".route(").skip(1).map(|rest| rest.split('"').nth(1).unwrap());
    let mut refused = 0;
    for route in routes.filter(|route| !own.contains(route) && !route.starts_with("/eoc/sign-in")) {
        let parts = route.split('/').map(|part| if part.starts_with('{') { "1" } else { part });
        let path = Vec::from_iter(parts).join("/");
        let path = if path.starts_with("/eoc/") { &path } else { &path[1..] };
        for reply in [desk.get(path), desk.post(path, &[])] {
            if reply.status != 405 {
                assert_eq!(reply.status, 403, "{route}");
                assert_says(&reply.text(), &["only the page for calls"]);
                refused += 1;
            }
        }
    }
    assert!(refused > 90, "{refused}");
}
