//! A large county's buildings: importing them beside a phone, their tiles, and ingest among them.

use std::{
    f64::consts::PI,
    fs::File,
    io::{BufWriter, Write},
    path::Path,
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use fastrand::Rng;
use serde_json::json;

use crate::{
    client::Client,
    harness::{Reply, Server, Staff, Storage, output_of},
    median, peak_megabytes,
    scale::rest,
    seconds,
    workload::{Payload, Target, batches, payload, reference},
};

const BUILDINGS: usize = 500_000;
const ROUNDS: usize = 7;
/// The distance between neighbours, in degrees.
const LOT: f64 = 0.000_3;
const TREES: [&str; 8] = ["Oak", "Elm", "Maple", "Cedar", "Pine", "Walnut", "Birch", "Willow"];
const SUFFIXES: [&str; 4] = ["St", "Ave", "Rd", "Dr"];

/// Ten square districts of the same size, so that a tile of the first is the same with or without
/// the other nine.
#[derive(Clone, Copy)]
struct County {
    per_district: usize,
}

impl County {
    fn side(self) -> usize {
        (self.per_district as f64).sqrt().ceil() as usize
    }

    fn place(self, index: usize) -> [f64; 2] {
        let (district, within, side) =
            (index / self.per_district, index % self.per_district, self.side());
        let column = district % 4 * side + within % side;
        let row = district / 4 * side + within / side;
        [-90.0 + column as f64 * LOT, 35.05 + row as f64 * LOT]
    }

    /// Each street has 100 houses, and a name of its own.
    fn address(index: usize) -> String {
        let street = index / 100;
        let rest = street / TREES.len() / SUFFIXES.len();
        let letters =
            String::from_iter([rest / 26 % 26, rest % 26].map(|at| char::from(b'a' + at as u8)));
        let (tree, suffix) =
            (TREES[street % TREES.len()], SUFFIXES[street / TREES.len() % SUFFIXES.len()]);
        format!("{} {tree}{letters} {suffix}", 100 + index % 100)
    }

    /// Writes GeoJSON with a feature on each line. Each footprint has six corners.
    fn write(self, count: usize, file: &Path) {
        let (mut file, mut random) =
            (BufWriter::new(File::create(file).unwrap()), Rng::with_seed(7));
        for index in 0..count {
            let ([lon, lat], size) = (self.place(index), LOT * (0.1 + 0.1 * random.f64()));
            let ring =
                [[-1, -1], [2, -1], [2, 1], [1, 1], [1, 2], [-1, 2], [-1, -1]].map(|[x, y]| {
                    [lon + f64::from(x) * size, lat + f64::from(y) * size]
                        .map(|at| (at * 1e7).round() / 1e7)
                });
            let properties = json!({
                "id": format!("B{index}"), "parcel": format!("{:03}-{:05}", index / 9_000, index % 9_000),
                "address": Self::address(index), "city": "Memphis", "use": "single",
                "value": random.u32(40_000..600_000), "year_built": random.u32(1_900..2_025),
                "owner": format!("Owner {index}"),
            });
            let geometry = json!({"type": "Polygon", "coordinates": [ring]});
            writeln!(
                file,
                r#"{{"type":"Feature","properties":{properties},"geometry":{geometry}}}"#
            )
            .unwrap();
        }
        file.flush().unwrap();
    }
}

pub(crate) fn run() {
    let count = std::env::var("BUILDINGS").map_or(BUILDINGS, |own| own.parse().unwrap());
    let (county, folder) = (County { per_district: count / 10 }, tempfile::tempdir().unwrap());
    let [all, tenth] = ["all.geojsonl", "tenth.geojsonl"].map(|name| folder.path().join(name));
    county.write(count, &all);
    county.write(count / 10, &tenth);
    let kinds: [(&str, &str, &[&str]); 4] = [
        ("GeoPackage", "roll.gpkg", &[]),
        ("zipped Shapefile", "roll.shp.zip", &["-f", "ESRI Shapefile"]),
        ("GeoJSON", "roll.geojson", &[]),
        ("CSV", "roll.csv", &["-lco", "GEOMETRY=AS_WKT"]),
    ];
    let mut large = None;
    for (kind, name, options) in kinds {
        let (file, copy) = (folder.path().join(name), folder.path().join("copy.gpkg"));
        output_of(Command::new("ogr2ogr").args(options).arg(&file).arg(&all));
        let floor = seconds(|| _ = output_of(Command::new("ogr2ogr").arg(&copy).arg(&file)));
        let target = Target::start(Storage::Sqlite);
        let (took, memory, wait) = import_beside_a_phone(&target, &file, count);
        println!(
            "Import of {count} buildings, {kind}: {took:.1} s, ogr2ogr {floor:.1} s, {:.1} times; {memory}; a phone's longest wait {wait:.2} s",
            took / floor
        );
        [file, copy].iter().for_each(|own| std::fs::remove_file(own).unwrap());
        large.get_or_insert(target);
    }
    let (large, small) = (large.unwrap(), Target::start(Storage::Sqlite));
    small.server.run(&["inventory", "import", tenth.to_str().unwrap()]);
    tiles(county, &small.server, &large.server);
    ingest(county, count, &large);
}

/// Gives the seconds that it took, its peak memory, and the longest that a phone waited meanwhile.
fn import_beside_a_phone(target: &Target, file: &Path, count: usize) -> (f64, String, f64) {
    let (mut phone, mut random) =
        (Client::new(target.server.port, &target.token), Rng::with_seed(8));
    let mut command = target.server.command(&["inventory", "import", file.to_str().unwrap()]);
    let (mut peak, mut longest) = (None, 0.0_f64);
    let took = seconds(|| {
        let mut import = command.stdout(Stdio::null()).spawn().unwrap();
        while import.try_wait().unwrap().is_none() {
            peak = peak_megabytes(import.id()).or(peak);
            let batch = &batches(&reference(&mut random, 1), 1)[0];
            let wait = seconds(|| assert_eq!(phone.send("POST", "~/sync", batch).status, 200));
            longest = longest.max(wait);
            thread::sleep(Duration::from_millis(50));
        }
        assert!(import.wait().unwrap().success());
    });
    assert_eq!(target.server.count("SELECT COUNT(*) FROM buildings"), count as i64);
    (
        took,
        peak.map_or("memory not known on this system".to_owned(), |own| format!("{own:.0} MB")),
        longest,
    )
}

/// The tiles are over the middle of the first district.
fn tiles(county: County, small: &Server, large: &Server) {
    let [lon, lat] = county.place(county.side() * (county.side() / 2) + county.side() / 2);
    let staff = [small, large].map(Staff::of);
    for zoom in [16, 15, 14] {
        let across = 2_f64.powi(zoom);
        let x = ((lon / 360.0 + 0.5) * across) as u32;
        let y = ((0.5 - lat.to_radians().tan().asinh() / (2.0 * PI)) * across) as u32;
        let path = format!("tiles/{zoom}/{x}/{y}");
        let (mut times, mut bytes) = ([Vec::new(), Vec::new()], [0; 2]);
        for _ in 0..21 {
            for (index, staff) in staff.iter().enumerate() {
                times[index].push(seconds(|| {
                    let reply = Reply::to(staff.request("GET", &path));
                    assert!(
                        reply.status == 200 && !reply.body.is_empty(),
                        "{path}: {}",
                        reply.text()
                    );
                    bytes[index] = reply.body.len();
                }));
            }
        }
        let [few, many] = times.map(|own| median(own) * 1e3);
        println!(
            "A tile at zoom {zoom}: {many:.1} ms for {} bytes among {}, {few:.1} ms for {} among {}, {:.2} times",
            bytes[1],
            10 * county.per_district,
            bytes[0],
            county.per_district,
            many / few
        );
    }
}

/// It waits for the server's index afterwards, whose work would else slow the other server's turn.
fn rate(target: &Target, reports: &[Payload]) -> f64 {
    let rate = target.ingest(reports, 100);
    rest(target);
    rate
}

/// Each report has the address of another building, and a fix beside it. A batch is of one street,
/// as a team's is, or else of houses from all over the county.
fn ingest(county: County, count: usize, with: &Target) {
    let (without, mut random) = (Target::start(Storage::Sqlite), Rng::with_seed(9));
    let mut streets = Vec::from_iter(0..count / 100);
    random.shuffle(&mut streets);
    let mut houses =
        Vec::from_iter(streets.iter().flat_map(|street| street * 100..(street + 1) * 100));
    let (by_street, scattered) = houses.split_at_mut(count / 2);
    random.shuffle(scattered);
    for (order, houses) in [("a street to a batch", by_street), ("scattered", scattered)] {
        let rounds = houses.chunks(count / 25).take(ROUNDS).map(|some| {
            let reports = Vec::from_iter(some.iter().map(|&index| {
                let answers = json!({"damage": "major", "address": County::address(index)});
                payload(&mut random, "quick", county.place(index), &answers)
            }));
            (rate(&without, &reports), rate(with, &reports))
        });
        let (floors, rates): (Vec<_>, Vec<_>) = rounds.unzip();
        let (floor, rate) = (median(floors), median(rates));
        println!(
            "Reports with addresses, {order}, among {count} buildings: {rate:.0}/s, with no inventory {floor:.0}/s, {:.0} %",
            100.0 * rate / floor
        );
    }
    let linked = with.server.count("SELECT COUNT(building) FROM reports");
    assert_eq!(linked as usize, 2 * ROUNDS * (count / 25), "each report finds its building");

    let rounds = (0..ROUNDS).map(|_| {
        let reports = reference(&mut random, count / 25);
        (rate(&without, &reports), rate(with, &reports))
    });
    let (floors, rates): (Vec<_>, Vec<_>) = rounds.unzip();
    let (floor, rate) = (median(floors), median(rates));
    println!(
        "The reference workload among them: {rate:.0}/s, with no inventory {floor:.0}/s, {:.0} %",
        100.0 * rate / floor
    );
}
