//! Drafts a narrative from figures. It quotes nothing that anyone typed, so it names no person.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use sizeup_shared::eei::{DamageLevel, Lifeline, Status};

use crate::{
    formats::display::{count, counted, list, money},
    model::{
        board::{Row, Topic},
        counties::Counties,
        declaration::Declaration,
        ids::SitrepNumber,
        summary::Summary,
    },
};

/// A list of counties is cut short after this many.
const MOST_NAMED: usize = 8;

/// Stored as JSON: members may be added, never renamed.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Figures {
    damage: BTreeMap<DamageLevel, i64>,
    loss_cents: i64,
    /// The counties with the most destroyed and major sites.
    worst: Vec<(String, i64)>,
    /// Each lifeline's status, by county.
    lifelines: BTreeMap<Lifeline, BTreeMap<String, Status>>,
    /// For each EEI that is overdue, in how many counties.
    overdue: BTreeMap<String, i64>,
    severe_homes: i64,
    cost_cents: i64,
    /// The areas that meet their indicator.
    meeting: BTreeSet<String>,
    gaps: Vec<String>,
}

impl Figures {
    pub(crate) fn new(
        summary: Summary,
        declaration: &Declaration,
        board: &[Row],
        known: &Counties,
    ) -> Self {
        let mut worst: Vec<_> = summary
            .counties
            .iter()
            .map(|county| (known.name(Some(&county.fips)), county.totals.severe()))
            .collect();
        worst.retain(|(_, severe)| *severe > 0);
        worst.sort_by_key(|(_, severe)| -severe);
        worst.truncate(3);

        let states = || declaration.areas.iter().filter(|area| area.is_state());
        let mut figures = Self {
            damage: summary.totals.damage,
            loss_cents: summary.totals.loss_cents,
            worst,
            severe_homes: states().map(|state| state.tables.severe_homes()).sum(),
            cost_cents: states().map(|state| state.tables.cost()).sum(),
            meeting: declaration
                .areas
                .iter()
                .filter(|area| area.shortfall() == Some(0))
                .map(|area| area.name.clone())
                .collect(),
            gaps: declaration.gaps.clone(),
            ..Self::default()
        };
        for row in board {
            for (topic, cell) in row.cells() {
                match topic {
                    Topic::Lifeline(lifeline) => {
                        _ = figures
                            .lifelines
                            .entry(lifeline)
                            .or_default()
                            .insert(known.name(Some(&row.county)), cell.status)
                    }
                    Topic::Eei(eei) if cell.overdue => {
                        *figures.overdue.entry(eei.title.clone()).or_default() += 1
                    }
                    Topic::Eei(_) => {}
                }
            }
        }
        figures
    }

    /// `before` is the number and figures of the last report.
    pub(crate) fn narrative(&self, before: Option<(SitrepNumber, &Self)>) -> String {
        let changes = before.map(|(number, before)| {
            (format!("CHANGES SINCE SITREP {number}"), self.changes(before))
        });
        let sections = [
            ("DAMAGE", self.damage()),
            ("COMMUNITY LIFELINES", self.lifelines()),
            ("FEDERAL ASSISTANCE", self.assistance()),
            ("STILL UNKNOWN", self.unknowns()),
        ];
        let sections =
            changes.into_iter().chain(sections.map(|(title, text)| (title.to_owned(), text)));
        sections.map(|(title, text)| format!("{title}\n{text}\n")).collect::<Vec<_>>().join("\n")
    }

    fn damage(&self) -> String {
        let assessed: i64 = self.damage.values().sum();
        if assessed == 0 {
            return "No damage assessment has been verified.".to_owned();
        }
        let levels = self
            .damage
            .iter()
            .filter(|(_, sites)| **sites > 0)
            .map(|(level, sites)| format!("{} {}", count(sites), phrase(*level)));
        let mut text = format!(
            "{} been assessed: {}.",
            counted(assessed, "site has", "sites have"),
            list(&levels.collect::<Vec<_>>())
        );
        if self.loss_cents > 0 {
            text += &format!(" Estimated loss, where it was given, is {}.", money(self.loss_cents));
        }
        if !self.worst.is_empty() {
            let worst: Vec<_> = self
                .worst
                .iter()
                .map(|(county, severe)| format!("{county} ({})", count(severe)))
                .collect();
            text += &format!(
                " The most sites destroyed or with major damage are in {}.",
                worst.join("; ")
            );
        }
        text
    }

