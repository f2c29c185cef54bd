//! Which reports are about one site, and which of them the site shows. Pure.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap, HashSet},
};

use jiff::Timestamp;
use sizeup_shared::{Occasion, ReportId, place::LonLat};

use super::{Identity, buildings::join_by_building, grouping::Grouping, identity::is_one_part};
use crate::model::{
    ids::ReportNumber,
    inventory::{Link, LinkedBy},
    reconcile::{Review, Source},
};

/// How far apart two reports with one address may lie and still be joined unasked.
const BUILDING_METRES: f64 = 50.0;
/// A hospital's or an airfield's grounds are wider.
pub(crate) const FACILITY_METRES: f64 = 500.0;

/// Along a road, reports that do not both say where they are must be closer than that.
const PART_METRES: f64 = 100.0;

/// What grouping needs to know of a report.
#[derive(Debug, Clone)]
pub(crate) struct Member {
    pub(crate) number: ReportNumber,
    pub(crate) id: ReportId,
    pub(crate) site: Option<ReportNumber>,
    pub(crate) identity: Option<String>,
    pub(crate) part: Option<String>,
    pub(crate) listing: Option<String>,
    pub(crate) is_undated: bool,
    pub(crate) link: Option<Link>,
    pub(crate) at: Option<LonLat>,
    pub(crate) review: Review,
    pub(crate) official_use: bool,
    pub(crate) source: Source,
    pub(crate) observed_at: Timestamp,
    pub(crate) occasion: Occasion,
    /// Whether a revisit or a decision of the EOC names it.
    pub(crate) is_named: bool,
    pub(crate) claims: Vec<Claim>,
}

impl Member {
    fn is_from_the_road(&self) -> bool {
        self.link.as_ref().is_some_and(|link| link.by == LinkedBy::Windshield)
    }
}

/// A report's feature in one EEI's collection.
#[derive(Debug, Clone)]
pub(crate) struct Claim {
    pub(crate) collection: String,
    pub(crate) is_known: bool,
    pub(crate) damage: Option<String>,
    /// Whether it gives a loss or a kind of dwelling, which a declaration needs.
    pub(crate) is_detailed: bool,
    /// Whether it now shows anything that its own report does not say.
    pub(crate) is_altered: bool,
    /// The site that it stands for now.
    pub(crate) site: Option<ReportNumber>,
}

/// The EOC's word on two reports, by their numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Decision {
    pub(crate) earlier: ReportNumber,
    pub(crate) later: ReportNumber,
    pub(crate) together: bool,
}

/// `members` are in the order of their numbers, and so is each site.
pub(crate) fn sites<'a>(members: &'a [Member], decisions: &[Decision]) -> Vec<Vec<&'a Member>> {
    let index = |number| members.binary_search_by_key(&number, |member| member.number).ok();
    let decided = |together| {
        let chosen = decisions.iter().filter(move |decision| decision.together == together);
        chosen.filter_map(|decision| index(decision.earlier).zip(index(decision.later)))
    };
    let mut grouping = Grouping::new(members, decided(false).collect());
    decided(true).for_each(|(a, b)| grouping.insist(a, b));

    let by_id: HashMap<_, _> =
        members.iter().enumerate().map(|(at, member)| (member.id, at)).collect();
    let mut by_assignment = HashMap::new();
    for (at, Member { occasion, .. }) in members.iter().enumerate() {
        let revisited = occasion.revisits.and_then(|id| by_id.get(&id).copied());
        let assigned = occasion.assignment.map(|id| *by_assignment.entry(id).or_insert(at));
        revisited.into_iter().chain(assigned).for_each(|other| grouping.insist(at, other));
    }
    join_by_building(members, &mut grouping);
    join_by_identity(members, &mut grouping);

    let mut sites = BTreeMap::<_, Vec<_>>::new();
    members
        .iter()
        .enumerate()
        .for_each(|(at, member)| sites.entry(grouping.root(at)).or_default().push(member));
    sites.into_values().collect()
}

/// The first report of a site, and the part of the facility that any of its reports has named.
struct First<'a> {
    index: usize,
    place: LonLat,
    part: Option<&'a str>,
}

/// How far apart two reports with one identity may lie. `None` if they name different parts.
fn reach(identity: &str, a: Option<&str>, b: Option<&str>) -> Option<f64> {
    let kind = identity.split('|').next().unwrap_or_default();
    match (a, b) {
        (Some(a), Some(b)) if kind.is_empty() => is_one_part(a, b).then_some(BUILDING_METRES),
        _ if kind.is_empty() => Some(BUILDING_METRES),
        (Some(a), Some(b)) if a == b => Some(FACILITY_METRES),
        (Some(a), Some(b)) => is_one_part(a, b).then_some(PART_METRES),
        _ if Identity::has_parts(kind) => Some(PART_METRES),
        _ => Some(FACILITY_METRES),
    }
}

