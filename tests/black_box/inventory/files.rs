//! One file of buildings: real ones, messy ones and bad ones.

use std::{collections::BTreeSet, fmt::Write, process::Stdio};

use serde_json::{Value, json};

use super::ROLL;
use crate::harness::{Server, Staff, assert_says, eventually, public_data, quick, workbook};

#[test]
fn each_public_file_loads_as_it_is_and_a_second_time_changes_nothing() {
    let Some(folder) = public_data("inventory") else { return };
    for (file, buildings, county, dollars) in [
        ("sf-addresses.csv", 2_893, "06075", 0.0),
        ("sf-buildings.gpkg", 148, "06075", 0.0),
        ("muncie-nsi.zip", 682, "18035", 272_495_969.69),
    ] {
        let server = Server::stopped();
        let path = folder.join(file);
        let import = || server.run(&["inventory", "import", path.to_str().unwrap()]);
        import();
        let all = server.exported("buildings");
        let column = |name: &'static str| all.iter().map(move |own| &own["properties"][name]);
        assert_eq!(BTreeSet::from_iter(column("building").map(Value::to_string)).len(), buildings);
        assert!(column("county_fips").all(|own| own == county), "{file}");
        let sum: f64 = column("value").filter_map(Value::as_f64).sum();
        assert!((sum - dollars).abs() < 0.005, "{file}: {sum}");
        assert_says(&import(), &["0 buildings added, 0 changed"]);
        assert_eq!(server.exported("buildings"), all);
    }
}

#[test]
fn a_messy_roll_loses_no_row_and_the_import_says_what_it_did() {
    let server = Server::stopped();
    let roll = "\
County of Shelby: certified roll

PIN;ADD_NUMBER;PREDIR;ST_NAME;ST_TYPE;UNIT;USE_CODE;IMP_VAL;MAIL_ADDR;Y;X
001-01;12;N;PEÑA;ST;;R1;$200.000,50;1 Far Away Rd;35,150;-90,050
001-02;20;;OAK;AVE;1;CONDO;90.000;;35,151;-90,050
001-02;20;;OAK;AVE;2;CONDO;95.000;;35,151;-90,050
001-03;30;;MAIN;;;R9;exempt;;35,152;-90,050
001-04;;;;;;;0;;north;-90,050
";
    let said = server.load("roll.csv", roll, &["--use", "R1=single"]);
    assert_says(
        &said,
        &[
            "5 rows read: 5 buildings added",
            "so given ~2",
            "row 7 (exempt)",
            "R9 (1)",
            "Kept with no place",
            "value from IMP_VAL",
        ],
    );
    assert_eq!(
        server.facts("buildings", &["building", "address", "use", "value"]),
        json!([
            ["001-01", "12 N PEÑA ST", "single", 200_000.5],
            ["001-02", "20 OAK AVE #1", "multi", 90_000.0],
            ["001-02~2", "20 OAK AVE #2", "multi", 95_000.0],
            ["001-03", "30 MAIN", null, null],
            ["001-04", null, null, null],
        ])
    );
}

#[test]
fn ids_survive_next_years_roll_in_any_order_and_undo_puts_last_years_back() {
    for id in ["id", "remark"] {
        let server = Server::stopped();
        let header = format!("{id},address,value,lat,lon\n");
        let rows = "7,1 Elm St,10,35.150,-90.05\n7,3 Elm St,20,35.151,-90.05\n8,5 Elm St,30,35.152,-90.05\n";
        server.load("2025.csv", format!("{header}{rows}"), &[]);
        let before = server.facts("buildings", &["building", "address", "value"]);

        let rows = "9,7 Elm St,40,35.153,-90.05\n7,3 ELM STREET,21,35.151,-90.05\n7,1 Elm St,11,35.1501,-90.05\n";
        let said = server.load("2026.csv", format!("{header}{rows}"), &[]);
        assert_says(&said, &["1 building added, 2 changed", "does not list them: 1 building"]);
        let after = server.facts("buildings", &["building", "value"]);
        let kept =
            [11.0, 21.0, 30.0].iter().enumerate().map(|(at, value)| json!([before[at][0], value]));
        assert_eq!(after.as_array().unwrap()[..3], Vec::from_iter(kept));

        assert_says(
            &server.load("2026.csv", format!("{header}{rows}"), &["--replace"]),
            &["1 removed"],
        );
        assert_eq!(server.facts("buildings", &["value"]), json!([[11.0], [21.0], [40.0]]));
        server.run(&["inventory", "undo"]);
        assert_eq!(server.facts("buildings", &["building", "value"]), after);
        server.run(&["inventory", "undo"]);
        assert_eq!(server.facts("buildings", &["building", "address", "value"]), before);
        server.run(&["inventory", "undo"]);
        assert_eq!(server.exported("buildings").len(), 0);
        assert_says(&server.refuse(&["inventory", "undo"]), &["No import of buildings is left"]);
    }
}

