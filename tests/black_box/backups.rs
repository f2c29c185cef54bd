//! `backup`, `restore`, `move`, `verify` and `rebuild`.

use std::{fs, path::PathBuf};

use serde_json::{Value, json};
use sizeup_shared::PhotoId;

use crate::harness::{Api, Server, Storage, edit, jpeg, quick, stdout};

/// Starts the server with two reports and a photo.
fn fill(server: &mut Server) -> Api {
    server.start();
    let (eoc, photo) = (server.api("eoc"), jpeg(1, 64));
    let first = quick(json!({"damage": "minor", "contact": "555-0101"}));
    let second = edit(&first, json!({"damage": "major", "photos": [PhotoId::of(&photo)]}));
    eoc.sync(&[first, second, quick(json!({"damage": "none", "loss": 0}))]);
    eoc.put_photo(&photo).json();
    eoc
}

fn contents(eoc: &Api) -> Value {
    let photo = format!("~/photos/{}", PhotoId::of(&jpeg(1, 64)));
    assert_eq!(eoc.get(&photo).body, jpeg(1, 64));
    let thumbnail = eoc.get(&(photo + "/thumbnail")).status;
    let changes = eoc.get("~/changes").json()["changes"].take();
    json!([eoc.features("form-quick"), eoc.get("~/summary").json(), changes, thumbnail])
}

#[test]
fn a_backup_made_while_serving_restores_whole() {
    let mut server = Server::stopped();
    let eoc = fill(&mut server);
    let (before, backup) = (contents(&eoc), server.back_up());
    assert!(server.refuse(&["backup", &backup]).contains("already"));
    assert!(server.refuse(&["restore", &backup]).contains("not empty"));

    server.restore(&backup);
    assert_eq!(contents(&eoc), before);
    assert_eq!(server.run(&["verify"]), "Checked 2 reports and 1 photo.");
    assert_eq!(eoc.sync(&[quick(json!({"damage": "none"}))]), ["accepted"]);
}

#[test]
fn a_move_to_postgresql_keeps_reports_photos_tokens_and_cursors() {
    let mut server = Server::stopped_on(Storage::Sqlite);
    let eoc = fill(&mut server);
    let (before, cursor) = (contents(&eoc), eoc.get("~/changes").json()["cursor"].take());
    server.kill();

    let target = Storage::postgres();
    let (database, photos) = target.addresses().unwrap();
    server.run(&["move", "--to-database", &database, "--to-photos", &photos]);
    fs::remove_dir_all(server.path("data")).unwrap();
    server.storage = target;
    server.start();
    assert_eq!(contents(&eoc), before);
    let later = quick(json!({"damage": "none"}));
    eoc.sync(std::slice::from_ref(&later));
    let page = eoc.get(&format!("~/changes?after={}", cursor.as_str().unwrap())).json();
    assert_eq!(page["changes"][0]["report"], later["report"]);
}

#[test]
fn verify_finds_wrong_derived_tables_and_rebuild_mends_them() {
    let mut server = Server::stopped();
    let eoc = fill(&mut server);
    let before = eoc.features("damage");
    server.tamper("DELETE FROM features WHERE collection = 'damage'");
    assert!(server.refuse(&["verify"]).contains("2 problems"));
    assert!(server.run(&["rebuild"]).contains("Repairs made: 2"));
    server.run(&["verify"]);
    assert_eq!(eoc.features("damage"), before);
}

#[test]
fn verify_names_a_damaged_photo_and_a_damaged_revision() {
    fn files(folder: PathBuf) -> Vec<PathBuf> {
        let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        entries.flat_map(|path| if path.is_dir() { files(path) } else { vec![path] }).collect()
    }
    let mut server = Server::stopped_on(Storage::Sqlite);
    fill(&mut server);
    let photo =
        files(server.path("data")).into_iter().find(|file| fs::read(file).unwrap() == jpeg(1, 64));
    fs::write(photo.unwrap(), jpeg(2, 64)).unwrap();
    server.tamper("UPDATE revisions SET body = replace(body, '555-0101', '555-0109')");

    let output = server.command(&["verify"]).output().unwrap();
    let listed = stdout(&output);
    assert!(!output.status.success());
    assert!(listed.contains(PhotoId::of(&jpeg(1, 64)).as_str()), "{listed}");
    assert!(listed.contains("revision"), "{listed}");
}