    fn lifelines(&self) -> String {
        let lines = self.lifelines.iter().map(|(lifeline, counties)| {
            let parts = Status::ALL.iter().filter_map(|status| {
                let own: Vec<_> = counties
                    .iter()
                    .filter(|(_, own)| *own == status)
                    .map(|(name, _)| name)
                    .collect();
                let places = if matches!(status, Status::Red | Status::Yellow) {
                    named(&own)
                } else {
                    counted(own.len() as i64, "county", "counties")
                };
                (!own.is_empty()).then(|| format!("{status} in {places}"))
            });
            format!("{} is {}.", lifeline.label(), list(&parts.collect::<Vec<_>>()))
        });
        or(lines.collect::<Vec<_>>().join("\n"), "No county has reported.")
    }

    fn assistance(&self) -> String {
        let meeting = match Vec::from_iter(&self.meeting)[..] {
            [] => "No county or state is known to meet its per-capita indicator.".to_owned(),
            ref areas => format!("The per-capita indicator is met in {}.", named(areas)),
        };
        let homes = counted(self.severe_homes, "primary residence is", "primary residences are");
        format!(
            "{homes} known to be destroyed or to have major damage. Public Assistance costs are estimated at {}. {meeting}",
            money(self.cost_cents)
        )
    }

    fn unknowns(&self) -> String {
        let overdue: Vec<_> = self
            .overdue
            .iter()
            .map(|(eei, counties)| format!("{eei} ({})", counted(counties, "county", "counties")))
            .collect();
        let overdue =
            (!overdue.is_empty()).then(|| format!("Reports are overdue on {}.", list(&overdue)));
        or(
            overdue.into_iter().chain(self.gaps.clone()).collect::<Vec<_>>().join(" "),
            "Nothing in the collection plan is overdue.",
        )
    }

    fn changes(&self, before: &Self) -> String {
        let moved = |name: &str, was: i64, is: i64, show: fn(i64) -> String| {
            (was != is).then(|| {
                format!(
                    "{name} {} from {} to {}.",
                    if is > was { "rose" } else { "fell" },
                    show(was),
                    show(is)
                )
            })
        };
        let levels = self.damage.iter().map(|(level, sites)| {
            moved(
                &format!("Sites {}", phrase(*level)),
                before.damage.get(level).copied().unwrap_or(0),
                *sites,
                count,
            )
        });
        let sums = [
            moved("Estimated loss", before.loss_cents, self.loss_cents, money),
            moved("Public Assistance costs", before.cost_cents, self.cost_cents, money),
        ];
        let mut lines: Vec<_> = levels.chain(sums).flatten().collect();
        for (lifeline, counties) in &self.lifelines {
            let was = |county| {
                before
                    .lifelines
                    .get(lifeline)
                    .and_then(|counties| counties.get(county))
                    .unwrap_or(&Status::Unknown)
            };
            for status in Status::ALL {
                let turned: Vec<_> = counties
                    .iter()
                    .filter(|(county, is)| *is == status && was(*county) != status)
                    .map(|(county, _)| county)
                    .collect();
                lines.extend((!turned.is_empty()).then(|| {
                    format!("{} turned {status} in {}.", lifeline.label(), named(&turned))
                }));
            }
        }
        let newly: Vec<_> = self.meeting.difference(&before.meeting).collect();
        lines.extend(
            (!newly.is_empty())
                .then(|| format!("The per-capita indicator is now met in {}.", named(&newly))),
        );
        or(lines.join("\n"), "No total or lifeline has moved. The figures are given in full below.")
    }
}

fn phrase(level: DamageLevel) -> &'static str {
    match level {
        DamageLevel::Destroyed => "destroyed",
        DamageLevel::Major => "with major damage",
        DamageLevel::Minor => "with minor damage",
        DamageLevel::Affected => "affected",
        DamageLevel::None => "with no damage",
        DamageLevel::Inaccessible => "inaccessible",
    }
}

/// A county's name holds a comma, so they are parted by semicolons.
fn named(areas: &[&String]) -> String {
    let first =
        areas.iter().take(MOST_NAMED).map(|name| name.as_str()).collect::<Vec<_>>().join("; ");
    match areas.len().saturating_sub(MOST_NAMED) {
        0 => first,
        more => format!("{first}; and {more} more"),
    }
}

fn or(text: String, otherwise: &str) -> String {
    if text.is_empty() { otherwise.to_owned() } else { text }
}
