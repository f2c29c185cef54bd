//! Ingest against its floors. The two take turns, and each figure is the median of its rounds.

use fastrand::Rng;
use serde_json::json;

use crate::{
    floor,
    harness::{Storage, reference_place},
    median,
    workload::{Payload, Target, payload, reference},
};

const ROUNDS: usize = 3;

fn compare(
    name: &str,
    storage: fn() -> Storage,
    floor: fn(&[Payload], usize) -> f64,
    size: usize,
    payloads: &[Payload],
) {
    let rounds = (0..ROUNDS)
        .map(|_| (floor(payloads, size), Target::start(storage()).ingest(payloads, size)));
    let (floors, rates): (Vec<_>, Vec<_>) = rounds.unzip();
    let (floor, rate) = (median(floors), median(rates));
    println!("{name}: {rate:.0} reports/s, floor {floor:.0}/s, {:.1} %", 100.0 * rate / floor);
}

pub(crate) fn batches() {
    let mut random = Rng::with_seed(1);
    compare(
        "Batches of 100, SQLite",
        || Storage::Sqlite,
        floor::sqlite,
        100,
        &reference(&mut random, 100_000),
    );
    let addressed = Vec::from_iter((0..50_000).map(|number| {
        let (at, answers) = (
            reference_place(&mut random),
            json!({"damage": "major", "address": format!("{number} Main St")}),
        );
        payload(&mut random, "quick", at, &answers)
    }));
    compare(
        "The same for `quick` with addresses to match",
        || Storage::Sqlite,
        floor::sqlite,
        100,
        &addressed,
    );
}

pub(crate) fn single() {
    compare(
        "One report a request, SQLite",
        || Storage::Sqlite,
        floor::sqlite,
        1,
        &reference(&mut Rng::with_seed(2), 10_000),
    );
}

pub(crate) fn postgres() {
    compare(
        "Batches of 100, PostgreSQL",
        Storage::postgres,
        floor::postgres,
        100,
        &reference(&mut Rng::with_seed(3), 50_000),
    );
}
