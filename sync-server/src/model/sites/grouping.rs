//! Reports as they are joined into sites, and what bars two sites from being one.

use super::Member;
use crate::model::{inventory::Link, reconcile::Review};

/// Reports are known by their indexes, and a site by the lowest of its reports'.
pub(super) struct Grouping<'a> {
    parents: Vec<usize>,
    apart: Vec<(usize, usize)>,
    /// Each site's building: one that a person chose, if there is one.
    links: Vec<Option<&'a Link>>,
}

impl<'a> Grouping<'a> {
    /// `apart` are the pairs that the EOC has said differ.
    pub(super) fn new(members: &'a [Member], apart: Vec<(usize, usize)>) -> Self {
        let links =
            members.iter().map(|own| own.link.as_ref().filter(|_| own.review != Review::Dismissed));
        Self { parents: (0..members.len()).collect(), apart, links: links.collect() }
    }

    pub(super) fn root(&self, mut index: usize) -> usize {
        while self.parents[index] != index {
            index = self.parents[index];
        }
        index
    }

    /// False if the EOC has said that the two sites differ, or they have different buildings.
    pub(super) fn join(&mut self, a: usize, b: usize) -> bool {
        self.join_unless(a, b, |_| true)
    }

    /// For a person's word that two are one, which outweighs buildings that only addresses gave.
    pub(super) fn insist(&mut self, a: usize, b: usize) {
        self.join_unless(a, b, Link::is_firm);
    }

    fn join_unless(&mut self, a: usize, b: usize, counts: fn(&Link) -> bool) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        let (first, second) = (a.min(b), a.max(b));
        let mut apart = self.apart.iter().map(|&(a, b)| (self.root(a), self.root(b)));
        let links = [self.links[first], self.links[second]];
        let are_two_buildings = matches!(links, [Some(a), Some(b)] if a.building != b.building && counts(a) && counts(b));
        if are_two_buildings || apart.any(|pair| pair == (a, b) || pair == (b, a)) {
            return false;
        }
        self.parents[second] = first;
        self.links[first] = links.into_iter().flatten().min_by_key(|link| !link.is_firm());
        true
    }
}
