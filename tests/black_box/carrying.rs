//! The phone's account of what is sent, written out and carried is true at each step.

use serde_json::json;
use sizeup_mobile::device::views::{Delivery, Unsent};

use crate::harness::{Phone, Server, jpeg};

#[test]
fn a_report_is_marked_as_written_out_only_while_all_of_it_is() {
    let server = Server::running();
    let mut phone = Phone::of(&server);
    let report = phone.file(json!({"damage": "major"}), &[]);
    let marks = |phone: &Phone| {
        let row = phone.row(report);
        (row.filed, row.radioed, row.delivery)
    };
    let bundle = phone.device.bundle(phone.incident, true).unwrap();
    assert_eq!(marks(&phone), (false, false, Delivery::Waiting), "the file is not saved yet");
    phone.device.mark_filed(phone.incident, bundle.upto).unwrap();
    phone.device.radio(phone.incident, 1_000, false).unwrap();
    assert_eq!(marks(&phone), (true, true, Delivery::Waiting));
    phone.correct(report, json!({"damage": "destroyed"}));
    assert_eq!(marks(&phone), (false, false, Delivery::Waiting));
    phone.sync().unwrap();
    assert_eq!(marks(&phone), (false, false, Delivery::Sent));
}

#[test]
fn carried_work_is_counted_once_and_apart_from_the_phones_own() {
    let server = Server::running();
    let [author, mut carrier] = [(); 2].map(|()| Phone::of(&server));
    for seed in [1, 2] {
        author.file(json!({"damage": "major"}), &[jpeg(seed, 64)]);
        carrier.device.carry(&author.device.bundle(author.incident, true).unwrap().bytes).unwrap();
    }
    let refusal = carrier.device.bundle(carrier.incident, true).unwrap_err();
    assert_eq!(refusal.message().code, "nothing_own");
    carrier.file(json!({"damage": "minor"}), &[jpeg(3, 64)]);
    let counts = |phone: &Phone| {
        let Unsent { reports, carried_reports, photos, carried_photos, .. } = phone.home().unsent;
        [reports, carried_reports, photos, carried_photos]
    };
    assert_eq!(counts(&carrier), [3, 2, 3, 2]);

    carrier.device.hold_photos(true).unwrap();
    carrier.sync().unwrap();
    let newest = |phone: &Phone| phone.device.carried(phone.incident).unwrap().remove(0);
    assert_eq!((newest(&carrier).delivery, newest(&carrier).photos_waiting), (Delivery::Sent, 2));
    carrier.device.hold_photos(false).unwrap();
    carrier.sync().unwrap();
    assert_eq!((counts(&carrier), newest(&carrier).photos_waiting), ([0; 4], 0));
}

#[test]
fn a_carried_file_that_is_refused_is_told_of_until_it_is_given_up() {
    let server = Server::running();
    let (mut carrier, author) = (Phone::of(&server), Phone::of(&server));
    author.file(json!({"damage": "major"}), &[]);
    carrier.device.carry(&author.device.bundle(author.incident, true).unwrap().bytes).unwrap();
    server.revoke_newest("device");
    carrier.sync().unwrap();
    assert_eq!(carrier.home().unsent.carried_rejected, 1);
    let file = carrier.device.carried(carrier.incident).unwrap().remove(0);
    assert_eq!(file.refusal.unwrap().code, "bundle_revoked");
    carrier.device.drop_carried(file.number).unwrap();
    assert_eq!(carrier.home().unsent, Unsent::default());
}
