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

use crate::harness::{
    Api, Phone, Reply, Server, Staff, Storage, assert_says, carry, filed, jpeg, open, quick,
};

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

        let roll = "id,address,lat,lon\nA,1 Sent St,35.1495,-90.049\nB,7 Left St,35.15,-90.049\n";
        server.run(&["inventory", "import", &server.file("roll.csv", roll)]);
        phone.sync_over(redirect).unwrap();
        let left = phone.device.nearest_buildings(phone.incident, None, 5, false).unwrap();
        assert_eq!(Vec::from_iter(left.iter().map(|row| row.id.as_str())), ["B"]);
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

/// `data/0.1.0-addresses.zip` is another, with the two files that it had imported. That release took
/// two trailers for one and one house for two, and let an undated row outrank a visit. Staff had told
/// the flats on Elm St apart, split Birch St's, and joined Cedar St's.
#[test]
fn stored_reports_are_regrouped_and_staffs_word_and_earlier_imports_stand() {
    let server = Server::bare(Storage::Sqlite);
    let store = Path::new(env!("CARGO_MANIFEST_DIR")).join("black_box/data/0.1.0-addresses.zip");
    ZipArchive::new(File::open(store).unwrap()).unwrap().extract(server.path("")).unwrap();
    let mut sites = vec![
        json!(["400 Mill Rd, Trlr 5", "destroyed"]),
        json!(["400 Mill Rd, Trlr 6", "minor"]),
        json!(["W5100 CR B", "major"]),
        json!(["12 Elm St Apt 4-B", "minor"]),
        json!(["12 Elm St Apt 4B", "major"]),
        json!(["31 Birch St, Fl 1", "minor"]),
        json!(["31 Birch Street, Fl 1", "major"]),
        json!(["47 Cedar St Apt 2", "major"]),
        json!(["1 Ash St", "destroyed"]),
        json!(["6100 Sample Ln", "affected"]),
        json!([null, "none"]),
    ];
    assert_eq!(server.facts("damage", &["address", "damage"]), json!(sites));
    server.run(&["verify"]);

    let [keyed, plain] =
        ["keyed.csv", "plain.csv"].map(|name| fs::read_to_string(server.path(name)).unwrap());
    assert_says(&server.import("plain.csv", plain, &[]), &["0 new, 1 already imported"]);
    assert_says(
        &server.import("keyed.csv", &keyed, &[]),
        &["0 new, 2 changed, 1 already imported"],
    );
    let said = server.import("later.csv", keyed.replace("affected", "minor"), &["--key", "id"]);
    assert_says(&said, &["0 new, 1 changed"]);
    sites.splice(
        9..10,
        [json!(["6100 Sample Ln", "destroyed"]), json!(["6100 Sample Ln", "minor"])],
    );
    assert_eq!(server.facts("damage", &["address", "damage"]), json!(sites));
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
