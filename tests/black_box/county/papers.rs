//! Every figure on every paper, against a count made here.

use serde_json::json;

use super::{
    Book, blank,
    flood::{Flood, HOSTILE, Kind, LEVELS, Lot, WORKS},
    line, words_of,
};
use crate::harness::{assert_says, between, filed, report_id};

const DAMAGED: [&str; 5] = ["Destroyed", "Major", "Minor", "Affected", "Inaccessible"];

fn sum(lots: &[&Lot], amount: impl Fn(&Lot) -> i64) -> i64 {
    lots.iter().map(|lot| amount(lot)).sum()
}

fn only<'a>(lots: &[&'a Lot], is_kept: impl Fn(&Lot) -> bool) -> Vec<&'a Lot> {
    lots.iter().copied().filter(|lot| is_kept(lot)).collect()
}

fn losses(lots: &[&Lot]) -> [i64; 2] {
    [Lot::given, Lot::estimate].map(|loss| sum(lots, |lot| loss(lot).unwrap_or(0)))
}

fn check_summary(book: &Book, lots: &[&Lot]) {
    let row = |name: &str, lots: &[&Lot]| {
        let levels = LEVELS.map(|level| sum(lots, |lot| (lot.level == level).into()));
        format!("{name}|{}|{}|{}", line(levels), lots.len(), line(losses(lots)))
    };
    let labels = LEVELS.map(|level| if level == "None" { "No damage" } else { level });
    let columns = [&["Kind"][..], &labels, &["Sites", "Loss given", "Loss estimated"]].concat();
    let expected = [
        row("Residential", &only(lots, |lot| lot.kind != Kind::Shop)),
        row("Businesses", &only(lots, |lot| lot.kind == Kind::Shop)),
        row("Other buildings", &[]),
        row("Kind not known", &[]),
        row("Total", lots),
    ];
    assert_eq!(book.rows("Sites by level", &columns), expected);

    let homes = |name: &str, levels: &[&str]| {
        let tests: [fn(&Lot) -> bool; 9] = [
            |_| true,
            |lot| lot.is_primary,
            |lot| lot.is_primary && lot.kind == Kind::House,
            |lot| lot.is_primary && lot.kind == Kind::Block,
            |lot| lot.is_primary && lot.is_owned,
            |lot| lot.is_primary && !lot.is_owned,
            |lot| lot.is_primary && lot.insured == "yes",
            |lot| lot.is_primary && lot.insured == "no",
            |lot| !lot.is_primary,
        ];
        let count =
            |test| sum(&only(lots, test), |lot| levels.iter().map(|own| lot.homes(own)).sum());
        format!("{name}|{}", line(tests.map(count)))
    };
    let columns = [
        "Level",
        "All homes",
        "Primary residences",
        "Single-family",
        "Multi-family",
        "Owned",
        "Rented",
        "Insured",
        "Not insured",
        "Not primary",
    ];
    let expected =
        DAMAGED.iter().map(|level| homes(level, &[level])).chain([homes("Total", &DAMAGED)]);
    assert_eq!(book.rows("Homes, in dwelling units", &columns), Vec::from_iter(expected));
}

