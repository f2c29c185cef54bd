//! What staff can set for one incident.

use std::collections::{BTreeMap, BTreeSet};

use jiff::{SignedDuration, Timestamp, tz::TimeZone};
use serde::{Deserialize, Serialize};
use sizeup_shared::{Answers, CountyFips, FormId, eei::Eei};

use super::{
    declaration::Indicators,
    edxl::Routing,
    exercise::Clock,
    hazard::Hazard,
    ids::{ActorId, IncidentKey},
    incident::Incident,
    inventory::Shares,
    papers::{Thresholds, rules},
};
use crate::formats::display;

/// How old news may grow before it is stale, unless the plan says otherwise.
pub(crate) const STALE_HOURS: u32 = 24;

/// Stored as JSON: members may be added, never renamed.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    /// An IANA name. With none, pages use their reader's zone and documents use UTC.
    pub(crate) zone: Option<String>,
    /// When the disaster struck, if not when the incident was made.
    pub(crate) starts_at: Option<Timestamp>,
    /// The counties that owe reports.
    pub(crate) area: BTreeSet<CountyFips>,
    /// By EEI, where it differs from the catalogue.
    pub(crate) plan: BTreeMap<String, Duty>,
    /// The latest aftershock, which is the one that puts inspections in doubt.
    pub(crate) aftershock_at: Option<Timestamp>,
    pub(crate) earlier_aftershocks: BTreeSet<Timestamp>,
    /// In place of those built in for the fiscal year.
    pub(crate) indicators: Option<Indicators>,
    /// Whether anyone may read its county totals.
    pub(crate) public_totals: bool,
    /// Whether its maps get tiles from the internet.
    pub(crate) online_tiles: bool,
    /// Whether teams' phones hold buildings' owners and values.
    pub(crate) owners_on_phones: bool,
    /// In place of the built-in roles and rules for EDXL.
    pub(crate) routing: Option<Routing>,
    /// The numbers of the accounts that may see an exercise's script.
    pub(crate) controllers: BTreeSet<ActorId>,
    pub(crate) clock: Clock,
    pub(crate) shares: Shares,
    pub(crate) hazard: Option<Hazard>,
    /// In place of those built in for the papers.
    pub(crate) thresholds: Option<Thresholds>,
    /// The names of the overlays that are flood zones.
    pub(crate) flood_overlays: BTreeSet<String>,
    /// The incidents that it was started from, directly or not.
    pub(crate) follows: BTreeSet<IncidentKey>,
    /// Teams that may have no link or phone here, each with whether it is a standing team.
    pub(crate) teams: BTreeMap<String, bool>,
    /// Where its situation reports were last mailed.
    pub(crate) sitrep_recipients: Vec<String>,
    /// When its private answers were last taken out of the log.
    pub(crate) purged_at: Option<Timestamp>,
}

/// One line of the collection plan.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Duty {
    pub(crate) owner: String,
    /// From the start until the first news is due.
    pub(crate) due_hours: Option<u32>,
    pub(crate) stale_hours: u32,
}

impl Settings {
    pub(crate) fn zone(&self) -> TimeZone {
        self.zone.as_deref().and_then(|name| TimeZone::get(name).ok()).unwrap_or(TimeZone::UTC)
    }

    /// Gives a time on the incident's clocks, as a `datetime-local` field holds it.
    pub(crate) fn clock_at(&self, time: Timestamp) -> String {
        self.zone().to_datetime(time).strftime("%Y-%m-%dT%H:%M").to_string()
    }

    pub(crate) fn start(&self, incident: &Incident) -> Timestamp {
        self.starts_at.unwrap_or(incident.created_at)
    }

    /// Whether the incident names a building's county, or names none. A building that is in no
    /// county, as one with no place is, may be anybody's.
    pub(crate) fn covers(&self, county: Option<&CountyFips>) -> bool {
        self.area.is_empty() || county.is_none_or(|county| self.area.contains(county))
    }

    pub(crate) fn aftershocks(&self) -> BTreeSet<Timestamp> {
        self.earlier_aftershocks.iter().copied().chain(self.aftershock_at).collect()
    }

    pub(crate) fn set_aftershocks(&mut self, mut all: BTreeSet<Timestamp>) {
        self.aftershock_at = all.pop_last();
        self.earlier_aftershocks = all;
    }

    pub(crate) fn thresholds(&self) -> Thresholds {
        self.thresholds.unwrap_or(rules().thresholds)
    }

    pub(crate) fn is_standing(&self, team: &str) -> bool {
        self.teams.get(team) == Some(&true)
    }

    pub(crate) fn may_have_aftershocks(&self) -> bool {
        self.hazard.is_none_or(|hazard| hazard.profile().aftershocks)
    }

    /// Whether its hazard has little to do with an EEI, and staff have not put that in the plan.
    pub(crate) fn is_quiet(&self, eei: &Eei) -> bool {
        self.hazard.is_some_and(|hazard| hazard.profile().quiet.contains(&eei.id))
            && !self.plan.contains_key(&eei.id)
    }

    /// By form, what its carried-over questions start with.
    pub(crate) fn first_answers(&self) -> BTreeMap<FormId, Answers> {
        self.hazard.map(|hazard| hazard.profile().answers.clone()).unwrap_or_default()
    }

    pub(crate) fn duty(&self, eei: &Eei) -> Duty {
        self.plan.get(&eei.id).cloned().unwrap_or_else(|| Duty {
            owner: eei.esf.map_or("EOC".to_owned(), |esf| format!("ESF {esf}")),
            due_hours: eei.due_hours.filter(|_| !self.is_quiet(eei)),
            stale_hours: STALE_HOURS,
        })
    }
}

pub(crate) fn hours_after(time: Timestamp, hours: u32) -> Timestamp {
    time.checked_add(SignedDuration::from_hours(hours.into())).unwrap_or(Timestamp::MAX)
}

/// When and where an incident is.
pub(crate) struct Extent {
    pub(crate) zone: Option<String>,
    pub(crate) starts_at: Option<Timestamp>,
    pub(crate) area: BTreeSet<CountyFips>,
}

impl Settings {
    /// Gives the extent in words, for the audit log.
    pub(crate) fn set_extent(&mut self, Extent { zone, starts_at, area }: Extent) -> String {
        self.zone = zone;
        self.starts_at = starts_at;
        self.area = area;
        let start = starts_at.map(|at| self.clock_at(at));
        format!(
            "{} {} {}",
            start.unwrap_or_default(),
            self.zone.as_deref().unwrap_or_default(),
            display::counted(self.area.len() as i64, "county", "counties")
        )
    }
}
