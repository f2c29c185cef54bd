//! The ArcGIS feature service.

use serde_json::{Value, json};

use crate::harness::{Api, Reply, Server, at, quick};

const SERVICE: &str = "/arcgis/rest/services/flood/FeatureServer";

fn served() -> (Server, impl Fn(&[(&str, &str)]) -> Reply) {
    let server = Server::running();
    let reports =
        [("major", 30, -90.0), ("minor", 10, -89.0), ("major", 50, -88.0), ("none", 0, -87.0)];
    server.api("assessor").sync(&reports.map(|(damage, loss, lon)| {
        at(quick(json!({"damage": damage, "loss": loss})), [lon, 35.0])
    }));
    let (nobody, token) = (Api::new(server.url(), None), server.api("partner").token.unwrap());
    (server, move |form| {
        Reply::to(
            nobody
                .request("POST", &format!("{SERVICE}/0/query"))
                .form(&[form, &[("f", "json"), ("token", &token)]].concat()),
        )
    })
}

fn column(reply: &Value, name: &str) -> Value {
    reply["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(|feature| feature["attributes"][name].clone())
        .collect()
}

#[test]
fn a_query_selects_orders_and_pages() {
    let (_server, query) = served();
    let mercator = r#"{"xmin":-9950000,"ymin":4100000,"xmax":-9750000,"ymax":4200000,"spatialReference":{"wkid":102100}}"#;
    for (form, numbers, has_more) in [
        (&[("resultOffset", "1"), ("resultRecordCount", "2")][..], json!([2, 3]), true),
        (&[("resultOffset", "2"), ("resultRecordCount", "2")], json!([3, 4]), false),
        (&[("resultOffset", "9")], json!([]), false),
        (
            &[("where", "loss > 0"), ("resultOffset", "1"), ("resultRecordCount", "1")],
            json!([2]),
            true,
        ),
        (
            &[
                ("orderByFields", "damage ASC, LOSS desc"),
                ("resultOffset", "1"),
                ("resultRecordCount", "2"),
            ],
            json!([1, 2]),
            true,
        ),
        (&[("orderByFields", "loss DESC"), ("resultRecordCount", "0")], json!([]), true),
        (&[("objectIds", "4,2,99")], json!([2, 4]), false),
        (&[("geometry", mercator)], json!([2, 3]), false),
        (&[("geometry", "-90.5,34,-89.5,36"), ("inSR", "4326")], json!([1]), false),
    ] {
        let reply = query(form).json();
        assert_eq!(
            (column(&reply, "OBJECTID"), &reply["exceededTransferLimit"]),
            (numbers, &json!(has_more)),
            "{form:?}"
        );
    }
    assert_eq!(
        query(&[("where", "damage = 'major'"), ("returnCountOnly", "true")]).json(),
        json!({"count": 2})
    );
    assert_eq!(
        query(&[("where", "loss < 20"), ("returnIdsOnly", "true")]).json()["objectIds"],
        json!([2, 4])
    );
    assert_eq!(
        query(&[("where", "loss > 20"), ("returnExtentOnly", "true")]).json()["extent"]["xmax"],
        -88.0
    );
    let first = &query(&[("outFields", "observed_at,conflict"), ("returnGeometry", "false")])
        .json()["features"][0];
    assert_eq!(
        *first,
        json!({"attributes": {"observed_at": 1_773_000_300_000_i64, "conflict": 0}})
    );
    assert_eq!(
        query(&[("f", "geojson")]).json()["features"][3]["geometry"]["coordinates"],
        json!([-87.0, 35.0])
    );
}

#[test]
fn distinct_values_and_statistics() {
    let (_server, query) = served();
    assert_eq!(
        column(
            &query(&[("returnDistinctValues", "true"), ("outFields", "status")]).json(),
            "status"
        ),
        json!(["green", "red", "yellow"])
    );
    let all = ["count", "sum", "min", "max", "avg", "var"].map(|kind| json!({"statisticType": kind, "onStatisticField": "loss", "outStatisticFieldName": kind}));
    let all = json!(all).to_string();
    let grouped = query(&[
        ("outStatistics", &all),
        ("groupByFieldsForStatistics", "damage"),
        ("orderByFields", "sum DESC"),
    ])
    .json();
    assert_eq!(
        grouped["features"][0]["attributes"],
        json!({"damage": "major", "count": 2, "sum": 80.0, "min": 30.0, "max": 50.0, "avg": 40.0, "var": 200.0})
    );
    assert_eq!(
        column(&query(&[("outStatistics", &all), ("where", "1=0")]).json(), "count"),
        json!([0])
    );
}

#[test]
fn errors_have_the_shape_that_clients_read_and_layers_follow_access() {
    let (server, query) = served();
    for (name, value, words) in [
        ("where", "1=1; DROP TABLE reports", "where"),
        ("outFields", "nope", "nope"),
        ("outSR", "2274", "4326"),
        ("geometry", "{\"rings\":[]}", "envelope"),
    ] {
        let reply = query(&[(name, value)]);
        let error = &serde_json::from_slice::<Value>(&reply.body).unwrap()["error"];
        assert!(
            reply.status == 400
                && error["details"].is_array()
                && error["message"].as_str().unwrap().contains(words),
            "{error}"
        );
    }
    assert!(Api::new(server.url(), None).get(SERVICE).text().contains("\"code\":499"));
    let limited = server.api_with(&["--role", "partner", "--no-official-use"]);
    let roads = |api: &Api| {
        api.get(&format!("{SERVICE}/layers")).json()["layers"]
            .as_array()
            .unwrap()
            .iter()
            .find(|layer| layer["name"] == "roads (lines)")
            .cloned()
    };
    let layer = roads(&server.api("partner")).unwrap();
    assert_eq!(
        layer["drawingInfo"]["renderer"]["uniqueValueInfos"][0]["symbol"]["color"],
        json!([200, 30, 30, 255])
    );
    assert_eq!(
        (roads(&limited), limited.get(&format!("{SERVICE}/{}/query", layer["id"])).status),
        (None, 404)
    );
    assert_eq!(
        server.api("admin").send("POST", &format!("{SERVICE}/0/applyEdits"), "").status,
        404
    );
}
