//! The overview's filters, as they stand in its address.

use std::{fmt::Display, str::FromStr};

use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;

use crate::{
    formats::typed,
    model::{
        error::{Error, Result},
        query::Filter,
        settings::Settings,
    },
};

/// Each choice of time, in hours before now.
pub(super) const SPANS: [(&str, &str); 5] = [
    ("1", "Last hour"),
    ("12", "Last 12 hours"),
    ("24", "Last 24 hours"),
    ("72", "Last 3 days"),
    ("168", "Last 7 days"),
];

/// A blank one filters nothing.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Filters {
    pub(super) county: String,
    pub(super) collection: String,
    /// A level of damage, or a status.
    pub(super) level: String,
    pub(super) source: String,
    pub(super) hours: String,
    pub(super) from: String,
    pub(super) to: String,
    /// West, south, east and north.
    pub(super) area: String,
    pub(super) q: String,
}

fn given<T, E: Display>(
    name: &str,
    text: &str,
    read: impl Fn(&str) -> Result<T, E>,
) -> Result<Option<T>> {
    let text = Some(text.trim()).filter(|text| !text.is_empty());
    text.map(read)
        .transpose()
        .map_err(|why| Error::Invalid(format!("The filter {name} cannot be used: {why}.")))
}

pub(super) fn corners(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<_>> =
        text.split(',').map(|part| f64::from_str(part).ok().filter(|n| n.is_finite())).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("give west, south, east and north")
}

impl Filters {
    pub(super) fn read(&self, settings: &Settings) -> Result<Filter> {
        let time = |name, text| given(name, text, |text| typed::local_time(text, &settings.zone()));
        let recent = given("hours", &self.hours, u16::from_str)?
            .map(|hours| Timestamp::now() - SignedDuration::from_hours(hours.into()));
        let status = self.level.parse().ok();
        Ok(Filter {
            county: given("county", &self.county, str::parse)?,
            collection: given("collection", &self.collection, String::from_str)?,
            level: if status.is_some() { None } else { given("level", &self.level, str::parse)? },
            status,
            source: given("source", &self.source, str::parse)?,
            since: time("from", &self.from)?.max(recent),
            until: time("to", &self.to)?,
            area: given("area", &self.area, corners)?,
            words: self.q.split_whitespace().take(6).map(str::to_owned).collect(),
        })
    }

    /// Those that are set, each after an ampersand.
    pub(super) fn query(&self) -> String {
        let Self { county, collection, level, source, hours, from, to, area, q } = self;
        let names = ["county", "collection", "level", "source", "hours", "from", "to", "area", "q"];
        let set = names
            .into_iter()
            .zip([county, collection, level, source, hours, from, to, area, q])
            .filter(|(_, text)| !text.is_empty());
        set.map(|(name, text)| {
            format!(
                "&{name}={}",
                form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>()
            )
        })
        .collect()
    }
}
