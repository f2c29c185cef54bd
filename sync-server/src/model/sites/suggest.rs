//! Sites that may be one, on evidence too weak to join them unasked. Pure.

use std::collections::{BTreeMap, HashMap, HashSet};

use jiff::Timestamp;
use sizeup_shared::{
    address::{is_suffix, may_be_one_unit},
    place::LonLat,
};

use super::identity::{Identity, words};
use crate::model::ids::{ActorId, ReportNumber};

/// For a place whose accuracy was not recorded.
const ASSUMED_ACCURACY: f64 = 5.0;
/// A worse fix is no evidence of anything.
const WORST_ACCURACY: f64 = 15.0;
const SAME_ADDRESS_METRES: f64 = 500.0;
const SAME_FACILITY_METRES: f64 = 5_000.0;
/// How many reports further north each is compared with, which bounds the time taken.
const MOST_COMPARED: usize = 200;
const ONE_VISIT_HOURS: i64 = 12;
const METRES_PER_DEGREE: f64 = 111_000.0;

/// The report that a site shows in one collection.
pub(crate) struct Candidate {
    pub(crate) report: ReportNumber,
    pub(crate) site: ReportNumber,
    pub(crate) author: ActorId,
    /// Boxed, since all of an incident's candidates are in memory at once.
    pub(crate) identity: Option<Box<Identity>>,
    pub(crate) at: Option<LonLat>,
    pub(crate) accuracy: Option<f64>,
    /// `None` for a facility.
    pub(crate) structure: Option<String>,
    /// A building's address as it was typed, which may be only a name.
    pub(crate) address: String,
    /// The imported list in which it is a structure of its own.
    pub(crate) listing: Option<String>,
    pub(crate) observed_at: Timestamp,
    pub(crate) building: Option<String>,
}

/// The strongest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    Photo,
    SameName,
    LikeName,
    SameNumber,
    Place,
}

impl Reason {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Photo => "The same photo",
            Self::SameName => "The same address or name",
            Self::LikeName => "Nearly the same address or name",
            Self::SameNumber => "The same house number, close by",
            Self::Place => "Within GPS error, and nothing tells them apart",
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Suggestion {
    pub(crate) reason: Reason,
    pub(crate) sites: (ReportNumber, ReportNumber),
    pub(crate) reports: (ReportNumber, ReportNumber),
    pub(crate) metres: Option<f64>,
}

impl Candidate {
    /// Boxes that hold every site that it could be paired with by nearness, and every rival for
    /// such a pairing. Each comes with whether buildings matter in it.
    pub(crate) fn surroundings(&self) -> Vec<([f64; 4], bool)> {
        let around = |metres: f64| {
            let LonLat { lon, lat } = self.at?;
            let height = metres / METRES_PER_DEGREE;
            let width = height / (lat.abs() + height).min(89.0).to_radians().cos();
            Some([lon - width, lat - height, lon + width, lat + height])
        };
        let reaches = match self.identity.as_ref().map(|identity| identity.kind.is_empty()) {
            Some(true) => vec![(SAME_ADDRESS_METRES, true)],
            Some(false) => vec![(4.0 * WORST_ACCURACY, true), (SAME_FACILITY_METRES, false)],
            None => vec![(4.0 * WORST_ACCURACY, true)],
        };
        reaches
            .into_iter()
            .filter_map(|(metres, buildings)| Some((around(metres)?, buildings)))
            .collect()
    }
}

impl Suggestion {
    /// The likeliest come first.
    pub(crate) fn rank(&self) -> impl Ord + use<> {
        (self.reason, self.sites)
    }
}

/// `photos` are the pairs of sites that share a photo.
pub(crate) fn suggest(
    mut candidates: Vec<Candidate>,
    photos: &[(ReportNumber, ReportNumber)],
) -> Vec<Suggestion> {
    let tie = |own: &Candidate| (own.report, own.structure.is_some());
    candidates
        .sort_unstable_by(|a, b| latitude(a).total_cmp(&latitude(b)).then(tie(a).cmp(&tie(b))));
    let sharing = HashSet::<ReportNumber>::from_iter(photos.iter().flat_map(|(a, b)| [*a, *b]));
    let by_site = candidates.iter().filter(|own| sharing.contains(&own.site));
    let by_site = HashMap::<_, _>::from_iter(by_site.map(|own| (own.site, own)));
    let shared = photos
        .iter()
        .filter_map(|(a, b)| Some((Reason::Photo, *by_site.get(a)?, *by_site.get(b)?)));

    let mut found = BTreeMap::new();
    for (reason, a, b) in shared.chain(by_name(&candidates)).chain(by_place(&candidates)) {
        let (a, b) = if a.site < b.site { (a, b) } else { (b, a) };
        let sites = (a.site, b.site);
        let are_two = a.building.as_ref().zip(b.building.as_ref()).is_some_and(|(a, b)| a != b);
        if a.site != b.site && (reason == Reason::Photo || !are_two) {
            found.entry(sites).or_insert(Suggestion {
                reason,
                sites,
                reports: (a.report, b.report),
                metres: metres(a, b),
            });
        }
    }
    let mut suggestions: Vec<_> = found.into_values().collect();
    suggestions.sort_by_key(Suggestion::rank);
    suggestions
}

type Pair<'a> = (Reason, &'a Candidate, &'a Candidate);

fn by_name(candidates: &[Candidate]) -> Vec<Pair<'_>> {
    let mut alike = HashMap::<_, Vec<_>>::new();
    let mut placed = HashMap::new();
    let mut pairs = Vec::new();
    for candidate in candidates {
        let Some(identity) = &candidate.identity else { continue };
        match (candidate.at, placed.insert(identity, candidate)) {
            (Some(_), _) => alike
                .entry((&identity.kind, &identity.number, &identity.outbuilding))
                .or_default()
                .push((candidate, identity)),
            // Those with no place are sorted last.
            (None, namesake) => {
                pairs.extend(namesake.map(|other| (Reason::SameName, other, candidate)))
            }
        }
    }
    for ((kind, ..), group) in alike {
        let reach = if kind.is_empty() { SAME_ADDRESS_METRES } else { SAME_FACILITY_METRES };
        for (index, &(a, ours)) in group.iter().enumerate() {
            let north = group[index + 1..].iter().take(MOST_COMPARED);
            for &(b, theirs) in
                north.take_while(|(b, _)| (latitude(b) - latitude(a)) * METRES_PER_DEGREE <= reach)
            {
                let may_be_one = may_be_one_unit(&ours.unit, &theirs.unit)
                    && !ours.has_other_occupant(theirs)
                    && !are_listed_apart(a, b);
                let reach = match Identity::has_parts(kind) {
                    true if ours.has_other_part(theirs) => continue,
                    true if !ours.has_part_like(theirs) => SAME_ADDRESS_METRES,
                    _ => reach,
                };
                let reason = match metres(a, b).filter(|metres| may_be_one && *metres <= reach) {
                    Some(_) if ours == theirs => Reason::SameName,
                    Some(_) if ours.is_named_like(theirs) => Reason::LikeName,
                    Some(metres) if kind.is_empty() && metres <= 2.0 * WORST_ACCURACY => {
                        Reason::SameNumber
                    }
                    _ => continue,
                };
                pairs.push((reason, a, b));
            }
        }
    }
    pairs
}

