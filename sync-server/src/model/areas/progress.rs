//! How many buildings have been assessed, how fast, and when the rest are likely to be. Pure.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::{Area, Areas, Census, Street};
use crate::model::ids::AreaId;

/// The pace is that of this long, or of the time since work began if that is less.
const WINDOW: SignedDuration = SignedDuration::from_hours(2);
const SHORTEST_WINDOW: SignedDuration = SignedDuration::from_mins(10);
/// Fewer buildings than this are no pace.
const LEAST_RECENT: i64 = 3;

/// When a building was first assessed, by anyone.
pub(crate) struct Visit {
    pub(crate) building: String,
    pub(crate) at: Timestamp,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Figures {
    pub(crate) buildings: i64,
    pub(crate) assessed: i64,
    /// Those not assessed where a team found nothing.
    pub(crate) missing: i64,
    /// Those assessed within the window, and how long ago the first of them was.
    recent: i64,
    working_for: SignedDuration,
}

impl Figures {
    fn add(&mut self, other: &Self) {
        self.buildings += other.buildings;
        self.assessed += other.assessed;
        self.missing += other.missing;
        self.recent += other.recent;
        self.working_for = self.working_for.max(other.working_for);
    }

    pub(crate) fn left(&self) -> i64 {
        self.buildings - self.assessed - self.missing
    }

    /// Buildings an hour.
    pub(crate) fn pace(&self) -> Option<i64> {
        let hours = self.working_for.max(SHORTEST_WINDOW).as_secs_f64() / 3_600.0;
        (self.recent >= LEAST_RECENT).then(|| (self.recent as f64 / hours).round() as i64)
    }

    /// If the pace holds, with no breaks.
    pub(crate) fn finish(&self, now: &Timestamp) -> Option<Timestamp> {
        let pace = self.pace().filter(|_| self.left() > 0)?;
        let minute = Timestamp::from_second(now.as_second() / 60 * 60).ok()?;
        minute.checked_add(SignedDuration::from_mins((self.left() * 60 + pace - 1) / pace)).ok()
    }

    fn json(&self, now: &Timestamp, mut members: Value) -> Value {
        for (name, value) in [
            ("buildings", json!(self.buildings)),
            ("assessed", json!(self.assessed)),
            ("missing", json!(self.missing)),
            ("per_hour", json!(self.pace())),
            ("finish_at", json!(self.finish(now))),
        ] {
            members[name] = value;
        }
        members
    }
}

pub(crate) struct Progress {
    pub(crate) areas: Arc<Areas>,
    census: Arc<Census>,
    /// By the census's blocks.
    blocks: Vec<Figures>,
    pub(crate) now: Timestamp,
}

impl Progress {
    /// `absent` are the buildings where a team found nothing.
    pub(crate) fn new(
        areas: Arc<Areas>,
        census: Arc<Census>,
        visits: &[Visit],
        mut absent: BTreeSet<&str>,
        now: Timestamp,
    ) -> Self {
        let each = census
            .blocks
            .iter()
            .map(|block| Figures { buildings: block.buildings, ..Figures::default() });
        let mut blocks = Vec::from_iter(each);
        for Visit { building, at } in visits {
            let Some(block) = census.block_of(building) else { continue };
            let age = Some(now.duration_since(*at)).filter(|age| *age <= WINDOW);
            let own = Figures {
                assessed: 1,
                recent: age.is_some().into(),
                working_for: age.unwrap_or_default(),
                ..Figures::default()
            };
            blocks[block].add(&own);
            absent.remove(building.as_str());
        }
        absent
            .into_iter()
            .filter_map(|id| census.block_of(id))
            .for_each(|block| blocks[block].missing += 1);
        Self { areas, census, blocks, now }
    }

    fn sums(&self) -> HashMap<Option<AreaId>, Figures> {
        let mut sums = HashMap::<_, Figures>::new();
        for (block, figures) in self.census.blocks.iter().zip(&self.blocks) {
            sums.entry(block.area).or_default().add(figures);
        }
        sums
    }

    pub(crate) fn whole(&self) -> Figures {
        let mut sum = Figures::default();
        self.blocks.iter().for_each(|block| sum.add(block));
        sum
    }

    pub(crate) fn in_no_area(&self) -> Figures {
        self.sums().remove(&None).unwrap_or_default()
    }

    pub(crate) fn by_area(&self) -> Vec<(&Area, Figures)> {
        let mut sums = self.sums();
        self.areas
            .iter()
            .map(|area| (area, sums.remove(&Some(area.id)).unwrap_or_default()))
            .collect()
    }

    /// A team's are those of its areas, whoever assessed them.
    pub(crate) fn by_team(&self) -> BTreeMap<&str, Figures> {
        let mut teams = BTreeMap::<_, Figures>::new();
        for (area, figures) in self.by_area() {
            if let Some(team) = &area.team {
                teams.entry(team.as_str()).or_default().add(&figures);
            }
        }
        teams
    }

    /// In the order of their names, each with the names of the areas that it runs through.
    pub(crate) fn by_street(&self) -> Vec<(&Street, Figures, Vec<&str>)> {
        let mut all = Vec::from_iter(
            self.census.streets.iter().map(|own| (own, Figures::default(), Vec::new())),
        );
        for (block, figures) in self.census.blocks.iter().zip(&self.blocks) {
            let Some((_, sum, areas)) = block.street.map(|index| &mut all[index]) else { continue };
            sum.add(figures);
            areas.extend(
                block.area.and_then(|id| self.areas.get(id)).map(|area| area.name.as_str()),
            );
        }
        all.sort_by_key(|(street, ..)| &street.key);
        all
    }

    /// As `~/progress` gives it.
    pub(crate) fn json(&self, with_streets: bool) -> Value {
        let now = &self.now;
        let areas = self
            .by_area()
            .into_iter()
            .map(|(area, own)| own.json(now, json!({"name": area.name, "team": area.team})));
        let teams =
            self.by_team().into_iter().map(|(team, own)| own.json(now, json!({"team": team})));
        let mut members = json!({
            "areas": Value::from_iter(areas),
            "teams": Value::from_iter(teams),
            "no_area": self.in_no_area().json(now, json!({})),
        });
        if with_streets {
            let streets = self.by_street().into_iter();
            members["streets"] = streets
                .map(|(street, own, _)| {
                    own.json(now, json!({"name": street.name, "town": street.town}))
                })
                .collect();
        }
        self.whole().json(now, members)
    }
}
