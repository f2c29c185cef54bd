//! Running totals and group commit give what the reports themselves do.

use std::{
    fs,
    io::{BufRead, BufReader},
    path::Path,
    process::Stdio,
    thread,
};

use serde_json::{Value, json};

use crate::harness::{
    Server, Staff, at, edit, eventually, filed, quick, reference_place, report_id, stdout, with,
};

/// The summary, the board's cells, and the sites on the map at three scales.
fn figures(server: &Server) -> Vec<Value> {
    let eoc = server.api("eoc");
    let on_map = |view: &str| {
        let squares =
            eoc.get(&format!("/eoc/incidents/flood/map.geojson?{view}")).json()["features"].take();
        json!(
            squares
                .as_array()
                .unwrap()
                .iter()
                .map(|square| square["properties"]["count"].as_i64().unwrap())
                .sum::<i64>()
        )
    };
    let views = [
        "view=-94,33,-86,39&zoom=6",
        "view=-90.99,35.01,-89.01,35.99&zoom=9&level=major",
        "view=-90.5,35,-90,35.5&zoom=13",
    ];
    let feeds = ["~/summary", "~/summary?review=all", "~/export/county-status.geojson"]
        .map(|path| eoc.get(path).json());
    feeds
        .into_iter()
        .chain(views.map(on_map))
        .chain([eoc.get("~/collections/damage/items?limit=1").json()["numberMatched"].take()])
        .collect()
}

fn wait_for_fold(server: &Server) {
    eventually("the totals are folded", || server.count("SELECT COUNT(*) FROM folds") == 1);
}

#[test]
fn totals_follow_edits_withdrawals_reviews_and_revisits_and_verify_checks_them() {
    let (mut server, mut random) = (Server::running(), fastrand::Rng::with_seed(7));
    let reports = Vec::from_iter((0..400).map(|number| {
        let answers = json!({"damage": random.choice(["none", "minor", "major"]), "loss": number, "address": format!("{number} Main St")});
        at(filed("quick", random.i64(1..60), answers), reference_place(&mut random))
    }));
    let (field, staff) = (server.api("assessor"), Staff::of(&server));
    field.sync(&reports);
    server.api("public").sync(&[quick(json!({"damage": "destroyed"}))]);
    wait_for_fold(&server);

    let changes = reports.iter().take(90).enumerate().map(|(index, report)| match index % 3 {
        0 => at(
            edit(report, json!({"damage": "destroyed", "loss": 7})),
            reference_place(&mut random),
        ),
        1 => with(edit(report, json!({})), "withdrawn", json!(true)),
        _ => with(
            filed("quick", 0, with(report["answers"].clone(), "damage", json!("affected"))),
            "geometry",
            report["geometry"].clone(),
        ),
    });
    field.sync(&Vec::from_iter(changes));
    staff.act("review", &[("report", report_id(&reports[200])), ("do", "dismissed")]);
    let kept = figures(&server);
    assert_eq!(kept[6], 400 - 30 - 1);
    server.run(&["verify"]);

    for damage in [
        "totals SET sites = sites + 1",
        "totals SET updated_at = 1",
        "totals SET status = 'X' || status",
        "layer_totals SET loss_cents = 0",
        "feature_index SET site = site + 1",
        "declaration_totals SET amount = amount + 1",
    ] {
        server.tamper(&format!("UPDATE {damage}"));
        assert!(stdout(&server.command(&["verify"]).output().unwrap()).contains("totals differ"));
        server.kill();
        assert!(server.run(&["rebuild"]).contains("Repairs made: 1"));
        server.start();
        wait_for_fold(&server);
        assert!(figures(&server) == kept);
    }
    // As a writer leaves the times of a large collection.
    server.tamper("UPDATE totals SET stale = 1, updated_at = updated_at + 1000 WHERE grain = 0");
    eventually("they are read again", || server.count("SELECT MAX(stale) FROM totals") == 0);
    server.run(&["verify"]);
}

#[test]
fn the_same_revisions_from_many_clients_at_once_are_each_accepted_once() {
    let server = Server::running();
    let (field, reports) = (
        server.api("assessor"),
        Vec::from_iter((0..60).map(|_| quick(json!({"damage": "major"})))),
    );
    let statuses = thread::scope(|scope| {
        let clients = [1, 1, 2, 3, 7, 60].map(|size| {
            let (field, reports) = (&field, &reports);
            scope.spawn(move || {
                Vec::from_iter(reports.chunks(size).flat_map(|batch| field.sync(batch)))
            })
        });
        clients.map(|client| client.join().unwrap())
    });
    for report in 0..reports.len() {
        let mut own = Vec::from_iter(statuses.iter().map(|client| client[report].as_str()));
        own.sort_unstable();
        assert_eq!(
            own,
            ["accepted", "duplicate", "duplicate", "duplicate", "duplicate", "duplicate"]
        );
    }
    assert!(server.run(&["verify"]).contains("60 reports"));
}

/// SQL that takes away the tables, indexes and columns that later migrations add.
fn undoing_migrations_after(version: usize) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../sync-server/src/store/migrations");
    let mut files = Vec::from_iter(fs::read_dir(folder).unwrap().map(|own| own.unwrap().path()));
    files.sort();
    let sql =
        String::from_iter(files[version..].iter().map(|file| fs::read_to_string(file).unwrap()));
    let undoings = sql.lines().rev().map(|line| match Vec::from_iter(line.split(' '))[..] {
        ["CREATE", kind @ ("TABLE" | "INDEX"), name, ..] => format!("DROP {kind} {name};"),
        ["CREATE", "UNIQUE", "INDEX", name, ..] => format!("DROP INDEX {name};"),
        ["ALTER", "TABLE", table, "ADD", "COLUMN", name, ..] => {
            format!("ALTER TABLE {table} DROP COLUMN {name};")
        }
        _ => String::new(),
    });
    undoings.collect()
}

#[test]
fn an_older_database_gets_its_index_with_progress_shown_and_whatever_kills_it() {
    let mut server = Server::stopped();
    let rows = (0..2_500).map(|row| format!("major,{row},{},-90\n", 35.0 + f64::from(row) / 1e4));
    server.import("list.csv", format!("damage,loss,lat,lon\n{}", String::from_iter(rows)), &[]);
    server.tamper(&undoing_migrations_after(5));
    let tables = "feature_index layer_totals declaration_totals collection_versions owner_runs index_upgrades sweeps form_numbers";
    server
        .tamper(&String::from_iter(tables.split(' ').map(|table| format!("DROP TABLE {table};"))));
    server.tamper(
        "CREATE TABLE spots (report BIGINT); ALTER TABLE incidents DROP COLUMN deletions;
         ALTER TABLE sitreps DROP COLUMN snapshot;
         DELETE FROM migrations WHERE version >= 5",
    );
    let mut upgrade = server
        .command(&["serve", "--listen", "127.0.0.1:0"])
        .stderr(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let told = BufReader::new(upgrade.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    upgrade.kill().and_then(|()| upgrade.wait()).unwrap();
    assert!(told.starts_with("Indexing the database: 2,500 reports to go"), "{told}");

    server.run(&["verify"]);
    assert_eq!(server.count("SELECT COUNT(*) FROM feature_index"), 5_000);
    server.start();
    assert_eq!(
        server.api("eoc").get("~/collections/damage/items?limit=1&bbox=-91,35.09995,-89,36").json()
            ["numberMatched"],
        1_500
    );
}
