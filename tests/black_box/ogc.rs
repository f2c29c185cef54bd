//! OGC API - Features.

use serde_json::{Value, json};

use crate::harness::{Api, Server, at, edit, quick, with};

fn notes(page: &Value) -> Vec<&str> {
    page["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(|feature| feature["properties"]["notes"].as_str().unwrap())
        .collect()
}

fn noted(notes: &str) -> Value {
    quick(json!({"damage": "major", "notes": notes}))
}

#[test]
fn paging_skips_and_repeats_nothing_while_reports_arrive_and_go() {
    let server = Server::running();
    let (team, nobody) = (server.api("assessor"), Api::new(server.url(), None));
    let reports = ["a", "b", "c", "d", "e"].map(noted);
    team.sync(&reports);
    let mut page = nobody
        .get(&format!(
            "~/collections/damage/items?limit=2&status=red&token={}",
            team.token.as_ref().unwrap()
        ))
        .json();
    assert_eq!(page["numberMatched"], 5);
    let revisit = with(noted("b again"), "occasion", json!({"revisits": reports[1]["report"]}));
    team.sync(&[with(edit(&reports[0], json!({})), "withdrawn", json!(true)), revisit, noted("f")]);
    let mut seen = notes(&page).concat();
    while let Some(next) =
        page["links"].as_array().unwrap().iter().find(|link| link["rel"] == "next")
    {
        page =
            nobody.get(next["href"].as_str().unwrap().strip_prefix(&server.url()).unwrap()).json();
        seen += &notes(&page).concat();
    }
    assert_eq!(seen, "abcdef");
}

#[test]
fn o3_filters_give_the_right_features_also_across_the_date_line() {
    let server = Server::running();
    let api = server.api("eoc");
    let diagonal = json!({"type": "LineString", "coordinates": [[-91.0, 34.0], [-89.0, 36.0]]});
    let later = with(
        quick(json!({"damage": "minor", "notes": "memphis", "loss": 5})),
        "observed_at",
        json!("2026-03-10T00:30:00Z"),
    );
    api.sync(&[
        at(noted("west"), [-182.8, 52.0]),
        at(noted("east"), [-176.6, 51.9]),
        with(noted("line"), "geometry", diagonal),
        later,
    ]);
    for (query, expected) in [
        ("bbox=170,50,-170,55", "west east"),
        ("bbox=177,50,179,55", "west"),
        ("bbox=-89.6,35.4,0,-89.4,35.6,9", "line"),
        ("bbox=-89.2,34,-89,34.2", ""),
        ("datetime=2026-03-09T00:00:00Z/..", "memphis"),
        ("datetime=../2026-03-08", "west east line"),
        ("datetime=2026-03-09T18:30:00-06:00", "memphis"),
        ("damage=minor&loss=5.0&conflict=false", "memphis"),
        ("county_fips=02016", "east"),
        ("conflict=false&offset=3", "memphis"),
    ] {
        assert_eq!(
            notes(&api.get(&format!("~/collections/damage/items?{query}")).json()).join(" "),
            expected,
            "{query}"
        );
    }
    for (query, words) in [
        ("bbox=1,2,3", "bbox"),
        ("bbox=0,9,1,1", "south below"),
        ("datetime=soon", "datetime"),
        ("limit=0", "limit"),
        ("colour=red", "colour"),
    ] {
        api.get(&format!("~/collections/damage/items?{query}")).assert_error(400, "invalid", words);
    }
    assert_eq!(
        api.get("~/collections/county-status/items/47157-damage").json()["properties"]["status"],
        "yellow"
    );
}
