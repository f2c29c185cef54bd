//! How near each county and state is to a federal declaration.

mod duplicates;
mod facts;
mod indicators;
mod population;
mod tables;

use std::collections::BTreeMap;

pub(crate) use duplicates::{Duplicates, Stake};
pub(crate) use facts::{Costs, Facts};
pub(crate) use indicators::Indicators;
pub(crate) use population::read_populations;
use sizeup_shared::{
    CountyFips,
    eei::{DAMAGE, DamageLevel},
};
pub(crate) use tables::{DWELLINGS, LEVELS, TENURES, Tables};

use super::{
    counties::{Counties, state_fips},
    error::Result,
    incident::Incident,
    inventory::{Loss, Shares},
    query::Waiting,
    reconcile::Feature,
    settings::Settings,
};
use crate::formats::display::{counted, money};

pub(crate) const PUBLIC_ASSISTANCE: &str = "public-assistance";

pub(crate) struct Declaration {
    /// Each state, followed by its counties.
    pub(crate) areas: Vec<Area>,
    pub(crate) indicators: Indicators,
    /// Where the indicators are from.
    pub(crate) origin: String,
    /// What is missing from every area.
    pub(crate) gaps: Vec<String>,
    pub(crate) shares: Shares,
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
    /// Of its homes and businesses. It is no part of the Public Assistance cost.
    pub(crate) loss: Loss,
    /// What the open suggestions of duplicates could do here, and the most cost that they could take.
    pub(crate) duplicates: Vec<String>,
    duplicate_cost: i64,
}

impl Area {
    pub(crate) fn is_state(&self) -> bool {
        self.fips.len() == 2
    }

    /// The net cost, in cents, that meets the indicator.
    pub(crate) fn threshold(&self) -> Option<i64> {
        self.population.map(|people| people.saturating_mul(self.indicator).max(self.minimum))
    }

    /// Rounded down, so that it never seems to meet an indicator that it misses.
    pub(crate) fn per_capita(&self) -> Option<i64> {
        self.tables.costs().net().checked_div(self.population?)
    }

    pub(crate) fn shortfall(&self) -> Option<i64> {
        self.threshold().map(|threshold| (threshold - self.tables.costs().net()).max(0))
    }

    /// Whether it meets its indicator only by cost that insurance or duplicates may yet take away.
    pub(crate) fn is_uncertain(&self) -> bool {
        let costs = self.tables.costs();
        let least = costs.net() - costs.unsettled_gross - self.duplicate_cost;
        self.threshold().is_some_and(|threshold| (least + 1..=costs.net()).contains(&threshold))
    }

    pub(crate) fn verdict(&self) -> String {
        match self.shortfall() {
            None => "Population needed".to_owned(),
            Some(0) if self.is_uncertain() => "May meet the indicator".to_owned(),
            Some(0) => "Meets the indicator".to_owned(),
            Some(cents) => format!("{} short", money(cents)),
        }
    }

    pub(crate) fn gaps(&self) -> Vec<String> {
        let population = self.population.is_none().then(|| "Its population.".to_owned());
        population.into_iter().chain(self.gaps_in_sites()).collect()
    }

    pub(crate) fn gaps_in_sites(&self) -> Vec<String> {
        [self.tables.gaps(), self.duplicates.clone()].concat()
    }
}

/// The tables of each county and state, while sites are being added to them.
pub(crate) struct Sums {
    tables: BTreeMap<String, Tables>,
    /// How many sites are in no county.
    unplaced: i64,
    losses: BTreeMap<String, Loss>,
}

impl Sums {
    /// Every county of the incident's area has tables, even with no site in it.
    pub(crate) fn new(settings: &Settings) -> Self {
        let codes = settings.area.iter().flat_map(|county| [county.as_str(), state_fips(county)]);
        Self {
            tables: codes.map(|fips| (fips.to_owned(), Tables::default())).collect(),
            unplaced: 0,
            losses: BTreeMap::new(),
        }
    }

    /// Adds to a county's loss and its state's.
    pub(crate) fn add_loss(&mut self, county: &CountyFips, loss: Loss) {
        for fips in [county.as_str(), state_fips(county)] {
            let sum = self.losses.entry(fips.to_owned()).or_default();
            *sum = sum.plus(loss);
        }
    }

