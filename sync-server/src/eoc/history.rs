//! A report's revisions and conflicts, in words.

use jiff::Timestamp;
use sizeup_shared::{
    form::Form,
    merge::{Conflict, Field},
};

use crate::{error::Result, forms::Forms, reconcile::Entry, store::Db};

pub(super) struct Event {
    pub(super) what: &'static str,
    pub(super) who: String,
    pub(super) relayed: bool,
    pub(super) saved_at: Timestamp,
    /// What the phone's clock said, if that was wrong.
    pub(super) wrong_clock: Option<String>,
    pub(super) fault: Option<String>,
    /// Each field's label, with its value before and after.
    pub(super) changes: Vec<(String, String, String)>,
}

pub(super) struct Disagreement {
    pub(super) label: String,
    /// Each value with who gave it. The first is the one shown.
    pub(super) values: Vec<(String, String)>,
}

/// Newest first.
pub(super) fn events(
    db: &mut Db,
    history: &[Entry],
    forms: &Forms,
    opened: Timestamp,
) -> Result<Vec<Event>> {
    let events = history.iter().rev().map(|entry| {
        let (revision, form) = (&entry.revision, entry.form(forms).ok());
        let parent = revision
            .parents
            .iter()
            .find_map(|id| history.iter().find(|entry| entry.revision.id == *id));
        let changes = parent.into_iter().flat_map(|Entry { revision: parent, .. }| {
            let fields = Field::changed(parent, revision).into_iter();
            fields.map(move |field| {
                (field.label(form), field.describe(parent, form), field.describe(revision, form))
            })
        });
        let saved_at = revision.saved_at.as_ref();
        let on_phone = saved_at.unwrap_or(&revision.observed_at);
        Ok(Event {
            what: revision.deed(),
            who: db.actor(entry.sender.author)?.to_string(),
            relayed: entry.relayed,
            saved_at: saved_at
                .and_then(|time| time.instant().checked_add(entry.clock_correction).ok())
                .filter(|time| (opened..entry.received_at).contains(time))
                .unwrap_or(entry.received_at),
            wrong_clock: (!entry.clock_correction.is_zero())
                .then(|| super::format::time(&on_phone.instant())),
            fault: entry.fault(forms),
            changes: changes.collect(),
        })
    });
    events.collect()
}

pub(super) fn disagreement(
    db: &mut Db,
    history: &[Entry],
    form: Option<&Form>,
    conflict: &Conflict,
) -> Result<Disagreement> {
    let rivals = conflict
        .revisions
        .iter()
        .filter_map(|id| history.iter().find(|entry| entry.revision.id == *id));
    let values = rivals.map(|entry| {
        Ok((
            conflict.field.describe(&entry.revision, form),
            db.actor(entry.sender.author)?.to_string(),
        ))
    });
    Ok(Disagreement { label: conflict.field.label(form), values: values.collect::<Result<_>>()? })
}
