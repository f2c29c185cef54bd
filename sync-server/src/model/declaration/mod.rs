//! How near each county and state is to a federal declaration.

mod indicators;
mod population;
mod tables;

use std::collections::BTreeMap;

pub(crate) use indicators::Indicators;
pub(crate) use population::read_populations;
use serde_json::{Map, Value};
use sizeup_shared::eei::DAMAGE;
use tables::Facts;
pub(crate) use tables::{DWELLINGS, TENURES, Tables};

use super::{
    counties::{self, state_fips},
    error::{Error, Result},
    incident::Incident,
    query::{Scope, Sieve, Standing},
    reconcile::Feature,
};
use crate::{
    formats::format::{counted, exact_money},
    store::Db,
};

pub(crate) const PUBLIC_ASSISTANCE: &str = "public-assistance";

pub(crate) struct Declaration {
    /// Each state, followed by its counties.
    pub(crate) areas: Vec<Area>,
    pub(crate) indicators: Indicators,
    /// Where the indicators are from.
    pub(crate) origin: String,
    /// What is missing from every area.
    pub(crate) gaps: Vec<String>,
}

/// A county or a state.
pub(crate) struct Area {
    pub(crate) fips: String,
    pub(crate) name: String,
    pub(crate) population: Option<i64>,
    /// In cents for each person.
    pub(crate) indicator: i64,
    minimum: i64,
    pub(crate) tables: Tables,
}

impl Area {
    pub(crate) fn is_state(&self) -> bool {
        self.fips.len() == 2
    }

    /// The cost, in cents, that meets the indicator.
    pub(crate) fn threshold(&self) -> Option<i64> {
        self.population.map(|people| people.saturating_mul(self.indicator).max(self.minimum))
    }

    /// Rounded down, so that it never seems to meet an indicator that it misses.
    pub(crate) fn per_capita(&self) -> Option<i64> {
        self.tables.cost().checked_div(self.population?)
    }

    pub(crate) fn shortfall(&self) -> Option<i64> {
        self.threshold().map(|threshold| (threshold - self.tables.cost()).max(0))
    }

    pub(crate) fn verdict(&self) -> String {
        match self.shortfall() {
            None => "Population needed".to_owned(),
            Some(0) => "Meets the indicator".to_owned(),
            Some(cents) => format!("{} short", exact_money(cents)),
        }
    }

    pub(crate) fn gaps(&self) -> Vec<String> {
        let population = self.population.is_none().then(|| "Its population.".to_owned());
        population.into_iter().chain(self.tables.gaps()).collect()
    }
}

impl Declaration {
    /// From verified sites only.
    pub(crate) fn read(db: &mut Db, incident: &Incident) -> Result<Self> {
        let (settings, known) = (db.settings(incident.key)?, counties::of(db, incident.key)?);
        let codes = settings.area.iter().flat_map(|county| [county.as_str(), state_fips(county)]);
        let mut tables: BTreeMap<_, _> =
            codes.map(|fips| (fips.to_owned(), Tables::default())).collect();
        let mut unplaced = 0;
        for collection in [DAMAGE, PUBLIC_ASSISTANCE] {
            let mut after = 0;
            while let page @ [.., last] =
                &db.features(&Sieve::new(incident.key, collection, Scope::STAFF), after, 2_000)?[..]
            {
                after = last.site;
                for Standing { report, feature, .. } in page {
                    let facts = facts(feature)?;
                    unplaced += i64::from(report.county.is_none());
                    for fips in report
                        .county
                        .iter()
                        .flat_map(|county| [county.as_str(), state_fips(county)])
                    {
                        let tables = tables.entry(fips.to_owned()).or_default();
                        match (collection, feature.rating.damage) {
                            (DAMAGE, level) => {
                                level.into_iter().for_each(|level| tables.add_damage(level, &facts))
                            }
                            _ => tables.add_cost(&facts),
                        }
                    }
                }
            }
        }
        let (indicators, origin) = match settings.indicators {
            Some(own) => (own, "The indicators were entered for this incident.".to_owned()),
            None => {
                indicators::built_in(settings.zone().to_datetime(settings.start(incident)).date())?
            }
        };
        let populations = db.populations(incident.key)?;
        let areas = tables.into_iter().map(|(fips, tables)| {
            let (name, indicator, minimum) = match fips.parse() {
                Ok(county) => (known.name(Some(&county)), indicators.county, 0),
                Err(_) => (
                    known.state(&fips).unwrap_or(&fips).to_owned(),
                    indicators.state,
                    indicators.state_minimum,
                ),
            };
            Area {
                population: populations.get(&fips).copied(),
                fips,
                name,
                indicator,
                minimum,
                tables,
            }
        });
        let waiting = db.count_waiting(incident.key)?;
        let gaps = [
            (
                waiting.unverified,
                "report from the public is not yet verified",
                "reports from the public are not yet verified",
            ),
            (waiting.held, "report is held", "reports are held"),
            (unplaced, "site is in no county", "sites are in no county"),
        ];
        let gaps = gaps
            .into_iter()
            .filter(|(count, ..)| *count > 0)
            .map(|(count, one, many)| format!("{}.", counted(count, one, many)));
        Ok(Self { areas: areas.collect(), indicators, origin, gaps: gaps.collect() })
    }
}

/// Any attribute may be among the private ones, if its question is private.
fn facts(feature: &Feature) -> Result<Facts> {
    let read = || {
        let mut all: Map<String, Value> = serde_json::from_str(&feature.properties)?;
        all.append(&mut serde_json::from_str(&feature.private_properties)?);
        serde_json::from_value(all.into())
    };
    read().map_err(Error::internal)
}
