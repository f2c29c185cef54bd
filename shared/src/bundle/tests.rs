use std::collections::BTreeMap;

use proptest::{
    collection::vec,
    prelude::*,
    test_runner::{Config, RngSeed},
};
use serde_json::{Value, json, value::to_raw_value};

use super::*;
use crate::{PhotoId, Revision, wire::IncidentInfo};

fn key() -> Key {
    Key::from_seed([7; 32])
}

fn incident() -> IncidentInfo {
    IncidentInfo { slug: "flood".parse().unwrap(), name: "Flood".into(), exercise: false }
}

fn revision(number: u128, answers: Value) -> Revision {
    let id = |salt: u128| {
        uuid::Uuid::from_u128(
            (number * 2 + salt).wrapping_mul(0x9E37_79B9_7F4A_7C15_F39C_C060_5CED_C835),
        )
    };
    serde_json::from_value(json!({
        "id": id(0), "report": id(1), "form": "quick", "observed_at": "2026-03-08T14:05:00.250-06:00",
        "saved_at": (number % 2 == 1).then_some("1969-01-01T00:00:00Z"), "answers": answers, "battery": 12,
        "geometry": {"type": "Point", "coordinates": [-90.049_123_456_789_03, 35.1495]},
    }))
    .unwrap()
}

fn file() -> Vec<u8> {
    let manifest = Manifest {
        incident: incident(),
        team: "North".into(),
        revisions: vec![to_raw_value(&revision(1, json!({"damage": "major"}))).unwrap()],
        photos: vec![(PhotoId::of(b"photo"), 5)],
    };
    [manifest.head(&key()).unwrap(), b"photo".into()].concat()
}

fn radio(revisions: &[Revision], size: usize) -> Vec<String> {
    let reports = Vec::from_iter(revisions.iter().map(|revision| vec![revision.clone()]));
    write_radio(&key(), &incident(), &reports, size).unwrap()
}

fn heard(text: &str) -> Vec<Revision> {
    let bodies: BTreeMap<_, _> =
        find_parts(text).whole.into_iter().map(|part| (part.number, part.body)).collect();
    let packets = packets(&bodies, &Vec::from_iter(bodies.keys().copied()));
    let revisions = packets.into_values().flatten().flat_map(|packet| packet.revisions);
    let mut revisions: Vec<Revision> =
        revisions.map(|json| serde_json::from_value(json).unwrap()).collect();
    revisions.sort_by_key(|revision| revision.id);
    revisions
}

#[test]
fn a_file_with_any_byte_changed_added_or_lost_is_refused() {
    let whole = file();
    let read = File::read(&whole).unwrap();
    assert_eq!((read.key, read.photos[0].1), (key().public(), &b"photo"[..]));
    for at in 0..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= 1;
        assert!(File::read(&changed).is_err() && File::read(&whole[..at]).is_err(), "byte {at}");
    }
    assert_eq!(File::read(&[&whole[..], b"\n"].concat()).err(), Some(BundleError::Changed));
}

#[test]
fn a_part_that_is_changed_and_given_a_new_checksum_fails_its_signature() {
    let mut part = find_parts(&radio(&[revision(1, json!({}))], 4_000)[0]).whole.remove(0);
    *part.body.last_mut().unwrap() ^= 1;
    let forged = find_parts(&part.text(false)).whole.remove(0);
    assert_eq!(packets(&[(1, forged.body)].into(), &[1])[&1], Err(BundleError::Changed));
}

