//! The overview's filters, as they stand in its address.

use std::{fmt::Display, str::FromStr};

use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;
use sizeup_shared::eei::DAMAGE;

use crate::{
    formats::typed,
    model::{
        access::Actor,
        counties::Counties,
        error::{Error, Result},
        query::Filter,
        search::Search,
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
#[derive(Clone, Default, Deserialize)]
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
    pub(super) state: String,
    /// A fact that the sites lack.
    pub(super) lacks: String,
    /// Set for the sites behind a count of primary residences destroyed or major.
    pub(super) homes: String,
    /// Set for what an aftershock has put in doubt.
    pub(super) recheck: String,
    /// Set to list only the reports that the totals count.
    pub(super) counted: String,
    #[serde(skip)]
    is_only_damage: bool,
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
    /// A viewer sees only damage, since other collections may be for official use. It has no filter that
    /// reads private answers, by which those could be guessed.
    pub(super) fn open_to(self, actor: &Actor) -> Self {
        if actor.is_staff() {
            return self;
        }
        let Self { county, level, source, hours, from, to, area, .. } = self;
        Self {
            county,
            level,
            source,
            hours,
            from,
            to,
            area,
            is_only_damage: true,
            ..Self::default()
        }
    }

    pub(super) fn read(&self, settings: &Settings) -> Result<Filter> {
        let time = |name, text| given(name, text, |text| typed::local_time(text, &settings.zone()));
        let recent = given("hours", &self.hours, u16::from_str)?
            .map(|hours| Timestamp::now() - SignedDuration::from_hours(hours.into()));
        let status = self.level.parse().ok();
        Ok(Filter {
            county: given("county", &self.county, str::parse)?,
            collection: given("collection", &self.collection, String::from_str)?
                .or(self.is_only_damage.then(|| DAMAGE.to_owned())),
            level: if status.is_some() { None } else { given("level", &self.level, str::parse)? },
            status,
            source: given("source", &self.source, str::parse)?,
            since: time("from", &self.from)?.max(recent),
            until: time("to", &self.to)?,
            area: given("area", &self.area, corners)?,
            search: Search::new(&self.q),
            state: given("state", &self.state, str::parse)?,
            lacks: given("lacks", &self.lacks, str::parse)?,
            recheck_before: settings.aftershock_at.filter(|_| !self.recheck.is_empty()),
            severe_homes: !self.homes.is_empty(),
            only_counted: [&self.counted, &self.homes, &self.lacks, &self.recheck]
                .iter()
                .any(|text| !text.is_empty()),
        })
    }

    /// Those that are set, each after an ampersand.
    pub(super) fn query(&self) -> String {
        self.query_with(&[])
    }

    pub(super) fn without(&self, name: &str) -> String {
        self.query_with(&[(name, "")])
    }

    /// The same, with other values for some of them.
    pub(super) fn query_with(&self, changes: &[(&str, &str)]) -> String {
        let all = [
            ("county", &self.county),
            ("collection", &self.collection),
            ("level", &self.level),
            ("source", &self.source),
            ("hours", &self.hours),
            ("from", &self.from),
            ("to", &self.to),
            ("area", &self.area),
            ("q", &self.q),
            ("state", &self.state),
            ("lacks", &self.lacks),
            ("homes", &self.homes),
            ("recheck", &self.recheck),
            ("counted", &self.counted),
        ];
        let all = all.map(|(name, text)| {
            *changes.iter().find(|(own, _)| *own == name).unwrap_or(&(name, text))
        });
        let set = all.into_iter().filter(|(_, text)| !text.is_empty());
        set.map(|(name, text)| {
            format!(
                "&{name}={}",
                String::from_iter(form_urlencoded::byte_serialize(text.as_bytes()))
            )
        })
        .collect()
    }

    /// Those that are set by a link and have no field on the page, each by its name and in words.
    pub(super) fn unlisted(&self, counties: &Counties) -> Vec<(&'static str, &str, String)> {
        let lacking = if self.lacks == "dwelling" { "dwelling type" } else { &self.lacks };
        let all = [
            ("area", &self.area, "at one place on the map".to_owned()),
            (
                "state",
                &self.state,
                format!("in {}", counties.state(&self.state).unwrap_or(&self.state)),
            ),
            ("lacks", &self.lacks, format!("with no {lacking}")),
            ("homes", &self.homes, "with a primary residence destroyed or major".to_owned()),
            ("recheck", &self.recheck, "to be looked at again".to_owned()),
            ("counted", &self.counted, "counted reports".to_owned()),
        ];
        all.into_iter()
            .filter(|(_, value, _)| !value.is_empty())
            .map(|(name, value, words)| (name, value.as_str(), words))
            .collect()
    }
}
