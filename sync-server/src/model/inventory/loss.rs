//! Loss that was given, and loss that is estimated from value. The two are always summed apart.

use serde::{Deserialize, Serialize};
use sizeup_shared::eei::DamageLevel;

use crate::formats::display::{count, counted, money};

/// The percentage of a building's value that each level is taken to lose.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Shares {
    pub(crate) destroyed: f64,
    pub(crate) major: f64,
    pub(crate) minor: f64,
    pub(crate) affected: f64,
}

impl Default for Shares {
    fn default() -> Self {
        Self { destroyed: 100.0, major: 60.0, minor: 25.0, affected: 5.0 }
    }
}

impl Shares {
    /// `None` for a building that nobody could reach.
    pub(crate) fn percent(self, level: DamageLevel) -> Option<f64> {
        Some(match level {
            DamageLevel::Destroyed => self.destroyed,
            DamageLevel::Major => self.major,
            DamageLevel::Minor => self.minor,
            DamageLevel::Affected => self.affected,
            DamageLevel::None => 0.0,
            DamageLevel::Inaccessible => return None,
        })
    }

    /// In cents.
    pub(crate) fn estimate(self, level: DamageLevel, dollars: f64) -> Option<i64> {
        Some((dollars * self.percent(level)?).round() as i64)
    }

    pub(crate) fn describe(self) -> String {
        let Self { destroyed, major, minor, affected } = self;
        format!("destroyed {destroyed}%, major {major}%, minor {minor}% and affected {affected}%")
    }
}

/// The loss of some sites, in cents.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Loss {
    pub(crate) sites: i64,
    pub(crate) given: i64,
    pub(crate) given_sites: i64,
    pub(crate) estimated: i64,
    pub(crate) estimated_sites: i64,
}

impl Loss {
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            sites: self.sites + other.sites,
            given: self.given.saturating_add(other.given),
            given_sites: self.given_sites + other.given_sites,
            estimated: self.estimated.saturating_add(other.estimated),
            estimated_sites: self.estimated_sites + other.estimated_sites,
        }
    }

    pub(crate) fn total(&self) -> i64 {
        self.given.saturating_add(self.estimated)
    }

    /// How many sites have neither an amount nor an estimate.
    pub(crate) fn neither(&self) -> i64 {
        self.sites - self.given_sites - self.estimated_sites
    }

    /// What must be said beside the total.
    pub(crate) fn basis(&self) -> String {
        format!(
            "{} given for {}, {} estimated from value for {}, and {} with neither",
            money(self.given),
            counted(self.given_sites, "site", "sites"),
            money(self.estimated),
            count(self.estimated_sites),
            count(self.neither())
        )
    }
}
