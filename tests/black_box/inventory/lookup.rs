//! The addresses that a resident is offered as they type.

use serde_json::{Value, json};

use crate::harness::{Api, Reply, Server, Staff, filed, report_id, with};

/// All but the last lie in Shelby County.
const TOWNS: &str = "\
id,parcel,address,unit,city,use,units,value,owner,lat,lon
elm-memphis,P-1,12 ELM ST,,Memphis,single,,200000,Owner Alpha,35.150,-90.050
elm-bartlett,P-2,12 ELM ST,,Bartlett,single,,200000,Owner Bravo,35.204,-89.874
elmwood,P-3,12 ELMWOOD AVE,,Memphis,single,,200000,Owner Charlie,35.151,-90.050
main,P-4,12 N MAIN ST,,Memphis,business,,200000,Owner Delta,35.152,-90.050
first,P-5,12 FIRST ST,,Memphis,single,,,,35.153,-90.050
florida,P-6,12 FLORIDA ST,,Memphis,single,,,,35.154,-90.050
pena,P-7,12 PEÑA BLVD,,Memphis,single,,,,35.155,-90.050
road-15,P-8,12 COUNTY ROAD 15,,,single,,,,35.156,-90.050
block,P-9,20 OAK AVE,,Memphis,multi,10,,,35.157,-90.050
condo-1,P-10,30 PINE RD,1,Memphis,multi,,,,35.158,-90.050
condo-2,P-11,30 PINE RD,2,Memphis,multi,,,,35.158,-90.050
condo-3,P-12,30 PINE RD,3,Memphis,multi,,,,35.158,-90.050
condo-4,P-13,30 PINE RD,4,Memphis,multi,,,,35.158,-90.050
condo-5,P-14,30 PINE RD,5,Memphis,multi,,,,35.158,-90.050
condo-12,P-15,30 PINE RD,12,Memphis,multi,,,,35.158,-90.050
pinecrest,P-16,30 PINECREST DR,,Memphis,single,,,,35.159,-90.050
run-in-1,P-17,50 ASH ST MEMPHIS,,,single,,,,35.160,-90.050
run-in-2,P-18,50 ASH ST BARTLETT,,,single,,,,35.205,-89.874
tipton,P-19,40 CEDAR LN,,Covington,single,,,,35.564,-89.646
";

fn with_towns() -> Server {
    let server = Server::running();
    server.load("towns.csv", TOWNS, &[]);
    server
}

fn ask(api: &Api, typed: &str) -> Reply {
    let query = reqwest::Url::parse_with_params("http://localhost", [("q", typed)]).unwrap();
    api.get(&format!("~/addresses?{}", query.query().unwrap()))
}

fn offered(api: &Api, typed: &str) -> Vec<String> {
    serde_json::from_value(ask(api, typed).json()["addresses"].clone()).unwrap()
}

