//! The device core on its own.

use serde_json::json;
use sizeup_mobile::device::{Change, Device, Error, System};

use crate::harness::{MEMPHIS, Phone, Server, jpeg};

#[test]
fn a_draft_returns_whole_after_a_restart() {
    let phone = Phone::of(&Server::running());
    let report = phone.draft_at(MEMPHIS, json!({"address": "12 Elm St", "loss": "12,5"}));
    let photo = phone.device.add_photo(report, "photos", jpeg(1, 64)).unwrap();
    let before = phone.device.draft(report).unwrap();

    let phone = phone.restart();
    assert_eq!(phone.device.draft(report).unwrap().content, before.content);
    assert_eq!(
        json!(before.content.answers),
        json!({"address": "12 Elm St", "loss": "12,5", "photos": [photo]})
    );
    assert_eq!(phone.home().drafts[0].name, "12 Elm St");
    assert!(phone.device.thumbnail(&photo).unwrap().is_some());
}

#[test]
fn a_draft_that_fails_its_form_stays_a_draft() {
    let phone = Phone::of(&Server::running());
    let report = phone.draft_at(MEMPHIS, json!({"loss": "-5"}));
    let message = phone.device.submit(report).unwrap_err().to_string();
    assert!(
        message.contains("damage: An answer is required") && message.contains("loss: Enter"),
        "{message}"
    );
    assert_eq!((phone.home().drafts.len(), phone.home().reports.len()), (1, 0));
}

#[test]
fn saving_twice_makes_one_revision() {
    let phone = Phone::of(&Server::running());
    let report = phone.file(json!({"damage": "minor"}), &[]);
    assert!(phone.device.submit(report).is_err());
    assert_eq!(phone.device.revisions(phone.incident, report).unwrap().len(), 1);
}

#[test]
fn a_file_that_is_no_image_is_refused_and_the_draft_is_unharmed() {
    let phone = Phone::of(&Server::running());
    let report = phone.draft_at(MEMPHIS, json!({"damage": "minor"}));
    let error = phone.device.add_photo(report, "photos", b"%PDF-1.7".to_vec()).unwrap_err();
    assert!(error.to_string().contains("not an image"));
    assert_eq!(
        json!(phone.device.draft(report).unwrap().content.answers),
        json!({"damage": "minor"})
    );
}

#[test]
fn discarding_a_draft_frees_only_the_photos_that_nothing_else_holds() {
    let phone = Phone::of(&Server::running());
    phone.file(json!({"damage": "minor"}), &[jpeg(1, 64)]);
    let (kept, discarded) =
        (phone.draft_at(MEMPHIS, json!({})), phone.draft_at(MEMPHIS, json!({})));
    phone.device.add_photo(kept, "photos", jpeg(2, 64)).unwrap();
    let photos =
        [1, 2, 3].map(|seed| phone.device.add_photo(discarded, "photos", jpeg(seed, 64)).unwrap());

    phone.device.discard_draft(discarded).unwrap();
    assert_eq!(
        photos.map(|photo| phone.device.thumbnail(&photo).unwrap().is_some()),
        [true, true, false]
    );
}

#[test]
fn a_photo_removed_from_its_draft_is_never_sent() {
    let phone = Phone::of(&Server::running());
    let report = phone.draft_at(MEMPHIS, json!({"damage": "minor"}));
    phone.device.add_photo(report, "photos", jpeg(1, 64)).unwrap();
    phone
        .device
        .change_draft(report, Change::Answer { name: "photos".into(), value: json!([]) })
        .unwrap();
    phone.device.submit(report).unwrap();
    assert_eq!(phone.home().unsent.photos, 0);
}

#[test]
fn a_database_from_a_newer_app_is_refused_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("phone.db");
    rusqlite::Connection::open(&file).unwrap().pragma_update(None, "user_version", 999).unwrap();
    let before = std::fs::read(&file).unwrap();

    let opened = Device::open(
        rusqlite::Connection::open(&file).unwrap(),
        System { offset: || jiff::tz::Offset::UTC },
    );
    assert!(matches!(opened, Err(Error::TooNew)));
    assert_eq!(std::fs::read(&file).unwrap(), before);
}
