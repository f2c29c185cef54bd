//! A report as a pure function of its set of revisions.
//!
//! Branches merge field by field against their common ancestor. Where more than one changed a
//! field, the value saved last is shown and the others are kept as a conflict. A clock decides
//! nothing else: a descendant always beats its ancestors. Photos merge as a set. A conflict stands
//! through later edits that name it as unsettled.

mod ancestry;
mod field;
mod files;
mod rivals;
#[cfg(test)]
mod tests;
mod unsettled;

use std::{borrow::Cow, collections::BTreeSet};

use ancestry::{Ancestry, Set};
pub use field::Field;
use field::answer;
use rivals::{Aspect, History};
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

impl Merged {
    /// A withdrawal that did not take effect, because someone changed the report meanwhile.
    pub fn overruled_withdrawal<'a>(
        &self,
        revisions: impl IntoIterator<Item = &'a Revision>,
    ) -> Option<RevisionId> {
        let withdrawals = revisions.into_iter().filter(|revision| revision.withdrawn);
        let standing = withdrawals.map(|revision| revision.id).filter(|id| self.heads.contains(id));
        standing.max().filter(|_| !self.withdrawn)
    }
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

    let history = History::new(&revisions, &ancestry);
    let mut conflicts = Vec::new();
    let mut shown = |field: Field, rivals: Vec<usize>| {
        if rivals.len() > 1 {
            let revisions = rivals.iter().map(|&rival| revisions[rival].id).collect();
            conflicts.push(Conflict { field, revisions });
        }
        revisions[rivals[0]]
    };
    let [observed, placed] = [Field::ObservedAt, Field::Place].map(|field| {
        let rivals = history.rivals(Aspect::Field(&field), &heads);
        shown(field, rivals)
    });
    let observed_at = observed.observed_at.clone();
    let names = heads.iter().flat_map(|&head| revisions[head].answers.keys());
    let mut answers = Answers::new();
    for name in BTreeSet::from_iter(names.chain(history.unsettled_answers())) {
        let field = Field::Answer(name.clone());
        let rivals = history.rivals(Aspect::Field(&field), &heads);
        let value = files::united(&history, name, &rivals, &heads)
            .or_else(|| answer(shown(field, rivals), name).cloned());
        answers.extend(value.filter(|value| !value.is_null()).map(|value| (name.clone(), value)));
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
