//! A report's revisions and conflicts, in words.

use jiff::Timestamp;
use sizeup_shared::{
    RevisionId,
    form::Form,
    merge::{Conflict, Field},
};

use super::corrections::Seen;
use crate::{
    formats::display,
    model::{error::Result, forms::Forms, ids::Position, reconcile::Entry},
    store::Db,
};

pub(crate) struct Event {
    pub(crate) revision: RevisionId,
    /// Whether the report now says just this.
    pub(crate) is_current: bool,
    pub(crate) what: &'static str,
    pub(crate) who: String,
    pub(crate) relayed: bool,
    pub(crate) saved_at: Timestamp,
    /// What the phone's clock said, if that was wrong.
    pub(crate) wrong_clock: Option<String>,
    pub(crate) fault: Option<String>,
    /// Each field's label, with its value before and after.
    pub(crate) changes: Vec<(String, String, String)>,
}

pub(crate) struct Disagreement {
    pub(crate) label: String,
    /// Each value with who gave it, and in which revision. The first is the one shown.
    pub(crate) values: Vec<(String, String, RevisionId)>,
}

/// The sender, after the person who held the phone if they gave a name.
fn who(db: &mut Db, entry: &Entry) -> Result<String> {
    let sender = db.actor(entry.sender.author)?;
    Ok(match entry.revision.by().filter(|_| !entry.relayed) {
        Some(person) => format!("{person}, {sender}"),
        None => sender.to_string(),
    })
}

/// Whether the form works it out, so that no person has changed it.
pub(super) fn is_automatic(field: &Field, form: Option<&Form>) -> bool {
    matches!((field, form), (Field::Answer(name), Some(form)) if form.is_automatic(name))
}

/// Newest first.
pub(crate) fn events(
    db: &mut Db,
    history: &[Entry],
    forms: &Forms,
    heads: &[RevisionId],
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
            fields.filter(move |field| !is_automatic(field, form)).map(move |field| {
                (field.label(form), field.describe(parent, form), field.describe(revision, form))
            })
        });
        let saved_at = revision.saved_at.as_ref();
        let on_phone = saved_at.unwrap_or(&revision.observed_at);
        Ok(Event {
            revision: revision.id,
            is_current: heads == [revision.id],
            what: revision.deed(),
            who: who(db, entry)?,
            relayed: entry.relayed,
            saved_at: saved_at
                .and_then(|time| time.instant().checked_add(entry.clock_correction).ok())
                .filter(|time| (opened..entry.received_at).contains(time))
                .unwrap_or(entry.received_at),
            wrong_clock: (!entry.clock_correction.is_zero())
                .then(|| display::time(&on_phone.instant())),
            fault: entry.fault(forms),
            changes: changes.collect(),
        })
    });
    events.collect()
}

/// A report's conflicts, for staff to choose between.
pub(crate) struct Dispute {
    /// The position in the log of the last revision that they were drawn from.
    pub(crate) upto: Position,
    pub(crate) disagreements: Vec<Disagreement>,
}

pub(crate) fn dispute(db: &mut Db, seen: &Seen) -> Result<Dispute> {
    let (state, mut disagreements) = (seen.state()?, Vec::new());
    for Conflict { field, revisions } in &state.merged.conflicts {
        let values = revisions.iter().map(|&id| {
            let entry = seen.entry(id)?;
            Ok((field.describe(&entry.revision, state.form), who(db, entry)?, id))
        });
        disagreements.push(Disagreement {
            label: field.label(state.form),
            values: values.collect::<Result<_>>()?,
        });
    }
    if let Some(withdrawal) = state.overruled_withdrawal(&seen.history) {
        let heads = state.merged.heads.iter().map(|&head| seen.entry(head));
        let heads = heads.collect::<Result<Vec<_>>>()?;
        let edit = heads.into_iter().find(|head| !head.revision.withdrawn);
        let sides =
            [("Keep it, as corrected", edit), ("Withdraw it", Some(seen.entry(withdrawal)?))];
        let values = sides.into_iter().filter_map(|(words, entry)| {
            let entry = entry?;
            Some(who(db, entry).map(|who| (words.to_owned(), who, entry.revision.id)))
        });
        disagreements.push(Disagreement {
            label: "It was withdrawn while it was being corrected, so it still counts".to_owned(),
            values: values.collect::<Result<_>>()?,
        });
    }
    Ok(Dispute { upto: seen.position(), disagreements })
}
