//! What each release wrote must open whole in every later one. `tests/fixtures` has a zip for each,
//! which is never changed. To add one: `cargo test --test black_box record_a_release -- --ignored`.

use std::{
    fs::{self, File},
    io::Write,
    path::{Path, PathBuf},
};

use serde_json::{Value, json};
use sizeup_mobile::device::{
    sync::{HttpRequest, Round},
    views::Delivery,
};
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::harness::{Api, Phone, Reply, Server, Staff, Storage, carry, filed, jpeg, open, quick};

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures")
}

/// Those that are the same on any day.
const READ_BACK: [&str; 6] = [
    "~/changes",
    "~/summary",
    "~/audit",
    "~/export/form-quick.geojson",
    "~/export/shelters.geojson",
    "~/forms",
];

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

#[test]
#[ignore = "it writes a fixture"]
fn record_a_release() {
    let mut server = Server::stopped_on(Storage::Sqlite);
    server.start();
    let (mut phone, mut other, eoc) = (Phone::of(&server), Phone::of(&server), server.api("eoc"));
    let sent = phone.file(
        json!({"damage": "major", "address": "1 Sent St", "contact": "555-0100"}),
        &[jpeg(1, 48)],
    );
    phone.correct(sent, json!({"damage": "destroyed", "loss": 1234.5}));
    server.manage(&["assignment", "add", "Water tower", "--at", "35.15, -90.05"]);
    phone.sync().unwrap();
    eoc.sync(&[
        filed("shelter", 1, json!({"name": "Gym", "open": "no"})),
        quick(json!({"damage": "unheard of"})),
    ]);
    server.api("public").sync(&[quick(json!({"damage": "minor"}))]);
    let staff = Staff::of(&server);
    staff.act("board/47157/water", &[("status", "red"), ("comment", "Main broken")]);
    staff.act("notices", &[("severity", "red")]);
    staff.act(
        "exchange/edxl/rules",
        &[("role", "Incident Commander"), ("collection", "fuel"), ("severity", "any")],
    );
    eoc.send("POST", "~/edxl", crate::edxl::alert("1", "Actual", "Alert", "")).json();

    phone.file(json!({"damage": "minor", "address": "2 Unsent St"}), &[jpeg(2, 48)]);
    phone.draft_at([-90.05, 35.15], json!({"address": "3 Draft St"}));
    let recorded = |address: &str| {
        other.file(
            json!({"damage": "affected", "address": address, "contact": "555-0101"}),
            &[jpeg(3, 48)],
        )
    };
    recorded("4 Radio St");
    server.file("radio.txt", other.device.radio(other.incident, 500, false).unwrap().concat());
    recorded("5 Bundle St");
    server.file("bundle.sizeup", other.device.bundle(other.incident, true).unwrap().bytes);
    recorded("6 Batch St");
    let batch = other.device.next_request(&mut Round::new(other.incident)).unwrap().unwrap();
    server.file("batch.json.gz", &batch.body);
    let expected = json!({"token": eoc.token, "batch_headers": batch.headers, "replies": READ_BACK.map(|path| eoc.get(path).json())});
    server.file("expected.json", expected.to_string());
    assert!(server.stop().success());
    drop(phone.device);
    fs::copy(phone.folder.path().join("phone.db"), server.path("phone.db")).unwrap();

    fs::create_dir_all(fixtures()).unwrap();
    let mut zip = ZipWriter::new(
        File::create_new(fixtures().join(format!("{}.zip", env!("CARGO_PKG_VERSION")))).unwrap(),
    );
    for file in files(&server.path("")) {
        zip.start_file_from_path(
            file.strip_prefix(server.path("")).unwrap(),
            SimpleFileOptions::default(),
        )
        .unwrap();
        zip.write_all(&fs::read(file).unwrap()).unwrap();
    }
    zip.finish().unwrap();
}

/// A later release may add members, and take none away.
#[track_caller]
fn assert_holds(now: &Value, then: &Value, path: &str) {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => then.iter().for_each(|(name, then)| {
            assert_holds(
                now.get(name).unwrap_or(&json!("missing")),
                then,
                &format!("{path}.{name}"),
            )
        }),
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_holds(now, then, path))
        }
        _ => assert_eq!(now, then, "{path}"),
    }
}

