//! The lines and areas that the EOC's map is given for a view.

use serde_json::{Value, json};

use crate::harness::{Server, Staff, filed, report_id, with};

fn road(name: &str, condition: &str, path: Vec<[f64; 2]>) -> Value {
    let report = filed("road", 1, json!({"road": name, "condition": condition}));
    with(report, "geometry", json!({"type": "LineString", "coordinates": path}))
}

fn shapes(staff: &Staff, query: &str) -> Value {
    staff.get(&format!("map.geojson?{query}")).json()["shapes"].take()
}

#[test]
fn a_view_has_the_shapes_that_cross_it_and_pass_the_filters() {
    let server = Server::running();
    let (eoc, staff) = (server.api("eoc"), Staff::of(&server));
    let closed = road("Closed", "red", vec![[-90.2, 35.1], [-90.0, 35.1], [-89.8, 35.3]]);
    let open = road("Open", "green", vec![[-90.2, 35.11], [-90.19, 35.11]]);
    assert_eq!(eoc.sync(&[closed.clone(), open]), ["accepted"; 2]);
    let names = |query: &str| {
        let found = shapes(&staff, query);
        let features = found["features"].as_array().unwrap();
        Vec::from_iter(features.iter().map(|shape| shape["properties"]["name"].clone()))
    };

    // The closed road's symbol is far outside this view.
    let near = "view=-90.21,35.09,-90.18,35.12&zoom=14";
    assert_eq!(names(near), ["Closed", "Open"]);
    assert_eq!(names(&format!("{near}&level=green")), ["Open"]);
    assert_eq!(names(&format!("{near}&collection=damage")), [""; 0]);
    assert_eq!(names("view=-91,36,-90,37&zoom=14"), [""; 0]);
    assert_eq!(names("view=-92,34,-88,36&zoom=7"), ["Closed"]);
    let first = shapes(&staff, near)["features"][0].take();
    assert_eq!(first["geometry"], closed["geometry"]);
    assert_eq!(first["properties"]["id"], report_id(&closed));
    assert_eq!(first["properties"]["status"], "red");
    assert_eq!(staff.get("map.geojson").json()["bbox"], json!([-90.2, 35.1, -89.8, 35.3]));

    server.manage(&["review", report_id(&closed), "dismissed"]);
    assert_eq!(names(near), ["Open"]);
}

#[test]
fn a_view_is_bounded_in_shapes_and_vertices_and_says_that_it_left_some_out() {
    let server = Server::running();
    let (eoc, staff) = (server.api("eoc"), Staff::of(&server));
    let zigzag = |number: u32, west: f64, corners: u32| {
        let corner = |index: u32| {
            let north = f64::from(number) * 0.001 + f64::from(index % 2) * 0.05;
            [west + 0.5 * f64::from(index) / f64::from(corners), 35.0 + north]
        };
        road(&format!("Road {number} at {west}"), "red", (0..corners).map(corner).collect())
    };
    let plain = Vec::from_iter((0..520).map(|number| zigzag(number, -90.0, 2)));
    let intricate = Vec::from_iter((0..30).map(|number| zigzag(number, -88.0, 1_000)));
    for batch in plain.chunks(260).chain(intricate.chunks(10)) {
        assert!(eoc.sync(batch).iter().all(|status| status == "accepted"));
    }
    for (view, count) in [("-90,35,-89,36", 500), ("-88,35,-87,36", 19)] {
        let found = shapes(&staff, &format!("view={view}&zoom=10"));
        assert_eq!(found["features"].as_array().unwrap().len(), count);
        assert_eq!(found["more"], true);
    }
    assert_eq!(shapes(&staff, "view=-90,35,-89.9,35.1&zoom=13")["more"], false);
}
