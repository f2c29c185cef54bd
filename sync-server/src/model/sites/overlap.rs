//! How far the open suggestions of duplicates could move a total.

use std::collections::{BTreeMap, HashMap};

use sizeup_shared::eei::{DAMAGE, DamageLevel, Status};

use super::Suggestion;
use crate::{
    formats::display::{count, counted, list, money},
    model::{ids::ReportNumber, query::SiteFeature},
};

/// The counted sites of one collection that may be the same as another of them.
pub(crate) struct Overlap<T> {
    sites: Vec<T>,
    pairs: Vec<[usize; 2]>,
    /// Each would be one site if every pair were joined.
    groups: Vec<Vec<usize>>,
}

impl<T> Overlap<T> {
    /// Passes over a suggestion unless both its sites are among `sites`.
    pub(crate) fn new(suggestions: &[Suggestion], sites: Vec<(ReportNumber, T)>) -> Self {
        let index: HashMap<_, _> =
            sites.iter().enumerate().map(|(at, (number, _))| (*number, at)).collect();
        let pair =
            |Suggestion { sites: (a, b), .. }: &Suggestion| Some([*index.get(a)?, *index.get(b)?]);
        let pairs = Vec::from_iter(suggestions.iter().filter_map(pair));
        let mut parents = Vec::from_iter(0..sites.len());
        for &[a, b] in &pairs {
            let [a, b] = [a, b].map(|at| root(&mut parents, at));
            parents[a] = b;
        }
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for at in 0..sites.len() {
            groups.entry(root(&mut parents, at)).or_default().push(at);
        }
        let groups = groups.into_values().filter(|group| group.len() > 1).collect();
        Self { sites: sites.into_iter().map(|(_, site)| site).collect(), pairs, groups }
    }

    /// Counts the pairs of which at least one site passes.
    pub(crate) fn pairs(&self, passes: impl Fn(&T) -> bool) -> i64 {
        self.pairs.iter().filter(|pair| pair.iter().any(|&at| passes(&self.sites[at]))).count()
            as i64
    }

    pub(crate) fn groups(&self) -> impl Iterator<Item = Vec<&T>> {
        self.groups.iter().map(|group| group.iter().map(|&at| &self.sites[at]).collect())
    }

    /// The most that a sum can fall, since a joined site keeps one of the amounts that were given.
    pub(crate) fn most_lost(&self, amount: impl Fn(&T) -> Option<i64>) -> i64 {
        let each = self.groups().map(|group| {
            let given = Vec::from_iter(group.into_iter().filter_map(&amount));
            given.iter().sum::<i64>() - given.iter().min().unwrap_or(&0)
        });
        each.sum()
    }
}

fn root(parents: &mut [usize], mut at: usize) -> usize {
    while parents[at] != at {
        parents[at] = parents[parents[at]];
        at = parents[at];
    }
    at
}

impl Overlap<SiteFeature> {
    /// Says how many pairs are open and what joining them could do. `None` if there are none.
    pub(crate) fn describe(&self) -> Option<String> {
        let pairs = Some(self.pairs(|_| true)).filter(|pairs| *pairs > 0)?;
        let mut moves = vec![counted(self.most_lost(|_| Some(1)), "site", "sites")];
        if self.sites[0].feature.collection == DAMAGE {
            let severe =
                self.most_lost(|site| Some((site.feature.rating.status == Status::Red).into()));
            let loss = self.most_lost(|site| match site.feature.rating.damage {
                Some(DamageLevel::None) => Some(0),
                _ => site.feature.estimated_loss(),
            });
            moves.extend((severe > 0).then(|| format!("{} destroyed or major", count(severe))));
            moves.extend((loss > 0).then(|| format!("{} of loss", money(loss))));
        }
        Some(format!(
            "{} may be duplicates. Joining them would take away up to {}.",
            counted(pairs, "pair of sites", "pairs of sites"),
            list(&moves)
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::sites::suggest::Reason;

    #[test]
    fn a_chain_of_pairs_is_one_site_and_a_pair_with_an_uncounted_site_moves_nothing() {
        let suggestions = [(1, 2), (2, 3), (1, 3), (4, 5), (6, 9)].map(|(a, b)| {
            let sites = (ReportNumber(a), ReportNumber(b));
            Suggestion { reason: Reason::Place, sites, reports: sites, metres: None }
        });
        let losses = [Some(10), Some(30), None, None, Some(7), Some(500)];
        let overlap = Overlap::new(&suggestions, (1..).map(ReportNumber).zip(losses).collect());
        assert_eq!(
            [
                overlap.pairs(|_| true),
                overlap.most_lost(|_| Some(1)),
                overlap.most_lost(|loss| *loss)
            ],
            [4, 3, 30]
        );
    }
}
