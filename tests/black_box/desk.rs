//! What staff do on the EOC's pages, and who may do it.

use serde_json::json;
use sizeup_mobile::device::sync::Unreachable;

use crate::harness::{
    Api, Phone, Reply, Server, Staff, at, between, carry, edit, filed, jpeg, quick, report_id, with,
};

const PAGES: &str = "review sites board board/47157/roads plan declaration declaration.xlsx declaration/47157 sitreps sitreps/1 \
    sitreps/1/text settings audit forms forms/quick teams connect import shaking.geojson assignments reports/ID reports/ID/correct pulse counties.geojson map.geojson map.json built-up.geojson tiles/14/0/0 maps sites.csv ready";
const ACTIONS: &str = "reports/ID/correct reports/ID/restore reports/ID/settle reports/ID/send-back review review/undo sites \
    board/47157/roads plan aftershock populations indicators sitreps sitreps/1 settings settings/zone settings/close settings/basemap \
    maps/cut maps/online maps/overlays maps/overlays/remove settings/boundaries forms forms/quick forms/quick/offer update-forms teams teams/revoke connect connect/public import import/undo assignments \
    editor editor/draft editor/preview editor/changes teams/standing sitreps/1/mail";

#[test]
fn only_an_incidents_own_staff_open_its_pages_or_act_and_only_from_their_own_page() {
    let server = Server::running();
    let report = quick(json!({"damage": "major"}));
    server.api("assessor").sync(std::slice::from_ref(&report));
    let (mut staff, outsider) =
        (Staff::of(&server), Staff::new(&server, &["other", "--role", "eoc"]));
    staff.act("sitreps", &[("starts", "2026-03-07T18:00"), ("ends", "2026-03-08T06:00")]);
    let (partner, token) = (server.api("partner"), server.api("admin"));
    let paths = |list: &str| {
        list.replace("ID", report_id(&report))
            .split_whitespace()
            .map(|path| format!("/eoc/incidents/flood/{path}"))
            .collect::<Vec<_>>()
    };
    for path in paths(PAGES) {
        assert_eq!(
            [staff.get(&path), outsider.get(&path), partner.get(&path)].map(|reply| reply.status),
            [200, 403, 403],
            "{path}"
        );
    }
    assert_eq!([staff.get("/eoc/server").status, token.get("/eoc/server").status], [403, 403]);
    for path in ["/eoc/server/incidents", "/eoc/server/accounts"] {
        staff.post(path, &[]).assert_error(403, "forbidden", "Only an administrator");
    }
    staff.csrf.clone_from(&outsider.csrf);
    for path in paths(ACTIONS) {
        staff.post(&path, &[]).assert_error(403, "forbidden", "out of date");
        assert_eq!(
            [outsider.post(&path, &[]).status, token.send("POST", &path, "").status],
            [403, 403],
            "{path}"
        );
    }
}

#[test]
fn the_set_up_link_makes_one_administrator_and_no_other_key_does() {
    let mut server = Server::running();
    server.kill();
    let printed = server.start_with(server.command(&["serve"]));
    let set_up = |key: &str, name: &str| {
        let request = Api::new(server.url(), None).request("POST", "/eoc/setup");
        Reply::to(request.form(&[("key", key), ("name", name), ("password", "levee sandbag pump")]))
            .status
    };
    let key = between(&printed, "/eoc/setup?key=", "\n")[0];
    assert_eq!(
        [set_up("", "a"), set_up("0123", "b"), set_up(key, "chief"), set_up(key, "d")],
        [403, 403, 303, 403]
    );
    assert_eq!(server.run(&["account", "list"]).lines().count(), 1);
}

