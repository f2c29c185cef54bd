//! Measures the release binary over loopback against floors taken in the same run. `scripts/bench`
//! runs it, and docs/performance.md explains each figure. Arguments name the parts to run.

#![cfg(test)]

mod capstone;
mod client;
mod crowd;
mod floor;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../black_box/harness/mod.rs"]
mod harness;
mod import;
mod ingest;
mod inventory;
mod scale;
mod soak;
mod waits;
mod workload;

fn main() {
    let chosen =
        Vec::from_iter(std::env::args().skip(1).filter(|argument| !argument.starts_with('-')));
    if let [part, engine, minutes, megabytes] = &chosen[..]
        && part == "soak"
    {
        return soak::run(engine, minutes.parse().unwrap(), megabytes.parse().unwrap());
    }
    let parts: [(&str, fn()); 10] = [
        ("batches", ingest::batches),
        ("single", ingest::single),
        ("postgres", ingest::postgres),
        ("scale", || scale::run(harness::Storage::Sqlite)),
        ("postgres-scale", || scale::run(harness::Storage::postgres())),
        ("waits", waits::run),
        ("crowd", crowd::run),
        ("capstone", capstone::run),
        ("import", import::run),
        ("inventory", inventory::run),
    ];
    let names = parts.map(|(name, _)| name);
    assert!(chosen.iter().all(|name| names.contains(&name.as_str())), "the parts are {names:?}");
    for (_, run) in
        parts.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|own| own == name))
    {
        run();
    }
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = std::time::Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The most that a process has had in memory, in MB, where Linux tells it.
fn peak_megabytes(pid: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let kilobytes: f64 = harness::between(&status, "VmHWM:", "kB").pop()?.trim().parse().ok()?;
    Some(kilobytes * 1024.0 / 1e6)
}

fn peak_memory(server: &harness::Server) -> String {
    peak_megabytes(server.pid())
        .map_or("not known on this system".to_owned(), |own| format!("{own:.0} MB"))
}
