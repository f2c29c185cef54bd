//! How buildings of the inventory bear on sites. Pure.

use std::collections::{BTreeMap, HashMap, HashSet};

use sizeup_shared::eei::DAMAGE;

use super::{Identity, Member, grouping::Grouping};
use crate::model::{inventory::Link, reconcile::Review};

/// Joins the reports about one building, or about one portion of it. Where an imported list has
/// several structures at its address, they are left to be told apart by their places.
pub(super) fn join_by_building(members: &[Member], grouping: &mut Grouping<'_>) {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (at, member) in
        members.iter().enumerate().filter(|(_, own)| own.review != Review::Dismissed)
    {
        if let Some(link) = member.link.as_ref().filter(|link| Identity::is_sure(&link.portion)) {
            groups.entry((&link.building, &link.portion)).or_default().push((at, link));
        }
    }
    for mut group in groups.into_values() {
        let mut lists = HashSet::new();
        let mut listed = group.iter().filter_map(|(at, _)| members[*at].listing.as_ref());
        if !listed.all(|list| lists.insert(list)) {
            group.retain(|(_, link)| link.is_firm());
        }
        group.sort_by_key(|(at, _)| members[*at].review);
        let mut firsts = Vec::new();
        for (at, _) in group {
            if !firsts.iter().any(|&first| grouping.join(at, first)) {
                firsts.push(at);
            }
        }
    }
}

/// For each site, how many share its building's value. Only verified sites take from others.
pub(crate) fn sharers(sites: &[Vec<&Member>]) -> Vec<i64> {
    fn valued<'a>(site: &[&'a Member]) -> Option<(&'a Link, Review)> {
        let damaged =
            site.iter().filter(|own| own.claims.iter().any(|claim| claim.collection == DAMAGE));
        let links = damaged.filter_map(|own| Some((own.link.as_ref()?, own.review)));
        links.min_by_key(|(_, review)| *review).filter(|(link, _)| !link.is_outbuilding())
    }
    let each = Vec::from_iter(sites.iter().map(|site| valued(site)));
    let mut counts = HashMap::<&str, i64>::new();
    for (link, _) in each.iter().flatten().filter(|(_, review)| *review == Review::Verified) {
        *counts.entry(&link.building).or_default() += 1;
    }
    let count = |link: &Link| counts.get(link.building.as_str()).copied();
    each.iter().map(|own| own.and_then(|(link, _)| count(link)).unwrap_or(1)).collect()
}
