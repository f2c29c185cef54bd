//! Who sees what of the inventory, and its collection as GIS clients read it.

use serde_json::{Value, json};

use super::{ROLL, of_building};
use crate::harness::{Api, Server, Staff, assert_says, filed, report_id};

#[test]
fn only_staff_see_an_owner_and_the_public_sees_no_building_or_value() {
    let server = Server::with_roll();
    let (resident, staff) = (server.api("public"), Staff::of(&server));
    let home =
        json!({"building": "single", "address": "12 Elm St", "seen": "fallen", "water": "none"});
    let report = filed("public", 1, home);
    resident.sync(std::slice::from_ref(&report));
    server.manage(&["review", report_id(&report), "verified"]);
    staff.act("connect/public", &[("public", "true")]);

    let mut paths = Vec::from(
        [
            "~/summary",
            "~/changes",
            "~/forms",
            "~/collections",
            "~/edxl/cap.atom",
            "~/public/counties.csv",
        ]
        .map(String::from),
    );
    paths.push(format!("~/reports/{}", report_id(&report)));
    for (collection, layer) in [("buildings", 404), ("damage", 0)] {
        paths.extend(
            ["geojson", "csv", "kml", "atom"]
                .map(|format| format!("~/export/{collection}.{format}")),
        );
        paths.push(format!("~/collections/{collection}/items"));
        paths.push(format!(
            "/arcgis/rest/services/flood/FeatureServer/{layer}/query?where=1=1&outFields=*&f=json"
        ));
    }
    paths.extend(
        ["buildings", "buildings/A", "inventory"]
            .map(|page| format!("/eoc/incidents/flood/{page}")),
    );
    let read = |api: &Api| String::from_iter(paths.iter().map(|path| api.get(path).text()));
    for role in ["partner", "assessor"] {
        let all = read(&server.api(role));
        assert!(all.contains("1000000") && !all.contains("Owner Alpha"), "{role}");
    }
    for api in [&resident, &Api::new(server.url(), None)] {
        let all = read(api);
        assert!(all.contains("Shelby"), "the public feed is among them");
        for secret in ["Owner Alpha", "200000", "200,000", "001-01", "14 Elm"] {
            assert!(!all.contains(secret), "{secret}");
        }
    }
    assert_says(&staff.page("buildings/A"), &["Owner Alpha"]);
    staff.upload("inventory", ROLL).assert_error(403, "forbidden", "Only an administrator");
    staff.post("inventory/undo", &[("edition", "1")]).assert_error(
        403,
        "forbidden",
        "Only an administrator",
    );
}

#[test]
fn the_collection_is_paged_filtered_and_kept_to_the_incidents_counties() {
    let server = Server::running();
    let (partner, staff) = (server.api("partner"), Staff::of(&server));
    let is_listed = || partner.get("~/collections").text().contains(r#""id":"buildings""#);
    assert!(!is_listed());
    let odd = "a/b <\"c\">";
    server.load(
        "roll.csv",
        format!("{ROLL}\"a/b <\"\"c\"\">\",,=1+1 <script>,,,,,,35.56,-89.65\n"),
        &[],
    );
    assert!(is_listed());
    let ids = |page: &Value| {
        Value::from_iter(
            page["features"]
                .as_array()
                .unwrap()
                .iter()
                .map(|own| own["properties"]["building"].clone()),
        )
    };
    let items = |query: &str| partner.get(&format!("~/collections/buildings/items?{query}"));

    let first = items("limit=4").json();
    assert_eq!((ids(&first), &first["numberMatched"]), (json!(["A", "B", "C", "D"]), &json!(6)));
    let rest = items("limit=4&after=4").json();
    assert_eq!(ids(&rest), json!(["E", odd]));
    let feature = rest["features"][1]["id"].as_str().unwrap();
    assert_eq!(
        partner.get(&format!("~/collections/buildings/items/{feature}")).json()["properties"]["building"],
        odd
    );
    assert!(!staff.page(&format!("buildings/{feature}")).contains("<script>"));
    assert_eq!(ids(&items("bbox=-90.06,35.1505,-90.04,35.1525").json()), json!(["B", "C"]));

    let tag = items("assessed=true").headers["etag"].clone();
    server.api("assessor").sync(&[of_building("C", "major")]);
    let assessed = items("assessed=true");
    assert_eq!((ids(&assessed.json()), assessed.headers["etag"] == tag), (json!(["C"]), false));
    let count = || {
        let path = "/arcgis/rest/services/flood/FeatureServer/404/query?f=json&where=assessed=0&returnCountOnly=true";
        partner.get(path).json()["count"].clone()
    };
    assert_eq!(count(), 5);
    staff.act("settings", &[("name", "Flood"), ("zone", "America/Chicago"), ("area", "47157")]);
    assert_eq!((count(), &items("limit=1").json()["numberMatched"]), (json!(4), &json!(5)));
    for format in ["xlsx", "gpkg", "zip"] {
        assert_eq!(partner.get(&format!("~/export/buildings.{format}")).status, 200, "{format}");
    }
}