/// Its first row changes building `A`.
fn long_roll(rows: usize) -> String {
    let mut roll = "id,address,value,lat,lon\nA,12 Elm St,1,35.150,-90.050\n".to_owned();
    for row in 0..rows {
        let (lat, lon) = (35.0 + (row % 200) as f64 / 2e3, -89.9 + (row / 200) as f64 / 2e3);
        writeln!(roll, "N{row},{} Long Rd,5,{lat},{lon}", row + 1).unwrap();
    }
    roll
}

#[test]
fn a_bad_file_gets_its_cause_and_leaves_the_inventory_as_it_was() {
    let server = Server::stopped();
    let refuse = |bytes: &[u8], more: &[&str]| {
        server.refuse(&[&["inventory", "import", &server.file("bad", bytes)], more].concat())
    };
    // The first pages of this one are written before its fault is met.
    let late = format!("{}{}", long_roll(4_500), "Z,,,3900000,768000\n".repeat(6_000));
    assert_says(&refuse(late.as_bytes(), &[]), &["projected coordinates"]);
    assert_eq!(server.count("SELECT COUNT(*) FROM buildings"), 0);

    server.load(
        "roll.xlsx",
        workbook(&[("Notes", "Read me"), ("Roll", &ROLL.replace(',', "|"))]),
        &[],
    );
    let before = server.exported("buildings");
    assert_eq!(before.len(), 5);
    let line = json!({"type": "Feature", "properties": {}, "geometry": {"type": "LineString", "coordinates": [[-90, 35], [-90, 36]]}});
    for (bytes, more, cause) in [
        (&b""[..], &[][..], "empty"),
        (b"id,address\n", &[], "no rows"),
        (b"colour,size\nred,3\n", &[], "Match its columns: colour, size"),
        (b"id,value\nnobody,3\n", &[], "none of its ids"),
        (b"id,lat,lon\n1,-90.05,35.15\n", &[], "look swapped"),
        (b"PK\x03\x04 cut short", &[], "zip"),
        (line.to_string().as_bytes(), &[], "holds lines"),
        (ROLL.as_bytes(), &["--map", "value=WORTH"], "no column named WORTH"),
        (ROLL.as_bytes(), &["--map", "worth=value"], "\"worth\" is not one of"),
        (late.as_bytes(), &[], "projected coordinates"),
    ] {
        assert_says(&refuse(bytes, more), &["cannot be imported", cause]);
        assert_eq!(server.exported("buildings"), before, "{cause}");
    }
    assert_says(&server.refuse(&["inventory", "import", "missing.csv"]), &["missing.csv"]);
}

#[test]
fn an_import_that_is_killed_shows_nothing_and_phones_sync_meanwhile() {
    let server = Server::running();
    let file = server.file("long.csv", long_roll(60_000));
    let mut import =
        server.command(&["inventory", "import", &file]).stdout(Stdio::null()).spawn().unwrap();
    eventually("a page is written", || {
        server.count("SELECT COUNT(*) FROM rolls WHERE rows_read > 0") > 0
    });
    assert_eq!(server.api("assessor").sync(&[quick(json!({"damage": "minor"}))]), ["accepted"]);
    import.kill().unwrap();
    import.wait().unwrap();
    assert!(server.count("SELECT COUNT(*) FROM buildings") > 0);
    assert_eq!(server.exported("buildings").len(), 0);

    server.tamper("UPDATE rolls SET beat_at = beat_at - 60000");
    assert_says(&Staff::of(&server).page("inventory"), &["It was stopped before its end"]);
    server.load("roll.csv", ROLL, &[]);
    assert_eq!(server.count("SELECT COUNT(*) FROM buildings"), 5);
    assert_eq!(server.facts("buildings", &["value"])[0], json!([200_000.0]));
}
