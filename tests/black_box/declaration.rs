//! The declaration's workbook against sums worked out here.

use std::{collections::BTreeMap, fs, io::Cursor};

use calamine::{Data, Reader, Xlsx};
use fastrand::Rng;
use serde_json::json;

use crate::harness::{MEMPHIS, Server, Staff, at, filed, public_data, with};

const COUNTIES: [(&str, [f64; 2]); 3] =
    [("47157", MEMPHIS), ("47167", [-89.65, 35.56]), ("29143", [-89.60, 36.60])];

/// Each cell by its sheet, its row's FIPS code and third cell, and its column.
struct Book(BTreeMap<[String; 4], Data>);

impl Book {
    fn of(staff: &Staff) -> Self {
        let mut cells = BTreeMap::new();
        for (sheet, range) in
            Xlsx::new(Cursor::new(staff.get("declaration.xlsx").body)).unwrap().worksheets()
        {
            let rows: Vec<_> = range.rows().collect();
            for row in &rows[2..] {
                let line = if sheet == "Summary" { String::new() } else { row[2].to_string() };
                for (column, cell) in rows[1].iter().zip(*row) {
                    cells.insert(
                        [sheet.clone(), row[0].to_string(), line.clone(), column.to_string()],
                        cell.clone(),
                    );
                }
            }
        }
        Self(cells)
    }

    fn summary(&self, fips: &str, column: &str) -> String {
        self.0[&["Summary", fips, "", column].map(String::from)].to_string()
    }
}

fn cost(category: &str, amounts: &[f64]) -> serde_json::Value {
    let items: Vec<_> =
        amounts.iter().map(|amount| json!({"work": "Repair", "amount": amount})).collect();
    filed(
        "pa-site",
        1,
        json!({"applicant": "City", "site": "Works", "category": category, "description": "Washed out", "service": "red", "item": items}),
    )
}

#[test]
fn every_cell_equals_a_sum_worked_out_from_the_answers() {
    let server = Server::running();
    let (team, staff, mut rng) = (server.api("assessor"), Staff::of(&server), Rng::with_seed(6));
    let (mut reports, mut expected) = (Vec::new(), BTreeMap::<[String; 4], i64>::new());
    let mut add = |sheet: &str, county: &str, line: &str, column: &str, amount: i64| {
        for fips in [county, &county[..2]] {
            *expected.entry([sheet, fips, line, column].map(String::from)).or_default() += amount;
        }
    };
    for number in 1..=400 {
        let (county, place) = rng.choice(COUNTIES).unwrap();
        let level = rng
            .choice(["Destroyed", "Major", "Minor", "Affected", "Inaccessible", "None"])
            .unwrap();
        let (dwelling, kind) = rng
            .choice([
                ("single", "Single-family"),
                ("multi", "Multi-family"),
                ("manufactured", "Manufactured"),
            ])
            .unwrap();
        let units = if dwelling == "multi" { rng.i64(2..30) } else { 1 };
        let (tenure, cause) = (
            rng.choice(["owner", "renter", "unknown"]).unwrap(),
            rng.choice(["flood", "wind"]).unwrap(),
        );
        let [primary, home, flood] =
            [(); 3].map(|()| rng.choice(["yes", "yes", "no", "unknown"]).unwrap());
        let answers = |level: &str| {
            json!({
                "address": format!("{number} Elm St"), "dwelling": dwelling, "units": units, "cause": cause, "accessible": "no",
                "agree": "no", "override": level.to_lowercase(), "reason": "Seen", "tenure": tenure,
                "primary_residence": primary, "home_insurance": home, "flood_insurance": flood,
            })
        };
        let home_report = at(filed("residential", 1, answers(level)), place);
        let occasion = json!({"revisits": home_report["report"]});
        reports.push(home_report);
        if number % 5 == 0 {
            // A revisit that could not see the home, which must not count.
            let revisit = with(
                at(filed("residential", 9, answers("Inaccessible")), place),
                "occasion",
                occasion,
            );
            reports.extend((level != "Inaccessible").then_some(revisit));
        }
        let mut columns = vec![match primary {
            "yes" => "Primary residences".to_owned(),
            "no" => "Not primary".to_owned(),
            _ => "Not known if primary".to_owned(),
        }];
        if primary == "yes" {
            columns.push(format!("{kind}, {}", tenure.replace("unknown", "not known")));
            columns.extend(
                [("yes", "Insured"), ("no", "Not insured")]
                    .iter()
                    .filter(|(answer, _)| *answer == if cause == "flood" { flood } else { home })
                    .map(|(_, column)| column.to_string()),
            );
        }
        for column in columns.iter().filter(|_| level != "None") {
            [level, "Total"]
                .iter()
                .for_each(|line| add("Individual Assistance", county, line, column, units));
        }

        let (letter, name) = rng
            .choice([
                ("A", "A: Debris removal"),
                ("C", "C: Roads and bridges"),
                ("G", "G: Parks and other"),
            ])
            .unwrap();
        let cents = [rng.i64(1..900_000_000), rng.i64(1..100)];
        reports.push(at(cost(letter, &cents.map(|cents| cents as f64 / 100.0)), place));
        add("Public Assistance", county, name, "Sites", 1);
        add("Public Assistance", county, name, "Cost", cents[0] + cents[1]);
    }
    assert!(team.sync(&reports).iter().all(|status| status == "accepted"));
    server.api("public").sync(&[filed("quick", 1, json!({"damage": "destroyed"}))]);

    let (book, mut compared) = (Book::of(&staff), 0);
    for (key @ [sheet, fips, line, column], cell) in
        book.0.iter().filter(|([sheet, ..], _)| sheet.ends_with("Assistance"))
    {
        let sum = |column: &str| {
            expected.get(&[sheet, fips, line, column].map(String::from)).copied().unwrap_or(0)
                as f64
        };
        let right = match column.as_str() {
            "FIPS" | "Area" | "Level" | "Category" => continue,
            "Percent insured" if sum("Insured") + sum("Not insured") == 0.0 => Data::Empty,
            "Percent insured" => Data::Float(
                (100.0 * sum("Insured") / (sum("Insured") + sum("Not insured"))).round(),
            ),
            "Cost" | "Net cost" => Data::Float(sum("Cost") / 100.0),
            "Sites with a cost" => Data::Float(sum("Sites")),
            _ => Data::Float(sum(column)),
        };
        assert_eq!(*cell, right, "{key:?}");
        compared += 1;
    }
    assert_eq!(compared, 5 * (6 * 15 + 7 * 5));
    assert!(expected.keys().all(|key| book.0.contains_key(key)));
    assert!(
        staff.page("declaration/47157").contains("1 report from the public is not yet verified")
    );
}