fn check_street_sheet(book: &Book, lots: &[&Lot]) {
    let homes = only(lots, |lot| lot.kind != Kind::Shop && lot.level != "None");
    let sums = |lots: &[&Lot]| {
        format!(
            "{}|{}",
            line(DAMAGED.map(|level| sum(lots, |lot| lot.homes(level)))),
            line(losses(lots))
        )
    };
    let streets = || homes.chunk_by(|a, b| a.street == b.street);
    let totals = streets().chain([&homes[..]]).map(|lots| {
        let levels = DAMAGED.map(|level| sum(lots, |lot| lot.homes(level)));
        format!("{}|{}|{}", line(levels), levels.iter().sum::<i64>(), lots.len())
    });
    let columns = [&DAMAGED[..], &["All homes", "Addresses"]].concat();
    assert_eq!(book.rows("Homes by street", &columns), Vec::from_iter(totals));
    let mut expected = Vec::new();
    for street in streets() {
        let heading = format!("{}, {}", street[0].street, street[0].town);
        for lot in street {
            let units =
                line(DAMAGED.map(|level| blank(Some(lot.homes(level)).filter(|units| *units > 0))));
            expected.push(line([
                &heading,
                &lot.address,
                &units,
                &blank(lot.given()),
                &blank(lot.estimate()),
            ]));
        }
        expected.push(format!("{heading}|Subtotal|{}", sums(street)));
    }
    expected.push(format!("|Total|{}", sums(&homes)));
    let columns =
        [&["Street", "Address"][..], &DAMAGED, &["Loss given", "Loss estimated"]].concat();
    assert_eq!(book.rows("Damaged homes", &columns), expected);
}

fn share(lot: &Lot) -> String {
    blank(lot.percent().map(|percent| percent as f64 / 100.0))
}

/// Gives how many count.
fn check_sba_test(book: &Book, lots: &[&Lot], least: i64) -> usize {
    let damaged = only(lots, |lot| lot.level != "None");
    let open = only(&damaged, |lot| lot.percent().is_none_or(|percent| percent >= least));
    let counts = |lot: &Lot| lot.insured == "no" && lot.percent().is_some();
    let groups = [
        ("They count", only(&open, counts)),
        ("Cannot be told yet", only(&open, |lot| !counts(lot) && lot.insured != "yes")),
        ("Insured, and so not counted", only(&open, |lot| lot.insured == "yes")),
    ];
    let rows = groups.iter().flat_map(|(finding, lots)| {
        lots.iter().map(move |lot| {
            format!(
                "{finding}|{}|{}|{}|{}|{}",
                lot.name(),
                blank(lot.value),
                blank(lot.loss),
                blank(lot.estimate()),
                share(lot)
            )
        })
    });
    let columns = ["Finding", "Address", "Value", "Loss given", "Loss estimated", "Of value"];
    assert_eq!(book.rows("Sites", &columns), Vec::from_iter(rows));

    let [all, untold, insured] = groups.each_ref().map(|(_, lots)| lots.len());
    let shops = only(&groups[0].1, |lot| lot.kind == Kind::Shop).len();
    let columns =
        ["Homes", "Businesses", "That count", "Cannot be told yet", "Insured", "Lost too little"];
    assert_eq!(
        book.rows("By county", &columns)[0],
        line([all - shops, shops, all, untold, insured, damaged.len() - open.len()])
    );
    all
}

fn check_substantial(book: &Book, lots: &[&Lot], is_in_zone: impl Fn(&Lot) -> Option<bool>) {
    let finding = |lot: &Lot| match (is_in_zone(lot), lot.percent()) {
        (Some(false), _) | (_, Some(..40)) => "",
        (Some(true), Some(50..)) => "50% of value or more",
        (Some(true), Some(_)) => "Near: 40% or more",
        _ => "Cannot be told yet",
    };
    let rows = ["50% of value or more", "Near: 40% or more", "Cannot be told yet"]
        .into_iter()
        .flat_map(|group| {
            let own = only(lots, |lot| lot.level != "None" && finding(lot) == group);
            own.into_iter().map(move |lot| {
                format!("{group}|{}|{}|{}", lot.name(), blank(lot.value), share(lot))
            })
        });
    assert_eq!(
        book.rows("Candidates", &["Finding", "Address", "Value", "Of value"]),
        Vec::from_iter(rows)
    );
}

fn by_roll(lot: &Lot) -> Option<bool> {
    (!lot.zone.is_empty()).then_some(lot.zone == "AE")
}

