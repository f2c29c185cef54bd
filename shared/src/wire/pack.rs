//! A team's pack: its buildings, in chunks that are named by their hashes, and who has been to them.
//!
//! A phone fetches only the chunks that it lacks, so a download resumes and a later one carries only
//! what has changed.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use crate::{
    ReportId,
    bundle::{deflate, inflate},
    eei::DamageLevel,
    place::Bounds,
};

/// Far more than any chunk holds once it is inflated.
const MOST_CHUNK_BYTES: usize = 16 * 1024 * 1024;

/// The reply to `GET ~/pack`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    pub version: String,
    /// The hashes by which `GET ~/pack/{chunk}` gives each chunk.
    pub chunks: Vec<String>,
    /// The names of the team's areas.
    #[serde(default)]
    pub areas: Vec<String>,
    /// The box around the team's own buildings.
    #[serde(default)]
    pub bounds: Option<Bounds>,
    /// Whether it is empty because there are more buildings than a phone is given.
    #[serde(default)]
    pub too_many: bool,
    /// Whether the agency lets phones hold owners and values.
    #[serde(default)]
    pub has_owners: bool,
}

/// What a phone knows of one building.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PackedBuilding {
    pub id: String,
    pub lon: f64,
    pub lat: f64,
    /// Whether it is the team's own work, and not only near that.
    pub own: bool,
    /// By the inventory's names for them, such as `address`, `use` and `units`.
    #[serde(flatten)]
    pub facts: Map<String, Value>,
}

impl PackedBuilding {
    pub fn text(&self, fact: &str) -> Option<&str> {
        self.facts.get(fact)?.as_str()
    }
}

/// Deflated JSON with an array for each member, since like values side by side compress best.
pub fn write_chunk<'a>(buildings: impl ExactSizeIterator<Item = &'a PackedBuilding>) -> Vec<u8> {
    let count = buildings.len();
    let mut columns = BTreeMap::<String, Vec<Value>>::new();
    for (index, building) in buildings.enumerate() {
        let Ok(Value::Object(members)) = serde_json::to_value(building) else { continue };
        for (name, value) in members {
            columns.entry(name).or_insert_with(|| vec![Value::Null; count])[index] = value;
        }
    }
    deflate(&serde_json::to_vec(&columns).unwrap_or_default())
}

/// `None` unless the bytes are a chunk.
pub fn read_chunk(bytes: &[u8]) -> Option<Vec<PackedBuilding>> {
    let columns: BTreeMap<String, Vec<Value>> =
        serde_json::from_slice(&inflate(bytes, MOST_CHUNK_BYTES).ok()?).ok()?;
    let mut rows = vec![Map::new(); columns.get("id")?.len()];
    for (name, values) in columns {
        for (row, value) in rows.iter_mut().zip(values).filter(|(_, value)| !value.is_null()) {
            row.insert(name.clone(), value);
        }
    }
    rows.into_iter().map(|row| serde_json::from_value(row.into()).ok()).collect()
}

/// Half its SHA-256, in hex.
pub fn chunk_name(bytes: &[u8]) -> String {
    hex::encode(&Sha256::digest(bytes)[..16])
}

/// The reply to `GET ~/visits`: what has changed in who has assessed the pack's buildings.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Visits {
    pub cursor: String,
    pub more: bool,
    /// Whether the reader must first forget every visit that it was given before.
    pub restart: bool,
    pub visits: Vec<Visit>,
    /// The numbers of reports that are no visit, or no longer one.
    pub gone: Vec<i64>,
}

/// One report that assesses a building.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Visit {
    pub number: i64,
    pub report: ReportId,
    pub building: String,
    /// `None` for a resident, the EOC or an import.
    pub team: Option<String>,
    pub damage: DamageLevel,
    pub kind: VisitKind,
    pub at: Timestamp,
}

crate::words! {
    pub enum VisitKind {
        Full = "full",
        /// A level that was given from a vehicle. Any full assessment outranks it.
        Windshield = "windshield",
        /// "Nothing here".
        Absent = "absent",
    }
}
