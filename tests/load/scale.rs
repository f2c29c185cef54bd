//! One server grows to 1,000,000 reports, and is compared with itself at 100,000.

use std::{io::Read, thread, time::Duration};

use fastrand::Rng;
use serde_json::Value;

use crate::{
    client::Client,
    floor,
    harness::Storage,
    median, peak_memory, seconds,
    workload::{Target, reference},
};

const STEP: usize = 100_000;
const READS: usize = 21;
/// Long enough for an idle server to bring its running totals up to date.
const REST: Duration = Duration::from_secs(4);
const MAP: &str = "/eoc/incidents/flood/map.geojson";

/// In milliseconds. A report arrives before each read, so that none can be answered from a cache.
fn reads(target: &Target, random: &mut Rng, size: usize) -> Vec<(&'static str, f64)> {
    thread::sleep(REST);
    let mut eoc = Client::new(target.server.port, &target.server.api("eoc").token.unwrap());
    let mark = serde_json::from_str::<Value>(&eoc.get("~/changes?limit=1")).unwrap()["mark"]
        .as_str()
        .unwrap()
        .to_owned();
    let poll = format!("~/changes?after={}.{mark}", mark.split('-').next().unwrap());
    let paths = [
        ("Poll of changes", poll),
        ("Summary", "~/summary".to_owned()),
        ("County board", "/eoc/incidents/flood/board".to_owned()),
        ("Map of the region", format!("{MAP}?view=-94,33,-86,39&zoom=6")),
        ("Map of a county", format!("{MAP}?view=-90.5,34.9,-89.5,35.5&zoom=9")),
        ("Map of a town", format!("{MAP}?view=-90.08,35.13,-90.02,35.17&zoom=13")),
        ("Deep page", format!("~/collections/damage/items?limit=100&after={}", size - 1_000)),
        ("Overview page", "/eoc/?incident=flood".to_owned()),
    ];
    Vec::from(paths.map(|(name, path)| {
        let times = (0..READS).map(|_| {
            target.ingest(&reference(random, 1), 1);
            1_000.0 * seconds(|| drop(eoc.get(&path)))
        });
        (name, median(times.collect()))
    }))
}

fn export(target: &Target, format: &str, at_least: usize) {
    // The first scan brings the file into memory.
    let [_, floor] =
        [(); 2].map(|()| floor::scan(&target.server.path("data/sizeup.db"), "form-reference"));
    let request =
        target.server.api("eoc").request("GET", &format!("~/export/form-reference.{format}"));
    let (mut lines, mut buffer) = (0, vec![0; 1 << 20]);
    let time = seconds(|| {
        let mut reply = request.send().unwrap();
        while let size @ 1.. = reply.read(&mut buffer).unwrap() {
            lines += memchr::memchr_iter(b'\n', &buffer[..size]).count();
        }
    });
    assert!(lines > at_least, "{lines}");
    let rate = lines as f64 / time;
    println!(
        "Export as {format}: {rate:.0} rows/s, plain scan {floor:.0}/s, {:.1} %",
        100.0 * rate / floor
    );
}

pub(crate) fn run() {
    let size =
        std::env::var("SIZEUP_BENCH_REPORTS").map_or(1_000_000, |text| text.parse().unwrap());
    let (target, mut random) = (Target::start(Storage::Sqlite), Rng::with_seed(4));
    let mut rates = vec![target.ingest(&reference(&mut random, STEP), 100)];
    let early = reads(&target, &mut random, STEP);
    rates.extend((1..size / STEP).map(|_| target.ingest(&reference(&mut random, STEP), 100)));
    let (first, last) = (rates[0], rates[rates.len() - 1]);
    println!(
        "Ingest of the last {STEP} of {size}: {last:.0}/s, of the first {first:.0}/s, {:.0} % (all steps: {rates:.0?})",
        100.0 * last / first
    );
    for ((name, early), (_, late)) in early.into_iter().zip(reads(&target, &mut random, size)) {
        println!(
            "{name}: {late:.2} ms at {size}, {early:.2} ms at {STEP}, {:.2} times",
            late / early
        );
    }
    ["geojson", "csv"].iter().for_each(|format| export(&target, format, size));
    let bytes = std::fs::metadata(target.server.path("data/sizeup.db")).unwrap().len();
    println!(
        "Peak memory: {}; database: {:.0} bytes a report",
        peak_memory(&target.server),
        bytes as f64 / size as f64
    );
}
