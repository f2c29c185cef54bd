//! Which values of one field still stand, once each pair of branches is set against its ancestor.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{
    Conflict, Field,
    ancestry::{Ancestry, Set},
    field::answer,
};
use crate::Revision;

/// What is compared between revisions.
#[derive(Clone, Copy)]
pub(super) enum Aspect<'a> {
    Field(&'a Field),
    /// Whether the list at a JSON pointer within an answer names a file.
    File {
        name: &'a str,
        pointer: &'a str,
        file: &'a Value,
    },
}

impl Aspect<'_> {
    fn is_blank_in(self, revision: &Revision) -> bool {
        match self {
            Self::Field(field) => field.is_blank_in(revision),
            Self::File { name, pointer, file } => {
                let list = answer(revision, name).and_then(|value| value.pointer(pointer));
                !list.and_then(Value::as_array).is_some_and(|files| files.contains(file))
            }
        }
    }

    fn is_same_in(self, a: &Revision, b: &Revision) -> bool {
        match self {
            Self::Field(field) => field.is_same_in(a, b),
            Self::File { .. } => self.is_blank_in(a) == self.is_blank_in(b),
        }
    }
}

/// A report's revisions, which are named by their index. Of two rivals, the higher is shown.
pub(super) struct History<'a> {
    pub(super) revisions: &'a [&'a Revision],
    ancestry: &'a Ancestry,
    /// What each revision says that it has left unsettled, if it says.
    unsettled: Vec<Option<Vec<Conflict>>>,
}

impl<'a> History<'a> {
    pub(super) fn new(revisions: &'a [&'a Revision], ancestry: &'a Ancestry) -> Self {
        let unsettled = revisions.iter().map(|revision| revision.unsettled()).collect();
        Self { revisions, ancestry, unsettled }
    }

    /// One revision for each value that still stands, highest first. Empty only if `heads` is.
    pub(super) fn rivals(&self, aspect: Aspect<'_>, heads: &[usize]) -> Vec<usize> {
        Contest { history: self, aspect, bases: BTreeMap::new() }.rivals(heads)
    }

    /// Whether any value that still stands is not blank.
    pub(super) fn keeps(&self, aspect: Aspect<'_>, heads: &[usize]) -> bool {
        self.rivals(aspect, heads).iter().any(|&rival| !aspect.is_blank_in(self.revisions[rival]))
    }

    fn unsettled_fields(&self) -> impl Iterator<Item = &Field> {
        self.unsettled.iter().flatten().flatten().map(|conflict| &conflict.field)
    }

    /// The value shown may be a blank, so no head need have these answers.
    pub(super) fn unsettled_answers(&self) -> impl Iterator<Item = &String> {
        self.unsettled_fields()
            .filter_map(|field| if let Field::Answer(name) = field { Some(name) } else { None })
    }

    /// `heads`, with each that left this field unsettled replaced by the rivals that it passed over.
    fn deciders(&self, field: &Field, heads: &[usize]) -> Vec<usize> {
        if !self.unsettled_fields().any(|unsettled| unsettled == field) {
            return heads.to_vec();
        }
        let deciders =
            heads.iter().flat_map(|&head| self.passed_over(field, head).unwrap_or(vec![head]));
        self.ancestry.heads(&Set::of(self.revisions.len(), deciders))
    }

    fn passed_over(&self, field: &Field, mut at: usize) -> Option<Vec<usize>> {
        let agree = |a: usize, b: usize| field.is_same_in(self.revisions[a], self.revisions[b]);
        let conflicts = loop {
            if let Some(conflicts) = &self.unsettled[at] {
                break conflicts;
            }
            // An app that knows nothing of unsettled conflicts has not shown them to anyone.
            match self.ancestry.heads(self.ancestry.before(at))[..] {
                [parent] if agree(parent, at) => at = parent,
                _ => return None,
            }
        };
        let named = &conflicts.iter().find(|conflict| conflict.field == *field)?.revisions;
        let earlier = self.ancestry.before(at).members();
        let rivals =
            Vec::from_iter(earlier.filter(|&rival| named.contains(&self.revisions[rival].id)));
        rivals.iter().any(|&rival| agree(rival, at)).then_some(rivals)
    }
}

struct Contest<'a> {
    history: &'a History<'a>,
    aspect: Aspect<'a>,
    /// The rivals within each set of common ancestors met so far.
    bases: BTreeMap<Set, Vec<usize>>,
}

impl Contest<'_> {
    fn rivals(&mut self, heads: &[usize]) -> Vec<usize> {
        let heads = match self.aspect {
            Aspect::Field(field) => self.history.deciders(field, heads),
            Aspect::File { .. } => heads.to_vec(),
        };
        let mut standing: Vec<_> = heads
            .iter()
            .copied()
            .filter(|&head| !heads.iter().any(|&other| self.gives_way(head, other)))
            .collect();
        if standing.is_empty() {
            // Three or more branches each gave way to another: none is settled.
            standing = heads;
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
        let ancestry = self.history.ancestry;
        let common = ancestry.common(head, other);
        if !self.bases.contains_key(&common) {
            let base = self.rivals(&ancestry.heads(&common));
            self.bases.insert(common.clone(), base);
        }
        match self.bases[&common][..] {
            [] => self.aspect.is_blank_in(self.history.revisions[head]),
            [base] => self.agree(head, base),
            // Each settled an older conflict in its own way, so both changed the field.
            _ => false,
        }
    }

    fn agree(&self, a: usize, b: usize) -> bool {
        self.aspect.is_same_in(self.history.revisions[a], self.history.revisions[b])
    }
}
