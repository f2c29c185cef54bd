//! `sizeup inventory import URL`

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{
    buildings,
    stand_in::{LAYER, Layer, StandIn, arcgis_error, offsets, ok, reply},
};
use crate::harness::{Server, assert_says};

const SEVEN: Layer = Layer { count: 7, per_page: 3, can_page: true };

#[test]
fn a_layer_comes_whole_with_or_without_pagination_and_through_passing_faults() {
    for can_page in [true, false] {
        let requests = AtomicUsize::new(0);
        let source = StandIn::new(move |asked| {
            let whole = Layer { can_page, ..SEVEN }.answer(asked);
            match requests.fetch_add(1, Ordering::Relaxed) {
                2 => reply("503 Service Unavailable", ""),
                4 => arcgis_error(500, "Error performing query operation"),
                6 => whole[..whole.len() - 9].to_vec(),
                _ => whole,
            }
        });
        let server = Server::stopped();
        server.run(&["inventory", "import", &format!("{}{LAYER}?token=abc", source.url)]);
        let found = buildings(&server, &["address", "use"]);
        assert_eq!(found.len(), 7);
        assert!(found[6][0].as_str().unwrap().to_uppercase().starts_with("7 ELM"), "{found:?}");
        assert_eq!(found[6][1], "single");
        let asked = source.take();
        assert!(asked.iter().all(|own| own.get("token") == "abc"));
        assert_eq!(offsets(&asked), if can_page { vec![0, 0, 3, 3, 6, 6] } else { vec![] });
    }
}

#[test]
fn a_layer_that_cannot_be_had_whole_is_refused_with_its_cause_and_no_token() {
    let source = StandIn::new(|asked| match (asked.get("token"), asked.get("resultOffset")) {
        ("expired", _) => arcgis_error(498, "Invalid token."),
        ("short", "3") => ok(&serde_json::json!({"features": []})),
        ("stuck", "0" | "3") => ok(&serde_json::json!({
            "features": [{"attributes": {"BUILD_ID": 1}}, {"attributes": {}}, {"attributes": {}}],
            "exceededTransferLimit": true,
        })),
        ("service", _) => ok(
            &serde_json::json!({"layers": [{"id": 0, "name": "Lots"}, {"id": 4, "name": "Homes"}]}),
        ),
        _ => SEVEN.answer(asked),
    });
    let server = Server::stopped();
    for (path, token, cause) in [
        (LAYER, "expired", "Invalid token."),
        (LAYER, "short", "it stopped after 3 features"),
        (LAYER, "stuck", "its first page whichever is asked for"),
        (LAYER.trim_end_matches("/0"), "service", "add /0 for Lots, or /4 for Homes"),
    ] {
        let said =
            server.refuse(&["inventory", "import", &format!("{}{path}?token={token}", source.url)]);
        assert!(said.contains(cause) && !said.contains(&format!("={token}")), "{said}");
    }
    assert_eq!(buildings(&server, &["address"]).len(), 0);
}

#[test]
fn any_other_address_is_a_file_and_may_redirect() {
    let source = StandIn::new(|asked| match asked.path.as_str() {
        "/download" => reply("302 Found\r\nlocation: /roll.csv", ""),
        "/roll.csv" => reply("200 OK", "address,lat,lon\n12 Elm St,35.1,-90\n"),
        _ => reply("404 Not Found", ""),
    });
    let server = Server::stopped();
    server.run(&["inventory", "import", &format!("{}/download", source.url)]);
    assert_eq!(buildings(&server, &["address"]), [serde_json::json!(["12 Elm St"])]);
    assert_says(
        &server.refuse(&["inventory", "import", &format!("{}/gone", source.url)]),
        &["404"],
    );
}