/// A report is measured against the first of each site, so that no chain of near ones grows long.
/// Verified reports go first, so that nothing unverified decides how they are grouped. For the same
/// reason an unverified report's address is passed over once a verified one shares its site. Each
/// structure of an imported list starts a site, and other reports join the nearest.
fn join_by_identity(members: &[Member], grouping: &mut Grouping<'_>) {
    let verified = (0..members.len()).filter(|&at| members[at].review == Review::Verified);
    let trusted: HashSet<_> = verified.map(|at| grouping.root(at)).collect();
    let has_a_say = |&at: &usize| match members[at].review {
        Review::Verified => true,
        Review::Unverified => !trusted.contains(&grouping.root(at)),
        Review::Dismissed => false,
    };
    let mut order: Vec<_> = (0..members.len()).filter(has_a_say).collect();
    order.sort_by_key(|&at| (members[at].review, members[at].listing.is_none()));
    pair_listings(members, grouping);
    let mut firsts = HashMap::<&str, Vec<First<'_>>>::new();
    for at in order {
        let Member { identity: Some(identity), at: Some(place), part, .. } = &members[at] else {
            continue;
        };
        if !Identity::is_sure(identity) {
            continue;
        }
        let part = part.as_deref();
        let firsts = firsts.entry(identity).or_default();
        if members[at].listing.is_some() {
            firsts.push(First { index: at, place: *place, part });
            continue;
        }
        let mut near = Vec::from_iter(firsts.iter_mut().filter_map(|first| {
            let metres = place.metres_to(first.place);
            (metres <= reach(identity, part, first.part)?).then_some((metres, first))
        }));
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        match near.into_iter().find(|(_, first)| grouping.join(at, first.index)) {
            Some((_, first)) => first.part = first.part.or(part),
            None => firsts.push(First { index: at, place: *place, part }),
        }
    }
}

/// Where two imported lists each have several structures at one address, joins the nearest first,
/// and never two of one list.
fn pair_listings(members: &[Member], grouping: &mut Grouping<'_>) {
    let mut by_identity = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
    for (at, member) in members.iter().enumerate().filter(|(_, own)| own.review == Review::Verified)
    {
        if let Member { identity: Some(identity), listing: Some(listing), at: Some(place), .. } =
            member
            && Identity::is_sure(identity)
        {
            by_identity.entry(identity).or_default().entry(listing).or_default().push((at, *place));
        }
    }
    for (identity, lists) in by_identity.into_iter().filter(|(_, lists)| lists.len() > 1) {
        let (mut pairs, mut listings) = (Vec::new(), HashMap::<_, HashSet<_>>::new());
        for (index, (listing, own)) in lists.iter().enumerate() {
            for &(a, place) in own {
                listings.entry(grouping.root(a)).or_default().insert(*listing);
                pairs.extend(lists.values().take(index).flatten().filter_map(|&(b, other)| {
                    let metres = place.metres_to(other);
                    let reach =
                        reach(identity, members[a].part.as_deref(), members[b].part.as_deref());
                    (metres <= reach?).then_some((metres, a, b))
                }));
            }
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, a, b) in pairs {
            let [ours, theirs] =
                [a, b].map(|at| listings.get(&grouping.root(at)).cloned().unwrap_or_default());
            if ours.is_disjoint(&theirs) && grouping.join(a, b) {
                listings.insert(grouping.root(a), &ours | &theirs);
            }
        }
    }
}

/// For each collection, the site's reports in it, the best first: the most trusted, then one that
/// could see the site, then one not from the road, then one with a date, then the latest. A revisit is later whatever the clocks say.
pub(crate) fn ranked<'a>(site: &[&'a Member]) -> Vec<Vec<(&'a Member, &'a Claim)>> {
    let mut by_collection = BTreeMap::<_, Vec<_>>::new();
    for member in site {
        for claim in &member.claims {
            by_collection.entry(claim.collection.as_str()).or_default().push((*member, claim));
        }
    }
    by_collection.into_values().map(best_first).collect()
}

fn best_first<'a>(mut claims: Vec<(&'a Member, &'a Claim)>) -> Vec<(&'a Member, &'a Claim)> {
    let revisits =
        claims.iter().filter(|(member, claim)| member.review == Review::Verified && claim.is_known);
    let revisited: HashSet<_> =
        revisits.filter_map(|(member, _)| member.occasion.revisits).collect();
    let trust = |member: &Member| (Reverse(member.review), member.source != Source::Public);
    claims.sort_by_key(|(member, claim)| {
        Reverse((
            trust(member),
            claim.is_known,
            !member.is_from_the_road(),
            !member.is_undated,
            !revisited.contains(&member.id),
            member.observed_at,
            member.number,
        ))
    });
    // A bare report that only confirms the level leaves the detailed one standing.
    let (latest, found) = claims[0];
    let mut agreeing = claims.iter().take_while(|(member, claim)| {
        (trust(member), member.is_undated) == (trust(latest), latest.is_undated)
            && found.damage.is_some()
            && claim.damage == found.damage
    });
    if let Some(detailed) = agreeing.position(|(_, claim)| claim.is_detailed) {
        claims[..=detailed].rotate_right(1);
    }
    claims
}
