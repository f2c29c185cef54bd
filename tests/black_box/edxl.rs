//! EDXL-DE, HAVE and CAP: what goes out against OASIS's schemas, and real alerts coming in.

use std::{fs, path::Path, process::Command};

use serde_json::{Value, json};

use crate::harness::{
    Api, Server, Staff, between, edit, filed, public_data, quick, report_id, stderr, with,
};

const HOSTILE: &str = "Tom & <Jerry> \"]]>\" \u{1}Peña";
const SCHEMAS: [(&str, &str); 3] = [
    ("EDXLDistribution", "edxl-de-1.0/EDXL-DE_Schema_v1.0.xsd"),
    ("HospitalStatus", "edxl-have-1.0/have.xsd"),
    ("alert", "cap-1.2/CAP-v1.2-os.xsd"),
];

fn elements(xml: &str, name: &str) -> Vec<String> {
    Vec::from_iter(
        between(xml, &format!("<{name} "), &format!("</{name}>"))
            .iter()
            .map(|inner| format!("<{name} {inner}</{name}>")),
    )
}

/// Gives how many envelopes, HAVE documents and alerts there were.
fn validate(server: &Server, schemas: &Path, xml: &str) -> [usize; 3] {
    let lint = |arguments: &[&str], xml: &str| {
        let output = Command::new("xmllint")
            .args(["--nonet", "--noout"])
            .args(arguments)
            .arg(server.file("out.xml", xml))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}\n{xml}", stderr(&output));
    };
    lint(&[], xml);
    SCHEMAS.map(|(name, schema)| {
        let found = elements(xml, name);
        found.iter().for_each(|element| {
            lint(&["--schema", schemas.join(schema).to_str().unwrap()], element)
        });
        found.len()
    })
}

fn feed(api: &Api, role: &str) -> String {
    let reply = api.get(&format!("~/edxl/roles/{role}"));
    assert_eq!(reply.status, 200, "{}", reply.text());
    reply.text()
}

fn onward(api: &Api, feed: &str) -> String {
    api.get(between(feed, &format!("href=\"{}", api.url), "\"")[0]).text()
}

#[test]
fn all_that_goes_out_is_valid_and_holds_nothing_private() {
    let Some(schemas) = public_data("xsd") else { return };
    let server = Server::running();
    let eoc = server.api("eoc");
    assert_eq!(eoc.get("~/edxl/have.xml").status, 204);
    let extent = json!({"type": "Polygon", "coordinates": [[[-90.1, 35.1], [-90.0, 35.1], [-90.0, 35.2], [-90.1, 35.1]]]});
    let order = filed(
        "evacuation",
        2,
        json!({"area": HOSTILE, "condition": "red", "threat_level": "extreme", "poc": "555-0100", "starts_at": "2026-03-08T14:05:00-06:00", "draw": "yes", "extent": extent}),
    );
    let reports = [
        quick(json!({"damage": "major", "address": HOSTILE, "contact": "555-0100"})),
        filed(
            "hospital",
            1,
            json!({"name": HOSTILE, "address": "1 Main", "operating": "yes", "capacity": 90, "occupancy": 95, "poc": "555-0100"}),
        ),
        with(
            filed("hospital", 1, json!({"name": "Nowhere General", "operating": "no"})),
            "geometry",
            Value::Null,
        ),
        with(
            filed("evacuation", 1, json!({"area": "Unplaced", "condition": "yellow"})),
            "geometry",
            Value::Null,
        ),
        order.clone(),
    ];
    assert_eq!(eoc.sync(&reports), ["accepted"; 5]);
    Staff::of(&server).act("board/47157/water", &[("status", "red"), ("comment", "Main & valve")]);

    let first = feed(&eoc, "planning-section-chief");
    let (have, cap) = (eoc.get("~/edxl/have.xml").text(), eoc.get("~/edxl/cap.atom").text());
    assert_eq!(
        [&first, &have, &cap].map(|xml| validate(&server, &schemas, xml)),
        [[6, 2, 2], [0, 1, 0], [0, 0, 2]]
    );
    assert!(
        [&first, &have, &cap]
            .iter()
            .all(|xml| !xml.contains("555-0100") && xml.contains("Tom &amp; &lt;Jerry&gt;"))
    );
    assert_eq!(between(&have, "<AvailableCount>", "<"), ["0"]);
    for expected in [
        "<value>hospitals</value>",
        "<value>Situation Unit Leader</value>",
        "<circle>35.1495,-90.049 0.00</circle>",
        "<polygon>35.1,-90.1 35.1,-90",
    ] {
        assert!(first.contains(expected), "{expected} in {first}");
    }
    assert_eq!(validate(&server, &schemas, &onward(&eoc, &first)), [0; 3]);

    let lifted = edit(&order, json!({"area": HOSTILE, "condition": "green"}));
    eoc.sync(std::slice::from_ref(&lifted));
    let update = onward(&eoc, &first);
    eoc.sync(&[with(edit(&lifted, lifted["answers"].clone()), "withdrawn", json!(true))]);
    let cancel = onward(&eoc, &update);
    for (earlier, later, kind) in [(&first, &update, "Update"), (&update, &cancel, "Cancel")] {
        assert_eq!(validate(&server, &schemas, later), [1, 0, 1]);
        assert_eq!(
            [between(later, "<distributionType>", "<"), between(later, "<msgType>", "<")],
            [[kind]; 2]
        );
        assert!(
            between(later, "<references>", "<")[0]
                .contains(between(earlier, "<identifier>", "<").last().unwrap())
        );
    }
    let outsider = server.api_with(&["--role", "partner", "--no-official-use"]);
    assert_eq!(validate(&server, &schemas, &feed(&outsider, "planning-section-chief")), [3, 2, 0]);
    assert_eq!(outsider.get("~/edxl/cap.atom").status, 403);
}

