//! What a report says once its branches are merged.

use sizeup_shared::{
    Answers,
    form::{Form, Kind},
    merge::{Field, Merged, merge},
};

use super::{
    Entry,
    validate::{Valid, validate},
};
use crate::library::Forms;

/// Some of a report's revisions, merged, then recalculated and validated as a whole.
pub(crate) struct State<'a> {
    pub(crate) merged: Merged,
    /// The form of the head that was saved last.
    pub(crate) form: Option<&'a Form>,
    pub(super) valid: Result<Valid<'a>, String>,
}

impl<'a> State<'a> {
    /// With every revision counted, valid or not.
    pub(crate) fn latest(history: &[Entry], forms: &'a Forms) -> Option<Self> {
        Self::of(history, forms, |_| true)
    }

    /// Cleaned and recalculated if they are valid; else as they came.
    pub(crate) fn answers(&self) -> &Answers {
        self.valid.as_ref().map_or(&self.merged.content.answers, |valid| &valid.answers)
    }

    pub(super) fn of(
        history: &[Entry],
        forms: &'a Forms,
        counts: impl Fn(&Entry) -> bool,
    ) -> Option<Self> {
        let counted: Vec<_> = history.iter().filter(|entry| counts(entry)).collect();
        let find = |id| counted.iter().find(|entry| entry.revision.id == id);
        let revisions = history.iter().map(|entry| &entry.revision);
        let mut merged = merge(revisions, |revision| find(revision.id).is_some())?;

        let lead = find(merged.heads[0])?;
        let form = lead.form(forms);
        if let Ok(form) = form {
            // A calculation is made afresh, so its old values cannot disagree.
            merged.conflicts.retain(|conflict| match &conflict.field {
                Field::Answer(name) => {
                    form.question(name).is_none_or(|q| q.kind != Kind::Calculate)
                }
                _ => true,
            });
        }
        let heads = merged.heads.iter().filter_map(|&id| find(id));
        let strays = heads.flat_map(|head| {
            head.form(forms).map(|form| form.strays(&head.revision.answers)).unwrap_or_default()
        });
        let content = &merged.content;
        let valid = form.clone().and_then(|form| {
            validate(form, &content.answers, content.geometry.as_ref(), strays.collect())
        });
        Some(Self { merged, form: form.ok(), valid })
    }
}
