//! Which reports are about one site, and which of them the site shows. Pure.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap, HashSet},
};

use jiff::Timestamp;
use sizeup_shared::{Occasion, ReportId, place::LonLat};

use super::Identity;
use crate::model::{
    ids::ReportNumber,
    reconcile::{Review, Source},
};

/// How far apart two reports with one address may lie and still be joined unasked.
const BUILDING_METRES: f64 = 50.0;
/// A hospital's or an airfield's grounds are wider.
pub(crate) const FACILITY_METRES: f64 = 500.0;

/// What grouping needs to know of a report.
#[derive(Debug, Clone)]
pub(crate) struct Member {
    pub(crate) number: ReportNumber,
    pub(crate) id: ReportId,
    pub(crate) site: Option<ReportNumber>,
    pub(crate) identity: Option<String>,
    pub(crate) at: Option<LonLat>,
    pub(crate) review: Review,
    pub(crate) source: Source,
    pub(crate) observed_at: Timestamp,
    pub(crate) occasion: Occasion,
    /// Whether a revisit or a decision of the EOC names it.
    pub(crate) is_named: bool,
    pub(crate) claims: Vec<Claim>,
}

/// A report's feature in one EEI's collection.
#[derive(Debug, Clone)]
pub(crate) struct Claim {
    pub(crate) collection: String,
    pub(crate) is_known: bool,
    pub(crate) damage: Option<String>,
    /// Whether it gives a loss or a kind of dwelling, which a declaration needs.
    pub(crate) is_detailed: bool,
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

struct Grouping {
    parents: Vec<usize>,
    apart: Vec<(usize, usize)>,
}

impl Grouping {
    fn root(&self, mut index: usize) -> usize {
        while self.parents[index] != index {
            index = self.parents[index];
        }
        index
    }

    /// False if the EOC has said that the two sites differ.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let roots = (self.root(a), self.root(b));
        let mut apart = self.apart.iter().map(|&(a, b)| (self.root(a), self.root(b)));
        let is_barred = apart.any(|(a, b)| roots == (a, b) || roots == (b, a));
        if !is_barred {
            self.parents[roots.0.max(roots.1)] = roots.0.min(roots.1);
        }
        !is_barred
    }
}

/// `members` are in the order of their numbers, and so is each site.
pub(crate) fn sites<'a>(members: &'a [Member], decisions: &[Decision]) -> Vec<Vec<&'a Member>> {
    let index = |number| members.binary_search_by_key(&number, |member| member.number).ok();
    let decided = |together| {
        let chosen = decisions.iter().filter(move |decision| decision.together == together);
        chosen.filter_map(|decision| index(decision.earlier).zip(index(decision.later)))
    };
    let mut grouping =
        Grouping { parents: (0..members.len()).collect(), apart: decided(false).collect() };
    decided(true).for_each(|(a, b)| _ = grouping.join(a, b));

    let by_id: HashMap<_, _> =
        members.iter().enumerate().map(|(at, member)| (member.id, at)).collect();
    let mut by_assignment = HashMap::new();
    for (at, Member { occasion, .. }) in members.iter().enumerate() {
        let revisited = occasion.revisits.and_then(|id| by_id.get(&id).copied());
        let assigned = occasion.assignment.map(|id| *by_assignment.entry(id).or_insert(at));
        revisited.into_iter().chain(assigned).for_each(|other| _ = grouping.join(at, other));
    }
    join_by_identity(members, &mut grouping);

    let mut sites = BTreeMap::<_, Vec<_>>::new();
    members
        .iter()
        .enumerate()
        .for_each(|(at, member)| sites.entry(grouping.root(at)).or_default().push(member));
    sites.into_values().collect()
}

/// A report is measured against the first of each site, so that no chain of near ones grows long.
/// Verified reports go first, so that nothing unverified decides how they are grouped. For the same
/// reason an unverified report's address is passed over once a verified one shares its site.
fn join_by_identity(members: &[Member], grouping: &mut Grouping) {
    let verified = (0..members.len()).filter(|&at| members[at].review == Review::Verified);
    let trusted: HashSet<_> = verified.map(|at| grouping.root(at)).collect();
    let has_a_say = |&at: &usize| match members[at].review {
        Review::Verified => true,
        Review::Unverified => !trusted.contains(&grouping.root(at)),
        Review::Dismissed => false,
    };
    let mut order: Vec<_> = (0..members.len()).filter(has_a_say).collect();
    order.sort_by_key(|&at| members[at].review);
    let mut firsts = HashMap::<&str, Vec<(usize, LonLat)>>::new();
    for at in order {
        let Member { identity: Some(identity), at: Some(place), .. } = &members[at] else {
            continue;
        };
        if !Identity::is_sure(identity) {
            continue;
        }
        let reach = if identity.starts_with('|') { BUILDING_METRES } else { FACILITY_METRES };
        let firsts = firsts.entry(identity).or_default();
        let distances = firsts.iter().map(|&(first, other)| (place.metres_to(other), first));
        let mut near: Vec<_> = distances.filter(|(metres, _)| *metres <= reach).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        if !near.iter().any(|&(_, first)| grouping.join(at, first)) {
            firsts.push((at, *place));
        }
    }
}

/// For each collection, the number of the report that the site shows there: the most trusted,
/// then one that could see the site, then the latest. A revisit is later whatever the clocks say.
pub(crate) fn standing<'a>(site: &[&'a Member]) -> HashMap<&'a str, ReportNumber> {
    let mut by_collection = HashMap::<_, Vec<_>>::new();
    for member in site {
        for claim in &member.claims {
            by_collection.entry(claim.collection.as_str()).or_default().push((*member, claim));
        }
    }
    let shown =
        by_collection.into_iter().map(|(collection, claims)| Some((collection, best(claims)?)));
    shown.flatten().collect()
}

fn best(mut claims: Vec<(&Member, &Claim)>) -> Option<ReportNumber> {
    let revisits =
        claims.iter().filter(|(member, claim)| member.review == Review::Verified && claim.is_known);
    let revisited: HashSet<_> =
        revisits.filter_map(|(member, _)| member.occasion.revisits).collect();
    let trust = |member: &Member| (Reverse(member.review), member.source != Source::Public);
    claims.sort_by_key(|(member, claim)| {
        Reverse((
            trust(member),
            claim.is_known,
            !revisited.contains(&member.id),
            member.observed_at,
            member.number,
        ))
    });
    // A bare report that only confirms the level leaves the detailed one standing.
    let (latest, found) = claims.first()?;
    let mut agreeing = claims.iter().take_while(|(member, claim)| {
        trust(member) == trust(latest) && found.damage.is_some() && claim.damage == found.damage
    });
    Some(agreeing.find(|(_, claim)| claim.is_detailed).map_or(latest, |(member, _)| member).number)
}