/// A building with no address is paired with the nearest that someone else reported, if their
/// GPS errors overlap. One phone's reports are left alone unless they have one name, since its
/// holder was warned of those.
fn by_place(candidates: &[Candidate]) -> Vec<Pair<'_>> {
    let cell = |at: LonLat| {
        let side = 2.0 * WORST_ACCURACY / METRES_PER_DEGREE;
        // A degree of longitude is at least a third of one of latitude up to 70 degrees north.
        ((at.lat / side).floor() as i32, (at.lon / side / 3.0).floor() as i32)
    };
    let error =
        |candidate: &Candidate| candidate.accuracy.unwrap_or(ASSUMED_ACCURACY).min(WORST_ACCURACY);
    let buildings = || {
        candidates.iter().filter(|c| c.structure.is_some()).filter_map(|c| Some((c, cell(c.at?))))
    };
    let mut grid = Vec::from_iter(buildings().map(|(candidate, cell)| (cell, candidate)));
    grid.sort_by_key(|(cell, _)| *cell);
    let within = |cell| {
        let start = grid.partition_point(|(own, _)| *own < cell);
        grid[start..]
            .iter()
            .take_while(move |(own, _)| *own == cell)
            .map(|(_, candidate)| candidate)
    };
    let pairs = buildings().filter(|(a, _)| a.identity.is_none()).filter_map(|(a, (y, x))| {
        let cells = (0..9).map(|step| within((y + step / 3 - 1, x + step % 3 - 1)));
        let others = cells.flat_map(|cell| cell.take(MOST_COMPARED)).filter(|b| b.site != a.site);
        let near = others.filter_map(|b| Some((metres(a, b)?, *b))).filter(|(metres, b)| {
            *metres <= error(a) + error(b)
                && (are_namesakes(a, b) || (b.author != a.author && are_alike(a, b)))
        });
        near.min_by(|x, y| x.0.total_cmp(&y.0)).map(|(_, b)| (Reason::Place, a, b))
    });
    pairs.collect()
}

/// Whether one list has them as two structures. Seen on different days, they may be two visits.
fn are_listed_apart(a: &Candidate, b: &Candidate) -> bool {
    let hours = a.observed_at.duration_since(b.observed_at).as_hours().abs();
    a.listing.is_some() && a.listing == b.listing && hours < ONE_VISIT_HOURS
}

/// Whether both give one name, such as `Lakeview Apts`, and that is no mere street.
fn are_namesakes(a: &Candidate, b: &Candidate) -> bool {
    let name = words(&a.address);
    name.last().is_some_and(|last| !is_suffix(last)) && name == words(&b.address)
}

/// Whether one says nothing of the kind of structure, or both start with the same word or one
/// has all the other's.
fn are_alike(a: &Candidate, b: &Candidate) -> bool {
    let [a, b] = [a, b].map(|candidate| words(candidate.structure.as_deref().unwrap_or_default()));
    a.first() == b.first()
        || a.iter().all(|word| b.contains(word))
        || b.iter().all(|word| a.contains(word))
}

fn latitude(candidate: &Candidate) -> f64 {
    candidate.at.map_or(f64::INFINITY, |at| at.lat)
}

fn metres(a: &Candidate, b: &Candidate) -> Option<f64> {
    Some(a.at?.metres_to(b.at?))
}
