//! What goes wrong between a phone and the server.

use std::{sync::Barrier, thread};

use jiff::{SignedDuration, Timestamp, tz::Offset};
use serde_json::json;
use sizeup_mobile::device::{
    Change, Device, Environment,
    sync::{HttpReply, Unreachable},
    views::Delivery::{Rejected, Sent, Waiting},
};
use sizeup_shared::{Moment, place::Fix};
use uuid::Uuid;

use crate::harness::{MEMPHIS, Phone, Server, carry, edit, jpeg, noise, quick};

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
fn s4_an_oversized_report_holds_up_no_other_and_can_be_mended() {
    let server = Server::running();
    let (mut phone, eoc) = (Phone::of(&server), server.api("eoc"));
    phone.file(json!({"damage": "minor"}), &[]);
    let huge = phone.draft_at(MEMPHIS, json!({"damage": "major"}));
    let trace = |vertices| {
        let line = json!({"type": "LineString", "coordinates": vec![MEMPHIS; vertices]});
        Change::Place { geometry: serde_json::from_value(line).unwrap(), fix: Fix::gps(5.0) }
    };
    phone.device.change_draft(huge, trace(30_000)).unwrap();
    phone.device.submit(huge).unwrap();
    phone.file(json!({"damage": "none"}), &[]);
    phone.sync().unwrap();
    assert_eq!(eoc.column("damage", "damage"), ["minor", "none"]);
    assert!(matches!(phone.row(huge).delivery, Rejected(why) if why.contains("too large")));

    phone.device.start_edit(phone.incident, huge).unwrap();
    phone.device.change_draft(huge, trace(2)).unwrap();
    phone.device.submit(huge).unwrap();
    phone.sync().unwrap();
    assert_eq!(phone.row(huge).delivery, Sent);
    assert_eq!(phone.home().unsent.rejected, 0);
    assert_eq!(eoc.column("damage", "damage"), ["minor", "none", "major"]);
}

#[test]
fn s5_a_sign_in_portal_marks_nothing_sent() {
    let server = Server::running();
    let mut phone = Phone::of(&server);
    let report = phone.file(json!({"damage": "major"}), &[jpeg(1, 64)]);
    let portal = |status| Ok(HttpReply { status, body: "<html>Welcome!</html>".into() });
    for status in [200, 302] {
        assert!(phone.sync_over(|_| portal(status)).is_err());
        assert_eq!(phone.row(report).delivery, Waiting);
        assert!(phone.home().trouble.unwrap().contains("sign in"));
    }
    let at_the_photo = phone.sync_over(|request| {
        if request.url.contains("/photos/") { portal(200) } else { carry(request) }
    });
    assert!(at_the_photo.is_err());
    assert_eq!(phone.photo_deliveries(report), [Waiting]);
}

#[test]
fn s5_a_proxy_that_refuses_large_bodies_gets_smaller_ones() {
    let server = Server::running();
    let mut phone = Phone::of(&server);
    for _ in 0..40 {
        phone.file(json!({"damage": "major", "notes": noise(1_000)}), &[]);
    }
    phone.file(json!({"damage": "major"}), &[jpeg(1, 400)]);
    let mut refusals = 0;
    let link = phone.sync_over(|request| {
        if request.body.len() <= 5_000 {
            return carry(request);
        }
        refusals += 1;
        Ok(HttpReply { status: 413, body: "<h1>Request Entity Too Large</h1>".into() })
    });
    link.unwrap();
    assert!(refusals > 0);
    assert_eq!((phone.home().unsent.reports, phone.home().unsent.photos), (0, 0));
    assert_eq!(server.api("eoc").features("damage").len(), 41);
}

#[test]
fn s6_an_edit_that_outruns_its_report_ends_the_same() {
    let first = quick(json!({"damage": "minor", "notes": "Porch"}));
    let second = edit(&first, json!({"damage": "major", "notes": "Porch"}));
    let [in_order, reversed] = [[&first, &second], [&second, &first]].map(|order| {
        let server = Server::running();
        let assessor = server.api("assessor");
        for revision in order {
            assert_eq!(assessor.sync(std::slice::from_ref(revision)), ["accepted"]);
        }
        let mut features = assessor.features("damage");
        features[0]["properties"]["updated_at"].take();
        features
    });
    assert_eq!(in_order, reversed);
    assert_eq!(in_order[0]["properties"]["damage"], "major");
}

#[test]
fn s9_a_clock_that_is_a_year_out_is_corrected_and_flagged() {
    struct Skewed(SignedDuration);
    impl Environment for Skewed {
        fn now(&self) -> Moment {
            Moment::new(Timestamp::now() + self.0, Offset::UTC)
        }
        fn new_id(&self) -> Uuid {
            Uuid::now_v7()
        }
    }
    let server = Server::running();
    for days in [-365, 0, 365] {
        let clock = Skewed(SignedDuration::from_hours(days * 24));
        let mut phone = Phone::of(&server).restart_with(|file| {
            Device::open(rusqlite::Connection::open(file).unwrap(), clock).unwrap()
        });
        phone.file(json!({"damage": "major"}), &[]);
        phone.sync().unwrap();
    }
    let eoc = server.api("eoc");
    assert_eq!(eoc.column("damage", "clock_corrected"), [true, false, true]);
    for time in eoc.column("damage", "observed_at") {
        let time: Timestamp = time.as_str().unwrap().parse().unwrap();
        assert!(Timestamp::now().duration_since(time).abs() < SignedDuration::from_hours(1));
    }
}

#[test]
fn an_upload_goes_on_where_the_link_dropped() {
    let mut server = Server::running();
    let mut phone = Phone::of(&server);
    let report = phone.file(json!({"damage": "major"}), &[jpeg(1, 1_200)]);
    let (mut pieces, mut carried) = (0, 0);
    while phone.photo_deliveries(report) != [Sent] {
        let _ = phone.sync_over(|request| {
            if request.url.contains("/photos/") && !request.body.is_empty() {
                pieces += 1;
                if pieces % 2 == 0 {
                    return Err(Unreachable);
                }
                carried += request.body.len();
            }
            carry(request)
        });
        if pieces == 2 {
            phone = phone.restart();
            server.kill();
            server.start();
        }
        assert!(pieces < 1_000);
    }
    let id = &phone.row(report).photos[0].id;
    let stored = server.api("eoc").get(&format!("~/photos/{id}")).body;
    assert!(pieces > 2);
    assert_eq!((&sizeup_shared::PhotoId::of(&stored), stored.len()), (id, carried));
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
