//! How far the open suggestions of duplicates could move an area's figures.

use sizeup_shared::eei::Status;

use super::{Costs, Facts, Tables};
use crate::{
    formats::display::{count, counted, money},
    model::{query::SiteFeature, sites::Overlap},
};

/// What one site of a pair has in the declaration.
pub(crate) struct Stake {
    /// Its county's code, or empty.
    fips: String,
    is_severe: bool,
    homes: i64,
    severe_homes: i64,
    costs: Costs,
}

impl Stake {
    pub(crate) fn of(site: &SiteFeature) -> Self {
        let facts = Facts::of(&site.feature);
        let mut alone = Tables::default();
        if let Some(level) = site.feature.rating.damage {
            alone.add_damage(level, &facts);
        }

        Self {
            fips: site.report.county.as_ref().map(ToString::to_string).unwrap_or_default(),
            is_severe: site.feature.rating.status == Status::Red,
            homes: facts.homes(),
            severe_homes: alone.severe_homes(),
            costs: Costs::of(&facts),
        }
    }
}

pub(crate) struct Duplicates {
    pub(crate) damage: Overlap<Stake>,
    pub(crate) costs: Overlap<Stake>,
}

impl Duplicates {
    /// The most that joining could take off the net cost of the area with this code.
    pub(super) fn cost_at_stake(&self, fips: &str) -> i64 {
        let each = self.costs.groups().map(|group| {
            let is_here = |site: &&&Stake| site.fips.starts_with(fips);
            let now: i64 = group.iter().filter(is_here).map(|site| site.costs.net()).sum();
            // A joined site may take its cost from one report and its insurance from another.
            let costed = group.iter().filter(|site| site.costs.costed > 0);
            let least_cost = costed.map(|site| site.costs.gross).min().unwrap_or(0);
            let most_insurance = group.iter().map(|site| site.costs.insurance).max().unwrap_or(0);
            let stays = group.iter().all(|site| is_here(&site));
            now - if stays { (least_cost - most_insurance).max(0) } else { 0 }
        });
        each.sum()
    }

    /// A sentence for each kind of pair that is open in the area with this code.
    pub(super) fn describe(&self, fips: &str) -> Vec<String> {
        let is_here = |site: &Stake| site.fips.starts_with(fips);
        let homes_moved = self
            .damage
            .groups()
            .filter(|group| group.iter().any(|site| is_here(site)))
            .map(|group| {
                let each =
                    || group.iter().map(|site| if is_here(site) { site.severe_homes } else { 0 });
                let now: i64 = each().sum();
                // A joined site may take its level from one report and its homes from another.
                let is_severe = group.iter().any(|site| site.is_severe);
                let most = group
                    .iter()
                    .map(|site| if is_severe { site.homes } else { site.severe_homes })
                    .max();
                (now - each().min().unwrap_or(0)).max(most.unwrap_or(0) - now)
            });
        let effects = [
            (
                &self.damage,
                "damage",
                format!(
                    "move the primary residences destroyed or major by up to {}",
                    count(homes_moved.sum::<i64>())
                ),
            ),
            (
                &self.costs,
                "Public Assistance",
                format!("take up to {} off the net cost", money(self.cost_at_stake(fips))),
            ),
        ];
        let open = effects.into_iter().filter_map(|(overlap, kind, effect)| {
            let pairs = Some(overlap.pairs(is_here)).filter(|pairs| *pairs > 0)?;
            Some(format!(
                "{} of {kind} sites may be duplicates. Joining them could {effect}.",
                counted(pairs, "pair", "pairs")
            ))
        });
        open.collect()
    }
}
