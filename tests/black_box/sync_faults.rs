//! What goes wrong between a phone and the server.

use std::{sync::Barrier, thread};

use serde_json::json;
use sizeup_mobile::device::{
    sync::Unreachable,
    views::Delivery::{Sent, Waiting},
};

use crate::harness::{Phone, Server, carry, jpeg, quick};

#[test]
fn s1_a_link_that_drops_between_two_photos_leaves_one_report_with_both() {
    let server = Server::running();
    let mut phone = Phone::of(&server);
    let report = phone.file(json!({"damage": "major"}), &[jpeg(1, 64), jpeg(2, 64)]);
    assert_eq!(phone.row(report).delivery, Waiting);

    let second = phone.row(report).photos[1].id.to_string();
    for _ in 0..3 {
        let link = phone.sync_over(|request| {
            if request.url.contains(&second) { Err(Unreachable) } else { carry(request) }
        });
        assert!(link.is_err());
        assert_eq!(phone.row(report).delivery, Sent);
        assert_eq!(phone.photo_deliveries(report), [Sent, Waiting]);
    }
    phone.sync().unwrap();

    assert_eq!(phone.photo_deliveries(report), [Sent, Sent]);
    let eoc = server.api("eoc");
    assert_eq!(eoc.column("damage", "photo_count"), [2]);
    for photo in phone.row(report).photos {
        assert_eq!(
            sizeup_shared::PhotoId::of(&eoc.get(&format!("~/photos/{}", photo.id)).body),
            photo.id
        );
    }
}

#[test]
fn s2_one_batch_sent_ten_times_at_once_is_stored_once() {
    let server = Server::running();
    let assessor = server.api("assessor");
    let batch: Vec<_> = (0..20).map(|_| quick(json!({"damage": "minor"}))).collect();
    let start = Barrier::new(10);
    let mut statuses: Vec<_> = thread::scope(|scope| {
        let send = || {
            start.wait();
            assessor.sync(&batch)
        };
        let senders: Vec<_> = (0..10).map(|_| scope.spawn(send)).collect();
        senders.into_iter().flat_map(|sender| sender.join().unwrap()).collect()
    });
    statuses.sort();
    assert_eq!(statuses[..20], ["accepted"; 20]);
    assert_eq!(statuses[20..], ["duplicate"; 180]);
    assert_eq!(server.api("eoc").features("damage").len(), 20);
}

#[test]
fn s3_a_lost_reply_and_a_new_report_give_both_reports_once() {
    let server = Server::running();
    let (mut phone, eoc) = (Phone::of(&server), server.api("eoc"));
    let first = phone.file(json!({"damage": "major"}), &[]);
    assert!(phone.sync_over(|request| carry(request).and(Err(Unreachable))).is_err());
    assert_eq!(eoc.features("damage").len(), 1);
    assert_eq!(phone.row(first).delivery, Waiting);

    let second = phone.file(json!({"damage": "none"}), &[]);
    phone.sync().unwrap();
    assert_eq!(eoc.column("damage", "report"), [json!(first), json!(second)]);
    assert_eq!([phone.row(first).delivery, phone.row(second).delivery], [Sent, Sent]);
}

#[test]
fn every_report_goes_before_any_photo() {
    let server = Server::running();
    let mut phone = Phone::of(&server);
    for seed in 0..3 {
        phone.file(json!({"damage": "major"}), &[jpeg(seed, 64)]);
    }
    let no_photos = phone.sync_over(|request| {
        if request.url.contains("/photos/") { Err(Unreachable) } else { carry(request) }
    });
    assert!(no_photos.is_err());
    assert_eq!(server.api("eoc").features("damage").len(), 3);
    assert_eq!((phone.home().unsent.reports, phone.home().unsent.photos), (0, 3));
}
