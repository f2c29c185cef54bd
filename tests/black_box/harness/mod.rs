//! A server in a folder of its own, clients of its API, and phones.

mod api;
mod importing;
mod phone;
mod reference;
mod server;
mod staff;
mod storage;
mod tiles;
mod town;

use std::{
    io::{Cursor, Write},
    path::{Path, PathBuf},
    process::Command,
    time::{Duration, Instant},
};

pub(crate) use api::{Api, Reply};
pub(crate) use importing::{assert_says, metres_from, workbook, zipped};
pub(crate) use phone::{Phone, carry, open};
pub(crate) use reference::{REFERENCE_FORM, reference_answers, reference_place};
use serde_json::{Value, json};
pub(crate) use server::{Server, free_port, stderr, stdout};
pub(crate) use staff::{Staff, between};
pub(crate) use storage::{Storage, is_postgres_under_test};
pub(crate) use tiles::{basemap_tile, tile_layer, tile_of};
pub(crate) use town::{feature, ring, stepped};
use uuid::Uuid;

pub(crate) const MEMPHIS: [f64; 2] = [-90.049, 35.1495];

/// The first revision of a new `quick` report in Memphis.
pub(crate) fn quick(answers: Value) -> Value {
    json!({
        "id": Uuid::now_v7(),
        "report": Uuid::now_v7(),
        "parents": [],
        "form": "quick",
        "observed_at": "2026-03-08T14:05:00-06:00",
        "geometry": {"type": "Point", "coordinates": MEMPHIS},
        "answers": answers,
    })
}

pub(crate) fn with(mut revision: Value, member: &str, value: Value) -> Value {
    revision[member] = value;
    revision
}

/// A new report in Memphis on any form, observed so many hours ago.
pub(crate) fn filed(form: &str, hours_ago: i64, answers: Value) -> Value {
    let observed = jiff::Timestamp::now() - jiff::SignedDuration::from_hours(hours_ago);
    with(with(quick(answers), "form", json!(form)), "observed_at", json!(observed))
}

pub(crate) fn at(revision: Value, place: [f64; 2]) -> Value {
    with(revision, "geometry", json!({"type": "Point", "coordinates": place}))
}

pub(crate) fn report_id(revision: &Value) -> &str {
    revision["report"].as_str().unwrap()
}

/// A revision that follows `parent`.
pub(crate) fn edit(parent: &Value, answers: Value) -> Value {
    let child = with(with(parent.clone(), "id", json!(Uuid::now_v7())), "answers", answers);
    with(child, "parents", json!([parent["id"]]))
}

/// Waits for what a server does in the background. The limit is patience, and measures nothing.
#[track_caller]
pub(crate) fn eventually(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(180), "it never came about that {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// A program among the tests' Python tools.
pub(crate) fn python_tool(name: &str) -> Command {
    Command::new(Path::new(env!("CARGO_TARGET_TMPDIR")).join("../python/bin").join(name))
}

/// What another program prints, which must succeed with no complaint.
#[track_caller]
pub(crate) fn output_of(command: &mut Command) -> String {
    let output =
        command.env("NO_PROXY", "127.0.0.1").env("no_proxy", "127.0.0.1").output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{command:?}: {}",
        stderr(&output)
    );
    stdout(&output)
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

/// Text that does not compress.
pub(crate) fn noise(bytes: usize) -> String {
    (0..bytes / 32).map(|_| Uuid::new_v4().simple().to_string()).collect()
}

/// A JPEG of noise, which stays large; each seed gives another.
pub(crate) fn jpeg(seed: u32, width: u32) -> Vec<u8> {
    let picture = image::RgbImage::from_fn(width, width * 3 / 4, |x, y| {
        let [_, red, green, blue] =
            (x * x + y * y * 31 + seed).wrapping_mul(2_654_435_761).to_le_bytes();
        image::Rgb([red, green, blue])
    });
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, image::ImageFormat::Jpeg).unwrap();
    bytes.into_inner()
}

/// A file of the public test data, or `None` after saying that the test is skipped.
pub(crate) fn public_data(name: &str) -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    if folder.is_dir() {
        return Some(folder.join(name));
    }
    assert!(std::env::var("CI").as_deref() != Ok("true"), "../shared/data is missing");
    let test = std::thread::current();
    // Straight to stderr, which the test runner does not capture.
    writeln!(std::io::stderr(), "skipped {}: no ../shared/data", test.name().unwrap_or(""))
        .unwrap();
    None
}
