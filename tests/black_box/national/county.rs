//! Get my county, against stand-ins for the three sources.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use super::{
    buildings,
    stand_in::{self, Asked, LAYER, Layer, StandIn, arcgis_error, offsets, reply},
};
use crate::harness::{Server, Staff, assert_says, between, eventually, stderr, stdout};

const FETCH: [&str; 5] = ["inventory", "fetch", "Shelby, Tennessee", "--incident", "flood"];

/// The sources, which the server is told to use. `fault` may answer in their place.
fn sources(
    server: &Server,
    fault: impl Fn(&Asked) -> Option<Vec<u8>> + Send + Sync + 'static,
) -> StandIn {
    let source = StandIn::new(move |asked| {
        fault(asked).unwrap_or_else(|| match asked.path.as_str() {
            "/nsiapi/structures" if (asked.get("fips"), asked.get("fmt")) == ("47157", "fs") => {
                stand_in::nsi(5)
            }
            "/ROADS/tl_2024_47157_roads.zip" => stand_in::roads("47157", [-90.0, 35.1]),
            "/ROADS/tl_2024_47167_roads.zip" => stand_in::roads("47167", [-89.7, 35.5]),
            path if path.starts_with(LAYER) => {
                Layer { count: 7, per_page: 3, can_page: true }.answer(asked)
            }
            _ => reply("404 Not Found", ""),
        })
    });
    let url = &source.url;
    server.file(
        "data/sources.yaml",
        format!(
            "structures: \"{url}{LAYER}/query?where=FIPS='{{fips}}'\"\n\
             values: \"{url}/nsiapi/structures?fips={{fips}}&fmt=fs\"\n\
             streets: \"{url}/ROADS/tl_2024_{{fips}}_roads.zip\"\n"
        ),
    );
    source
}

fn switch() -> (Arc<AtomicBool>, impl Fn() -> bool) {
    let own = Arc::new(AtomicBool::new(true));
    (own.clone(), move || own.load(Ordering::Relaxed))
}

/// How many buildings there are, and their value.
fn totals(server: &Server) -> (usize, f64) {
    let all = buildings(server, &["value"]);
    (all.len(), all.iter().filter_map(|row| row[0].as_f64()).sum())
}

fn has_basemap(server: &Server) -> bool {
    server.count("SELECT COUNT(basemap) FROM incidents") == 1
}

fn wait_for(admin: &Staff, stages: [&str; 3]) {
    eventually(&format!("the sources are {stages:?}"), || {
        between(&admin.page("county"), "data-stage=\"", "\"") == stages
    });
}

#[test]
fn a_county_gets_footprints_values_and_streets_and_a_second_time_changes_nothing() {
    let server = Server::stopped();
    let source = sources(&server, |_| None);
    for _ in 0..2 {
        let said = server.run(&FETCH);
        assert_says(
            &said,
            &["USA Structures: done", "Inventory: done", "streets of Shelby, Tennessee."],
        );
        assert_eq!(totals(&server), (7, 1_500_000.0));
        assert_eq!(offsets(&source.take()), [0, 3, 6]);
    }
    assert!(has_basemap(&server));
    assert_eq!(std::fs::read_dir(server.path("data/fetches")).unwrap().count(), 1, "only its lock");

    // The sources have no buildings for Tipton, whose streets are added to Shelby's all the same.
    let output =
        server.command(&["inventory", "fetch", "47167", "--incident", "flood"]).output().unwrap();
    assert_says(
        &stdout(&output),
        &["it has no features", "404", "Shelby, Tennessee; Tipton, Tennessee"],
    );
}