#[test]
fn only_what_went_out_is_updated_or_cancelled_and_only_for_those_who_had_it() {
    let server = Server::running();
    let (eoc, partner) = (server.api("eoc"), server.api("partner"));
    let [false_report, harmless] =
        ["destroyed", "none"].map(|damage| quick(json!({"damage": damage})));
    server.api("public").sync(&[false_report.clone(), harmless.clone()]);
    server.manage(&["review", report_id(&false_report), "dismissed"]);
    server.manage(&["review", report_id(&harmless), "verified"]);
    let kinds = |feed: &str| between(feed, "<distributionType>", "<").join(" ");
    let (planning, command) =
        (feed(&partner, "planning-section-chief"), feed(&eoc, "incident-commander"));
    assert_eq!([kinds(&planning), kinds(&command)], ["Report", ""]);
    server.manage(&["review", report_id(&harmless), "dismissed"]);
    assert_eq!(
        [kinds(&onward(&partner, &planning)), kinds(&onward(&eoc, &command))],
        ["Cancel", ""]
    );

    let severity = |word| format!("<info><event>Flood</event><severity>{word}</severity></info>");
    let after = |id| format!("<references>nws,{id},2026-03-08T14:05:00-06:00</references>");
    for message in [
        alert("A", "Actual", "Alert", &severity("Severe")),
        alert("B", "Actual", "Update", &(after("A") + &severity("Minor"))),
        alert("C", "Actual", "Cancel", &after("B")),
    ] {
        eoc.send("POST", "~/edxl", message).json();
    }
    assert_eq!(kinds(&onward(&eoc, &command)), "Report Update Cancel");
}

#[test]
fn an_order_that_comes_back_into_force_has_a_new_identifier() {
    let server = Server::running();
    let eoc = server.api("eoc");
    let [red, green] = [(2, "red"), (1, "green")].map(|(hours, condition)| {
        filed("evacuation", hours, json!({"area": "Zone A", "condition": condition}))
    });
    let mut seen = Vec::new();
    let mut look = || {
        let cap = eoc.get("~/edxl/cap.atom").text();
        assert!(
            seen.first().is_none_or(|first| between(&cap, "<references>", "<")[0].contains(first)),
            "{cap}"
        );
        let id = between(&cap, "<identifier>", "<")[0].to_owned();
        assert!(!seen.contains(&id));
        seen.push(id);
        between(&cap, "<responseType>", "<")[0].to_owned()
    };
    eoc.sync(std::slice::from_ref(&red));
    assert_eq!(look(), "Evacuate");
    eoc.sync(std::slice::from_ref(&green));
    assert_eq!(look(), "AllClear");
    server.manage(&["review", report_id(&green), "dismissed"]);
    assert_eq!(look(), "Evacuate");
    eoc.sync(&[edit(&red, json!({"area": "Zone A", "condition": "yellow"}))]);
    assert_eq!(look(), "Prepare");
}

#[test]
fn rules_and_terms_are_the_agencys_own() {
    let (server, other) = (Server::running(), Server::running());
    let (staff, eoc) = (Staff::of(&server), server.api("eoc"));
    let roles = "Incident Commander\nOperations Section Chief\nPlanning Section Chief\nLogistics Section Chief\nFinance Section Chief\nPublic Information Officer\nMass Care Desk";
    let mut lists = [
        ("sender", "eoc@county.example"),
        ("sender_role", "Duty Officer"),
        ("role_list", "urn:county:roles"),
        ("keyword_list", "urn:county:eeis"),
        ("term-shelters", "Congregate care"),
        ("roles", roles),
    ];
    staff.act("exchange/edxl/lists", &lists);
    staff.act(
        "exchange/edxl/rules",
        &[
            ("role", "Mass Care Desk"),
            ("collection", "shelters"),
            ("county", "47157"),
            ("severity", "yellow"),
        ],
    );
    lists[5].1 = "Incident Commander";
    staff.post("exchange/edxl/lists", &lists).assert_error(400, "invalid", "still has a rule");

    let shelter = |name, occupancy| {
        filed(
            "shelter",
            1,
            json!({"name": name, "open": "yes", "capacity": 100, "occupancy": occupancy}),
        )
    };
    eoc.sync(&[shelter("Quiet", 1), shelter("Full", 100), quick(json!({"damage": "major"}))]);
    let own = feed(&eoc, "mass-care-desk");
    assert_eq!(between(&own, "<contentDescription>", "<"), ["Full (red)"]);
    assert!(
        own.contains("<valueListUrn>urn:county:eeis</valueListUrn><value>Congregate care</value>")
    );
    eoc.get("~/edxl/roles/nobody").assert_error(404, "not_found", "mass-care-desk");

    let taken = other
        .api("eoc")
        .send("POST", "~/edxl", elements(&own, "EDXLDistribution").remove(0))
        .json();
    assert!(
        taken["roles"].as_array().unwrap().contains(&json!("Logistics Section Chief")),
        "{taken}"
    );
}