#[test]
fn parts_survive_what_mail_does_to_them() {
    let mut sent = Vec::from_iter(
        (0..30).map(|number| revision(number, json!({"notes": format!("Número {number}")}))),
    );
    sent.sort_by_key(|revision| revision.id);
    let parts = radio(&sent, 700);
    let text = String::from_iter(
        parts.iter().rev().map(|part| format!("Subject: {}\n\n{part}-- \n73 (QRT)\n", &part[..36])),
    );
    let wrapped = |width: usize, end: &str| {
        let flat = text.replace('\n', " ");
        String::from_iter(
            flat.as_bytes()
                .chunks(width)
                .map(|line| format!("{}{end}", str::from_utf8(line).unwrap())),
        )
    };
    for (case, mangled) in [
        ("CR LF", text.replace('\n', "\r\n")),
        ("quoted twice", text.replace('\n', "\n> > ")),
        ("quoted by initials", text.replace('\n', "\n JS> ")),
        ("wrapped", wrapped(37, "\n| ")),
        ("quoted-printable", wrapped(75, "=\r\n").replace(' ', "=20")),
        ("HTML", text.replace('\n', "<br>&gt;&nbsp;")),
        ("twice", text.repeat(2)),
    ] {
        assert_eq!(heard(&mangled), sent, "{case}");
    }
    let cut = find_parts(&parts[1][..300]);
    assert_eq!((cut.whole.len(), cut.damaged[0].number), (0, 2));
}

fn answer() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<i64>().prop_map(Value::from),
        "[=\t\n\r.a-c]{0,4}|.{0,900}".prop_map(Value::from)
    ];
    leaf.prop_recursive(2, 6, 3, |inner| vec(inner, 0..3).prop_map(Value::from))
}

proptest! {
    #![proptest_config(Config { cases: 128, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Config::default() })]

    #[test]
    fn radio_gives_back_what_was_sent_in_parts_of_the_size_asked(
        answers in vec(prop::collection::btree_map("[=.a\t ]{0,2}", answer(), 0..4), 1..6),
        size in 500_usize..3_000,
    ) {
        let mut sent = Vec::from_iter((0..).zip(answers).map(|(number, answers)| revision(number, json!(answers))));
        sent.sort_by_key(|revision| revision.id);
        let parts = radio(&sent, size);
        prop_assert!(parts.iter().all(|part| part.is_ascii() && part.replace('\n', "\r\n").len() <= size));
        prop_assert_eq!(heard(&parts.concat()), sent);
    }

    #[test]
    fn mangled_text_gives_no_report_but_the_one_sent(cuts in vec((any::<prop::sample::Index>(), 0_usize..40, ".{0,5}"), 1..4)) {
        let sent = [revision(1, json!({"damage": "major"}))];
        let mut text = radio(&sent, 500).concat().into_bytes();
        for (at, length, noise) in cuts {
            let at = at.index(text.len());
            text.splice(at..text.len().min(at + length), noise.into_bytes());
        }
        prop_assert!(heard(&String::from_utf8_lossy(&text)).iter().all(|revision| *revision == sent[0]));
    }

    /// Any phone can sign anything, so the readers behind the signature are given noise too.
    #[test]
    fn signed_noise_is_read_or_refused_with_no_panic(flips in vec((any::<prop::sample::Index>(), any::<u8>()), 1..6), text in "[=.\\[\\],0-9a \t\n]{0,60}") {
        let table = table::write(&[&revision(1, json!({"a": 1})), &revision(2, json!({}))]);
        let mut noisy = table.clone();
        flips.iter().for_each(|(at, byte)| noisy[at.index(table.len())] = *byte);
        let one_row = [&[2, 0, 0][..], &[0; 22], &deflate(text.as_bytes())].concat();
        for content in [noisy, one_row] {
            let body = [&[1, 0, 0][..], &key().seal(b"SIZEUP RADIO", &[b"\x01f", &content[..]].concat())].concat();
            prop_assert_ne!(&packets(&[(1, body)].into(), &[1])[&1], &Err(BundleError::Changed));
            let sealed = key().seal(&file()[..8], &content);
            let noise = [&file()[..9], &(sealed.len() as u32).to_be_bytes(), &sealed].concat();
            prop_assert_eq!(File::read(&noise).err(), Some(BundleError::Unreadable));
        }
    }
}
