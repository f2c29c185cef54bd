//! FEMA's two tables for one county or state, added up site by site. Pure.

use std::collections::BTreeMap;

use serde::Deserialize;
use sizeup_shared::eei::DamageLevel;

use crate::formats::display::counted;

const LEVELS: [DamageLevel; 5] = [
    DamageLevel::Destroyed,
    DamageLevel::Major,
    DamageLevel::Minor,
    DamageLevel::Affected,
    DamageLevel::Inaccessible,
];
pub(crate) const DWELLINGS: [(&str, &str); 3] =
    [("single", "Single-family"), ("multi", "Multi-family"), ("manufactured", "Manufactured")];
pub(crate) const TENURES: [&str; 3] = ["Owner", "Renter", "Not known"];
const CATEGORIES: [(&str, &str); 8] = [
    ("A", "Debris removal"),
    ("B", "Emergency protective measures"),
    ("C", "Roads and bridges"),
    ("D", "Water control"),
    ("E", "Buildings and equipment"),
    ("F", "Utilities"),
    ("G", "Parks and other"),
    ("?", "No category given"),
];
/// Beyond any real building, and keeps the sums from overflowing.
const MOST_UNITS: f64 = 100_000.0;
const MOST_DOLLARS: f64 = 1e11;

/// The attributes of a feature of `damage` or `public-assistance` that the tables read.
#[derive(Debug, Default, Deserialize)]
pub(super) struct Facts {
    dwelling: Option<String>,
    units: Option<f64>,
    tenure: Option<String>,
    primary_residence: Option<String>,
    insured: Option<String>,
    category: Option<String>,
    cost: Option<f64>,
}

/// The homes at one level of damage, counted in dwelling units.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Homes {
    /// Primary residences, by [`DWELLINGS`] and [`TENURES`].
    pub(crate) primary: [[i64; 3]; 3],
    /// Of those, the ones known to be insured and known not to be.
    pub(crate) insured: i64,
    pub(crate) uninsured: i64,
    pub(crate) not_primary: i64,
    pub(crate) perhaps_primary: i64,
}

impl Homes {
    pub(crate) fn primary_units(&self) -> i64 {
        self.primary.iter().flatten().sum()
    }

    /// Of the primary residences whose insurance is known, to the nearest whole.
    pub(crate) fn percent_insured(&self) -> Option<i64> {
        let known = self.insured + self.uninsured;
        (known > 0).then(|| (200 * self.insured + known) / (2 * known))
    }

    fn add(&mut self, dwelling: usize, facts: &Facts) {
        let units = facts.units.unwrap_or(1.0).clamp(1.0, MOST_UNITS) as i64;
        match word(&facts.primary_residence).as_str() {
            "yes" => {
                let tenure =
                    ["owner", "renter"].iter().position(|tenure| *tenure == word(&facts.tenure));
                self.primary[dwelling][tenure.unwrap_or(2)] += units;
                self.insured += units * i64::from(word(&facts.insured) == "yes");
                self.uninsured += units * i64::from(word(&facts.insured) == "no");
            }
            "no" => self.not_primary += units,
            _ => self.perhaps_primary += units,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Tables {
    homes: BTreeMap<DamageLevel, Homes>,
    pub(crate) all_homes: Homes,
    /// Damaged sites that may or may not be homes.
    unclassified: i64,
    /// The sites and their cost in cents, by [`CATEGORIES`].
    pub(crate) costs: [(i64, i64); 8],
    uncosted: i64,
}

fn word(text: &Option<String>) -> String {
    text.as_deref().unwrap_or_default().trim().to_lowercase()
}

impl Tables {
    pub(super) fn add_damage(&mut self, level: DamageLevel, facts: &Facts) {
        let dwelling = word(&facts.dwelling);
        match DWELLINGS.iter().position(|(name, _)| *name == dwelling) {
            _ if level == DamageLevel::None => {}
            Some(dwelling) => {
                self.homes.entry(level).or_default().add(dwelling, facts);
                self.all_homes.add(dwelling, facts);
            }
            None => self.unclassified += i64::from(dwelling != "other"),
        }
    }

    pub(super) fn add_cost(&mut self, facts: &Facts) {
        let category = CATEGORIES
            .iter()
            .position(|(letter, _)| letter.eq_ignore_ascii_case(&word(&facts.category)));
        let (sites, cents) = &mut self.costs[category.unwrap_or(CATEGORIES.len() - 1)];
        let cost = facts.cost.filter(|dollars| (0.0..=MOST_DOLLARS).contains(dollars));
        *sites += 1;
        *cents = cents.saturating_add(cost.map_or(0, |dollars| (dollars * 100.0).round() as i64));
        self.uncosted += i64::from(cost.is_none());
    }

    /// A row for each of [`LEVELS`], then their total.
    pub(crate) fn home_rows(&self) -> Vec<(&'static str, Homes)> {
        let levels = LEVELS
            .iter()
            .map(|level| (level.label(), self.homes.get(level).cloned().unwrap_or_default()));
        levels.chain([("Total", self.all_homes.clone())]).collect()
    }

    /// Each category's name, sites and cents. The last is left out if it is empty.
    pub(crate) fn cost_rows(&self) -> Vec<(String, i64, i64)> {
        let rows = CATEGORIES
            .iter()
            .zip(self.costs)
            .filter(|((letter, _), (sites, _))| *letter != "?" || *sites > 0);
        rows.map(|((letter, name), (sites, cents))| (format!("{letter}: {name}"), sites, cents))
            .collect()
    }

    pub(crate) fn cost(&self) -> i64 {
        self.costs.iter().fold(0, |sum, (_, cents)| sum.saturating_add(*cents))
    }

    pub(crate) fn severe_homes(&self) -> i64 {
        LEVELS[..2].iter().filter_map(|level| self.homes.get(level)).map(Homes::primary_units).sum()
    }

    /// What the teams have still to find out.
    pub(super) fn gaps(&self) -> Vec<String> {
        let homes = &self.all_homes;
        let unseen = self
            .homes
            .get(&DamageLevel::Inaccessible)
            .map_or(0, |homes| homes.primary_units() + homes.perhaps_primary);
        let gaps = [
            (
                self.unclassified,
                "damaged site",
                "with no dwelling type, left out of the table of homes",
            ),
            (homes.perhaps_primary, "home", "not known to be a primary residence or not"),
            (
                homes.primary.iter().map(|tenures| tenures[2]).sum(),
                "primary residence",
                "not known to be owned or rented",
            ),
            (
                homes.primary_units() - homes.insured - homes.uninsured,
                "primary residence",
                "whose insurance is not known",
            ),
            (unseen, "home", "that could not be reached"),
            (self.uncosted, "Public Assistance site", "with no cost"),
        ];
        let open = gaps.into_iter().filter(|(count, ..)| *count > 0);
        open.map(|(count, noun, what)| {
            format!("{} {what}.", counted(count, noun, &format!("{noun}s")))
        })
        .collect()
    }
}
