//! What the overview says of its own figures, and how a report is found there.

use serde_json::json;

use crate::harness::{Server, Staff, between, filed, quick, report_id, with};

#[test]
fn the_totals_say_how_they_differ_from_the_map_and_what_they_rest_on() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    team.sync(&[
        quick(json!({"damage": "major", "address": "3 Poplar Ave", "loss": 900})),
        quick(json!({"damage": "destroyed", "address": "3 Popler", "loss": 400})),
        with(quick(json!({"damage": "minor"})), "geometry", json!(null)),
        filed("road", 1, json!({"road": "I-40", "condition": "red"})),
    ]);
    let open = "1 pair of sites may be duplicates. Joining them would take away up to 1 site, 1 destroyed or major and $900 of loss.";
    let page = staff.page("/eoc/");
    for words in [
        "From 3 verified sites",
        "The map and the trend have 4",
        "Roads (1)",
        "1 with no place",
        "from 2 of 3 sites",
        open,
    ] {
        assert!(page.contains(words), "{words}");
    }
    staff.act("sitreps", &[("starts", "2026-03-07T18:00"), ("ends", "2026-03-08T06:00")]);
    assert!(staff.page("sitreps/1/text").contains(open));
    assert!(staff.page("declaration/47157").contains("1 pair of damage sites may be duplicates"));

    // Each figure's link lists as many reports as it counts.
    let totals = between(&page, r#"<dl class="totals">"#, "card loss")[0];
    for link in between(totals, r#"<dd><a href=""#, "</a>") {
        let (address, figure) = link.split_once("#reports\">").unwrap();
        let listed = staff.page(&address.replace("&#38;", "&")).matches("id=\"report-").count();
        assert_eq!(listed.to_string(), figure, "{address}");
    }
    assert_eq!(staff.page("/eoc/?collection=damage&lacks=loss").matches("id=\"report-").count(), 1);
    assert_eq!(staff.page("sites.csv?level=red").lines().count(), 1 + 2);
}

#[test]
fn search_finds_an_address_a_receipt_a_team_a_person_and_any_answer() {
    let server = Server::running();
    let staff = Staff::of(&server);
    let sought = with(
        quick(
            json!({"damage": "none", "address": "12 North Peña Street, Apt 4", "contact": "Rosa Ortiz, 901-555-0142", "notes": "Chimney down"}),
        ),
        "by",
        json!("Dana Whitfield"),
    );
    server
        .api_with(&["--role", "assessor", "--team", "Riverside", "--name", "Truck 7"])
        .sync(std::slice::from_ref(&sought));
    server.api("assessor").sync(&[
        quick(json!({"damage": "major", "address": "112 N Pena St"})),
        filed("road", 1, json!({"road": "Highway 61", "condition": "red", "type": "debris"})),
    ]);
    let receipt = report_id(&sought).parse::<sizeup_shared::ReportId>().unwrap().receipt();
    let found = |query: &str| {
        let page = staff.page(&format!("/eoc/?q={}", query.replace('#', "%23")));
        Vec::from_iter(
            between(&page, "id=\"report-", "\"").into_iter().map(|id| id == report_id(&sought)),
        )
    };
    for query in [
        "12 n pena st #4",
        "12 N. PEÑA",
        &receipt,
        &receipt.replace('-', "").to_lowercase(),
        "riverside",
        "whitfield",
        "truck 7",
        "ortiz",
        "9015550142",
        "chimn",
        "no damage",
    ] {
        assert_eq!(found(query), [true], "{query}");
    }
    for query in ["hwy 61", "wires"] {
        assert_eq!(found(query), [false], "{query}");
    }
    assert_eq!([found("15S YU 688").len(), found("address").len(), found("null").len()], [3, 0, 0]);
}

#[test]
fn an_incident_with_no_zone_asks_for_one_and_the_trend_names_it() {
    let server = Server::running();
    let staff = Staff::new(&server, &["chief", "--role", "admin"]);
    server.api("assessor").sync(&[quick(json!({"damage": "minor"}))]);
    assert!(staff.page("/eoc/").contains("no time zone yet"));
    staff.post("settings/zone", &[("zone", "Central")]).assert_error(
        400,
        "invalid",
        "America/Chicago",
    );
    staff.act("settings/zone", &[("zone", "america/chicago")]);
    let page = staff.page("/eoc/");
    assert!(
        page.contains("America/Chicago time")
            && page.contains("Mar 8, 15:00 CDT")
            && !page.contains("no time zone")
    );

    server.run(&["incident", "create", "fire", "--zone", "America/Denver"]);
    assert!(staff.page("/eoc/?incident=fire").contains(r#"data-zone="America/Denver""#));
    assert!(
        server
            .refuse(&["incident", "create", "wind", "--zone", "Mountain"])
            .contains("a zone's name")
    );
}
