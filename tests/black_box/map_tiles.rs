//! Vector tiles of buildings and sites, as GDAL reads them.

use serde_json::{Value, json};

use crate::harness::{
    Api, MEMPHIS, Reply, Server, Staff, at, feature, filed, quick, report_id, ring, stepped,
    tile_layer, tile_of, with,
};

fn path(tile: [u32; 3]) -> String {
    format!("~/tiles/{}/{}/{}", tile[0], tile[1], tile[2])
}

/// One layer of the tile in the middle of Memphis.
fn layer(api: &Api, name: &str, zoom: u32, query: &str) -> Vec<Value> {
    let tile = tile_of(MEMPHIS, zoom);
    let reply = api.get(&format!("{}{query}", path(tile)));
    assert_eq!(reply.status, 200, "{}", reply.text());
    tile_layer(&reply.body, name, tile)
}

/// Some properties of each feature, in order.
fn facts(features: &[Value], names: &[&str]) -> Value {
    let each =
        features.iter().map(|own| Value::from_iter(names.iter().map(|name| own[name].clone())));
    let mut all = Vec::from_iter(each);
    all.sort_by_key(Value::to_string);
    all.into()
}

fn on(building: &str, damage: &str) -> Value {
    with(quick(json!({"damage": damage})), "building", json!(building))
}

fn town() -> Server {
    let server = Server::running();
    let about = |id, address| json!({"id": id, "address": address, "owner": "Private Owner", "value": 987_654});
    server.load_town(&[
        feature(
            "Polygon",
            json!([ring([0, 0, 4, 4]), ring([1, 1, 2, 2])]),
            about("A/1", "1 Elm St"),
        ),
        feature("Polygon", json!([ring([5, 0, 7, 2])]), about("B", "3 Elm St")),
        feature("Point", json!(stepped(9, 1)), about("C", "5 Elm St")),
        feature("Point", json!(stepped(900, 1)), about("Far", "7 Elm St")),
    ]);
    server
}

#[test]
fn a_tile_has_footprints_with_their_levels_and_never_an_owner_or_a_value() {
    let server = town();
    server.api("assessor").sync(&[on("A/1", "destroyed"), on("C", "minor")]);
    let (admin, tile) = (server.api("admin"), tile_of(MEMPHIS, 14));
    let buildings = layer(&admin, "buildings", 14, ".mvt");
    assert_eq!(
        facts(&buildings, &["building", "address", "shape", "damage"]),
        json!([
            ["A/1", "1 Elm St", "Polygon", "destroyed"],
            ["B", "3 Elm St", "Polygon", null],
            ["C", "5 Elm St", "Point", "minor"]
        ])
    );
    let corners = buildings.iter().find(|own| own["building"] == "A/1").unwrap()["corners"].clone();
    let corners: Vec<[f64; 2]> = serde_json::from_value(corners).unwrap();
    assert_eq!(corners.len(), 10);
    for [lon, lat] in [stepped(0, 0), stepped(4, 4), stepped(1, 2)] {
        assert!(corners.iter().any(|at| (at[0] - lon).hypot(at[1] - lat) < 1e-5), "{corners:?}");
    }
    let whole = admin.get(&path(tile));
    assert!(!whole.text().contains("Private Owner") && !whole.text().contains("987654"));
    let known = ["mvt_id", "building", "address", "status", "damage", "shape", "corners"];
    assert!(
        buildings
            .iter()
            .flat_map(|own| own.as_object().unwrap().keys())
            .all(|key| known.contains(&key.as_str()))
    );
    assert!(Staff::of(&server).get(&path(tile)[2..]).body == whole.body);

    assert_eq!(layer(&admin, "buildings", 11, ""), [Value::Null; 0]);
    assert_eq!(layer(&admin, "sites", 14, "?layers=buildings"), [Value::Null; 0]);
    admin.get("~/tiles/3/8/0").assert_error(400, "invalid", "zoom from 0 to 22");
    admin.get("~/tiles/3/0/0?layers=owners").assert_error(400, "invalid", "buildings, sites");
}

