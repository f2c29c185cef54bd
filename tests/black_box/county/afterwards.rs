//! An incident's archive, and its purge.

use std::{fs, path::Path};

use serde_json::{Value, json};
use sizeup_shared::PhotoId;

use super::{
    Book,
    flood::{CONTACT, Flood},
    screens::visit,
    unzipped,
};
use crate::harness::{
    Server, Staff, Storage, assert_says, edit, is_postgres_under_test, jpeg, quick, report_id,
    zipped,
};

const PAPERS: [&str; 6] =
    ["summary", "street-sheet", "public-assistance", "sba-test", "substantial-damage", "placards"];

fn admin(server: &Server, name: &str) -> Staff {
    Staff::new(server, &[name, "--role", "admin"])
}

/// Its reports, its papers and its lists, less the numbers that each server gives out.
fn contents(server: &Server, staff: &Staff, slug: &str) -> (Vec<Value>, Vec<Book>, Vec<String>) {
    let exported = ["damage", "public-assistance", "form-residential"].map(|collection| {
        let all: Value =
            server.run(&["export", collection, "--private", "--incident", slug]).parse().unwrap();
        let facts = all["features"].as_array().unwrap().iter().map(|own| {
            let mut facts = own["properties"].clone();
            facts.as_object_mut().unwrap().retain(|name, _| {
                !["incident", "photos", "id", "site_id"].contains(&name.as_str())
            });
            json!([own["geometry"], facts])
        });
        facts.collect()
    });
    let book =
        |paper| Book::read(staff.get(&format!("/eoc/incidents/{slug}/papers/{paper}.xlsx")).body);
    let lists = ["area", "overlay", "assignment"].map(|kind| {
        let listed = server.run(&[kind, "list", "--incident", slug]);
        listed.lines().map(|line| line.trim_start_matches(char::is_numeric)).collect()
    });
    (exported.to_vec(), PAPERS.map(book).into(), lists.to_vec())
}

#[test]
fn an_archive_opens_whole_on_a_server_that_has_incidents_and_buildings_of_its_own() {
    let flood = Flood::new();
    let (from, home) = (&flood.server, &flood.lots[0].report);
    from.manage(&["area", "add", "West", &flood.west_end()]);
    from.manage(&["overlay", "add", "Path", &flood.west_end()]);
    from.manage(&["assignment", "add", "160 Elm St"]);
    from.import("paper.csv", "address,damage\n160 Oak Ave,minor\n", &["--form", "quick"]);
    let basemap = from.load_basemap(5_000);
    let mut answers = home["answers"].clone();
    answers["water"] = json!("ceiling");
    let dismissed = quick(json!({"damage": "destroyed"}));
    flood.team.sync(&[edit(home, answers), dismissed.clone()]);
    flood.staff.act("review", &[("report", report_id(&dismissed)), ("do", "dismissed")]);
    assert_eq!(flood.staff.get("archive.zip").status, 403);
    let archive = admin(from, "chief").get("archive.zip").body;

    let to = Server::running();
    to.run(&[
        "inventory",
        "import",
        &to.file("roll.csv", "id,address,value,lat,lon\nB0,4 Elm St,1,35.1495,-90.0485\n"),
    ]);
    to.api("assessor").sync(&[quick(json!({"address": "4 Elm St", "damage": "major"}))]);
    let chief = admin(&to, "chief");
    let own = contents(&to, &chief, "flood");
    chief.upload("/eoc/server/archives", archive.clone()).assert_error(
        400,
        "invalid",
        "already here",
    );
    assert_eq!(to.run(&["incident", "open", &to.file("flood.zip", archive), "--as", "old"]), "old");

    let (original, opened) = (contents(from, &flood.staff, "flood"), contents(&to, &chief, "old"));
    assert_eq!(opened.0, original.0);
    assert_eq!((opened.1, opened.2), (original.1, original.2));
    assert_eq!(contents(&to, &chief, "flood"), own);
    let page = chief.page(&format!("/eoc/incidents/old/reports/{}", report_id(home)));
    assert_says(&page, &[CONTACT, "Corrected"]);
    assert_says(&chief.page("/eoc/incidents/old/buildings/B0"), &["Owner Zed"]);
    assert_says(
        &chief.page("/eoc/incidents/old/audit"),
        &["area.add", "incident.archive", "incident.unarchive"],
    );
    let fetched = |path: String| chief.get(&format!("/api/v1/incidents/old/{path}")).body;
    assert_eq!(fetched(format!("photos/{}", PhotoId::of(&flood.photos[0]))), flood.photos[0]);
    assert_eq!(fetched(format!("basemaps/{}/0", PhotoId::of(&basemap))), basemap);
    assert_says(&to.run(&["verify"]), &["Checked 125 reports and 2 photos."]);
    assert_eq!(to.count("SELECT COUNT(*) FROM actors WHERE revoked = 0"), 2);
}