#[test]
fn one_cent_decides_whether_an_indicator_is_met() {
    let Some(file) = public_data("counties/county_population_2020.csv") else { return };
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    staff.act(
        "settings",
        &[("name", "Flood"), ("zone", "America/Chicago"), ("starts", "2025-09-30T23:30")],
    );
    // 929,744 people at $4.72 make $4,388,391.68.
    team.sync(&[cost("A", &[4_388_391.57, 0.1]), with(cost("B", &[9e9]), "geometry", json!(null))]);
    assert_eq!(Book::of(&staff).summary("47157", "Result"), "Population needed");

    let populations = fs::read_to_string(file).unwrap();
    staff.upload("populations", populations.clone()).json();
    let tennessee: u64 = populations
        .lines()
        .filter(|line| line.starts_with("47"))
        .map(|line| line.rsplit(',').next().unwrap().parse::<u64>().unwrap())
        .sum();
    let book = Book::of(&staff);
    assert_eq!(
        ["Population", "Per capita", "Result"].map(|column| book.summary("47157", column)),
        ["929744", "4.71", "$0.01 short"]
    );
    assert_eq!(
        book.summary("47", "Cost that meets it"),
        ((tennessee * 189) as f64 / 100.0).to_string()
    );
    team.sync(&[cost("B", &[0.01])]);
    assert_eq!(Book::of(&staff).summary("47157", "Result"), "Meets the indicator");

    staff.act("populations", &[("fips", "47"), ("people", "1,000")]);
    staff.act("indicators", &[("state", "2"), ("county", "$5.00"), ("minimum", "5,000,000")]);
    let book = Book::of(&staff);
    assert_eq!(
        ["47157", "47"].map(|fips| book.summary(fips, "Cost that meets it")),
        ["4648720", "5000000"]
    );
}