#[test]
fn every_sample_alert_is_archived_once_routed_and_mapped() {
    let Some((messages, schemas)) = public_data("messages").zip(public_data("xsd")) else { return };
    let server = Server::running();
    let (eoc, files) = (
        server.api("eoc"),
        Vec::from_iter(fs::read_dir(messages).unwrap().map(|entry| entry.unwrap().path())),
    );
    for file in &files {
        let [first, again] =
            [(); 2].map(|()| eoc.send("POST", "~/edxl", fs::read(file).unwrap()).json());
        assert_eq!(
            json!([first["status"], again["status"], first["warnings"]]),
            json!(["accepted", "duplicate", []]),
            "{file:?}"
        );
        let archived =
            String::from_utf8(eoc.get(&format!("~/edxl/messages/{}", first["number"])).body)
                .unwrap();
        assert!(archived.contains("identifier>") && !archived.contains('\u{FFFD}'), "{file:?}");
    }
    let routed = feed(&eoc, "public-information-officer");
    let envelopes = elements(&routed, "EDXLDistribution");
    assert_eq!((files.len(), envelopes.len()), (5, 5));
    for envelope in envelopes {
        let checked = Command::new("xmllint")
            .args(["--nonet", "--noout", "--schema"])
            .arg(schemas.join(SCHEMAS[0].1))
            .arg(server.file("out.xml", envelope))
            .output()
            .unwrap();
        assert!(checked.status.success(), "{}", stderr(&checked));
    }
    assert!(routed.contains("<value>06003</value>"), "the thunderstorm is over Alpine County");
    let mapped = |query| {
        eoc.get(&format!("/eoc/incidents/flood/alerts.geojson{query}")).json()["features"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(
        (mapped(""), mapped("?past")),
        (0, 4),
        "all have expired, and the tsunami's has no shape"
    );
}

pub(crate) fn alert(id: &str, status: &str, kind: &str, more: &str) -> String {
    format!(
        r#"<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>{id}</identifier><sender>nws</sender><sent>2026-03-08T14:05:00-06:00</sent>
        <status>{status}</status><msgType>{kind}</msgType><scope>Public</scope>{more}</alert>"#
    )
}

#[test]
fn an_alert_is_on_the_map_until_it_is_cancelled_and_bad_xml_is_refused() {
    let server = Server::running();
    let eoc = server.api("eoc");
    let post = |xml: String| eoc.send("POST", "~/edxl", xml);
    let mapped = || {
        eoc.get("/eoc/incidents/flood/alerts.geojson").json()["features"].as_array().unwrap().len()
    };
    let info = "<info><event>Flood</event><area><polygon>north of town</polygon><geocode><valueName>SAME</valueName><value>047157</value></geocode></area></info>";
    assert!(
        post(alert("1", "Actual", "Alert", info)).json()["warnings"][0]
            .as_str()
            .unwrap()
            .contains("north of town")
    );
    assert_eq!(post(alert("2", "Test", "Alert", info)).json()["roles"], json!([]));
    assert_eq!(mapped(), 1);
    post(alert(
        "3",
        "Actual",
        "Cancel",
        "<references>nws,1,2026-03-08T14:05:00-06:00</references>",
    ))
    .json();
    assert_eq!(mapped(), 0);

    let entity = format!(
        "<!DOCTYPE alert [<!ENTITY x SYSTEM 'file://{}'>]>{}",
        server.file("secret", "s"),
        alert("&x;", "Actual", "Alert", "")
    );
    for (xml, cause) in [
        (entity, "DTD"),
        (alert("4", "Exercise", "Alert", info), "marked as an exercise"),
        (alert("", "Actual", "Alert", ""), "it has no identifier"),
        ("<kml/>".to_owned(), "neither EDXL-DE 1.0 nor CAP"),
        ("<alert".to_owned(), "not valid XML"),
    ] {
        post(xml).assert_error(400, "invalid", cause);
    }
}
