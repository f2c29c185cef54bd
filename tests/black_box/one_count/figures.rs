//! Every place that gives a figure, read as its user reads it.

use std::{collections::BTreeMap, io::Cursor};

use calamine::{DataType, Reader, Xlsx};
use serde_json::{Value, json};

use super::{
    history::{COUNTIES, History},
    plain::{self, LEVELS, Site},
};
use crate::harness::between;

/// Each site as its county, level and loss, in order.
fn rows(properties: impl Iterator<Item = Value>) -> Vec<String> {
    let row =
        |own: Value| format!("{} {} {:?}", own["county_fips"], own["damage"], own["loss"].as_f64());
    let mut rows = Vec::from_iter(properties.map(row));
    rows.sort();
    rows
}

fn members(mut reply: Value, member: &'static str) -> impl Iterator<Item = Value> {
    let Value::Array(features) = reply["features"].take() else { panic!("{reply}") };
    features.into_iter().map(move |mut feature| feature[member].take())
}

fn of_csv(text: &str) -> impl Iterator<Item = Value> {
    let mut lines = text.lines().map(|line| Vec::from_iter(line.split(',')));
    let names = lines.next().unwrap();
    lines.map(move |cells| {
        let cell = |name| cells[names.iter().position(|own| own.trim_matches('"') == name).unwrap()].trim_matches('"');
        json!({"county_fips": cell("county_fips"), "damage": cell("damage"), "loss": cell("loss").parse::<f64>().ok()})
    })
}

fn of_workbook(bytes: Vec<u8>) -> Vec<Value> {
    let sheet = Xlsx::new(Cursor::new(bytes)).unwrap().worksheets().remove(0).1;
    let mut rows = sheet.rows().skip_while(|row| !row.iter().any(|cell| cell == "county_fips"));
    let names = rows.next().unwrap();
    let each = rows.map(|row| {
        let cell = |name: &str| &row[names.iter().position(|own| own == name).unwrap()];
        json!({"county_fips": cell("county_fips").to_string(), "damage": cell("damage").to_string(), "loss": cell("loss").get_float()})
    });
    each.collect()
}

fn of_geopackage(history: &History) -> Vec<Value> {
    let file = history.server.file("damage.gpkg", history.partner.get("~/export/damage.gpkg").body);
    let db = rusqlite::Connection::open(file).unwrap();
    let mut select = db.prepare("SELECT county_fips, damage, loss FROM damage").unwrap();
    let rows = select.query_map([], |row| {
        let (county, level, loss): (String, String, Option<f64>) = row.try_into()?;
        Ok(json!({"county_fips": county, "damage": level, "loss": loss}))
    });
    rows.unwrap().map(Result::unwrap).collect()
}

fn status(level: &str) -> &'static str {
    match level {
        "destroyed" | "major" => "red",
        "minor" | "affected" => "yellow",
        "none" => "green",
        _ => "unknown",
    }
}

fn number(text: &str) -> i64 {
    text.replace([',', '$'], "").parse().unwrap_or_else(|_| panic!("{text} is no number"))
}