#[test]
fn an_archive_keeps_its_buildings_when_reopened_on_an_empty_server_and_a_bad_one_changes_nothing() {
    let flood = Flood::new();
    let file = flood.server.path("flood.zip").display().to_string();
    flood.server.run(&["incident", "archive", "flood", &file]);
    let (whole, to) = (fs::read(&file).unwrap(), Server::bare(Storage::under_test()));
    let with = |name: &str, bytes: &[u8]| {
        let files = unzipped(whole.clone());
        let each = files
            .iter()
            .map(|(own, old)| (own.as_str(), if own.starts_with(name) { bytes } else { old }));
        zipped(&Vec::from_iter(each))
    };
    for (bytes, why) in [
        (whole[..whole.len() / 2].to_vec(), "cut short"),
        (flood.staff.get("papers.zip").body, "not an incident's archive"),
        (with("full/", &jpeg(9, 64)), "has changed"),
        (with("sizeup.db", &[7; 9_000]), "is damaged"),
        (with("sizeup-archive.json", br#"{"version": 2}"#), "newer Sizeup"),
    ] {
        assert_says(&to.refuse(&["incident", "open", &to.file("bad.zip", bytes)]), &[why]);
    }
    assert_eq!(to.run(&["incident", "list"]), "");

    to.run(&["incident", "open", &file]);
    let estimates = |server: &Server| server.facts("damage", &["building", "estimated_loss"]);
    to.run(&["incident", "reopen", "flood"]);
    assert_eq!(estimates(&to), estimates(&flood.server));
    assert!(estimates(&to).as_array().unwrap().iter().any(|row| row[1].is_number()));
    to.run(&["inventory", "import", &to.file("roll.csv", "id,address,value\nN1,4 Elm St,1000\n")]);
    assert_says(&estimates(&to).to_string(), &["\"N1\""]);
    to.run(&["verify"]);
}

fn any_file_holds(folder: &Path, wanted: &[u8]) -> bool {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).any(|path| {
        match path.is_dir() {
            true => any_file_holds(&path, wanted),
            false => memchr::memmem::find(
                &fs::read(path).unwrap().to_ascii_lowercase(),
                &wanted.to_ascii_lowercase(),
            )
            .is_some(),
        }
    })
}

#[test]
fn a_purge_takes_private_answers_and_photos_for_good_and_leaves_the_levels_and_losses() {
    let flood = Flood::new();
    let (server, (visit, [open, private])) = (&flood.server, visit(&flood));
    let chief = admin(server, "chief");
    let purge =
        |who: &Staff, confirm| who.post("purge", &[("confirm", confirm), ("photos", "private")]);
    purge(&chief, "flood").assert_error(400, "invalid", "Close the incident first");
    server.run(&["incident", "close", "flood"]);
    purge(&chief, "yes").assert_error(400, "invalid", "Type flood to confirm");
    assert_eq!(purge(&flood.staff, "flood").status, 403);
    let is_kept = || {
        let in_tables = "SELECT (SELECT COUNT(*) FROM revisions WHERE body LIKE '%Quillfeather%')
            + (SELECT COUNT(*) FROM reports WHERE LOWER(name || words) LIKE '%quillfeather%')
            + (SELECT COUNT(*) FROM features WHERE private_properties LIKE '%Quillfeather%')";
        let in_files = || {
            [&b"Quillfeather"[..], &private]
                .iter()
                .any(|own| any_file_holds(&server.path("data"), own))
        };
        server.count(in_tables) > 0 || (!is_postgres_under_test() && in_files())
    };
    let photo = |bytes: &[u8]| {
        chief.get(&format!("/api/v1/incidents/flood/photos/{}", PhotoId::of(bytes))).status
    };
    let figures = || {
        (
            flood.team.get("~/summary").json()["damage"].clone(),
            Book::of(&chief, "summary", "").0.remove("Sites by level"),
        )
    };
    let before = figures();
    assert!(is_kept() && photo(&private) == 200 && before.0.is_object());

    let said = purge(&chief, "flood").json()["said"].to_string();
    assert_says(
        &said,
        &["Purged 122 reports, and deleted 1 photo", "cannot reach phones, backups"],
    );
    assert!(!is_kept());
    assert_eq!((photo(&private), photo(&open), figures()), (404, 200, before.clone()));
    assert_says(&chief.page("audit"), &["incident.purge", "private answers and private photos"]);
    assert_says(&Book::of(&chief, "sba-test", "").notes(), &["have been purged"]);

    server.run(&["incident", "reopen", "flood"]);
    assert_eq!(flood.team.sync(&[visit]), ["duplicate"]);
    assert!(!is_kept());
    server.run(&["incident", "close", "flood"]);
    server.run(&["incident", "purge", "flood", "--confirm", "flood", "--all-photos"]);
    assert_eq!((photo(&open), figures()), (404, before));
    assert_says(&server.run(&["verify"]), &["and 0 photos"]);
}

#[test]
fn a_purge_leaves_a_photo_that_another_incident_has() {
    let flood = Flood::new();
    let (server, file) = (&flood.server, flood.server.path("flood.zip").display().to_string());
    server.run(&["incident", "archive", "flood", &file]);
    server.run(&["incident", "open", &file, "--as", "copy"]);
    server.run(&["incident", "purge", "copy", "--confirm", "copy", "--all-photos"]);
    assert_eq!(
        flood.team.get(&format!("~/photos/{}", PhotoId::of(&flood.photos[0]))).body,
        flood.photos[0]
    );
    assert_says(
        &flood.staff.page(&format!("reports/{}", report_id(&flood.lots[0].report))),
        &[CONTACT],
    );
}
