//! Basemaps made of street files and cut from other hosts, and the switch for online tiles.

use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use serde_json::{Value, json};

use crate::harness::{
    Api, Server, Staff, assert_says, basemap_tile, public_data, stderr, tile_layer, tile_of,
};

const MARKET_STREET: [f64; 2] = [-122.4056, 37.7855];
const PERTH: [f64; 2] = [115.80, -31.93];

fn briefed(server: &Server) -> Value {
    server.api("assessor").get("~/forms").json()["map"].clone()
}

/// The file, as a phone downloads it.
fn downloaded(server: &Server) -> Vec<u8> {
    let (basemap, phone) = (&briefed(server)["basemap"], server.api("assessor"));
    let id = basemap["id"].as_str().unwrap();
    let parts = basemap["bytes"].as_u64().unwrap().div_ceil(256 * 1024);
    (0..parts).flat_map(|part| phone.get(&format!("~/basemaps/{id}/{part}")).body).collect()
}

/// What `sizeup basemap` tells its user.
fn basemap(server: &Server, arguments: &[&str]) -> Result<String, String> {
    let all = [&["basemap"], arguments, &["--incident", "flood"]].concat();
    let output = server.command(&all).output().unwrap();
    if output.status.success() { Ok(stderr(&output)) } else { Err(stderr(&output)) }
}

fn streets(features: &[(Value, Value)]) -> String {
    let features = features.iter().map(|(properties, line)| {
        let geometry = json!({"type": "LineString", "coordinates": line});
        json!({"type": "Feature", "properties": properties, "geometry": geometry})
    });
    json!({"type": "FeatureCollection", "features": Value::from_iter(features)}).to_string()
}

/// Serves one file at `/map` by ranges, and whole at `/whole`. Gives its address, and a count of the
/// bytes that it has sent.
fn host(file: Vec<u8>) -> (String, Arc<AtomicUsize>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    let sent = Arc::new(AtomicUsize::new(0));
    let count = sent.clone();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
            let range =
                head.iter().find_map(|line| line.strip_prefix("range: bytes=")?.split_once('-'));
            let (from, to) = range.unwrap();
            let span =
                &file[from.parse().unwrap()..file.len().min(to.parse::<usize>().unwrap() + 1)];
            let (status, body) = match head[0].split(' ').nth(1).unwrap() {
                "/map" => ("206 Partial Content", span),
                "/page" => ("206 Partial Content", &b"<html>"[..]),
                "/whole" => ("200 OK", &file[..]),
                "/moved" => ("302 Found\r\nlocation: /map", &[][..]),
                _ => ("404 Not Found", &[][..]),
            };
            count.fetch_add(body.len(), Ordering::SeqCst);
            let length = body.len();
            let head = format!(
                "HTTP/1.1 {status}\r\ncontent-length: {length}\r\nconnection: close\r\n\r\n"
            );
            let _ = stream.write_all(&[head.as_bytes(), body].concat());
        }
    });
    (address, sent)
}

#[test]
fn a_countys_street_file_becomes_tiles_of_named_roads() {
    let Some(file) = public_data("inventory/sf-streets.zip") else { return };
    let server = Server::running();
    let said = basemap(&server, &["load", file.to_str().unwrap()]).unwrap();
    assert_says(&said, &["2,138 lines", "Names are from FULLNAME"]);
    let (first, archive) = (briefed(&server), downloaded(&server));
    let roads = |zoom| {
        let tile = tile_of(MARKET_STREET, zoom);
        tile_layer(&basemap_tile(&archive, tile).unwrap(), "roads", tile)
    };
    let market =
        Vec::from_iter(roads(14).into_iter().filter(|road| road["name"] == "Market Street"));
    let corners = market.iter().flat_map(|road| road["corners"].as_array().unwrap());
    let is_near = |corner: &Value| {
        (0..2).all(|axis| (corner[axis].as_f64().unwrap() - MARKET_STREET[axis]).abs() < 0.001)
    };
    assert!(corners.into_iter().any(is_near), "{market:?}");
    assert!(roads(8).iter().all(|road| road["kind"] != "minor_road" && road["name"].is_null()));
    assert!(basemap_tile(&archive, tile_of(PERTH, 14)).is_none());

    // The same file gives the same map, which phones need not download again.
    Staff::of(&server).upload("settings/basemap", std::fs::read(file).unwrap()).json();
    assert_eq!(briefed(&server), first);
}

