//! What has changed since the last situation report: in the totals, site by site and cell by cell.

use std::collections::{BTreeMap, BTreeSet};

use sizeup_shared::eei::Status;

use super::{
    Figures, Movement,
    figures::Statuses,
    narrative::{named, or, phrase},
};
use crate::formats::display::{count, money};

impl Figures {
    pub(super) fn changes(&self, before: &Self, movements: &[Movement]) -> String {
        let mut lines = Vec::new();
        for (own, other, words) in [(self, before, "recorded"), (before, self, "taken back")] {
            let shocks =
                own.aftershocks.iter().filter(|(at, _)| !other.aftershocks.contains_key(at));
            lines.extend(
                shocks.map(|(_, time)| format!("The aftershock of {time} has been {words}.")),
            );
        }
        lines.extend(self.changed_totals(before));
        if before.reading.is_some() {
            lines.extend(movements.iter().filter_map(Movement::describe));
            lines.extend(turned(&before.eeis, &self.eeis, |title| format!("The {title} EEI")));
        }
        lines.extend(turned(&before.lifelines, &self.lifelines, |lifeline| {
            lifeline.label().to_owned()
        }));
        let (in_doubt, missed) = before
            .meeting
            .difference(&self.meeting)
            .partition(|area| self.perhaps_meeting.contains(*area));
        let met = Vec::from_iter(self.meeting.difference(&before.meeting));
        for (areas, words) in
            [(met, "now met"), (in_doubt, "now in doubt"), (missed, "no longer met")]
        {
            lines.extend(
                (!areas.is_empty())
                    .then(|| format!("The per-capita indicator is {words} in {}.", named(&areas))),
            );
        }
        if before.reading.is_none() {
            lines.push("Only totals and lifelines can be compared with that report.".to_owned());
        }
        or(
            lines.join("\n"),
            "No site, total or county status has moved. The figures are given in full below.",
        )
    }

    fn changed_totals(&self, before: &Self) -> Vec<String> {
        let moved = |name: &str, was: i64, is: i64, show: fn(i64) -> String| {
            let way = if is > was { "rose" } else { "fell" };
            (was != is).then(|| format!("{name} {way} from {} to {}.", show(was), show(is)))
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
            moved("Estimated loss", before.loss().total(), self.loss().total(), money),
            moved(
                "The part of it that is estimated from value",
                before.estimate_cents,
                self.estimate_cents,
                money,
            ),
            moved(
                "Primary residences destroyed or with major damage",
                before.severe_homes,
                self.severe_homes,
                count,
            ),
            moved("Public Assistance costs", before.cost_cents, self.cost_cents, money),
            moved("Insurance on those costs", before.insurance_cents, self.insurance_cents, money),
        ];
        levels.chain(sums).flatten().collect()
    }
}

/// A sentence for each status that a topic has turned. A county that is off the board is unknown.
fn turned<K: Ord>(
    before: &BTreeMap<K, Statuses>,
    now: &BTreeMap<K, Statuses>,
    name: impl Fn(&K) -> String,
) -> Vec<String> {
    let mut lines = Vec::new();
    for topic in BTreeSet::from_iter(before.keys().chain(now.keys())) {
        let (was, is) = (before.get(topic), now.get(topic));
        let of = |all: Option<&Statuses>, county| {
            all.and_then(|all| all.get(county)).copied().unwrap_or(Status::Unknown)
        };
        let counties = BTreeSet::from_iter(was.into_iter().chain(is).flat_map(Statuses::keys));
        for &status in Status::ALL {
            let own = counties
                .iter()
                .copied()
                .filter(|&county| of(is, county) == status && of(was, county) != status);
            let own = Vec::from_iter(own);
            lines.extend(
                (!own.is_empty())
                    .then(|| format!("{} turned {status} in {}.", name(topic), named(&own))),
            );
        }
    }
    lines
}
