//! Every route of the OpenAPI document, with every role and with none.

use std::collections::BTreeSet;

use serde_json::json;
use sizeup_shared::PhotoId;

use crate::harness::{Api, Reply, Server, Staff, jpeg, quick};

/// Statuses for: admin, eoc, assessor, partner, public, another incident's eoc, and no token.
type Row = (&'static str, [u16; 7]);

const ANYONE: [u16; 7] = [200; 7];
const STAFF: [u16; 7] = [200, 200, 403, 403, 403, 403, 401];
const TEAMS: [u16; 7] = [200, 200, 200, 403, 403, 403, 401];
const SENDERS: [u16; 7] = [200, 200, 200, 403, 200, 403, 401];
const READERS: [u16; 7] = [200, 200, 200, 200, 403, 403, 401];
/// The public is told that what is not its own is not there.
const OF_A_REPORT: [u16; 7] = [200, 200, 200, 200, 404, 403, 401];
const STAFF_PAGE: [u16; 7] = [200, 200, 403, 403, 403, 403, 303];

const API: &[Row] = &[
    ("GET /healthz", ANYONE),
    ("GET /metrics", [200, 403, 403, 403, 403, 403, 401]),
    ("GET /api/v1/openapi.json", ANYONE),
    ("POST /api/v1/join", ANYONE),
    ("GET ~/forms", SENDERS),
    ("POST ~/sync", SENDERS),
    ("GET ~/addresses", SENDERS),
    ("GET ~/changes", [200, 200, 200, 200, 200, 403, 401]),
    ("GET ~/reports/{report}", OF_A_REPORT),
    ("GET ~/summary", READERS),
    ("GET ~/progress", READERS),
    ("GET ~/export/{file}", READERS),
    ("GET ~/public/{file}", [404; 7]),
    ("GET ~/tiles/{z}/{x}/{y}", READERS),
    ("GET ~", READERS),
    ("GET ~/conformance", READERS),
    ("GET ~/api", READERS),
    ("GET ~/collections", READERS),
    ("GET ~/collections/{collection}", READERS),
    ("GET ~/collections/{collection}/schema", READERS),
    ("GET ~/collections/{collection}/items", READERS),
    ("GET ~/collections/{collection}/items/{feature}", READERS),
    ("POST ~/bundles", [400, 400, 400, 403, 403, 403, 401]),
    ("POST ~/hub", [403, 403, 403, 403, 403, 403, 401]),
    ("POST ~/edxl", STAFF),
    ("GET ~/edxl/messages/{number}", STAFF),
    ("GET ~/edxl/roles/{role}", READERS),
    ("GET ~/edxl/have.xml", [204, 204, 204, 204, 403, 403, 401]),
    ("GET ~/edxl/cap.atom", READERS),
    ("GET ~/audit", STAFF),
    ("GET ~/basemaps/{basemap}/{part}", [200, 200, 200, 200, 200, 403, 401]),
    ("GET ~/pack", TEAMS),
    ("GET ~/pack/{chunk}", [404, 404, 404, 403, 403, 403, 401]),
    ("GET ~/visits", TEAMS),
    ("PUT ~/photos/{photo}", SENDERS),
    ("PATCH ~/photos/{photo}", SENDERS),
    ("GET ~/photos/{photo}", OF_A_REPORT),
    ("GET ~/photos/{photo}/thumbnail", OF_A_REPORT),
];

const OTHERS: &[Row] = &[
    ("GET ~/summary?review=all", STAFF),
    ("GET ~/export/{file}?review=all", STAFF),
    ("GET ~/tiles/{z}/{x}/{y}?review=all", STAFF),
    ("GET ~/collections/damage/items?review=all", STAFF),
    ("GET /arcgis/rest/services/flood/FeatureServer", READERS),
    ("POST /arcgis/rest/services/flood/FeatureServer/0/query", READERS),
    ("GET /arcgis/rest/services/flood/FeatureServer/0/query?review=all", STAFF),
    ("GET /eoc/?incident=flood", STAFF_PAGE),
    ("GET /eoc/incidents/flood/map.geojson", STAFF),
    ("GET /eoc/incidents/flood/alerts.geojson", STAFF),
    ("GET /eoc/incidents/flood/reports/{report}", STAFF_PAGE),
    ("GET /eoc/incidents/flood/calls", STAFF_PAGE),
    ("GET /eoc/incidents/flood/calls/addresses", STAFF_PAGE),
];

/// A call-taker has a session and no token, and a session counts for no writing through the API.
fn for_call_taker(route: &str, expected: &[u16; 7]) -> u16 {
    match expected[6] {
        _ if route.contains("/calls") => 200,
        _ if route.starts_with("GET /eoc/?") => 303,
        401 | 303 if route.starts_with("GET") => 403,
        as_for_anyone => as_for_anyone,
    }
}

#[test]
fn every_documented_route_has_a_row() {
    let server = Server::running();
    let document = Api::new(server.url(), None).get("/api/v1/openapi.json").json();
    let mut documented = BTreeSet::new();
    for (path, item) in document["paths"].as_object().unwrap() {
        let path = path.replace("/api/v1/incidents/{slug}", "~");
        let methods = item.as_object().unwrap().keys().filter(|key| *key != "parameters");
        documented.extend(methods.map(|method| format!("{} {path}", method.to_uppercase())));
    }
    assert_eq!(documented, API.iter().map(|(route, _)| route.to_string()).collect());
}

#[test]
fn each_role_may_do_what_its_row_says_and_no_more() {
    let server = Server::running();
    server.run(&["incident", "create", "fire"]);
    let outsider = server.run(&["token", "create", "--incident", "fire", "--role", "eoc"]);
    let callers: Vec<_> = ["admin", "eoc", "assessor", "partner", "public"]
        .map(|role| server.api(role))
        .into_iter()
        .chain([Some(outsider), None].map(|token| Api::new(server.url(), token)))
        .collect();

    let (shown, sent) = (jpeg(1, 64), jpeg(2, 64));
    let naming = |photo: &[u8]| quick(json!({"damage": "major", "photos": [PhotoId::of(photo)]}));
    let (report, author) =
        (naming(&shown), server.api_with(&["--role", "assessor", "--team", "South"]));
    author.sync(std::slice::from_ref(&report));
    author.put_photo(&shown).json();
    let call_taker =
        Staff::new(&server, &["line-1", "--role", "call-taker", "--incident", "flood"]);
    let link = server.join_link(&[]);
    let basemap = PhotoId::of(&server.load_basemap(200));

    for (route, expected) in API.iter().chain(OTHERS) {
        let (method, path) = route.split_once(' ').unwrap();
        let path = path
            .replace("{feature}", "{report}")
            .replace("{collection}", "damage")
            .replace("{report}", report["report"].as_str().unwrap())
            .replace("{basemap}/{part}", &format!("{basemap}/0"))
            .replace("{z}/{x}/{y}", "14/4093/6481")
            .replace("{chunk}", "0")
            .replace("{number}", "1")
            .replace("{role}", "incident-commander")
            .replace("{file}", "damage.geojson")
            .replace("{photo}", PhotoId::of(if method == "GET" { &shown } else { &sent }).as_str());
        let body: Vec<u8> = match *route {
            "POST /api/v1/join" => json!({"code": link.rsplit('=').next()}).to_string().into(),
            "POST ~/edxl" => crate::edxl::alert("1", "Actual", "Alert", "").into(),
            "PUT ~/photos/{photo}" => sent.clone(),
            _ => Vec::new(),
        };
        let statuses = callers.iter().map(|caller| {
            let body = match *route {
                "POST ~/sync" => json!({"revisions": [naming(&sent)]}).to_string().into(),
                _ => body.clone(),
            };
            caller.send(method, &path, body).status
        });
        assert_eq!(statuses.collect::<Vec<_>>(), expected, "{route}");
        let request = call_taker.request(method, &path.replace('~', "/api/v1/incidents/flood"));
        assert_eq!(
            Reply::to(request.body(body)).status,
            for_call_taker(route, expected),
            "{route}"
        );
    }
}
