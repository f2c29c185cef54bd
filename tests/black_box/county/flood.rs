//! A made-up flood, with what is true of each building kept beside the server to count from.

use std::fmt::Write;

use fastrand::Rng;
use serde_json::{Value, json};
use sizeup_shared::PhotoId;

use super::blank;
use crate::harness::{Api, Server, Staff, at, feature, filed, jpeg, ring, stepped};

pub(super) const LEVELS: [&str; 6] =
    ["Destroyed", "Major", "Minor", "Affected", "None", "Inaccessible"];
pub(super) const HOSTILE: &str = "=1+1 <b>Hélène</b>";
pub(super) const CONTACT: &str = "Quillfeather 555-0142";
const STREETS: [(&str, &str); 3] =
    [("Elm St", "Riverton"), ("Mill Rd", "Hilltop"), ("Oak Ave", "Riverton")];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    House,
    /// Its level is that of 4 flats, and 8 more are affected.
    Block,
    Shop,
}

pub(super) struct Lot {
    pub(super) address: String,
    pub(super) street: &'static str,
    pub(super) town: &'static str,
    /// In steps east and north.
    pub(super) place: [i32; 2],
    pub(super) kind: Kind,
    pub(super) value: Option<i64>,
    pub(super) zone: &'static str,
    /// Empty until it is assessed.
    pub(super) level: &'static str,
    pub(super) insured: &'static str,
    pub(super) is_owned: bool,
    pub(super) is_primary: bool,
    /// The building's, in dollars. A shop that gives it has lost 7,000 of contents too.
    pub(super) loss: Option<i64>,
    pub(super) report: Value,
}

impl Lot {
    fn share(&self) -> Option<i64> {
        [100, 60, 25, 5, 0].get(LEVELS.iter().position(|own| *own == self.level)?).copied()
    }

    pub(super) fn given(&self) -> Option<i64> {
        self.loss.map(|loss| loss + if self.kind == Kind::Shop { 7_000 } else { 0 })
    }

    pub(super) fn estimate(&self) -> Option<i64> {
        Some(self.value? * self.share()? / 100).filter(|_| self.loss.is_none())
    }

    /// Of its value, rounded down.
    pub(super) fn percent(&self) -> Option<i64> {
        match (self.loss, self.value) {
            (Some(loss), Some(value)) => Some(100 * loss / value),
            (None, Some(_)) => self.share(),
            (_, None) => (self.level == "Destroyed").then_some(100),
        }
    }

    /// Its damaged homes at a level.
    pub(super) fn homes(&self, level: &str) -> i64 {
        match self.kind {
            Kind::Shop => 0,
            _ if level == "None" => 0,
            Kind::House => (self.level == level).into(),
            Kind::Block => 4 * i64::from(self.level == level) + 8 * i64::from(level == "Affected"),
        }
    }

    pub(super) fn name(&self) -> String {
        if self.kind == Kind::Shop {
            format!("{} ({HOSTILE})", self.address)
        } else {
            self.address.clone()
        }
    }

    fn assessment(&self) -> Value {
        let level = LEVELS.iter().position(|own| *own == self.level).unwrap();
        let mut answers = json!({"address": self.address, "contact": CONTACT});
        let more = match self.kind {
            Kind::Shop => json!({
                "name": HOSTILE, "damage": self.level.to_lowercase(), "open": "closed", "insured": self.insured,
                "building_loss": self.loss, "contents_loss": self.loss.map(|_| 7_000),
            }),
            kind => {
                let is_block = kind == Kind::Block;
                let water =
                    ["ceiling", "outlets", "below_outlets", "crawlspace", "none"].get(level);
                json!({
                    "dwelling": if is_block { "multi" } else { "single" }, "cause": "flood", "agree": "yes",
                    "accessible": if water.is_some() { "yes" } else { "no" }, "water": water,
                    "units": is_block.then_some(4), "mixed": is_block.then_some("yes"),
                    "other_units_affected": is_block.then_some(8),
                    "tenure": if self.is_owned { "owner" } else { "renter" },
                    "primary_residence": if self.is_primary { "yes" } else { "no" },
                    // Only flood insurance pays for a flood.
                    "home_insurance": "yes", "flood_insurance": self.insured, "loss": self.loss,
                })
            }
        };
        answers.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        let form = if self.kind == Kind::Shop { "business" } else { "residential" };
        at(filed(form, 3, answers), stepped(self.place[0], self.place[1]))
    }
}

