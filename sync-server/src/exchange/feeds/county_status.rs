//! The county board as a collection: a feature for each cell, with its county's outline.

use serde_json::{Value, json};

use super::{FeatureContext, Item};
use crate::model::{
    board::{Row, Topic, eeis},
    collection::Type,
};

pub(crate) const COLLECTION: &str = "county-status";

pub(super) const COLUMNS: [(&str, Type); 8] = [
    ("topic", Type::Text),
    ("lifeline", Type::Text),
    ("basis", Type::Text),
    ("comment", Type::Text),
    ("sites", Type::Integer),
    ("overdue", Type::Flag),
    ("stale", Type::Flag),
    ("recheck", Type::Flag),
];

/// A lifeline would give away its EEIs, so it is For Official Use Only if any of them is.
pub(super) fn items(row: &Row, context: &FeatureContext, official_use: bool) -> Vec<Item> {
    let county = context.counties.get(&row.county);
    let outline = county.map(|county| county.geojson());
    // Lifelines are numbered apart, so that a new EEI renumbers nothing.
    let numbers = (0..eeis().count() as i64).chain(90..);
    let cells = numbers
        .zip(row.cells())
        .filter(|(_, (topic, _))| official_use || topic.sources().all(|eei| !eei.official_use));
    let items = cells.map(|(index, (topic, cell))| {
        let lifeline = match topic {
            Topic::Eei(eei) => eei.lifeline,
            Topic::Lifeline(lifeline) => Some(lifeline),
        };
        let own = json!({
            "topic": topic.title(), "lifeline": lifeline, "basis": cell.basis, "comment": cell.comment,
            "sites": cell.sites, "overdue": cell.overdue, "stale": cell.stale, "recheck": cell.recheck,
        });
        Item {
            number: first_number(row) + index,
            id: format!("{}-{}", row.county, topic.id()),
            geometry: outline.clone(),
            common: [
                Value::Null,
                json!(topic.eei().map(|eei| &eei.id)),
                json!(cell.status),
                json!(row.county),
                json!(county.map(|county| &county.name)),
                json!(county.map(|county| &county.state)),
                Value::Null,
                json!("eoc"),
                json!("verified"),
                json!(false),
                json!(cell.news_at),
                json!(cell.news_at),
                json!(0),
                Value::Null,
                json!(false),
                Value::Null,
                json!(context.exercise),
            ],
            report: None,
            own: vec![own.to_string()],
        }
    });
    items.collect()
}

pub(super) fn first_number(row: &Row) -> i64 {
    row.county.as_str().parse::<i64>().unwrap_or_default() * 100
}
