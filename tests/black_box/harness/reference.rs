//! The reference workload. Its words are drawn evenly, which compresses worse than real notes do.

use fastrand::Rng;
use serde_json::{Map, Value};

pub(crate) const REFERENCE_FORM: &str = include_str!("../../reference.yaml");

const WORDS: &str = "roof wall door window porch chimney garage fence tree power line gas water mud \
    debris ceiling floor stair beam brick siding shingle gutter basement kitchen bedroom attic deck \
    shed drive street pole meter pipe furnace glass frame sill joist rafter slab pier north south \
    east west front rear upper lower left right cracked broken missing fallen leaning wet flooded \
    burned torn loose bent buried blocked leaking sagging shifted intact open closed unsafe dry \
    large small heavy light partly badly owner tenant neighbor family dog needs says reports left \
    tarp pump repair help inspection near under over behind across along";

/// In the New Madrid region, to the centimetre.
pub(crate) fn reference_place(random: &mut Rng) -> [f64; 2] {
    [(-92.0, 4.0), (34.0, 4.0)]
        .map(|(start, span): (f64, f64)| ((start + random.f64() * span) * 1e7).round() / 1e7)
}

pub(crate) fn reference_answers(random: &mut Rng) -> Value {
    static VOCABULARY: std::sync::LazyLock<Vec<&str>> =
        std::sync::LazyLock::new(|| WORDS.split_whitespace().collect());
    let mut answers = Map::new();
    let mut put = |name: &str, value: Value| answers.insert(name.to_owned(), value);
    for name in ["outside", "inside", "hazards", "notes"] {
        put(name, [(); 5].map(|()| VOCABULARY[random.usize(..VOCABULARY.len())]).join(" ").into());
    }
    put("damage", random.choice(["none", "affected", "minor", "major", "destroyed"]).into());
    for name in [
        "roof",
        "walls",
        "floor",
        "windows",
        "chimney",
        "porch",
        "wiring",
        "plumbing",
        "foundation",
    ] {
        put(name, random.choice(["sound", "worn", "cracked", "failed", "unseen"]).into());
    }
    for (name, most) in [
        ("loss", 200_000),
        ("people", 9),
        ("storeys", 4),
        ("rooms", 12),
        ("inches", 96),
        ("age", 120),
    ] {
        put(name, random.u32(..most).into());
    }
    answers.into()
}