#[test]
fn each_paper_on_homes_equals_a_count_for_the_incident_a_county_a_town_and_an_area() {
    let flood = Flood::new();
    flood.server.manage(&["area", "add", "West", &flood.west_end()]);
    let (staff, all) = (&flood.staff, Vec::from_iter(&flood.lots));
    let list = staff.page("papers");
    let choices = between(between(&list, r#"name="for""#, "</select>")[0], r#"value=""#, "\"");
    assert_eq!(choices, ["", "county:47157", "town:Hilltop", "town:Riverton", "area:1"]);
    let covered = [
        all.clone(),
        all.clone(),
        only(&all, |lot| lot.town == "Hilltop"),
        only(&all, |lot| lot.town == "Riverton"),
        only(&all, |lot| lot.place[0] <= 100),
    ];
    for (coverage, lots) in choices.into_iter().zip(covered) {
        let book = |paper| Book::of(staff, paper, coverage);
        check_summary(&book("summary"), &lots);
        check_street_sheet(&book("street-sheet"), &lots);
        check_sba_test(&book("sba-test"), &lots, 40);
        check_substantial(&book("substantial-damage"), &lots, by_roll);
        let copies = book("resident-copies").rows("Assessments", &["Loss given"]);
        let damaged = only(&lots, |lot| lot.level != "None");
        let given =
            damaged.iter().map(|lot| blank(lot.given())).chain([losses(&lots)[0].to_string()]);
        assert_eq!(copies, Vec::from_iter(given));
    }
    assert_says(
        &Book::of(staff, "street-sheet", "").notes(),
        &["Left out|3 of the incident's 120 buildings, which nobody has assessed."],
    );
}

fn dollars(amount: i64) -> String {
    let digits = amount.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(|own| str::from_utf8(own).unwrap());
    format!("${}", Vec::from_iter(groups).join(","))
}

#[test]
fn the_overview_the_wall_and_the_printed_page_have_the_workbooks_figures() {
    let flood = Flood::new();
    let (staff, lots) = (&flood.staff, Vec::from_iter(&flood.lots));
    let counted = check_sba_test(&Book::of(staff, "sba-test", ""), &lots, 40);
    let [given, estimated] = losses(&lots);
    for page in ["/eoc/?incident=flood", "wall"] {
        let words = words_of(&staff.page(page));
        for level in DAMAGED {
            assert_says(
                &words,
                &[&format!("{level} {} ", sum(&lots, |lot| (lot.level == level).into()))],
            );
        }
        let (loss, sba) = (
            format!("Estimated loss {}", dollars(given + estimated)),
            format!("SBA test {counted} of 25"),
        );
        assert_says(
            &words,
            &["Assessed 117 of 120", &loss, &sba, "Meets the indicator $609,500 of"],
        );
    }
    let homes = only(&lots, |lot| lot.kind != Kind::Shop && lot.level != "None");
    let units = line(DAMAGED.map(|level| sum(&homes, |lot| lot.homes(level)))).replace('|', " ");
    let total = format!("Total {units} {}", losses(&homes).map(dollars).join(" "));
    assert_says(
        &words_of(&staff.page("papers/street-sheet")),
        &[&total, "As of ", "What it leaves out or lacks"],
    );
}

#[test]
fn public_assistance_is_summed_by_applicant_and_category_less_insurance() {
    let flood = Flood::new();
    let book = Book::of(&flood.staff, "public-assistance", "");
    let sums = |is_kept: &dyn Fn(&str, &str) -> bool| {
        let own =
            Vec::from_iter(WORKS.iter().filter(|work| is_kept(&work.0.to_lowercase(), work.2)));
        let (cost, insurance): (i64, i64) =
            (own.iter().map(|work| work.3).sum(), own.iter().map(|work| work.4).sum());
        line([own.len() as i64, cost, insurance, cost - insurance])
    };
    let columns = ["Sites", "Cost", "Insurance", "Net cost"];
    let (city, schools) = ("city of riverton", "riverton schools");
    let expected = [
        sums(&|who, what| who == city && what == "A"),
        sums(&|who, what| who == city && what == "C"),
        sums(&|who, _| who == city),
        sums(&|who, what| who == schools && what == "E"),
        sums(&|who, _| who == schools),
        sums(&|_, _| true),
    ];
    assert_eq!(book.rows("By applicant", &columns), expected);
    let expected = ["A", "C", "E", "ACE"].map(|letters| sums(&|_, what| letters.contains(what)));
    assert_eq!(book.rows("Public Assistance by category", &columns), expected);
    let summary = Book::of(&flood.staff, "summary", "");
    assert_eq!(summary.rows("Public Assistance by category", &columns), expected);
    assert_eq!(
        summary.rows("Thresholds", &["Public Assistance net cost", "Result"]),
        ["609500|Meets the indicator"]
    );
    for book in [book, Book::of(&flood.staff, "site-sheets", "")] {
        let mut sites = book.rows("Sites", &["Site", "Cost", "Insurance", "Net cost"]);
        sites.retain(|row| !row.starts_with("Subtotal") && !row.starts_with("Total"));
        assert_eq!(
            sites,
            WORKS.map(|(_, site, _, cost, insurance)| format!(
                "{site}|{}",
                line([cost, insurance, cost - insurance])
            ))
        );
    }
}

#[test]
fn thresholds_and_a_flood_overlay_can_be_set_and_what_is_not_verified_is_said_to_be_left_out() {
    let flood = Flood::new();
    let (staff, lots) = (&flood.staff, Vec::from_iter(&flood.lots));
    flood.server.manage(&["overlay", "add", "Floodplain", &flood.west_end()]);
    let set = |near| {
        let fields = [
            ("sba_sites", "3"),
            ("sba_percent", "70"),
            ("substantial", "50"),
            ("near", near),
            ("flood", "Floodplain"),
        ];
        staff.post("thresholds", &fields)
    };
    set("60").assert_error(400, "invalid", "Near must be no more");
    set("40").json();
    let unverified = filed("public", 1, json!({"address": "160 Elm St", "damage": "destroyed"}));
    flood.server.api("public").sync(&[unverified]);

    let book = Book::of(staff, "sba-test", "");
    check_sba_test(&book, &lots, 70);
    assert_eq!(book.rows("By county", &["Needed", "Result"])[0], "3|Meets the test");
    assert_says(&book.notes(), &["Left out|1 report that is"]);
    check_substantial(&Book::of(staff, "substantial-damage", ""), &lots, |lot| {
        Some(lot.zone == "AE" || lot.place[0] <= 100)
    });
    for (path, status, words) in [
        ("papers/summary?for=planet:Mars", 400, "one county, town, area or site"),
        ("papers/summary?for=area:9", 404, "no such area"),
        ("papers/novel", 404, "no such paper"),
    ] {
        let reply = staff.get(path);
        assert!(reply.status == status && reply.text().contains(words), "{path}");
    }
}

#[test]
fn a_residents_copy_has_one_home_and_nothing_private_and_a_placard_leads_to_its_building() {
    let flood = Flood::new();
    let (staff, home) = (&flood.staff, report_id(&flood.lots[0].report));
    let copy = staff.page(&format!("papers/resident-copies?for=site:{home}"));
    assert_says(&words_of(&copy), &["4 Elm St, Riverton Major"]);
    assert_eq!(copy.matches("<img src=\"/api").count(), 1);
    for private in ["Quillfeather", "Owner Zed", "insurance?", "8 Elm St"] {
        assert!(!copy.contains(private), "{private}");
    }
    assert_eq!(
        Book::of(staff, "placards", "").rows("Placards", &["Address", "Placard", "Limits"]),
        [format!("4 Elm St, Riverton|Restricted use|{HOSTILE}")]
    );

    let posted = format!("/eoc/incidents/flood/posted/{}", report_id(&flood.placard));
    assert_eq!(staff.get(&posted).headers["location"], "/eoc/incidents/flood/buildings/B0");
    let stranger = crate::harness::Api::new(flood.server.url(), None).get(&posted);
    assert!(stranger.headers["location"].to_str().unwrap().starts_with("/eoc/sign-in?next="));
}