#[test]
fn a_bad_population_file_names_its_row_and_part_of_a_state_is_not_the_state() {
    let server = Server::running();
    let staff = Staff::of(&server);
    server.api("assessor").sync(&[cost("A", &[5.0])]);
    staff
        .upload("populations", "FIPS,Population\n47157,10\n\n47167,many\n")
        .assert_error(400, "invalid", "row 4");
    assert_eq!(Book::of(&staff).summary("47157", "Population"), "");
    staff.upload("populations", "Census, 2020\n\nGEOID;Name;POP_2020\n47157.0;Shelby, TN;\"929 744\"\n47167;Tipton;60970\n").json();
    assert_eq!(
        ["47157", "47"].map(|fips| Book::of(&staff).summary(fips, "Population")),
        ["929744", ""]
    );

    let census =
        "STATE,COUNTY,POPESTIMATE2022,POPESTIMATE2023,POP_DENSITY\n47,0,7,70,1\n47,157,9,90,1\n";
    staff.upload("populations", census).json();
    assert_eq!(
        ["47157", "47"].map(|fips| Book::of(&staff).summary(fips, "Population")),
        ["90", "70"]
    );
    staff.upload("populations", "FIPS,Pop density\n47157,1200\n").assert_error(
        400,
        "invalid",
        "Pop density",
    );
}

#[test]
fn the_net_cost_is_compared_and_an_amount_of_insurance_that_is_not_known_leaves_it_open() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    staff.act("populations", &[("fips", "47157"), ("people", "100")]);
    staff.act("indicators", &[("state", "2"), ("county", "5"), ("minimum", "1")]);
    let insured = |mut site: serde_json::Value, dollars: Option<f64>| {
        site["answers"]["insured"] = json!("yes");
        site["answers"]["insurance"] = json!(dollars);
        site
    };
    let row = || {
        let book = Book::of(&staff);
        ["Public Assistance cost", "Insurance", "Net cost", "Result"]
            .map(|column| book.summary("47157", column))
    };
    // A second report of one site that gives no amount of insurance leaves the first's standing.
    team.sync(&[
        insured(cost("E", &[900.0]), Some(600.0)),
        insured(cost("E", &[900.0]), None),
        insured(cost("F", &[50.0]), Some(80.0)),
    ]);
    assert_eq!(row(), ["950", "650", "300", "$200 short"]);
    team.sync(&[insured(cost("G", &[400.0]), None)]);
    assert_eq!(row(), ["1350", "650", "700", "May meet the indicator"]);
    assert!(staff.page("declaration/47157").contains("could take up to $400 off the net cost"));
    team.sync(&[cost("A", &[200.0])]);
    assert_eq!(row()[3], "Meets the indicator");
    assert!(
        !server
            .api("partner")
            .get("~/export/public-assistance.geojson")
            .text()
            .contains("insurance")
    );
}

#[test]
fn the_homes_of_one_block_count_each_at_its_own_level() {
    let server = Server::running();
    let (team, staff) = (server.api("assessor"), Staff::of(&server));
    let block = filed(
        "residential",
        2,
        json!({
            "address": "5 Oak St", "dwelling": "multi", "units": 4, "cause": "wind", "accessible": "no", "agree": "no",
            "override": "major", "reason": "Seen", "primary_residence": "yes", "mixed": "yes", "other_units_destroyed": 1, "other_units_minor": 6,
        }),
    );
    let levels = || {
        let book = Book::of(&staff);
        ["Destroyed", "Major", "Minor", "Total"].map(|level| {
            book.0
                [&["Individual Assistance", "47157", level, "Primary residences"].map(String::from)]
                .to_string()
        })
    };
    team.sync(std::slice::from_ref(&block));
    assert_eq!(levels(), ["1", "4", "6", "11"]);
    team.sync(&[with(
        filed("quick", 1, json!({"damage": "destroyed"})),
        "occasion",
        json!({"revisits": block["report"]}),
    )]);
    assert_eq!(levels(), ["11", "0", "0", "11"]);
    team.sync(&[
        with(
            filed("quick", 0, json!({"damage": "minor"})),
            "occasion",
            json!({"revisits": block["report"]}),
        ),
        filed("quick", 0, json!({"damage": "major"})),
    ]);
    assert_eq!(levels(), ["1", "0", "10", "11"]);
    assert_eq!(staff.page("/eoc/?homes=severe").matches("id=\"report-").count(), 1);
    team.sync(&[with(
        filed("quick", 0, json!({"damage": "none"})),
        "occasion",
        json!({"revisits": block["report"]}),
    )]);
    assert_eq!(levels(), ["0"; 4]);
}