#[test]
fn a_failure_names_its_source_keeps_the_rest_and_goes_on_from_its_page() {
    let (server, (broken, is_broken)) = (Server::stopped(), switch());
    let source = sources(&server, move |asked| {
        (is_broken() && asked.get("resultOffset") == "6").then(|| arcgis_error(503, "Too busy."))
    });
    let output = server.command(&FETCH).output().unwrap();
    assert!(!output.status.success());
    assert_says(&stdout(&output), &["USA Structures: failed", "Too busy.", "Inventory: done"]);
    assert_says(&stderr(&output), &["USA Structures did not finish"]);
    assert!(has_basemap(&server));
    assert_eq!(totals(&server), (5, 1_500_000.0));

    broken.store(false, Ordering::Relaxed);
    source.take();
    server.run(&FETCH);
    let asked = source.take();
    assert!(asked.iter().all(|own| own.path.starts_with(LAYER)));
    assert_eq!(offsets(&asked), [6]);
    assert_eq!(totals(&server), (7, 1_500_000.0));
}

#[test]
fn the_countys_own_values_and_basemap_are_kept() {
    let server = Server::stopped();
    let source = sources(&server, |_| None);
    let roll = server
        .file("roll.csv", "id,address,value,lat,lon\nA1,1 Elm Street,77000,35.1001,-89.9989\n");
    server.run(&["inventory", "import", &roll]);
    server.load_basemap(200);
    assert_says(&server.run(&FETCH), &["roads: skipped", "which was kept"]);
    assert!(source.take().iter().all(|own| !own.path.contains("ROADS")));
    assert_eq!(totals(&server), (7, 1_477_000.0));
    assert_says(&server.run(&[&FETCH[..], &["--replace-basemap"]].concat()), &["roads: done"]);
}

#[test]
fn an_administrator_starts_it_on_a_page_and_it_outlives_a_stop_and_a_crash() {
    let (mut server, (held, is_held)) = (Server::running(), switch());
    let source = sources(&server, move |asked| {
        if asked.get("resultOffset") == "3" {
            eventually("the page is let go", || !is_held());
        }
        None
    });
    let (admin, shelby) = (Staff::new(&server, &["chief", "--role", "admin"]), ("county", "47157"));
    Staff::of(&server).post("county", &[shelby]).assert_error(403, "forbidden", "administrator");
    for (county, why) in
        [("Shelby", "counties"), ("Tennessee", "95 counties"), ("<b>", "No county")]
    {
        let reply = admin.post("county", &[("county", county)]);
        assert!(reply.status == 400 && reply.text().contains(why), "{}", reply.text());
    }
    assert_says(&admin.page("county"), &["at 127.0.0.1", "No county has been fetched"]);
    assert!(source.take().is_empty(), "nothing is fetched until it is asked for");

    admin.act("county", &[shelby]);
    eventually("a page has come", || admin.page("county").contains("3 of 7 buildings"));
    admin.act("county", &[shelby, ("do", "stop")]);
    wait_for(&admin, ["stopped"; 3]);
    admin.act("county", &[shelby, ("do", "resume")]);
    server.kill();
    source.take();
    server.start();
    wait_for(&admin, ["fetching", "waiting", "waiting"]);
    server.kill();
    held.store(false, Ordering::Relaxed);
    server.start();
    wait_for(&admin, ["done"; 3]);
    assert!(!offsets(&source.take()).contains(&0), "the first page is not fetched again");
    assert_eq!(totals(&server), (7, 1_500_000.0));
}

#[test]
fn a_wrong_file_of_sources_is_refused_before_anything_is_fetched() {
    let server = Server::stopped();
    let good = sources(&server, |_| None);
    let text = std::fs::read_to_string(server.path("data/sources.yaml")).unwrap();
    for (wrong, why) in [
        (text.replace("streets:", "roads:"), "not one of: structures, values, streets"),
        (text.replace("_{fips}_", "_47157_"), "streets needs a web address with {fips}"),
        (format!("{text}- ["), "write each line as"),
    ] {
        server.file("data/sources.yaml", wrong);
        assert_says(&server.refuse(&FETCH), &["sources.yaml", why]);
    }
    assert!(good.take().is_empty());
}