#[test]
fn the_start_of_an_address_gives_a_few_and_less_gives_none() {
    let server = with_towns();
    let resident = server.api("public");
    let elms = ["12 ELM ST, Bartlett", "12 ELM ST, Memphis"];
    let long = format!("12 Elm {}", "x".repeat(300));
    let cases: &[(&str, &[&str])] = &[
        ("12 elm", &[elms[0], elms[1], "12 ELMWOOD AVE"]),
        ("12 Elm S", &elms),
        ("12 Elm Street", &elms),
        ("12 Elm St, Bar", &elms[..1]),
        ("12 Elm Street, Memphis, TN 38103", &elms[1..]),
        ("12 Mai", &["12 N MAIN ST"]),
        ("12 North Ma", &["12 N MAIN ST"]),
        ("12 N Main Stre", &["12 N MAIN ST"]),
        ("12 Fir", &["12 FIRST ST"]),
        ("12 1st", &["12 FIRST ST"]),
        ("12 Flo", &["12 FLORIDA ST"]),
        ("12 Flordia St", &["12 FLORIDA ST"]),
        ("12 pena", &["12 PEÑA BLVD"]),
        ("12 County Ro", &["12 COUNTY ROAD 15"]),
        ("12 County Road 14", &[]),
        ("20 Oak A", &["20 OAK AVE"]),
        ("20 Oak Ave, Apt 4", &["20 OAK AVE #4"]),
        ("30 Pine Rd Apt 12", &["30 PINE RD #12"]),
        (
            "30 Pin",
            &[
                "30 PINE RD #1",
                "30 PINECREST DR",
                "30 PINE RD #2",
                "30 PINE RD #3",
                "30 PINE RD #4",
            ],
        ),
        ("", &[]),
        ("12", &[]),
        ("12 E", &[]),
        ("12 El", &[]),
        ("12 North", &[]),
        ("12 Street", &[]),
        ("12 Memphis", &[]),
        ("1 Elm St", &[]),
        ("Elm St", &[]),
        ("12 %%%", &[]),
        ("P-1", &[]),
        ("Owner Alpha", &[]),
        (&long, &[]),
    ];
    let found = Vec::from_iter(cases.iter().map(|(typed, _)| offered(&resident, typed)));
    let wrong = cases.iter().zip(&found).filter(|((_, expected), found)| found != expected);
    assert_eq!(Vec::from_iter(wrong), []);
    assert_eq!(ask(&resident, "12 Mai").json(), json!({"addresses": ["12 N MAIN ST"]}));
}

#[test]
fn each_offered_address_links_its_own_building() {
    let server = with_towns();
    let resident = server.api("public");
    let typed = ["12 Elm", "12 Mai", "12 Pen", "12 Cou", "20 Oak Ave 4", "30 Pin", "50 Ash"];
    let addresses = typed.into_iter().flat_map(|typed| offered(&resident, typed));
    let reports = Vec::from_iter(addresses.map(|address| {
        let home =
            json!({"building": "single", "address": address, "seen": "holes", "water": "none"});
        with(filed("public", 1, home), "geometry", Value::Null)
    }));
    resident.sync(&reports);
    let linked = reports.iter().map(|report| {
        server.manage(&["review", report_id(report), "verified"]);
        server.site(report)["properties"]["building"].as_str().unwrap_or("none").to_owned()
    });
    assert_eq!(
        Vec::from_iter(linked).join(" "),
        "elm-bartlett elm-memphis elmwood main pena road-15 block condo-1 pinecrest condo-2 condo-3 \
         condo-4 run-in-2 run-in-1"
    );
}

#[test]
fn only_the_incidents_counties_are_searched() {
    let server = Server::running();
    let resident = server.api("public");
    assert_eq!(offered(&resident, "40 Cedar"), [""; 0]);
    server.load("towns.csv", TOWNS, &[]);
    assert_eq!(offered(&resident, "40 Cedar"), ["40 CEDAR LN"]);
    Staff::of(&server).act("settings", &[("name", "Flood"), ("area", "47157")]);
    assert_eq!(offered(&resident, "40 Cedar"), [""; 0]);
    assert_eq!(offered(&resident, "20 Oak"), ["20 OAK AVE"]);
}

#[test]
fn a_phone_that_asks_too_often_is_stopped_and_its_neighbour_is_not() {
    let server = with_towns();
    let (busy, neighbour) = (server.api("public"), server.api("public"));
    let answered = (0..200).take_while(|_| ask(&busy, "12 Elm").status == 200).count();
    assert!((100..200).contains(&answered), "{answered}");
    assert_eq!(offered(&neighbour, "20 Oak"), ["20 OAK AVE"]);
    let refusals = [ask(&busy, "12 Elm"), ask(&busy, "12 Elm")];
    refusals.iter().find(|reply| reply.status != 200).unwrap().assert_error(
        429,
        "too_fast",
        "Try again",
    );
}
