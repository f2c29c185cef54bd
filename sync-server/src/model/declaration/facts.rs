//! What one site brings to a declaration: its homes by level, or its cost.

use serde::Deserialize;
use sizeup_shared::eei::DamageLevel;

use super::tables::{DWELLINGS, LEVELS};
use crate::model::reconcile::Feature;

/// Beyond any real building, and keeps the sums from overflowing.
const MOST_UNITS: f64 = 100_000.0;
const MOST_DOLLARS: f64 = 1e11;

/// The attributes of a feature of `damage` or `public-assistance` that the tables read.
#[derive(Debug, Default, Deserialize)]
pub(crate) struct Facts {
    pub(super) dwelling: Option<String>,
    units: Option<f64>,
    other_units_destroyed: Option<f64>,
    other_units_major: Option<f64>,
    other_units_minor: Option<f64>,
    other_units_affected: Option<f64>,
    pub(super) tenure: Option<String>,
    pub(super) primary_residence: Option<String>,
    pub(super) insured: Option<String>,
    pub(super) category: Option<String>,
    cost: Option<f64>,
    insurance: Option<f64>,
}

impl Facts {
    /// Any attribute may be among the private ones. Whatever cannot be read is not known.
    pub(crate) fn of(feature: &Feature) -> Self {
        let read = |json| serde_json::from_str::<Self>(json).ok();
        let both = read(&feature.private_properties).zip(read(&feature.properties));
        both.map(|(private, open)| private.or(open)).unwrap_or_default()
    }

    pub(crate) fn dwelling(&self) -> String {
        word(&self.dwelling)
    }

    /// Each that it has, and else the other's.
    fn or(self, other: Self) -> Self {
        Self {
            dwelling: self.dwelling.or(other.dwelling),
            units: self.units.or(other.units),
            other_units_destroyed: self.other_units_destroyed.or(other.other_units_destroyed),
            other_units_major: self.other_units_major.or(other.other_units_major),
            other_units_minor: self.other_units_minor.or(other.other_units_minor),
            other_units_affected: self.other_units_affected.or(other.other_units_affected),
            tenure: self.tenure.or(other.tenure),
            primary_residence: self.primary_residence.or(other.primary_residence),
            insured: self.insured.or(other.insured),
            category: self.category.or(other.category),
            cost: self.cost.or(other.cost),
            insurance: self.insurance.or(other.insurance),
        }
    }

    /// The building's homes by level, if it is itself at `level`.
    pub(crate) fn units_by_level(
        &self,
        level: DamageLevel,
    ) -> impl Iterator<Item = (DamageLevel, i64)> {
        let others = [
            self.other_units_destroyed,
            self.other_units_major,
            self.other_units_minor,
            self.other_units_affected,
        ];
        let others = LEVELS.into_iter().zip(others.map(Option::unwrap_or_default));
        let all = others.chain([(level, self.units.unwrap_or(1.0).max(1.0))]);
        all.map(|(level, units)| (level, units.clamp(0.0, MOST_UNITS) as i64))
            .filter(|(level, units)| *level != DamageLevel::None && *units > 0)
    }

    /// How many homes it has, whatever their level.
    pub(super) fn homes(&self) -> i64 {
        let is_home = DWELLINGS.iter().any(|(name, _)| *name == word(&self.dwelling));
        self.units_by_level(DamageLevel::Major).map(|(_, units)| units).filter(|_| is_home).sum()
    }
}

/// Public Assistance sites, and their cost in cents.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Costs {
    pub(crate) sites: i64,
    /// How many of the sites give a cost.
    pub(crate) costed: i64,
    pub(crate) gross: i64,
    /// No site's is more than its cost.
    pub(crate) insurance: i64,
    /// The sites that are insured for an amount that is not known, and their cost.
    pub(crate) unsettled: i64,
    pub(crate) unsettled_gross: i64,
}

impl Costs {
    pub(crate) fn of(facts: &Facts) -> Self {
        let cents = |dollars: Option<f64>| {
            dollars
                .filter(|dollars| (0.0..=MOST_DOLLARS).contains(dollars))
                .map(|dollars| (dollars * 100.0).round() as i64)
        };
        let (cost, insurance) =
            (cents(facts.cost), cents(facts.insurance).filter(|_| word(&facts.insured) != "no"));
        let gross = cost.unwrap_or(0);
        let is_unsettled = gross > 0 && insurance.is_none() && word(&facts.insured) == "yes";
        Self {
            sites: 1,
            costed: cost.is_some().into(),
            gross,
            insurance: insurance.unwrap_or(0).min(gross),
            unsettled: is_unsettled.into(),
            unsettled_gross: if is_unsettled { gross } else { 0 },
        }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            sites: self.sites + other.sites,
            costed: self.costed + other.costed,
            gross: self.gross.saturating_add(other.gross),
            insurance: self.insurance.saturating_add(other.insurance),
            unsettled: self.unsettled + other.unsettled,
            unsettled_gross: self.unsettled_gross.saturating_add(other.unsettled_gross),
        }
    }

    /// What is compared with an indicator, since FEMA deducts insurance (44 CFR 206.250(c)).
    pub(crate) fn net(self) -> i64 {
        self.gross - self.insurance
    }
}

pub(super) fn word(text: &Option<String>) -> String {
    text.as_deref().unwrap_or_default().trim().to_lowercase()
}