#[test]
fn the_queue_puts_the_worst_first_and_a_bulk_decision_can_be_undone() {
    let server = Server::running();
    let (staff, eoc) = (Staff::of(&server), server.api("eoc"));
    let reports =
        ["affected", "destroyed", "hurt", "major"].map(|damage| quick(json!({"damage": damage})));
    server.api("public").sync(&reports);
    let queue = || {
        between(&staff.page("review"), r#"id="row-"#, "\"")
            .iter()
            .map(|id| reports.iter().position(|report| report["report"] == *id).unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(queue(), [1, 3, 2, 0]);
    let assigned = staff.act("review", &[("do", "assign"), ("report", report_id(&reports[1]))]);
    assert_eq!(queue(), [3, 2, 0, 1]);
    staff.undo(&assigned);
    let verified = staff.act(
        "review",
        &[
            ("do", "verified"),
            ("report", report_id(&reports[0])),
            ("report", report_id(&reports[3])),
        ],
    );
    assert_eq!((queue(), eoc.features("damage").len()), (vec![1, 2], 2));
    staff.undo(&verified);
    assert_eq!((queue(), eoc.features("damage").len()), (vec![1, 3, 2, 0], 0));
    assert_eq!(
        server
            .run(&["audit"])
            .lines()
            .filter(|line| line.contains("desk") && line.contains("report.review"))
            .count(),
        4
    );
}

#[test]
fn a_correction_changes_only_what_was_changed_and_keeps_an_edit_that_came_meanwhile() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let first = with(
        quick(json!({"damage": "minor", "notes": "One\nTwo", "loss": 5})),
        "geometry",
        json!({"type": "Point", "coordinates": [-90.0491234567, 35.1495]}),
    );
    team.sync(std::slice::from_ref(&first));
    let path = format!("reports/{}/correct", report_id(&first));
    let page = staff.page(&path);
    let field = |name: &str| between(&page, &format!(r#"name="{name}" value=""#), "\"")[0];
    team.sync(&[edit(&first, json!({"damage": "minor", "notes": "One\nTwo", "loss": 7}))]);
    let save = |loss| {
        let unchanged = ["upto", "place", "observed"].map(|name| (name, field(name)));
        staff.post(
            &path,
            &[
                &unchanged[..],
                &[
                    ("q:damage", "major"),
                    ("q:notes", "One\r\nTwo"),
                    ("q:loss", loss),
                    ("save", "yes"),
                ],
            ]
            .concat(),
        )
    };
    save("-1").assert_error(400, "invalid", "from 0 to 10 billion");
    save("5").json();
    let feature = &team.features("damage")[0];
    assert_eq!(
        json!(["damage", "notes", "loss", "conflict"].map(|name| &feature["properties"][name])),
        json!(["major", "One\nTwo", 7.0, false])
    );
    assert_eq!(feature["geometry"], first["geometry"]);

    staff.act(
        &path.replace("correct", "restore"),
        &[("upto", "99"), ("revision", first["id"].as_str().unwrap())],
    );
    assert_eq!(team.column("damage", "loss"), [5.0]);
}

#[test]
fn a_report_that_is_sent_back_is_on_its_teams_list_until_they_correct_it() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let report = quick(json!({"damage": "minor"}));
    team.sync(std::slice::from_ref(&report));
    staff.act(&format!("reports/{}/send-back", report_id(&report)), &[("note", "Add the address")]);
    let open = |api: &Api| api.get("~/forms").json()["assignments"]["open"].clone();
    assert_eq!(open(&team)[0]["note"], "Add the address");
    assert_eq!(open(&server.api_with(&["--role", "assessor", "--team", "South"])), json!([]));
    team.sync(&[edit(&report, json!({"damage": "minor", "address": "12 Elm St"}))]);
    assert_eq!(open(&team), json!([]));
}

#[test]
fn each_filter_narrows_the_totals_the_list_and_the_map_alike() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let elsewhere =
        at(filed("quick", 30, json!({"damage": "minor", "notes": "100% wet"})), [-89.6, 36.6]);
    team.sync(&[
        filed("quick", 2, json!({"damage": "major", "address": "12 Elm St"})),
        elsewhere.clone(),
    ]);
    server.api("eoc").sync(&[filed("quick", 2, json!({"damage": "destroyed"}))]);
    let receipt = report_id(&elsewhere).parse::<sizeup_shared::ReportId>().unwrap().receipt();
    for (filter, expected) in [
        ("", 3),
        ("county=29143", 1),
        ("level=major", 1),
        ("level=red", 2),
        ("source=eoc", 1),
        ("hours=24", 2),
        ("to=2020-01-01T00:00", 0),
        ("q=ELM+12", 1),
        ("q=%25", 1),
        ("q=%27%3B--", 0),
        (&format!("q={receipt}"), 1),
        ("collection=damage&area=-90,36,-89,37", 1),
    ] {
        let page = staff.page(&format!("/eoc/?incident=flood&{filter}"));
        assert!(page.contains(&format!("From {expected} verified site")), "{filter}");
        assert_eq!(page.matches("id=\"report-").count(), expected, "{filter}");
        let map = staff.get(&format!("map.geojson?{filter}")).json();
        assert_eq!(
            map["features"]
                .as_array()
                .unwrap()
                .iter()
                .map(|point| point["properties"]["count"].as_u64().unwrap())
                .sum::<u64>(),
            expected as u64,
            "{filter}"
        );
    }
    assert!(staff.get("/eoc/?level=awful").text().contains("The filter level"));
}

#[test]
fn the_eoc_sees_what_a_phone_said_was_unsent() {
    let server = Server::running();
    let (mut phone, staff) = (Phone::of(&server), Staff::of(&server));
    phone.file(json!({"damage": "major"}), &[jpeg(1, 64)]);
    let cut = phone.sync_over(|request| {
        if request.url.contains("/photos/") { Err(Unreachable) } else { carry(request) }
    });
    assert!(cut.is_err() && staff.page("teams").contains("0 reports, 1 photo"));
    phone.sync().unwrap();
    assert!(staff.page("teams").contains("<td>Nothing</td>"));
}

#[test]
fn nobody_verifies_words_that_came_after_they_looked() {
    let server = Server::running();
    let (public, staff) = (server.api("public"), Staff::of(&server));
    let first = quick(json!({"damage": "minor"}));
    public.sync(std::slice::from_ref(&first));
    let ticked = || between(&staff.page("review"), r#"name="report" value=""#, "\"")[0].to_owned();
    let stale = ticked();
    public.sync(&[edit(&first, json!({"damage": "destroyed"}))]);
    staff.post("review", &[("do", "verified"), ("report", &stale)]).assert_error(
        400,
        "invalid",
        "Read it again",
    );
    staff.act("review", &[("do", "verified"), ("report", &ticked())]);
    assert_eq!(server.api("eoc").column("damage", "damage"), ["destroyed"]);
}
