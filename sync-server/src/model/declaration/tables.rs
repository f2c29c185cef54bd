//! FEMA's two tables for one county or state, added up site by site. Pure.

use sizeup_shared::eei::DamageLevel;

use super::facts::{Costs, Facts, word};
use crate::formats::display::{counted, money};

pub(crate) const LEVELS: [DamageLevel; 5] = [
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

    fn figures(&mut self) -> impl Iterator<Item = &mut i64> {
        let Self { primary, insured, uninsured, not_primary, perhaps_primary } = self;
        primary.iter_mut().flatten().chain([insured, uninsured, not_primary, perhaps_primary])
    }

    fn add(&mut self, dwelling: usize, units: i64, facts: &Facts) {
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
    /// How many sites have been added, whatever they brought.
    pub(super) sites: i64,
    /// By [`LEVELS`].
    homes: [Homes; 5],
    pub(crate) all_homes: Homes,
    /// Damaged sites that may or may not be homes.
    pub(crate) unclassified: i64,
    /// By [`CATEGORIES`].
    costs: [Costs; 8],
    /// Damaged sites that the roll has given a dwelling type, units or a primary residence.
    pub(crate) from_roll: i64,
}

impl Tables {
    /// Every number in the tables. The store keeps running totals by their places in this order,
    /// so any change but an addition at the end needs a migration that empties those.
    pub(super) fn figures(&mut self) -> impl Iterator<Item = &mut i64> {
        let Self { sites, homes, all_homes, unclassified, costs, from_roll } = self;
        let homes = homes.iter_mut().chain([all_homes]).flat_map(Homes::figures);
        let costs = costs.iter_mut().flat_map(|own| {
            let Costs { sites, costed, gross, insurance, unsettled, unsettled_gross } = own;
            [sites, costed, gross, insurance, unsettled, unsettled_gross]
        });
        [sites, unclassified].into_iter().chain(homes).chain(costs).chain([from_roll])
    }

    pub(crate) fn add_damage(&mut self, level: DamageLevel, facts: &Facts) {
        let dwelling = word(&facts.dwelling);
        match DWELLINGS.iter().position(|(name, _)| *name == dwelling) {
            Some(dwelling) => {
                for (level, units) in facts.units_by_level(level) {
                    let of_level =
                        LEVELS.iter().zip(&mut self.homes).filter(|(own, _)| **own == level);
                    of_level.for_each(|(_, homes)| homes.add(dwelling, units, facts));
                    self.all_homes.add(dwelling, units, facts);
                }
            }
            None => {
                self.unclassified += i64::from(level != DamageLevel::None && dwelling != "other")
            }
        }
    }

    pub(crate) fn add_cost(&mut self, facts: &Facts) {
        let category = CATEGORIES
            .iter()
            .position(|(letter, _)| letter.eq_ignore_ascii_case(&word(&facts.category)));
        let costs = &mut self.costs[category.unwrap_or(CATEGORIES.len() - 1)];
        *costs = costs.plus(Costs::of(facts));
    }

    /// A row for each of [`LEVELS`], then their total.
    pub(crate) fn home_rows(&self) -> Vec<(&'static str, Homes)> {
        let levels = LEVELS.iter().map(|level| level.label()).zip(self.homes.clone());
        levels.chain([("Total", self.all_homes.clone())]).collect()
    }

    /// Each category's name and costs. The last is left out if it is empty.
    pub(crate) fn cost_rows(&self) -> Vec<(String, Costs)> {
        let rows = CATEGORIES
            .iter()
            .zip(self.costs)
            .filter(|((letter, _), costs)| *letter != "?" || costs.sites > 0);
        rows.map(|((letter, name), costs)| (format!("{letter}: {name}"), costs)).collect()
    }

    pub(crate) fn costs(&self) -> Costs {
        self.costs.into_iter().fold(Costs::default(), Costs::plus)
    }

    pub(crate) fn severe_homes(&self) -> i64 {
        self.homes[..2].iter().map(Homes::primary_units).sum()
    }

    /// Marks what no assessor has seen.
    pub(crate) fn roll_note(&self) -> Option<String> {
        (self.from_roll > 0).then(|| {
            format!(
                "For {}, the dwelling type, units or primary residence is from the roll, since no report gives it.",
                counted(self.from_roll, "damaged site", "damaged sites")
            )
        })
    }

    /// What the teams have still to find out.
    pub(crate) fn gaps(&self) -> Vec<String> {
        let homes = &self.all_homes;
        let costs = self.costs();
        let [.., inaccessible] = &self.homes;
        let unseen = inaccessible.primary_units() + inaccessible.perhaps_primary;
        let unsettled = format!(
            "with no amount for insurance, which could take up to {} off the net cost",
            money(costs.unsettled_gross)
        );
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
            (costs.sites - costs.costed, "Public Assistance site", "with no cost"),
            (costs.unsettled, "insured Public Assistance site", &unsettled),
        ];
        let open = gaps.into_iter().filter(|(count, ..)| *count > 0);
        open.map(|(count, noun, what)| {
            format!("{} {what}.", counted(count, noun, &format!("{noun}s")))
        })
        .collect()
    }
}