/// A public site: its applicant, name, category, cost and insurance.
pub(super) type Work = (&'static str, &'static str, &'static str, i64, i64);

pub(super) const WORKS: [Work; 4] = [
    ("City of Riverton", "Debris on Elm", "A", 41_000, 0),
    ("City of Riverton", "Mill bridge", "C", 250_000, 0),
    ("city of riverton", "Oak culvert", "C", 18_500, 0),
    ("Riverton Schools", HOSTILE, "E", 900_000, 600_000),
];

pub(super) struct Flood {
    pub(super) server: Server,
    pub(super) team: Api,
    pub(super) staff: Staff,
    /// By street and house number.
    pub(super) lots: Vec<Lot>,
    /// That of the first lot, and that of the first public site.
    pub(super) photos: [Vec<u8>; 2],
    pub(super) placard: Value,
}

fn lots() -> Vec<Lot> {
    let mut random = Rng::with_seed(20);
    let mut all = Vec::new();
    for (row, (street, town)) in (0..).zip(STREETS) {
        for house in 1..=40 {
            let kind = match house {
                7 => Kind::Block,
                _ if house % 9 == 0 => Kind::Shop,
                _ => Kind::House,
            };
            let level = match house {
                1 | 7 => "Major",
                40 => "",
                _ => LEVELS[[0, 0, 1, 1, 1, 2, 3, 4, 5][random.usize(..9)]],
            };
            let is_costed = random.u8(..3) == 0 && !matches!(level, "None" | "Inaccessible");
            all.push(Lot {
                address: format!("{} {street}", 4 * house),
                place: [5 * house, 20 * row],
                value: (random.u8(..8) > 0).then(|| 1_000 * random.i64(80..300)),
                zone: ["AE", "AE", "X", ""][random.usize(..4)],
                insured: ["no", "no", "yes", "unknown"][random.usize(..4)],
                is_owned: random.bool(),
                is_primary: random.u8(..5) > 0,
                loss: is_costed.then(|| 1_000 * random.i64(20..130)),
                report: Value::Null,
                street,
                town,
                kind,
                level,
            });
        }
    }
    all
}

impl Flood {
    pub(super) fn new() -> Self {
        let (server, mut lots) = (Server::running(), lots());
        let mut roll = "id,address,city,value,flood_zone,owner,lon,lat\n".to_owned();
        for (id, lot) in lots.iter().enumerate().rev() {
            let (Lot { address, town, zone, .. }, [lon, lat]) =
                (lot, stepped(lot.place[0], lot.place[1]));
            writeln!(
                roll,
                "B{id},{address},{town},{},{zone},Owner Zed,{lon},{lat}",
                blank(lot.value)
            )
            .unwrap();
        }
        server.run(&["inventory", "import", &server.file("roll.csv", roll)]);
        let (team, staff, photos) =
            (server.api("assessor"), Staff::of(&server), [jpeg(1, 64), jpeg(2, 64)]);

        lots.retain(|lot| !lot.level.is_empty());
        lots.iter_mut().for_each(|lot| lot.report = lot.assessment());
        lots[0].report["answers"]["photos"] = json!([PhotoId::of(&photos[0])]);
        let works = (0..).zip(WORKS).map(|(count, (applicant, site, category, cost, insurance))| {
            let answers = json!({
                "applicant": applicant, "site": site, "category": category, "description": "Washed out",
                "service": "red", "item": [{"work": "Repair", "amount": cost - 500}, {"work": "Haul", "amount": 500}],
                "insured": if insurance > 0 { "yes" } else { "no" }, "insurance": (insurance > 0).then_some(insurance),
                "photos": (count == 0).then(|| [PhotoId::of(&photos[1])]), "contact": CONTACT,
            });
            at(filed("pa-site", 2, answers), stepped(10 + 30 * count, 5))
        });
        let mut answers = json!({"address": "4 Elm St", "event": "wind_flood", "placard": "yellow", "restrictions": HOSTILE});
        for condition in ["collapse", "leaning", "racking", "falling", "ground", "scour", "wiring"]
        {
            answers[condition] = json!("minor");
        }
        let placard = at(filed("safety", 1, answers), stepped(5, 0));
        let mut reports = Vec::from_iter(lots.iter().map(|lot| lot.report.clone()));
        Rng::with_seed(1).shuffle(&mut reports);
        reports.extend(works.chain([placard.clone()]));
        for receipt in team.receipts(&reports) {
            assert_eq!(receipt["status"], "accepted", "{receipt}");
        }
        photos.iter().for_each(|photo| assert_eq!(team.put_photo(photo).status, 200));
        staff.act("populations", &[("fips", "47157"), ("people", "100000")]);
        Self { server, team, staff, lots, photos, placard }
    }

    /// A file with a polygon around the first 20 houses of every street.
    pub(super) fn west_end(&self) -> String {
        let polygon = feature("Polygon", json!([ring([0, -10, 102, 50])]), json!({}));
        self.server.geojson_file("west.geojson", &[polygon])
    }
}
