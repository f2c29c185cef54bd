//! One server grows to 1,000,000 reports, and is compared with itself at a tenth and a hundredth of that.

use std::{
    io::Read,
    sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    thread,
    time::Duration,
};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::{
    client::Client,
    floor,
    harness::{Storage, eventually},
    median, peak_memory, seconds,
    workload::{TOWN, Target, batches, in_town, reference},
};

const STEP: usize = 100_000;
const READS: usize = 21;
const ASSIGNMENTS: usize = 5_000;
const DASHBOARDS: usize = 16;
const MAP: &str = "/eoc/incidents/flood/map.geojson";
const LAYER: &str = "/arcgis/rest/services/flood/FeatureServer/0";
const BY_LEVEL: &str = "groupByFieldsForStatistics=damage&outStatistics=[%7B%22statisticType%22:%22sum%22,%22onStatisticField%22:%22loss%22%7D]";

fn town() -> String {
    TOWN.map(|side| side.to_string()).join(",")
}

/// Until the index has caught up, and a little longer.
pub(crate) fn rest(target: &Target) {
    let behind = "SELECT (SELECT MAX(position) FROM marks) - COALESCE(MAX(changed), 0) FROM folds";
    eventually("the index catches up", || target.server.count(behind) <= 200);
    thread::sleep(Duration::from_secs(2));
}

/// In milliseconds. A report arrives before each read, so that no reply can be the last one again.
fn reads(target: &Target, random: &mut Rng, size: usize, report: &str) -> Vec<(&'static str, f64)> {
    rest(target);
    let server = &target.server;
    let mut eoc = Client::new(server.port, &server.api("eoc").token.unwrap());
    let json = |text: String| serde_json::from_str::<Value>(&text).unwrap();
    let joining =
        json!({"code": server.join_link(&["--team", "North"]).rsplit('=').next()}).to_string();
    let joined = json(eoc.send("POST", "/api/v1/join", joining.as_bytes()).body);
    let mut phone = Client::new(server.port, joined["token"].as_str().unwrap());
    assert_eq!(joined["assignments"]["open"].as_array().unwrap().len(), ASSIGNMENTS);
    let known = joined["forms"].as_array().unwrap().iter().chain([&joined["assignments"]]);
    let known = Vec::from_iter(known.map(|own| own["version"].as_str().unwrap())).join(",");
    let mark = json(eoc.get("~/changes?limit=1"))["mark"].as_str().unwrap().to_owned();

    let of_phone = [
        ("A new phone's first poll", "~/changes".to_owned()),
        ("A poll with 5,000 assignments", format!("~/forms?known={known}")),
    ];
    let of_eoc = [
        ("Poll of changes", format!("~/changes?after={}.{mark}", mark.split('-').next().unwrap())),
        ("Summary", "~/summary".to_owned()),
        ("County board", "/eoc/incidents/flood/board".to_owned()),
        ("Map of the region", format!("{MAP}?view=-94,33,-86,39&zoom=6")),
        ("Map of a county", format!("{MAP}?view=-90.5,34.9,-89.5,35.5&zoom=9")),
        ("Map of a town", format!("{MAP}?view={}&zoom=13", town())),
        (
            "Deep page",
            format!("~/collections/damage/items?limit=100&after={}", size.saturating_sub(1_000)),
        ),
        ("Overview page", "/eoc/?incident=flood".to_owned()),
        ("A report's page", format!("/eoc/incidents/flood/reports/{report}")),
        ("Declaration", "/eoc/incidents/flood/declaration".to_owned()),
        (
            "ArcGIS count by level",
            format!("{LAYER}/query?where=damage%3D'major'&returnCountOnly=true"),
        ),
        ("ArcGIS sum by level", format!("{LAYER}/query?{BY_LEVEL}")),
        ("ArcGIS small envelope", format!("{LAYER}/query?geometry={}", town())),
        ("ArcGIS layer's description", LAYER.to_owned()),
        ("OGC bbox", format!("~/collections/damage/items?bbox={}", town())),
    ];
    let first = seconds(|| drop(eoc.get("/eoc/incidents/flood/declaration")));
    println!("The declaration's first read at {size}, which compares every site: {first:.2} s");
    let mut time = |client: &mut Client, (name, path): (&'static str, String)| {
        let times = (0..READS).map(|_| {
            target.ingest(&reference(random, 1), 1);
            1_000.0 * seconds(|| drop(client.get(&path)))
        });
        (name, median(times.collect()))
    };
    let mut all = Vec::from(of_eoc.map(|read| time(&mut eoc, read)));
    all.extend(of_phone.map(|read| time(&mut phone, read)));
    all
}

