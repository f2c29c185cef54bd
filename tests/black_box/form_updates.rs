//! An incident made by an earlier release gets this one's built-in forms when someone asks.

use std::{fs::File, path::Path};

use zip::ZipArchive;

use crate::harness::{Server, Staff, Storage};

const POINTER: &str = "built-in forms from an earlier release";
const BUTTON: &str = "Update built-in forms";

fn of_first_release() -> Server {
    let server = Server::bare(Storage::Sqlite);
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/0.1.0.zip");
    ZipArchive::new(File::open(fixture).unwrap()).unwrap().extract(server.path("")).unwrap();
    server
}

/// Each form's id, with one other column of `form list`.
fn column(list: &str, index: usize) -> Vec<(String, String)> {
    let rows = list.lines().map(|line| Vec::from_iter(line.split('\t')));
    rows.map(|row| (row[0].to_owned(), row[index].to_owned())).collect()
}

#[test]
fn the_command_updates_built_in_forms_and_keeps_own_versions_offers_and_reports() {
    let mut server = of_first_release();
    let own = "id: safety\ntitle: Ours\nquestions: [{ name: note, type: text, label: Note }]";
    server.manage(&["form", "publish", &server.file("own.yaml", own)]);
    server.manage(&["form", "offer", "public", "--to", "assessor"]);
    server.start();
    let eoc = server.api("eoc");
    let (before, damage) = (server.manage(&["form", "list"]), eoc.features("damage"));

    let planned = server.manage(&["form", "update", "--dry-run"]);
    assert!(planned.lines().any(|line| line.starts_with("public\t")), "{planned}");
    assert_eq!(server.manage(&["form", "list"]), before);
    assert_eq!(server.manage(&["form", "update"]), planned);

    let after = server.manage(&["form", "list"]);
    let built_in = column(&server.run(&["form", "list"]), 2);
    for form in column(&after, 2) {
        let expected = if form.0 == "safety" { &column(&before, 2) } else { &built_in };
        assert!(expected.contains(&form), "{form:?}");
    }
    assert_eq!(column(&after, 1), column(&before, 1));
    assert_eq!(eoc.features("damage"), damage);
    assert_eq!(server.manage(&["form", "update"]), "");
    server.run(&["verify"]);
}

#[test]
fn the_eoc_is_told_of_newer_forms_until_someone_updates_them() {
    let mut server = of_first_release();
    server.start();
    let staff = Staff::new(&server, &["later", "--role", "admin"]);
    let is_told = || (staff.page("/eoc/").contains(POINTER), staff.page("forms").contains(BUTTON));
    assert_eq!(is_told(), (true, true));
    assert!(staff.act("update-forms", &[])["said"].as_str().unwrap().starts_with("Updated"));
    assert_eq!(is_told(), (false, false));
    assert_eq!(staff.act("update-forms", &[])["said"], "No form needs updating.");
    assert_eq!(server.manage(&["form", "update"]), "");
}
