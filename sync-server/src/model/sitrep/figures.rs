//! The figures that a situation report is drafted from, and that the next one is compared with.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sizeup_shared::eei::{DamageLevel, Lifeline, Status};

use crate::model::{
    board::{Row, Topic},
    counties::Counties,
    declaration::{Area, Costs, Declaration},
    ids::{AuditId, ChangeNumber, PostingId},
    inventory::{Loss, Shares},
    summary::Summary,
};

/// A status for each county, by its name.
pub(super) type Statuses = BTreeMap<String, Status>;

/// When figures were read, and the last change, posting and entry of the audit log then.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Reading {
    pub(crate) at: Timestamp,
    pub(crate) change: ChangeNumber,
    pub(crate) posting: PostingId,
    pub(crate) audit: AuditId,
}

/// Stored as JSON: members may be added, never renamed.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Figures {
    /// `None` for release 0.1.0, which kept neither single sites nor the EEIs' cells.
    pub(crate) reading: Option<Reading>,
    pub(super) damage: BTreeMap<DamageLevel, i64>,
    pub(super) loss_cents: i64,
    pub(super) loss_sites: i64,
    /// The loss by value of the sites that give none, how many those are, and the shares taken.
    pub(super) estimate_cents: i64,
    pub(super) estimate_sites: i64,
    pub(super) shares: Shares,
    /// What the open suggestions of duplicates could do to those.
    pub(super) duplicates: Option<String>,
    /// The counties with the most destroyed and major sites.
    pub(super) worst: Vec<(String, i64)>,
    pub(super) lifelines: BTreeMap<Lifeline, Statuses>,
    /// By the EEI's title.
    pub(super) eeis: BTreeMap<String, Statuses>,
    /// For each EEI that is overdue, in how many counties.
    pub(super) overdue: BTreeMap<String, i64>,
    pub(super) severe_homes: i64,
    /// Before insurance.
    pub(super) cost_cents: i64,
    pub(super) insurance_cents: i64,
    pub(super) cost_sites: i64,
    pub(super) costed_sites: i64,
    /// The areas that meet their indicator, and those that may.
    pub(super) meeting: BTreeSet<String>,
    pub(super) perhaps_meeting: BTreeSet<String>,
    pub(super) gaps: Vec<String>,
    /// The time of each aftershock, in words.
    pub(crate) aftershocks: BTreeMap<Timestamp, String>,
    /// For each EEI that they put in doubt, how many sites need another look.
    pub(crate) rechecks: Vec<(String, i64)>,
}

impl Figures {
    pub(super) fn loss(&self) -> Loss {
        Loss {
            sites: self.damage.values().sum(),
            given: self.loss_cents,
            given_sites: self.loss_sites,
            estimated: self.estimate_cents,
            estimated_sites: self.estimate_sites,
        }
    }

    pub(crate) fn new(
        reading: Reading,
        summary: Summary,
        duplicates: Option<String>,
        declaration: &Declaration,
        board: &[Row],
        known: &Counties,
    ) -> Self {
        let worst = summary
            .counties
            .iter()
            .map(|county| (known.name(Some(&county.fips)), county.totals.severe()));
        let mut worst = Vec::from_iter(worst.filter(|(_, severe)| *severe > 0));
        worst.sort_by_key(|(_, severe)| -severe);
        worst.truncate(3);
        let states = || declaration.areas.iter().filter(|area| area.is_state());
        let costs = states().map(|state| state.tables.costs()).fold(Costs::default(), Costs::plus);
        let names = |passes: fn(&Area) -> bool| {
            declaration
                .areas
                .iter()
                .filter(|area| passes(area))
                .map(|area| area.name.clone())
                .collect()
        };
        let gaps = states().flat_map(|state| {
            state.gaps_in_sites().into_iter().map(|gap| format!("{}: {gap}", state.name))
        });
        let mut figures = Self {
            reading: Some(reading),
            damage: summary.totals.damage,
            loss_cents: summary.totals.loss.given,
            loss_sites: summary.totals.loss.given_sites,
            estimate_cents: summary.totals.loss.estimated,
            estimate_sites: summary.totals.loss.estimated_sites,
            shares: declaration.shares,
            duplicates,
            worst,
            severe_homes: states().map(|state| state.tables.severe_homes()).sum(),
            cost_cents: costs.gross,
            insurance_cents: costs.insurance,
            cost_sites: costs.sites,
            costed_sites: costs.costed,
            meeting: names(|area| area.shortfall() == Some(0) && !area.is_uncertain()),
            perhaps_meeting: names(Area::is_uncertain),
            gaps: declaration.gaps.iter().cloned().chain(gaps).collect(),
            ..Self::default()
        };
        for row in board {
            for (topic, cell) in row.cells() {
                let statuses = match topic {
                    Topic::Lifeline(lifeline) => figures.lifelines.entry(lifeline).or_default(),
                    Topic::Eei(eei) => figures.eeis.entry(eei.title.clone()).or_default(),
                };
                statuses.insert(known.name(Some(&row.county)), cell.status);
                if let Some(eei) = topic.eei().filter(|_| cell.overdue) {
                    *figures.overdue.entry(eei.title.clone()).or_default() += 1;
                }
            }
        }
        figures
    }
}