    /// Adds to one of a county's figures and its state's.
    pub(crate) fn add(&mut self, county: Option<&CountyFips>, Figure { number, amount }: Figure) {
        if county.is_none() && number == SITES {
            self.unplaced += amount;
        }
        for fips in county.iter().flat_map(|county| [county.as_str(), state_fips(county)]) {
            if let Some(sum) = self.tables.entry(fips.to_owned()).or_default().figures().nth(number)
            {
                *sum = sum.saturating_add(amount);
            }
        }
    }
}

/// The number of the figure that counts sites.
const SITES: usize = 0;

/// An amount of one of the numbers in a declaration's tables.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Figure {
    pub(crate) number: usize,
    pub(crate) amount: i64,
}

impl Figure {
    /// What one site of `damage` or of `public-assistance` brings.
    pub(crate) fn all_of(feature: &Feature) -> Vec<Self> {
        let facts = Facts::of(feature);
        let mut alone = Tables::default();
        alone.sites = 1;
        if feature.collection != DAMAGE {
            alone.add_cost(&facts);
        } else if let Some(level) = feature.rating.damage {
            alone.add_damage(level, &facts);
            let is_filled = feature.valuation.as_ref().is_some_and(|own| !own.filled.is_empty());
            alone.from_roll = (is_filled && level != DamageLevel::None).into();
        }
        let figures = alone.figures().enumerate().filter(|(_, amount)| **amount != 0);
        figures.map(|(number, amount)| Self { number, amount: *amount }).collect()
    }
}

impl Declaration {
    /// `populations` are by the FIPS code of a county or a state.
    pub(crate) fn new(
        sums: Sums,
        incident: &Incident,
        settings: &Settings,
        known: &Counties,
        populations: &BTreeMap<String, i64>,
        waiting: Waiting,
        duplicates: &Duplicates,
    ) -> Result<Self> {
        let Sums { tables, unplaced, losses } = sums;
        let (indicators, origin) = Indicators::of(incident, settings)?;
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
                loss: losses.get(&fips).copied().unwrap_or_default(),
                duplicates: duplicates.describe(&fips),
                duplicate_cost: duplicates.cost_at_stake(&fips),
                fips,
                name,
                indicator,
                minimum,
                tables,
            }
        });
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
        Ok(Self {
            areas: areas.collect(),
            indicators,
            origin,
            gaps: gaps.collect(),
            shares: settings.shares,
        })
    }
}

#[cfg(test)]
mod tests {
    use sizeup_shared::{eei::Status, form::Rating};

    use super::*;
    use crate::model::{counties, sites::Overlap};

    #[test]
    fn a_site_counts_in_its_county_and_its_state_or_else_as_a_gap() {
        let home = r#"{"dwelling": "multi", "units": 4, "primary_residence": "yes"}"#;
        let mut sums = Sums::new(&Settings::default());
        for (county, collection, damage, properties) in [
            (Some("47157"), DAMAGE, Some(DamageLevel::Major), home),
            (Some("47167"), DAMAGE, Some(DamageLevel::Minor), home),
            (Some("47167"), PUBLIC_ASSISTANCE, None, r#"{"category": "C", "cost": 12.5}"#),
            (None, DAMAGE, Some(DamageLevel::Destroyed), home),
        ] {
            let feature = Feature {
                collection: collection.into(),
                eei: None,
                rating: Rating { status: Status::Unknown, damage },
                loss_cents: None,
                estimate_cents: None,
                valuation: None,
                properties: properties.into(),
                private_properties: "{}".into(),
            };
            let county = county.map(|fips| fips.parse().unwrap());
            Figure::all_of(&feature).into_iter().for_each(|own| sums.add(county.as_ref(), own));
        }
        let waiting = Waiting { reports: 0, unverified: 0, held: 0, conflicts: 0 };
        let declaration = Declaration::new(
            sums,
            &Incident::example(),
            &Settings::default(),
            counties::built_in(),
            &BTreeMap::new(),
            waiting,
            &Duplicates {
                damage: Overlap::new(&[], Vec::new()),
                costs: Overlap::new(&[], Vec::new()),
            },
        )
        .unwrap();
        let areas = declaration.areas.iter().map(|area| {
            (area.fips.as_str(), area.tables.severe_homes(), area.tables.costs().net())
        });
        assert_eq!(Vec::from_iter(areas), [("47", 4, 1_250), ("47157", 4, 0), ("47167", 0, 1_250)]);
        assert_eq!(declaration.gaps, ["1 site is in no county."]);
    }
}