/// The 95th percentile of a phone's batches of five reports, in milliseconds.
fn sync_time(target: &Target, random: &mut Rng) -> f64 {
    let mut phone = Client::new(target.server.port, &target.token);
    let times = batches(&reference(random, 5 * 300), 5).into_iter().map(|batch| {
        thread::sleep(Duration::from_millis(30));
        1_000.0 * seconds(|| assert_eq!(phone.send("POST", "~/sync", &batch).status, 200))
    });
    let mut times = Vec::from_iter(times);
    times.sort_by(f64::total_cmp);
    times[times.len() * 95 / 100]
}

/// Each dashboard asks again as soon as it has its answer. Two of its five queries read every feature.
fn beside_dashboards(target: &Target, random: &mut Rng) {
    let queries = [
        BY_LEVEL.to_owned(),
        format!("geometry={}", town()),
        "where=damage%3D'major'&returnCountOnly=true".to_owned(),
        "orderByFields=loss%20DESC&resultRecordCount=25".to_owned(),
        "where=notes%20LIKE%20'%25roof%25'&returnCountOnly=true".to_owned(),
    ];
    let (token, idle) = (target.server.api("partner").token.unwrap(), sync_time(target, random));
    let (is_done, answered) = (AtomicBool::new(false), AtomicUsize::new(0));
    let busy = thread::scope(|scope| {
        for dashboard in 0..DASHBOARDS {
            let (queries, token, is_done, answered) = (&queries, &token, &is_done, &answered);
            scope.spawn(move || {
                let mut client = Client::new(target.server.port, token);
                for query in
                    queries.iter().cycle().skip(dashboard).take_while(|_| !is_done.load(Relaxed))
                {
                    let status = client.send("GET", &format!("{LAYER}/query?{query}"), b"").status;
                    assert!(matches!(status, 200 | 503), "{status}");
                    answered.fetch_add((status == 200).into(), Relaxed);
                }
            });
        }
        let busy = sync_time(target, random);
        is_done.store(true, Relaxed);
        busy
    });
    println!(
        "A phone's sync, 95th percentile: {busy:.1} ms beside {DASHBOARDS} dashboards, which had {} answers; {idle:.1} ms alone; {:.1} times",
        answered.into_inner(),
        busy / idle
    );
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

pub(crate) fn run(storage: Storage) {
    let size =
        std::env::var("SIZEUP_BENCH_REPORTS").map_or(1_000_000, |text| text.parse().unwrap());
    let is_sqlite = matches!(storage, Storage::Sqlite);
    println!("On {}:", if is_sqlite { "SQLite" } else { "PostgreSQL" });
    let (target, mut random) = (Target::start(storage), Rng::with_seed(4));
    let sites =
        (0..ASSIGNMENTS).map(|row| format!("{} Oak St,{},-90\n", row + 1, 35.0 + row as f64 / 1e4));
    target.server.import(
        "sites.csv",
        format!("address,lat,lon\n{}", String::from_iter(sites)),
        &["--assign"],
    );
    let houses = in_town(&mut random, 50);
    let report = serde_json::from_str::<Value>(&houses[0].json).unwrap()["report"]
        .as_str()
        .unwrap()
        .to_owned();
    target.ingest(&houses, 50);

    let sizes = [size / 100, size / 10, size];
    let (mut stored, mut rates) = (0, Vec::new());
    let [small, middle, large] = sizes.map(|size| {
        while let count @ 1.. = STEP.min(size - stored) {
            rates.push(target.ingest(&reference(&mut random, count), 100));
            stored += count;
        }
        println!("Peak memory on reaching {size}: {}", peak_memory(&target.server));
        reads(&target, &mut random, size, &report)
    });
    let (first, last) = (rates[1], rates[rates.len() - 1]);
    println!(
        "Ingest: {last:.0}/s up to {size}, {first:.0}/s up to {}, {:.0} % (all steps: {rates:.0?})",
        sizes[1],
        100.0 * last / first
    );
    println!("Reads in ms at {sizes:?} reports, and each over the one before:");
    for ((name, small), ((_, middle), (_, large))) in
        small.into_iter().zip(middle.into_iter().zip(large))
    {
        println!(
            "{name}: {small:.2}, {middle:.2}, {large:.2}; {:.2}, {:.2}",
            middle / small,
            large / middle
        );
    }
    beside_dashboards(&target, &mut random);
    if is_sqlite {
        ["geojson", "csv"].iter().for_each(|format| export(&target, format, size));
        let bytes = std::fs::metadata(target.server.path("data/sizeup.db")).unwrap().len();
        let log = std::fs::metadata(target.server.path("data/sizeup.db-wal")).unwrap().len();
        println!(
            "Database: {:.0} bytes a report, and a log of {} MB",
            bytes as f64 / size as f64,
            log / 1_000_000
        );
    }
    println!("Peak memory: {}", peak_memory(&target.server));
}
