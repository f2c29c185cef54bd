//! Overlays, and the buildings and value inside them.

use std::process::Command;

use serde_json::{Value, json};

use crate::harness::{Server, Staff, assert_says, feature, output_of, public_data, ring, stepped};

fn house(id: &str, east: i32, north: i32, value: Value) -> Value {
    feature("Point", json!(stepped(east, north)), json!({"id": id, "value": value}))
}

fn area(rings: &[[i32; 4]]) -> Value {
    feature("Polygon", rings.iter().copied().map(ring).collect(), json!({}))
}

#[test]
fn an_overlay_counts_each_building_once_and_follows_the_inventory() {
    let mut server = Server::running();
    let shapes = [area(&[[0, 0, 20, 20], [2, 2, 6, 6]]), area(&[[10, 10, 30, 30]])];
    let path = server.geojson_file("path.geojson", &shapes);
    let said = server.manage(&["overlay", "add", "<Path>", &path]);
    assert_eq!(said, "<Path>\t2 areas\tThis incident has no buildings to count.");

    server.load_town(&[
        house("in both", 15, 15, json!(100_000)),
        house("in one", 25, 25, json!(20_000)),
        house("unvalued", 8, 8, Value::Null),
        house("in the hole", 4, 4, json!(3_000)),
        house("outside", 25, 5, json!(400)),
    ]);
    let staff = Staff::of(&server);
    let shown = |words: &str| {
        for page in [staff.page("maps"), staff.page("/eoc/?incident=flood")] {
            assert_says(&page, &["&#60;Path&#62;", words]);
        }
    };
    shown("3 buildings inside, worth $120,000. Of these, 1 has no value.");
    server.load_town(&[house("new", 12, 18, json!(5))]);
    shown("4 buildings inside, worth $120,005.");
    staff.act("settings", &[("name", "Flood"), ("area", "47167")]);
    assert!(!staff.page("maps").contains("buildings inside"));
    staff.act("settings", &[("name", "Flood"), ("area", "47157")]);

    // These steps are 9.1 m from west to east.
    let line = feature("LineString", json!([stepped(35, -50), stepped(35, 50)]), json!({}));
    let levee = server.geojson_file("levee.geojson", &[line]);
    let said = server.manage(&["overlay", "add", "Levee", &levee]);
    assert_eq!(said, "Levee\t1 line\t2 buildings within 100 m, worth $20,400.");

    let listed = server.manage(&["overlay", "list"]);
    server.restore(&server.back_up());
    assert_eq!(server.manage(&["overlay", "list"]), listed);
    server.manage(&["overlay", "remove", "<Path>"]);
    assert_eq!(server.manage(&["overlay", "list"]), said);
}

#[test]
fn a_second_or_a_bad_file_changes_nothing_and_a_stale_page_removes_nothing() {
    let server = Server::running();
    let staff = Staff::of(&server);
    let add = |features: &[Value]| {
        staff.upload("maps/overlays", std::fs::read(server.geojson_file("f", features)).unwrap())
    };
    let (first, point) = (area(&[[0, 0, 9, 9]]), house("1", 0, 0, Value::Null));
    assert_says(
        &add(&[first.clone(), point.clone()]).text(),
        &["upload is added, with 1 area", "1 row"],
    );
    let hash = staff.field("maps", "hash");
    assert_eq!(
        staff.get(&format!("overlays/{hash}")).json()["features"].as_array().unwrap().len(),
        1
    );
    assert_says(&add(&[first]).text(), &["already there"]);
    let second = [area(&[[0, 0, 5, 5]])];
    add(&second).assert_error(400, "invalid", "Another overlay is named upload");
    add(&[point]).assert_error(400, "invalid", "no areas or lines");
    let feet = feature("LineString", json!([[760_000, 310_000], [761_000, 310_000]]), json!({}));
    add(&[feet]).assert_error(400, "invalid", "longitude");
    staff.upload("maps/overlays", "a,b").assert_error(400, "invalid", "neither GeoJSON");

    let remove = || staff.post("maps/overlays/remove", &[("name", "upload"), ("hash", &hash)]);
    remove().json();
    assert_eq!([remove().status, staff.get(&format!("overlays/{hash}")).status], [404, 404]);
    add(&second).json();
    remove().assert_error(400, "invalid", "just replaced");
    assert_eq!(server.manage(&["overlay", "list"]).lines().count(), 1);
}

#[test]
fn joplins_path_takes_in_the_buildings_that_gdal_finds_in_it() {
    let Some(path) = public_data("inventory/joplin-path.zip") else { return };
    let server = Server::running();
    let grid = (0..3_000).map(|at| {
        let place =
            [-94.600_01 + f64::from(at % 100) * 0.003_7, 36.985_01 + f64::from(at / 100) * 0.003_1];
        feature("Point", json!(place), json!({"id": at.to_string(), "value": 1}))
    });
    server.load_town(&Vec::from_iter(grid));
    let mut clip = Command::new("ogr2ogr");
    clip.args(["-f", "CSV", "/vsistdout/", "-clipsrc", &format!("/vsizip/{}", path.display())]);
    clip.arg(server.path("town.geojson"));
    let inside = output_of(&mut clip).lines().count() - 1;
    assert!(inside > 100, "{inside}");
    let said = server.manage(&["overlay", "add", "Tornado", path.to_str().unwrap()]);
    assert_eq!(said, format!("Tornado\t6 areas\t{inside} buildings inside, worth ${inside}."));
}
