//! Drafts a narrative from figures. It quotes nothing that anyone typed, so it names no person.

use sizeup_shared::eei::{DamageLevel, Status};

use super::{Figures, Movement};
use crate::{
    formats::display::{count, counted, list, money},
    model::ids::SitrepNumber,
};

/// A list of counties is cut short after this many.
const MOST_NAMED: usize = 8;

impl Figures {
    /// `before` is the number and figures of the last report, and `movements` compare its sites.
    pub(crate) fn narrative(
        &self,
        before: Option<(SitrepNumber, &Self)>,
        movements: &[Movement],
    ) -> String {
        let changes = before.map(|(number, before)| {
            (format!("CHANGES SINCE SITREP {number}"), self.changes(before, movements))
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
        text += &match self.loss_sites {
            _ if self.estimate_sites > 0 => format!(
                " Estimated loss is {}: {}. The estimates take these shares of a building's value: {}.",
                money(self.loss().total()),
                self.loss().basis(),
                self.shares.describe()
            ),
            0 => " No site gives an estimate of loss.".to_owned(),
            sites => format!(
                " Estimated loss is {}, from {} of {}.",
                money(self.loss_cents),
                count(sites),
                counted(assessed, "site", "sites")
            ),
        };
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
        if let Some(duplicates) = &self.duplicates {
            text += &format!(" {duplicates}");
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
        let costs = match self.cost_sites {
            0 => "No Public Assistance site has been verified in any county.".to_owned(),
            sites => format!(
                "Public Assistance costs are estimated at {}, from {} of {}; less {} of insurance, that is {} net.",
                money(self.cost_cents),
                count(self.costed_sites),
                counted(sites, "site", "sites"),
                money(self.insurance_cents),
                money(self.cost_cents - self.insurance_cents)
            ),
        };
        let perhaps = match Vec::from_iter(&self.perhaps_meeting)[..] {
            [] => String::new(),
            ref areas => format!(
                " Insurance or duplicates will decide whether it is met in {}.",
                named(areas)
            ),
        };
        format!("{homes} known to be destroyed or to have major damage. {costs} {meeting}{perhaps}")
    }

    fn in_doubt(&self) -> Option<String> {
        let (_, time) = self.aftershocks.last_key_value().filter(|_| !self.rechecks.is_empty())?;
        let each = self
            .rechecks
            .iter()
            .map(|(eei, sites)| format!("{eei} ({})", counted(sites, "site", "sites")));
        Some(format!(
            "Not inspected since the aftershock of {time}: {}.",
            list(&Vec::from_iter(each))
        ))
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
            overdue
                .into_iter()
                .chain(self.in_doubt())
                .chain(self.gaps.clone())
                .collect::<Vec<_>>()
                .join("\n"),
            "Nothing in the collection plan is overdue.",
        )
    }
}

pub(super) fn phrase(level: DamageLevel) -> &'static str {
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
pub(super) fn named(areas: &[&String]) -> String {
    let first =
        areas.iter().take(MOST_NAMED).map(|name| name.as_str()).collect::<Vec<_>>().join("; ");
    match areas.len().saturating_sub(MOST_NAMED) {
        0 => first,
        more => format!("{first}; and {more} more"),
    }
}

pub(super) fn or(text: String, otherwise: &str) -> String {
    if text.is_empty() { otherwise.to_owned() } else { text }
}
