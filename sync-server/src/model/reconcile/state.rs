//! What a report says once its branches are merged.

use sizeup_shared::{
    Answers, RevisionId,
    form::{Circumstances, Filling, Finding, Form},
    merge::{Field, Merged, merge},
};

use super::{Entry, validate::validate};
use crate::model::forms::Forms;

/// Some of a report's revisions, merged, then recalculated and validated as a whole.
pub(crate) struct State<'a> {
    pub(crate) merged: Merged,
    /// The form of the head that was saved last.
    pub(crate) form: Option<&'a Form>,
    pub(crate) filling: Option<Filling>,
    /// Cleaned and recalculated if they are valid; else as they came.
    pub(crate) answers: Answers,
    pub(super) valid: Result<Vec<Finding>, String>,
}

impl<'a> State<'a> {
    /// With every revision counted, valid or not.
    pub(crate) fn latest(history: &[Entry], forms: &'a Forms) -> Option<Self> {
        Self::of(history, forms, |_| true)
    }

    /// A withdrawal that did not take effect, because someone changed the report meanwhile.
    pub(crate) fn overruled_withdrawal(&self, history: &[Entry]) -> Option<RevisionId> {
        self.merged.overruled_withdrawal(history.iter().map(|entry| &entry.revision))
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
                Field::Answer(name) => !form.is_automatic(name),
                _ => true,
            });
        }
        let heads = merged.heads.iter().filter_map(|&id| find(id));
        let strays = heads.flat_map(|head| {
            head.form(forms).map(|form| form.strays(&head.revision.answers)).unwrap_or_default()
        });
        let strays = strays.collect();
        let content = &mut merged.content;
        let filling =
            form.clone().map(|form| form.fill(&content.answers, Circumstances::of(&lead.revision)));
        if let Ok(filling) = &filling {
            filling.put_in_place(content);
        }
        let valid = filling.as_ref().map_err(String::clone);
        let valid = valid.and_then(|filling| {
            validate(filling, content.geometry.as_ref(), strays, &content.omitted)
        });
        let answers = match (&filling, &valid) {
            (Ok(filling), Ok(_)) => filling.answers(),
            _ => content.answers.clone(),
        };
        Some(Self { merged, form: form.ok(), filling: filling.ok(), answers, valid })
    }
}
