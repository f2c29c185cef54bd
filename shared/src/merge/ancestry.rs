//! Which revisions descend from which.

use std::collections::BTreeMap;

use crate::Revision;

/// A set of revisions, by their index.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Set(Vec<u64>);

impl Set {
    pub(super) fn of(size: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self(vec![0; size.div_ceil(64)]);
        members.into_iter().for_each(|member| set.insert(member));
        set
    }

    fn insert(&mut self, member: usize) {
        self.0[member / 64] |= 1 << (member % 64);
    }

    fn contains(&self, member: usize) -> bool {
        self.0[member / 64] & (1 << (member % 64)) != 0
    }

    pub(super) fn members(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len() * 64).filter(|&member| self.contains(member))
    }
}

pub(super) struct Ancestry {
    /// For each revision, all that come before it.
    before: Vec<Set>,
}

impl Ancestry {
    /// A parent that has not arrived is passed over. Revisions that claim to descend from each
    /// other are taken as concurrent, so a forged cycle can neither hang nor hide anything.
    pub(super) fn new(revisions: &[&Revision]) -> Self {
        let size = revisions.len();
        let index: BTreeMap<_, _> = revisions.iter().zip(0..).map(|(r, i)| (r.id, i)).collect();
        let parents: Vec<Vec<usize>> = revisions
            .iter()
            .map(|revision| {
                revision.parents.iter().filter_map(|id| index.get(id).copied()).collect()
            })
            .collect();
        let reachable: Vec<Set> = (0..size)
            .map(|start| {
                let mut seen = Set::of(size, []);
                let mut pending = parents[start].clone();
                while let Some(next) = pending.pop() {
                    if !seen.contains(next) {
                        seen.insert(next);
                        pending.extend(&parents[next]);
                    }
                }
                seen
            })
            .collect();
        let before = reachable.iter().enumerate().map(|(later, earlier)| {
            Set::of(size, earlier.members().filter(|&other| !reachable[other].contains(later)))
        });
        Self { before: before.collect() }
    }

    /// The members from which no other member descends, in ascending order.
    pub(super) fn heads(&self, set: &Set) -> Vec<usize> {
        let mut heads = set.clone();
        for member in set.members() {
            heads
                .0
                .iter_mut()
                .zip(&self.before[member].0)
                .for_each(|(bits, older)| *bits &= !older);
        }
        heads.members().collect()
    }

    pub(super) fn before(&self, revision: usize) -> &Set {
        &self.before[revision]
    }

    /// The ancestors that two concurrent revisions share.
    pub(super) fn common(&self, a: usize, b: usize) -> Set {
        Set(self.before[a].0.iter().zip(&self.before[b].0).map(|(a, b)| a & b).collect())
    }
}