#[test]
fn every_releases_data_opens_whole_and_what_its_phones_wrote_is_accepted() {
    let releases = files(&fixtures());
    assert!(!releases.is_empty());
    for release in releases {
        let mut server = Server::bare(Storage::Sqlite);
        ZipArchive::new(File::open(release).unwrap()).unwrap().extract(server.path("")).unwrap();
        let read = |server: &Server, name: &str| fs::read(server.path(name)).unwrap();
        let expected: Value = serde_json::from_slice(&read(&server, "expected.json")).unwrap();
        assert_eq!(server.run(&["verify"]), "Checked 4 reports and 1 photo.");
        server.start();
        let eoc = Api::new(server.url(), expected["token"].as_str().map(str::to_owned));
        READ_BACK.iter().enumerate().for_each(|(index, path)| {
            assert_holds(&eoc.get(path).json(), &expected["replies"][index], path)
        });
        let staff = Staff::new(&server, &["later", "--role", "admin"]);
        assert!(
            staff.page("board/47157/water").contains("Main broken")
                && staff.page("notices").contains("Subscriptions")
        );
        assert!(staff.page("exchange/edxl").contains("edxl/messages/1"));

        for (name, done) in
            [("radio.txt", "1 revision stored"), ("bundle.sizeup", "2 revisions stored")]
        {
            assert!(
                server
                    .run(&["bundle", "import", server.path(name).to_str().unwrap()])
                    .starts_with(done),
                "{name}"
            );
        }
        let headers: Vec<(String, String)> =
            serde_json::from_value(expected["batch_headers"].clone()).unwrap();
        let request = headers.into_iter().fold(
            Api::new(server.url(), None).request("POST", "~/sync"),
            |request, (name, value)| request.header(name, value),
        );
        assert_eq!(
            Reply::to(request.body(read(&server, "batch.json.gz"))).json()["results"][2]["status"],
            "accepted"
        );

        let device = open(&server.path("phone.db"));
        let mut phone = Phone {
            incident: device.incidents().unwrap()[0].key,
            device,
            folder: tempfile::tempdir().unwrap(),
        };
        let home = phone.home();
        assert_eq!(
            (home.drafts[0].name.as_str(), home.unsent.reports, home.unsent.photos),
            ("3 Draft St", 1, 1)
        );
        assert_eq!(phone.device.assignments(phone.incident).unwrap()[0].name, "Water tower");
        phone.answer(home.drafts[0].report, json!({"damage": "none"}));
        phone.device.submit(home.drafts[0].report).unwrap();
        // The server was on another port then.
        let redirect = |mut request: HttpRequest| {
            request.url =
                format!("{}{}", server.url(), &request.url[request.url.find("/api/").unwrap()..]);
            carry(request)
        };
        phone.sync_over(redirect).unwrap();
        assert!(phone.home().reports.iter().all(|row| row.delivery == Delivery::Sent));
        let addresses =
            ["1 Sent St", "4 Radio St", "5 Bundle St", "6 Batch St", "2 Unsent St", "3 Draft St"];
        assert_eq!(eoc.column("damage", "address"), addresses);
        assert_eq!(server.run(&["verify"]), "Checked 9 reports and 3 photos.");
    }
}

/// `data/0.1.0-edits.zip` is a data folder that release 0.1.0 wrote. In it, that release showed one of two
/// photos and a conflict, and no conflict for an overruled withdrawal.
#[test]
fn what_an_older_release_derived_by_other_rules_is_derived_again() {
    let mut server = Server::bare(Storage::Sqlite);
    let store = Path::new(env!("CARGO_MANIFEST_DIR")).join("black_box/data/0.1.0-edits.zip");
    ZipArchive::new(File::open(store).unwrap()).unwrap().extract(server.path("")).unwrap();
    assert!(server.run(&["verify"]).starts_with("Checked 2 reports"));
    server.start();
    let eoc = server.api("eoc");
    assert_eq!(eoc.column("damage", "photo_count"), [2, 0]);
    assert_eq!(eoc.column("damage", "conflict"), [false, true]);
    eoc.sync(&[quick(json!({"damage": "none", "address": "12 Elm St"}))]);
    assert_eq!(server.manage(&["assignment", "list"]), "1\tdone\t-\t12 Elm Street");
}

#[test]
fn a_database_from_a_newer_server_is_refused_untouched() {
    let server = Server::stopped();
    server.tamper("INSERT INTO migrations VALUES (999)");
    let stored = || {
        Vec::from_iter(files(&server.path("data")).into_iter().map(|file| fs::read(file).unwrap()))
    };
    let before = stored();
    for command in ["serve", "rebuild"] {
        assert!(server.refuse(&[command]).contains("newer Sizeup"));
    }
    assert!(stored() == before && server.count("SELECT MAX(version) FROM migrations") == 999);
}
