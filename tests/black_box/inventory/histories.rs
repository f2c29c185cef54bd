//! Random histories of reports, links, rolls and shares. What was kept up step by step must equal
//! what the log gives afresh, and a count made here.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

use super::{ROLL, of_address};
use crate::harness::{MEMPHIS, Server, Staff, at, edit, report_id, with};

const ADDRESSES: [&str; 7] = [
    "12 Elm St",
    "14 Elm St",
    "20 Oak Ave",
    "20 Oak Ave Apt 1",
    "20 Oak Ave Apt 2",
    "30 Main St",
    "9 Unknown Rd",
];
const LEVELS: [&str; 6] = ["destroyed", "major", "minor", "affected", "none", "inaccessible"];
const IDS: [&str; 4] = ["A", "B", "C", "D"];

fn check(server: &Server, seed: u64) {
    server.run(&["verify"]);
    let values = server.exported("buildings").into_iter().map(|own| {
        (
            own["properties"]["building"].to_string(),
            own["properties"]["value"].as_f64().unwrap_or(0.0),
        )
    });
    let (mut left, mut sum) = (BTreeMap::from_iter(values), 0.0);
    for site in server.exported("damage") {
        let site = &site["properties"];
        let loss = site["estimated_loss"].as_f64().unwrap_or(0.0);
        sum += loss;
        if site["loss_basis"] == "value" {
            *left.get_mut(&site["building"].to_string()).unwrap() -= loss;
        }
    }
    assert!(left.values().all(|value| *value > -0.05), "seed {seed}: {left:?}");
    let total = server.api("partner").get("~/summary").json()["estimated_loss"].as_f64().unwrap();
    assert!((total - sum).abs() < 0.005, "seed {seed}: {total} and {sum}");
}

#[test]
fn links_sites_and_estimates_are_as_a_rebuild_would_make_them() {
    let seeds = std::env::var("SIZEUP_HISTORIES").unwrap_or_else(|_| "0..2".into());
    let (first, end) = seeds.split_once("..").unwrap();
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        let (server, mut rng) = (Server::with_roll(), Rng::with_seed(seed));
        let (team, staff) = (server.api("assessor"), Staff::of(&server));
        let mut reports = Vec::<Value>::new();
        for step in 0..50 {
            let mut fresh = of_address(rng.choice(ADDRESSES).unwrap(), rng.choice(LEVELS).unwrap());
            fresh["answers"]["loss"] = json!((rng.u8(..5) == 0).then_some(1_000));
            let id = rng.choice(IDS).unwrap();
            let [one, other] = [0; 2].map(|_| rng.usize(..reports.len().max(1)));
            let pair =
                || [("report", report_id(&reports[one])), ("other", report_id(&reports[other]))];
            // Staff's requests may be refused, as a join of two buildings is.
            let status = match if step < 6 { rng.u8(..3) } else { rng.u8(..12) } {
                kind @ 0..3 => {
                    let named = with(fresh.clone(), "building", json!(id));
                    reports.push(
                        [at(fresh.clone(), MEMPHIS), fresh, named][usize::from(kind)].clone(),
                    );
                    team.send("POST", "~/sync", json!({"revisions": [reports.last()]}).to_string())
                        .status
                }
                3 | 4 => {
                    let next = edit(&reports[one], fresh["answers"].clone());
                    reports[one] = with(next, "withdrawn", json!(rng.u8(..4) == 0));
                    team.send("POST", "~/sync", json!({"revisions": [reports[one]]}).to_string())
                        .status
                }
                5 | 6 => {
                    let action = rng.choice(["link", "link", "unlink", "reset"]).unwrap();
                    staff
                        .post("inventory/link", &[("do", action), ("building", id), pair()[0]])
                        .status
                }
                7 | 8 => {
                    staff
                        .post(
                            "sites",
                            &[("do", rng.choice(["join", "split"]).unwrap()), pair()[0], pair()[1]],
                        )
                        .status
                }
                9 => {
                    server.manage(&[
                        "review",
                        pair()[0].1,
                        rng.choice(["verified", "unverified", "dismissed"]).unwrap(),
                    ]);
                    200
                }
                10 => {
                    server.load(
                        "roll.csv",
                        ROLL.replace("00000,", &format!("0000{},", rng.u8(..10))),
                        &[],
                    );
                    200
                }
                _ => {
                    let major = rng.u8(40..90).to_string();
                    staff
                        .post(
                            "shares",
                            &[
                                ("destroyed", "100"),
                                ("major", &major),
                                ("minor", "25"),
                                ("affected", "5"),
                            ],
                        )
                        .status
                }
            };
            assert!([200, 400].contains(&status), "seed {seed}, step {step}: {status}");
            if step % 3 == 1 {
                check(&server, seed);
            }
        }
    }
}
