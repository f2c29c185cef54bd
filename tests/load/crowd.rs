//! A region's network returns, and every phone syncs in the same instant.

use std::{
    sync::{
        Barrier,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    thread,
    time::Duration,
};

use fastrand::Rng;
use image::{RgbImage, codecs::jpeg::JpegEncoder};
use serde_json::{Value, json};
use sizeup_shared::PhotoId;

use crate::{
    client::Client,
    harness::{Storage, gzip, reference_place},
    median, peak_memory, seconds,
    workload::{Target, batches, payload, reference},
};

const DEVICES: usize = 2_000;
const REPORTS: usize = 50;

/// Of the size to which a phone shrinks one.
fn photo(random: &mut Rng) -> Vec<u8> {
    let picture = RgbImage::from_fn(1_600, 1_200, |x, y| {
        [x / 8, y / 6, (x + y) / 14].map(|shade| shade as u8 + random.u8(..28)).into()
    });
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, 80).encode_image(&picture).unwrap();
    bytes
}

/// Comes back when it is told to.
fn insist(
    client: &mut Client,
    (method, path): (&str, &str),
    body: &[u8],
    refusals: &AtomicUsize,
) -> String {
    loop {
        let reply = client.send(method, path, body);
        match (reply.status, reply.retry_after) {
            (200, _) => return reply.body,
            (429 | 503, Some(wait)) => thread::sleep(Duration::from_secs(wait)),
            _ => panic!("{}: {}", reply.status, reply.body),
        }
        refusals.fetch_add(1, Relaxed);
    }
}

pub(crate) fn run() {
    let (target, mut random) = (Target::start(Storage::Sqlite), Rng::with_seed(5));
    let (server, picture) = (&target.server, photo(&mut random));
    let joining = json!({"code": server.join_link(&[]).rsplit('=').next()}).to_string();
    let mut desk = Client::new(server.port, &server.api("eoc").token.unwrap());
    let phones = Vec::from_iter((0..DEVICES).map(|number| {
        let joined: Value =
            serde_json::from_str(&desk.send("POST", "/api/v1/join", joining.as_bytes()).body)
                .unwrap();
        // What follows a JPEG's end makes it another photo.
        let photo = [&picture[..], &number.to_be_bytes()].concat();
        let (mut payloads, at) =
            (reference(&mut random, REPORTS - 1), reference_place(&mut random));
        payloads.push(payload(
            &mut random,
            "quick",
            at,
            &json!({"damage": "major", "photos": [PhotoId::of(&photo)]}),
        ));
        let path = format!("~/photos/{}?offset=0&size={}", PhotoId::of(&photo), photo.len());
        (
            joined["token"].as_str().unwrap().to_owned(),
            gzip(&batches(&payloads, REPORTS)[0]),
            path,
            photo,
        )
    }));

    let (start, [refusals, reported, done]) =
        (Barrier::new(DEVICES + 1), [0; 3].map(AtomicUsize::new));
    let (mut waits, mut until_reported) = (Vec::new(), 0.0);
    let time = thread::scope(|scope| {
        for (token, batch, path, photo) in &phones {
            scope.spawn(|| {
                start.wait();
                let mut client = Client::new(server.port, token);
                let receipts = insist(&mut client, ("POST", "~/sync"), batch, &refusals);
                reported.fetch_add(receipts.matches(r#""accepted""#).count(), Relaxed);
                insist(&mut client, ("PATCH", path), photo, &refusals);
                done.fetch_add(1, Relaxed);
            });
        }
        start.wait();
        let began = std::time::Instant::now();
        while done.load(Relaxed) < DEVICES {
            assert!(began.elapsed().as_secs() < 1_800, "the phones never finished");
            waits.push(seconds(|| drop(desk.get("/eoc/?incident=flood"))));
            if reported.load(Relaxed) < DEVICES * REPORTS {
                until_reported = began.elapsed().as_secs_f64();
            }
            thread::sleep(Duration::from_secs(1));
        }
        began.elapsed().as_secs_f64()
    });
    println!(
        "{DEVICES} phones: reports in after {until_reported:.0} s, photos of {} kB after {time:.0} s; {} told to come back; peak memory {}",
        picture.len() / 1_000,
        refusals.into_inner(),
        peak_memory(server)
    );
    let longest = waits.iter().copied().fold(0.0, f64::max);
    println!(
        "The EOC's overview meanwhile: {} answers, median {:.2} s, longest {longest:.2} s",
        waits.len(),
        median(waits)
    );
    assert_eq!(
        server.run(&["verify"]),
        format!("Checked {} reports and {DEVICES} photos.", DEVICES * REPORTS)
    );
}
