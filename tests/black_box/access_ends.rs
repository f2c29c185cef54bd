//! What someone can still read or do once their access has ended or narrowed.

use serde_json::json;

use crate::harness::{Api, Phone, Reply, Server, Staff, edit, eventually, quick, report_id, with};

fn join(server: &Server, link: &str) -> Reply {
    let code = link.split_once("#join=").unwrap().1;
    let request = json!({"code": code, "device": "one phone's secret, which is long enough"});
    Api::new(server.url(), None).send("POST", "/api/v1/join", request.to_string())
}

fn joined(server: &Server, link: &str) -> Api {
    Api::new(server.url(), join(server, link).json()["token"].as_str().map(str::to_owned))
}

#[test]
fn a_revoked_phone_that_scans_the_publics_poster_has_no_hold_on_its_teams_reports() {
    let server = Server::running();
    let team_link = server.join_link(&["--team", "North"]);
    let report = quick(json!({"damage": "major", "contact": "555-0100"}));
    joined(&server, &team_link).sync(std::slice::from_ref(&report));
    server.revoke_newest("device");

    let public = joined(&server, &server.join_link(&["--role", "public"]));
    let withdrawal = [with(edit(&report, json!({})), "withdrawn", json!(true))];
    assert_eq!(public.get("~/changes").json()["changes"], json!([]));
    assert_eq!(public.get(&format!("~/reports/{}", report_id(&report))).status, 404);
    assert_eq!(public.sync(&withdrawal), ["rejected"]);
    join(&server, &team_link).assert_error(401, "revoked", "revoked");

    let restored = joined(&server, &server.join_link(&["--team", "South"]));
    assert!(restored.get("~/changes").text().contains("555-0100"));
    assert_eq!(restored.sync(&withdrawal), ["accepted"]);
}

#[test]
fn what_was_refused_from_the_public_goes_once_the_phone_is_back_on_its_team() {
    let server = Server::running();
    let mut phone = Phone::of(&server);
    let report = phone.file(json!({"damage": "minor"}), &[]);
    phone.sync().unwrap();
    phone.correct(report, json!({"damage": "major"}));
    server.revoke_newest("device");
    let eoc = server.api("eoc");
    for (options, level) in [(&["--role", "public"][..], "minor"), (&[], "major")] {
        phone.join(&server.join_link(options)).unwrap();
        phone.sync().unwrap();
        assert_eq!(eoc.column("damage", "damage"), [level]);
    }
}

#[test]
fn subscriptions_end_and_forwarding_pauses_with_their_accounts_access() {
    let (mut county, state) = (Server::stopped(), Server::running());
    county.start_with(county.command(&["serve", "--allow-target", "127.0.0.1/32"]));
    let [leaver, stayer] =
        ["leaver", "stayer"].map(|name| Staff::new(&county, &[name, "--role", "admin"]));
    let receiver = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let hook = format!("http://{}/hook", receiver.local_addr().unwrap());
    leaver.act("notices", &[("severity", "any"), ("webhook", &hook)]);
    leaver.act("exchange/hubs", &[("link", &state.manage(&["hub", "invite", "County"]))]);
    let desk = Staff::of(&county);
    for staff in [&desk, &stayer] {
        staff.act("notices", &[("severity", "any")]);
    }

    let done = stayer.act("/eoc/server/accounts", &[("do", "revoke"), ("name", "leaver")]);
    assert!(
        done["said"]
            .as_str()
            .unwrap()
            .contains("1 webhook of theirs has ended. Forwarding to 1 server is paused"),
        "{done}"
    );
    stayer.act("/eoc/server/accounts", &[("do", "grant"), ("name", "desk")]);
    county.api("assessor").sync(&[quick(json!({"damage": "major", "address": "9 Late St"}))]);
    eventually("whoever is left is told", || stayer.page("notices").contains("9 Late St"));
    assert_eq!(county.count("SELECT COUNT(*) FROM notices"), 1);
    assert!(county.manage(&["hub", "list"]).contains("\t1\t0\tpaused"));

    stayer.act("exchange/hubs/resume", &[("hub", "1")]);
    let at_state = state.api("eoc");
    eventually("forwarding goes on", || at_state.features("damage").len() == 1);
}

#[test]
fn a_comment_for_staff_reaches_no_partner_team_or_hub() {
    let (county, state) = (Server::running(), Server::running());
    county.manage(&["hub", "add", &state.manage(&["hub", "invite", "County"]), "--private"]);
    let (staff, eoc, at_state) = (Staff::of(&county), county.api("eoc"), state.api("eoc"));
    staff.act("notices", &[("severity", "any")]);
    for (topic, comment, readers) in
        [("water", "The mayor's cousin says", "staff"), ("roads", "Bridge down", "all")]
    {
        staff.act(
            &format!("board/47157/{topic}"),
            &[("status", "red"), ("comment", comment), ("readers", readers)],
        );
    }
    let board = |api: &Api| api.get("~/export/county-status.geojson").text();
    eventually("the hub has both", || board(&at_state).contains("Bridge down"));
    eventually("both are news", || county.count("SELECT COUNT(*) FROM notices") == 2);
    for reader in [&county.api("partner"), &county.api("assessor"), &at_state] {
        assert!(board(reader).contains("Bridge down") && !board(reader).contains("cousin"));
    }
    assert_eq!(county.count("SELECT COUNT(*) FROM notices WHERE body LIKE '%cousin%'"), 0);
    assert!(board(&eoc).contains("cousin"));
}

#[test]
fn a_hub_hides_the_answers_that_their_own_server_has_made_private() {
    let (county, state) = (Server::running(), Server::running());
    county.manage(&["hub", "add", &state.manage(&["hub", "invite", "County"])]);
    county.api("assessor").sync(&[quick(json!({"damage": "major", "notes": "County's note"}))]);
    state.api("assessor").sync(&[quick(json!({"damage": "minor", "notes": "State's note"}))]);
    let partner = state.api("partner");
    let shown = || {
        ["~/export/damage.csv", "~/export/form-quick.geojson", "~/changes"]
            .map(|path| partner.get(path).text())
    };
    eventually("the hub has it", || shown().iter().all(|text| text.contains("County's note")));

    let form = include_str!("../../forms/assessment/1-quick.yaml")
        .replace("appearance: multiline", "private: true");
    county.manage(&["form", "publish", &county.file("quick.yaml", form)]);
    eventually("the hub hides it", || shown().iter().all(|text| !text.contains("County's note")));
    assert!(shown().iter().all(|text| text.contains("State's note")));
    assert!(state.run(&["rebuild"]).contains("Repairs made: 0"));
    assert!(shown().iter().all(|text| !text.contains("County's note")));
}

#[test]
fn a_sign_in_link_is_spent_by_its_button_and_not_by_a_preview() {
    let server = Server::running();
    let link = server.run(&["account", "create", "desk", "--role", "admin"]);
    let (browser, key) = (Api::new(server.url(), None), link.split_once("key=").unwrap().1);
    for method in ["GET", "HEAD", "GET"] {
        let preview = Reply::to(browser.request(method, &format!("/eoc/sign-in?key={key}")));
        assert_eq!((preview.status, preview.headers.get("set-cookie")), (200, None));
    }
    let press = |site| {
        Reply::to(
            browser
                .request("POST", "/eoc/sign-in/link")
                .header("sec-fetch-site", site)
                .form(&[("key", key)]),
        )
        .status
    };
    assert_eq!(["cross-site", "same-origin", "same-origin"].map(press), [403, 303, 403]);
}