#[test]
fn a_street_file_says_what_it_lacks_and_a_bad_one_leaves_the_basemap_as_it_was() {
    let server = Server::running();
    let line = json!([[-90.05, 35.14], [-90.05, 35.15]]);
    let odd = server.file("odd.json", streets(&[(json!({"RUE": "Rue <Hélène>"}), line)]));
    assert_says(&basemap(&server, &["load", &odd]).unwrap(), &["0 with a name", "name one of RUE"]);
    basemap(&server, &["load", &odd, "--names", "rue"]).unwrap();
    let (loaded, tile) = (briefed(&server), tile_of([-90.05, 35.145], 14));
    let roads = tile_layer(&basemap_tile(&downloaded(&server), tile).unwrap(), "roads", tile);
    assert_eq!(roads[0]["name"], "Rue <Hélène>");

    let feet = streets(&[(json!({}), json!([[760_000, 310_000], [761_000, 310_000]]))]);
    let point = json!({"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [-90, 35]}});
    for (content, why) in [
        (feet, "longitude"),
        (point.to_string(), "holds no lines"),
        ("{\"type\":".to_owned(), "not valid GeoJSON"),
        (String::new(), "not a PMTiles file"),
    ] {
        assert_says(
            &basemap(&server, &["load", &server.file("bad", content)]).unwrap_err(),
            &[why],
        );
    }
    let refusal = basemap(&server, &["load", &odd, "--names", "street"]).unwrap_err();
    assert_says(&refusal, &["no column named street; it has RUE"]);
    assert_eq!(briefed(&server), loaded);
}

#[test]
fn a_cut_fetches_only_its_areas_tiles_and_says_why_a_host_will_not_do() {
    let Some(file) = public_data("inventory/perth.pmtiles") else { return };
    let whole = std::fs::read(file).unwrap();
    let ((address, sent), server) = (host(whole.clone()), Server::running());
    let cut = |path: &str, more: &[&str]| {
        basemap(&server, &[&["cut", &format!("{address}{path}")], more].concat())
    };
    assert_says(&cut("/map", &[]).unwrap_err(), &["no area yet"]);
    assert_eq!(sent.load(Ordering::SeqCst), 0);

    let block = ["--bbox", "115.799,-31.931,115.801,-31.929"];
    assert_says(&cut("/map", &block).unwrap(), &["zooms 0 to 15"]);
    assert!(sent.load(Ordering::SeqCst) < whole.len());
    let (loaded, archive) = (briefed(&server), downloaded(&server));
    for tile in (0..=15).map(|zoom| tile_of(PERTH, zoom)) {
        assert!(basemap_tile(&archive, tile).unwrap() == basemap_tile(&whole, tile).unwrap());
    }
    let far = tile_of([115.835, -31.89], 15);
    assert!(basemap_tile(&whole, far).is_some() && basemap_tile(&archive, far).is_none());

    for (path, why) in [
        ("/whole", "does not answer range requests"),
        ("/moved", "has moved to /map"),
        ("/page", "not a PMTiles file"),
        ("/gone", "404 Not Found"),
    ] {
        assert_says(&cut(path, &block).unwrap_err(), &[why]);
    }
    assert_says(&cut("/map", &["--bbox", "-90,35,-89,36"]).unwrap_err(), &["does not reach"]);
    assert_eq!(briefed(&server), loaded);
    let coarse = cut("/map", &[block[0], block[1], "--max-zoom", "12"]).unwrap();
    assert_says(&coarse, &["13 tiles, at zooms 0 to 12"]);
}

#[test]
fn only_an_administrator_cuts_from_a_page_and_only_from_hosts_that_are_allowed() {
    let mut server = Server::running();
    let road = |name: &str, lon: f64| (json!({"name": name}), json!([[lon, 35.14], [lon, 35.15]]));
    let file = server.file("two.json", streets(&[road("Shelby", -90.05), road("Far", -87.0)]));
    basemap(&server, &["load", &file]).unwrap();
    let (address, sent) = host(downloaded(&server));
    let address = format!("{address}/map");
    let (staff, chief) = (Staff::of(&server), Staff::new(&server, &["chief", "--role", "admin"]));
    chief.act("settings", &[("name", "Flood"), ("area", "47157")]);
    let fields = [("address", address.as_str())];
    assert_eq!(staff.post("maps/cut", &fields).status, 403);
    assert_says(&chief.post("maps/cut", &fields).text(), &["--allow-target 127.0.0.1"]);
    assert_eq!(sent.load(Ordering::SeqCst), 0);

    server.kill();
    server.start_with(server.command(&["serve", "--allow-target", "127.0.0.1"]));
    Staff::new(&server, &["deputy", "--role", "admin"]).act("maps/cut", &fields);
    let archive = downloaded(&server);
    let has = |lon| basemap_tile(&archive, tile_of([lon, 35.145], 14)).is_some();
    assert_eq!([has(-90.05), has(-87.0)], [true, false]);
}

#[test]
fn the_host_of_online_tiles_is_named_to_no_browser_or_phone_until_they_are_turned_on() {
    const TILES: &str = "http://127.0.0.1:9/planet";
    let mut server = Server::stopped();
    server.start_with(server.command(&["serve", "--online-tiles", TILES]));
    let (staff, chief) = (Staff::of(&server), Staff::new(&server, &["chief", "--role", "admin"]));
    let named = || {
        let worker = Api::new(server.url(), None).get("/app/map/maplibre-gl-worker.mjs");
        let allows = [staff.get("maps"), worker].map(|reply| {
            reply.headers["content-security-policy"]
                .to_str()
                .unwrap()
                .ends_with(" http://127.0.0.1:9")
        });
        let sources = [briefed(&server), staff.get("map.json").json()];
        [allows, sources.map(|map| map["tiles"]["url"] == TILES)].concat()
    };
    assert_says(&staff.page("maps"), &["127.0.0.1:9", "sees where people look"]);
    assert_eq!(staff.post("maps/online", &[("online", "true")]).status, 403);
    assert_eq!(named(), [false; 4]);
    chief.act("maps/online", &[("online", "true")]);
    assert_eq!(named(), [true; 4]);
    chief.act("maps/online", &[("online", "false")]);
    assert_eq!(named(), [false; 4]);
}
