//! Save + next, and a resident who is not at the building.

use serde_json::{Value, json};
use sizeup_mobile::device::{Change, Start};
use sizeup_shared::place::{Fix, Geometry};

use crate::harness::{MEMPHIS, Phone, Server, at, filed, with};

#[test]
fn the_street_completes_a_house_number_and_is_never_an_address_by_itself() {
    let server = Server::running();
    // The same holds for a form whose author takes the street out with an expression.
    let own = "{id: quick, title: Own, questions: [{name: damage, type: text}, {name: address, type: text,
        carry_over: \"substring-after(., ' ')\"}], feeds: [{collection: damage, damage: '${damage}', attributes: {address: '${address}'}}]}";
    for form in [None, Some(own)] {
        form.iter()
            .for_each(|own| _ = server.manage(&["form", "publish", &server.file("own.yaml", own)]));
        let phone = Phone::of(&server);
        let mut last =
            phone.file(json!({"damage": "none", "address": "12 1/2 Elm St, Apt 4"}), &[]);
        let saved = [None, Some("14"), Some("3 Oak Ave"), Some("5b")].map(|typed| {
            last = phone.device.start(phone.incident, Start::After(last)).unwrap();
            phone.answer(last, json!({"damage": "none"}));
            typed.iter().for_each(|typed| phone.answer(last, json!({"address": typed})));
            phone.device.submit(last).unwrap();
            json!(phone.view(last).content.answers.get("address"))
        });
        assert_eq!(json!(saved), json!([null, "14 Elm St", "3 Oak Ave", "5b Oak Ave"]));
    }
}

#[test]
fn a_home_that_is_reported_from_a_shelter_is_never_filed_at_the_shelter() {
    let server = Server::running();
    let mut phone = Phone::joining(&server.join_link(&["--role", "public"]));
    let home =
        json!({"building": "single", "address": "7 Levee Rd", "seen": "fallen", "water": "none"});
    let report = |whereabouts: Value| {
        let report = phone.device.start_draft(phone.incident, &"public".parse().unwrap()).unwrap();
        let fix = Change::Place { geometry: Geometry::Point(MEMPHIS.into()), fix: Fix::gps(5.0) };
        phone.device.change_draft(report, fix).unwrap();
        phone.answer(report, home.clone());
        phone.answer(report, whereabouts);
        phone.device.submit(report)
    };
    assert!(report(json!({})).unwrap_err().to_string().contains("here: An answer is required"));
    for whereabouts in
        [json!({"here": "yes"}), json!({"here": "no"}), json!({"here": "no", "pin": "35.2, -90.1"})]
    {
        report(whereabouts).unwrap();
    }
    phone.sync().unwrap();
    // The released app sends its own fix as the place whatever the answer, and a program need not answer.
    let from_old_app = at(filed("public", 1, with(home.clone(), "here", json!("no"))), MEMPHIS);
    let from_old_app = with(from_old_app, "fix", json!({"method": "gps", "accuracy": 5}));
    assert_eq!(
        server.api("public").sync(&[from_old_app, at(filed("public", 1, home), MEMPHIS)]),
        ["accepted"; 2]
    );

    let all = server.api("eoc").get("~/export/form-public.geojson?review=all").json();
    let features = all["features"].as_array().unwrap();
    let places =
        Value::from_iter(features.iter().map(|feature| feature["geometry"]["coordinates"].clone()));
    assert_eq!(places, json!([MEMPHIS, null, [-90.1, 35.2], null, MEMPHIS]));
    assert_eq!(features[1]["properties"]["sent_from"], "35.1495 -90.049 0 5");
    server.manage(&["review", features[1]["properties"]["report"].as_str().unwrap(), "verified"]);
    assert!(!server.api("partner").get("~/export/form-public.geojson").text().contains("35.1495"));
}