pub(super) fn check(history: &History) {
    let History { staff, partner, seed, steps, .. } = history;
    let sites = plain::sites(&history.reports);
    let context = format!("SIZEUP_HISTORIES={seed}..{}, after {steps:?}", seed + 1);
    let count =
        |passes: &dyn Fn(&Site) -> bool| sites.iter().filter(|site| passes(site)).count() as i64;
    let by_level = LEVELS.map(|level| count(&|site| site.level == level));
    let (all, priced) = (count(&|_| true), count(&|site| site.loss.is_some()));
    let loss: i64 = sites.iter().filter_map(|site| site.loss).sum();
    let is_severe_home = |site: &Site| status(site.level) == "red" && site.is_primary == Some(true);

    let expected =
        rows(sites.iter().map(
            |site| json!({"county_fips": site.county, "damage": site.level, "loss": site.loss}),
        ));
    let arcgis = "/arcgis/rest/services/flood/FeatureServer/0/query?where=1%3D1&outFields=*&f=json";
    for (name, found) in [
        ("GeoJSON", rows(members(partner.get("~/export/damage.geojson").json(), "properties"))),
        ("CSV", rows(of_csv(&partner.get("~/export/damage.csv").text()))),
        ("the overview's CSV", rows(of_csv(&staff.page("sites.csv")))),
        ("workbook", rows(of_workbook(partner.get("~/export/damage.xlsx").body).into_iter())),
        ("GeoPackage", rows(of_geopackage(history).into_iter())),
        (
            "OGC",
            rows(members(
                partner.get("~/collections/damage/items?limit=1000").json(),
                "properties",
            )),
        ),
        ("ArcGIS", rows(members(partner.get(arcgis).json(), "attributes"))),
    ] {
        assert_eq!(found, expected, "{name}: {context}");
    }

    for (format, tag) in [("kml", "<Placemark"), ("atom", "<entry")] {
        let text = partner.get(&format!("~/export/damage.{format}")).text();
        assert_eq!(text.matches(tag).count() as i64, all, "{format}: {context}");
    }

    let summary = partner.get("~/summary").json();
    let found = json!([
        LEVELS.map(|level| &summary["damage"][level]),
        summary["loss"],
        summary["loss_sites"]
    ]);
    assert_eq!(found, json!([by_level, loss, priced]), "summary: {context}");

    let page = staff.page("/eoc/?counted=yes");
    let cards = Vec::from_iter(
        between(between(&page, r#"<dl class="totals">"#, "</dl>")[0], "#reports\">", "<")
            .into_iter()
            .take(6)
            .map(number),
    );
    assert_eq!(cards, by_level, "overview: {context}");
    assert_eq!(
        number(between(&page, "Estimated loss</dt><dd>", "<")[0]),
        loss,
        "overview: {context}"
    );
    assert!(page.contains(&format!("from {priced} of {all} site")), "overview: {context}");
    assert_eq!(page.matches("id=\"report-").count() as i64, all, "table: {context}");
    let bars = between(&page, r#" height=""#, "\"").into_iter().skip(1).map(number);
    assert_eq!(bars.sum::<i64>(), all, "trend: {context}");

    let mut on_map = BTreeMap::<String, i64>::new();
    for symbol in members(staff.get("map.geojson?view=-91,34,-89,36&zoom=9").json(), "properties") {
        let alone = json!({symbol["status"].as_str().unwrap_or_default(): 1});
        for (status, sites) in symbol.get("statuses").unwrap_or(&alone).as_object().unwrap() {
            *on_map.entry(status.clone()).or_default() += sites.as_i64().unwrap();
        }
    }
    for colour in ["red", "yellow", "green", "unknown"] {
        assert_eq!(
            on_map.get(colour).copied().unwrap_or(0),
            count(&|site| status(site.level) == colour),
            "map: {context}"
        );
    }

    let declaration = staff.page("declaration");
    for (county, _) in COUNTIES {
        let here = count(&|site| site.county == county);
        let cell = partner.get(&format!("~/collections/county-status/items/{county}-damage"));
        let homes = between(
            &declaration,
            &format!(
                "county={county}&#38;collection=damage&#38;counted=yes&amp;homes=severe#reports\">"
            ),
            "<",
        );
        if here == 0 {
            assert_eq!((cell.status, homes.len()), (404, 0), "{context}");
            continue;
        }
        let worst = ["red", "yellow", "unknown", "green"].into_iter().find(|colour| {
            count(&|site| site.county == county && status(site.level) == *colour) > 0
        });
        let cell = &cell.json()["properties"];
        assert_eq!(
            json!([cell["status"], cell["sites"]]),
            json!([worst, here]),
            "board: {context}"
        );
        assert_eq!(
            number(homes[0]),
            count(&|site| site.county == county && is_severe_home(site)),
            "declaration: {context}"
        );
    }

    staff.act("sitreps", &[("starts", "2026-03-07T18:00"), ("ends", "2026-03-08T06:00")]);
    let sitrep = staff.page("sitreps/1/text");
    let after = |words| {
        between(&sitrep, words, " ")
            .first()
            .map_or(0, |figure| if *figure == "No" { 0 } else { number(figure) })
    };
    let found = [after("DAMAGE\n"), after("Estimated loss is "), after("FEDERAL ASSISTANCE\n")];
    assert_eq!(found, [all, loss, count(&is_severe_home)], "SITREP: {context}");
}