#[test]
fn a_tile_shows_only_the_reports_that_its_reader_could_have_from_a_feed() {
    let server = town();
    let road = filed("road", 1, json!({"road": "Poplar Ave", "condition": "red"}));
    let line =
        json!({"type": "LineString", "coordinates": [stepped(-5_000, 3), stepped(5_000, 3)]});
    let road = with(road, "geometry", line);
    let far = at(quick(json!({"damage": "none"})), [-80.0, 30.0]);
    assert_eq!(
        server.api("assessor").sync(&[on("A/1", "major"), road.clone(), far]),
        ["accepted"; 3]
    );
    assert_eq!(server.api("public").sync(&[on("B", "destroyed")]), ["accepted"]);

    let seen = |api: &Api, query| {
        let levels = facts(&layer(api, "buildings", 14, query), &["building", "damage"]);
        (levels[1][1].clone(), facts(&layer(api, "sites", 14, query), &["collection", "status"]))
    };
    let (partner, eoc) = (server.api("partner"), server.api("eoc"));
    let limited = server.api_with(&["--role", "partner", "--no-official-use"]);
    assert_eq!(seen(&partner, ""), (Value::Null, json!([["damage", "red"], ["roads", "red"]])));
    assert_eq!(seen(&limited, ""), (Value::Null, json!([["damage", "red"]])));
    let (level, sites) = seen(&eoc, "?review=all");
    assert_eq!((level, sites.as_array().unwrap().len()), (json!("destroyed"), 3));
    let sites = layer(&partner, "sites", 9, "");
    let drawn = sites.iter().find(|own| own["id"] == report_id(&road)).unwrap();
    assert_eq!(drawn["shape"], "LineString");
}

#[test]
fn a_tile_is_sent_again_only_once_a_report_the_inventory_or_the_area_has_changed() {
    let server = town();
    let (eoc, address) = (server.api("eoc"), path(tile_of(MEMPHIS, 15)));
    let mut tag = eoc.get(&address).headers["etag"].clone();
    let mut status = || {
        let reply = Reply::to(eoc.request("GET", &address).header("if-none-match", &tag));
        tag = reply.headers["etag"].clone();
        reply.status
    };
    assert_eq!(status(), 304);
    server.api("assessor").sync(&[on("B", "major")]);
    assert_eq!([status(), status()], [200, 304]);
    server.load_town(&[feature("Point", json!(stepped(2, 9)), json!({"id": "D"}))]);
    assert_eq!([status(), status()], [200, 304]);
    Staff::of(&server).act("settings", &[("name", "Flood"), ("area", "47167")]);
    assert_eq!(status(), 200);
    assert_eq!(layer(&eoc, "buildings", 15, ""), [Value::Null; 0]);
}

#[test]
fn a_crowded_tile_is_thinned_evenly_and_says_so_and_a_closer_one_is_whole() {
    let server = Server::running();
    let points = (0..6_400).map(|at| {
        feature("Point", json!(stepped(at % 80 - 40, at / 80 - 40)), json!({"id": at.to_string()}))
    });
    server.load_town(&Vec::from_iter(points));
    let eoc = server.api("eoc");
    let (far, near) = (layer(&eoc, "buildings", 13, ""), layer(&eoc, "buildings", 18, ""));
    assert!((50..5_000).contains(&far.len()) && far.iter().all(|own| own["thinned"] == "yes"));
    let rows = far.iter().map(|own| own["building"].as_str().unwrap().parse::<i32>().unwrap() / 80);
    assert!(rows.clone().min() < Some(20) && rows.max() > Some(50));
    // A tile at zoom 18 is 13.7 steps wide and 11.2 high.
    assert!(near.len() >= 13 * 11 && near.iter().all(|own| own["thinned"].is_null()));
    let places = Staff::of(&server).get("built-up.geojson").json();
    assert!((4..=9).contains(&places["coordinates"].as_array().unwrap().len()), "{places}");
}

#[test]
fn the_eocs_map_leaves_out_a_symbol_only_where_a_drawn_building_shows_its_site() {
    let server = town();
    let road = filed("road", 1, json!({"road": "Poplar Ave", "condition": "red"}));
    let sent = [on("B", "major"), quick(json!({"damage": "minor"})), road];
    server.api("assessor").sync(&sent);
    let staff = Staff::of(&server);
    let sites = |more: &str| -> i64 {
        let drawn =
            staff.get(&format!("map.geojson?view=-90.06,35.14,-90.04,35.16&zoom=15{more}")).json();
        drawn["features"]
            .as_array()
            .unwrap()
            .iter()
            .map(|own| own["properties"]["count"].as_i64().unwrap())
            .sum()
    };
    assert_eq!(
        [sites(""), sites("&buildings=true"), sites("&buildings=true&level=major")],
        [3, 2, 1]
    );
    staff.act("settings", &[("name", "Flood"), ("area", "47167")]);
    assert_eq!(sites("&buildings=true"), 3);
}
