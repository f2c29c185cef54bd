//! Loss from value, and the roll's facts in the declaration.

use std::io::Cursor;

use calamine::{Reader, Xlsx};
use serde_json::{Value, json};

use super::{of_address, of_building};
use crate::harness::{Server, Staff, assert_says, filed, quick, with};

fn sheet_row(staff: &Staff, sheet: &str) -> Vec<String> {
    let mut book = Xlsx::new(Cursor::new(staff.get("declaration.xlsx").body)).unwrap();
    book.worksheet_range(sheet)
        .unwrap()
        .rows()
        .nth(2)
        .unwrap()
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[test]
fn given_and_estimated_loss_are_told_apart_wherever_they_are_summed() {
    let server = Server::with_roll();
    let (partner, staff) = (server.api("partner"), Staff::of(&server));
    let given = with(quick(json!({"damage": "major", "loss": 7_000.5})), "building", json!("B"));
    let cost = json!({"applicant": "City", "site": "Hall", "category": "E", "description": "Roof", "service": "red"});
    let public_work = with(filed("public-assistance", 1, cost), "building", json!("D"));
    let reports = [
        of_building("A", "destroyed"),
        given,
        of_building("C", "minor"),
        of_building("D", "inaccessible"),
        of_building("E", "major"),
        public_work,
    ];
    server.api("assessor").sync(&reports);

    assert_eq!(
        server.facts("damage", &["loss", "estimated_loss", "loss_basis"]),
        json!([
            [null, 200_000.0, "value"],
            [7_000.5, 7_000.5, "given"],
            [null, 250_000.0, "value"],
            [null, null, null],
            [null, null, null]
        ])
    );
    let summary = partner.get("~/summary").json();
    for totals in [&summary, &summary["counties"][0]] {
        let figures = ["loss", "loss_sites", "estimated_loss", "estimated_sites", "unvalued_sites"]
            .map(|name| &totals[name]);
        assert_eq!(json!(figures), json!([7_000.5, 1, 457_000.5, 2, 2]));
    }
    let basis =
        "$7,000.50 given for 1 site, $450,000 estimated from value for 2, and 2 with neither";
    staff.act("sitreps", &[("starts", "2026-03-07T18:00"), ("ends", "2026-03-08T06:00")]);
    for page in ["/eoc/?incident=flood", "declaration/47157", "sitreps/1/text"] {
        assert_says(&staff.page(page), &["$457,000.50", basis]);
    }
    assert_says(&staff.page("declaration"), &["$457,000.50", "1 given, 2 from value, 2 neither"]);
    assert_eq!(sheet_row(&staff, "Loss")[2..8], ["457000.5", "7000.5", "1", "450000", "2", "2"]);
    assert_eq!(sheet_row(&staff, "Summary")[6], "0", "Public Assistance is never estimated");
    assert_says(
        &partner.get("~/export/damage.csv").text(),
        &[r#""estimated_loss","loss_basis""#, r#"250000.0,"value""#],
    );
    assert_eq!(staff.page("sites.csv?collection=damage&lacks=loss").lines().count(), 3);

    let arcgis = |query: &str| {
        partner
            .get(&format!("/arcgis/rest/services/flood/FeatureServer/0/query?f=json&{query}"))
            .json()
    };
    let sum = r#"outStatistics=[{"statisticType":"sum","onStatisticField":"estimated_loss","outStatisticFieldName":"sum"}]"#;
    assert_eq!(arcgis(sum)["features"][0]["attributes"]["sum"], 457_000.5);
    assert_eq!(arcgis("where=estimated_loss>210000&returnCountOnly=true")["count"], 1);
    assert_eq!(
        arcgis("where=loss_basis='value' AND building<>'A'&returnCountOnly=true")["count"],
        1
    );

    let shares = |minor| {
        staff.post(
            "shares",
            &[("destroyed", "90"), ("major", "60"), ("minor", minor), ("affected", "5")],
        )
    };
    shares("125").assert_error(400, "invalid", "Minor: give a percentage");
    shares("12.5%").json();
    assert_eq!(partner.get("~/summary").json()["estimated_loss"], 312_000.5);
    server.run(&["verify"]);
}

#[test]
fn no_building_loses_more_than_its_value_however_many_sites_are_on_it() {
    let server = Server::with_roll();
    let shop = |name| {
        let answers =
            json!({"name": name, "address": "30 Main St", "damage": "destroyed", "open": "closed"});
        filed("business", 1, answers)
    };
    let shed = with(
        quick(json!({"address": "12 Elm St", "structure": "Shed", "damage": "destroyed"})),
        "geometry",
        Value::Null,
    );
    let reports = [
        of_address("20 Oak Ave Apt 1", "destroyed"),
        of_address("20 Oak Ave Apt 2", "major"),
        shop("Bakery"),
        shop("Locksmith"),
        shed,
        of_address("12 Elm St", "affected"),
    ];
    assert_eq!(server.api("assessor").sync(&reports), ["accepted"; 6]);
    assert_eq!(
        server.facts("damage", &["building", "estimated_loss"]),
        json!([
            ["C", 100_000.0],
            ["C", 60_000.0],
            ["D", 250_000.0],
            ["D", 250_000.0],
            ["A", null],
            ["A", 10_000.0]
        ])
    );
    assert_eq!(server.facts("buildings", &["damage"])[0], json!(["affected"]));
}

#[test]
fn the_roll_fills_the_declarations_blanks_and_what_an_assessor_saw_wins() {
    let server = Server::with_roll();
    let staff = Staff::of(&server);
    let seen = json!({
        "address": "14 Elm St", "dwelling": "manufactured", "cause": "wind", "accessible": "no", "agree": "no",
        "override": "major", "reason": "Seen", "primary_residence": "yes", "loss": 900,
    });
    let later = with(of_building("B", "destroyed"), "observed_at", json!(jiff::Timestamp::now()));
    server.api("assessor").sync(&[
        of_building("C", "major"),
        filed("residential", 5, seen),
        later,
        of_building("D", "major"),
    ]);
    assert_eq!(
        server.facts(
            "damage",
            &["damage", "dwelling", "units", "primary_residence", "from_roll", "loss_basis"]
        ),
        json!([
            ["major", "multi", 10, "yes", "dwelling units primary_residence", "value"],
            ["destroyed", "manufactured", 1, "yes", null, "given"],
            ["major", "other", null, null, "dwelling", "value"],
        ])
    );
    assert_eq!(sheet_row(&staff, "Summary")[2], "11");
    assert_says(
        &staff.page("declaration/47157"),
        &["For 2 damaged sites, the dwelling type, units or primary residence is from the roll"],
    );
    assert_eq!(staff.page("sites.csv?collection=damage&homes=severe").lines().count(), 3);
}
