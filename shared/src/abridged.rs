//! Copies of a revision that leave some answers behind, and how they meet the whole one again.

use std::borrow::Cow;

use serde_json::Value;

use crate::{Moment, Revision, form::Form, revision::BY};

impl Revision {
    /// A copy with no private answer or person's name, and with no photo's name unless it `keeps_files`. With no
    /// form to ask, every answer may be private.
    pub fn abridged(&self, form: Option<&Form>, keeps_files: bool) -> Self {
        let answers =
            form.map(|form| form.open_answers(&self.answers, keeps_files)).unwrap_or_default();
        let lost = self.answers.iter().filter(|(key, value)| answers.get(*key) != Some(value));
        let mut omitted: Vec<_> = lost.map(|(key, _)| key).chain(&self.omitted).cloned().collect();
        omitted.sort();
        omitted.dedup();
        let mut copy = Self { answers, omitted, ..self.clone() };
        copy.set_by(None);
        copy
    }

    /// Whether `whole` says all that this does, and more only where this admits to a gap.
    pub fn is_part_of(&self, whole: &Self) -> bool {
        let agrees = |key: &String| match (self.answers.get(key), whole.answers.get(key)) {
            (part, whole) if self.omitted.contains(key) => is_within(part, whole),
            (part, whole) => part == whole,
        };
        // Radio carries times to the millisecond.
        let times = |revision: &Self| {
            [Some(&revision.observed_at), revision.saved_at.as_ref()]
                .map(|moment| moment.map(Moment::instant).map(|time| time.as_millisecond()))
        };
        let mut with_the_rest = Self {
            answers: whole.answers.clone(),
            omitted: whole.omitted.clone(),
            observed_at: whole.observed_at.clone(),
            saved_at: whole.saved_at.clone(),
            ..self.clone()
        };
        if let Some(name) = whole.unknown.get(BY) {
            with_the_rest.unknown.entry(BY.to_owned()).or_insert_with(|| name.clone());
        }
        with_the_rest == *whole
            && times(self) == times(whole)
            && whole.omitted.iter().all(|key| self.omitted.contains(key))
            && self.answers.keys().chain(whole.answers.keys()).all(agrees)
    }
}

fn is_within(part: Option<&Value>, whole: Option<&Value>) -> bool {
    match (part, whole) {
        (None, _) => true,
        (Some(Value::Array(part)), Some(Value::Array(whole))) => {
            part.len() == whole.len()
                && part.iter().zip(whole).all(|(a, b)| is_within(Some(a), Some(b)))
        }
        (Some(Value::Object(part)), Some(Value::Object(whole))) => {
            part.iter().all(|(key, value)| is_within(Some(value), whole.get(key)))
        }
        _ => part == whole,
    }
}

/// Fills each revision's gaps from its parents. So a correction that was made while a private
/// answer was still on its way does not erase that answer.
pub(crate) fn fill_gaps(revisions: &mut [Cow<'_, Revision>]) {
    // A pass reaches one generation further, whatever the order.
    for _ in 0..revisions.len() {
        let mut changed = false;
        for index in 0..revisions.len() {
            for key in revisions[index].omitted.clone() {
                let own = &revisions[index];
                let parents = revisions.iter().filter(|other| own.parents.contains(&other.id));
                let Some(parent) = parents
                    .filter(|parent| !parent.omitted.contains(&key))
                    .max_by_key(|parent| parent.answers.contains_key(&key))
                else {
                    continue;
                };
                let inherited = parent
                    .answers
                    .get(&key)
                    .filter(|whole| is_within(own.answers.get(&key), Some(whole)));
                // A gap that no parent can fill stays one, so that the answer is not missed.
                if inherited.is_some() || own.answers.contains_key(&key) {
                    let (inherited, own) = (inherited.cloned(), revisions[index].to_mut());
                    own.omitted.retain(|gap| *gap != key);
                    own.answers.extend(inherited.map(|value| (key, value)));
                    changed = true;
                }
            }
        }
        if !changed {
            break;
        }
    }
}
