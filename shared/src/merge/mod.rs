//! A report as a pure function of its set of revisions.
//!
//! Branches merge field by field against their common ancestor. Where more than one changed a
//! field, the value saved last is shown and the others are kept as a conflict. A clock decides
//! nothing else: a descendant always beats its ancestors.

mod ancestry;
mod field;
#[cfg(test)]
mod tests;

use std::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet},
};

use ancestry::{Ancestry, Set};
pub use field::Field;
use field::answer;
use serde::{Deserialize, Serialize};

use crate::{Answers, Content, Revision, RevisionId, abridged::fill_gaps};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Merged {
    pub content: Content,
    /// The revisions that nothing has replaced, the one saved last first. An edit names them all
    /// as its parents.
    pub heads: Vec<RevisionId>,
    /// True only if every head is a withdrawal: an edit beats a concurrent one.
    pub withdrawn: bool,
    pub conflicts: Vec<Conflict>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Conflict {
    pub field: Field,
    /// The revisions that hold the rival values; the first holds the one shown.
    pub revisions: Vec<RevisionId>,
}

/// Merges the revisions of one report that `counts` lets in; the others only link their
/// descendants to their ancestors. `None` if none counts.
pub fn merge<'a>(
    revisions: impl IntoIterator<Item = &'a Revision>,
    counts: impl Fn(&Revision) -> bool,
) -> Option<Merged> {
    // In this order an index is a rank: of two rivals, the higher is shown.
    let mut revisions: Vec<_> = revisions.into_iter().collect();
    revisions.sort_by_key(|r| (r.saved_at.as_ref().unwrap_or(&r.observed_at).instant(), r.id));
    revisions.dedup_by_key(|revision| revision.id);
    if let [only] = revisions[..] {
        return counts(only).then(|| alone(only));
    }

    let mut filled: Vec<_> = revisions.into_iter().map(Cow::Borrowed).collect();
    fill_gaps(&mut filled);
    let revisions: Vec<&Revision> = filled.iter().map(Cow::as_ref).collect();

    let ancestry = Ancestry::new(&revisions);
    let counted = (0..revisions.len()).filter(|&index| counts(revisions[index]));
    let heads = ancestry.heads(&Set::of(revisions.len(), counted));
    if heads.is_empty() {
        return None;
    }

    let mut conflicts = Vec::new();
    let mut shown = |field: Field| {
        let mut merge = FieldMerge {
            revisions: &revisions,
            ancestry: &ancestry,
            field,
            bases: BTreeMap::new(),
        };
        let rivals = merge.rivals(&heads);
        if rivals.len() > 1 {
            let revisions = rivals.iter().map(|&rival| revisions[rival].id).collect();
            conflicts.push(Conflict { field: merge.field, revisions });
        }
        revisions[rivals[0]]
    };
    let observed_at = shown(Field::ObservedAt).observed_at.clone();
    let placed = shown(Field::Place);
    let names: BTreeSet<_> = heads.iter().flat_map(|&h| revisions[h].answers.keys()).collect();
    let mut answers = Answers::new();
    for name in names {
        let value = answer(shown(Field::Answer(name.clone())), name);
        answers.extend(value.map(|value| (name.clone(), value.clone())));
    }

    let (geometry, fix) = (placed.geometry.clone(), placed.fix.clone());
    let omitted: BTreeSet<_> = heads.iter().flat_map(|&head| &revisions[head].omitted).collect();
    let omitted = omitted.into_iter().cloned().collect();
    Some(Merged {
        content: Content { observed_at, geometry, fix, answers, omitted },
        withdrawn: heads.iter().all(|&head| revisions[head].withdrawn),
        heads: heads.iter().rev().map(|&head| revisions[head].id).collect(),
        conflicts,
    })
}

/// What the rest of [`merge`] would make of one revision, sooner.
fn alone(revision: &Revision) -> Merged {
    let Revision { id, observed_at, geometry, fix, mut answers, omitted, withdrawn, .. } =
        revision.clone();
    answers.retain(|_, value| !value.is_null());
    Merged {
        content: Content { observed_at, geometry, fix, answers, omitted },
        heads: vec![id],
        withdrawn,
        conflicts: Vec::new(),
    }
}

struct FieldMerge<'a> {
    revisions: &'a [&'a Revision],
    ancestry: &'a Ancestry,
    field: Field,
    /// The rivals within each set of common ancestors met so far.
    bases: BTreeMap<Set, Vec<usize>>,
}

impl FieldMerge<'_> {
    /// One head for each value that still stands, highest rank first. Empty only if `heads` is.
    fn rivals(&mut self, heads: &[usize]) -> Vec<usize> {
        let mut standing: Vec<_> = heads
            .iter()
            .copied()
            .filter(|&head| !heads.iter().any(|&other| self.gives_way(head, other)))
            .collect();
        if standing.is_empty() {
            // Three or more branches each gave way to another: none is settled.
            standing = heads.to_vec();
        }
        let mut rivals = Vec::new();
        for head in standing.into_iter().rev() {
            if !rivals.iter().any(|&rival| self.agree(rival, head)) {
                rivals.push(head);
            }
        }
        rivals
    }

    /// Whether, since they parted, `other` changed the field and `head` did not.
    fn gives_way(&mut self, head: usize, other: usize) -> bool {
        if self.agree(head, other) {
            return false;
        }
        let common = self.ancestry.common(head, other);
        if !self.bases.contains_key(&common) {
            let base = self.rivals(&self.ancestry.heads(&common));
            self.bases.insert(common.clone(), base);
        }
        match self.bases[&common][..] {
            [] => self.field.is_blank_in(self.revisions[head]),
            [base] => self.agree(head, base),
            // Each settled an older conflict in its own way, so both changed the field.
            _ => false,
        }
    }

    fn agree(&self, a: usize, b: usize) -> bool {
        self.field.is_same_in(self.revisions[a], self.revisions[b])
    }
}
