//! The EOC's own revisions of a report. They take the same way into the log as a phone's.

use std::collections::BTreeSet;

use jiff::{Timestamp, tz::Offset};
use sizeup_shared::{
    Content, Moment, ReportId, Revision, RevisionId,
    form::{Circumstances, Faults, Filling},
    merge::Field,
    wire::{Outcome, Receipt},
};

use super::{history, server::Server};
use crate::{
    log,
    model::{
        access::Caller,
        clash::{Change, Clash},
        error::{Error, Result},
        forms::Forms,
        ids::Position,
        reconcile::{Entry, Source, State},
    },
    store::Db,
};

/// A report as someone saw it.
pub(crate) struct Seen {
    pub(crate) history: Vec<Entry>,
    pub(crate) forms: Forms,
}

impl Seen {
    /// With the revisions up to the log's position `upto`.
    pub(crate) fn read(
        db: &mut Db,
        caller: &Caller,
        report: ReportId,
        upto: Position,
    ) -> Result<Self> {
        let mut history = db.history(caller.incident.key, report)?;
        history.retain(|entry| entry.position <= upto);
        Ok(Self { history, forms: db.forms(caller.incident.key)? })
    }

    pub(crate) fn position(&self) -> Position {
        self.history.last().map(|entry| entry.position).unwrap_or_default()
    }

    pub(crate) fn state(&self) -> Result<State<'_>> {
        State::latest(&self.history, &self.forms)
            .ok_or_else(|| Error::NotFound("This incident has no such report.".into()))
    }

    pub(crate) fn entry(&self, id: RevisionId) -> Result<&Entry> {
        let found = self.history.iter().find(|entry| entry.revision.id == id);
        found.ok_or_else(|| Error::NotFound("This report has no such revision.".into()))
    }

    /// A revision that follows all that was seen, on the form version of `like`.
    fn successor(&self, like: &Entry, content: Content) -> Result<Revision> {
        let Content { observed_at, geometry, fix, answers, omitted } = content;
        let merged = self.state()?.merged;
        let mut revision = Revision {
            id: uuid::Uuid::now_v7().into(),
            parents: merged.heads,
            form_version: like.form_version.clone(),
            saved_at: Some(Moment::new(Timestamp::now(), Offset::UTC)),
            observed_at,
            geometry,
            fix,
            answers,
            omitted,
            withdrawn: merged.withdrawn,
            occasion: None,
            ..like.revision.clone()
        };
        revision.set_by(None);
        // Staff save only from a page that has shown them every conflict.
        if self.history.len() > 1 {
            revision.leave_unsettled([], &[]);
        }
        Ok(revision)
    }

    /// The report as its form shows it, for staff to correct. Conflicts must be settled first.
    pub(crate) fn filling(&self) -> Result<(Filling, Content)> {
        let state = self.state()?;
        let is_overruled = state.overruled_withdrawal(&self.history).is_some();
        let merged = state.merged;
        if !merged.conflicts.is_empty() || is_overruled {
            return Err(Error::Invalid(
                "This report has conflicting values. Choose between them on its page first.".into(),
            ));
        }
        let lead = self.entry(merged.heads[0])?;
        // A report on a version that was never published moves to the newest.
        let form = lead
            .form(&self.forms)
            .ok()
            .or(self.forms.newest(&lead.revision.form).map(|(_, form)| form));
        let form = form.ok_or_else(|| {
            Error::Invalid(format!("Publish a form named {} first.", lead.revision.form))
        })?;
        Ok((form.fill(&merged.content.answers, Circumstances::of(&lead.revision)), merged.content))
    }

    /// A revision with the corrected `filling` and `content`. It must satisfy its form.
    pub(crate) fn correcting(&self, filling: &Filling, content: Content) -> Result<Correction> {
        let revision = self.filled(filling, content)?;
        Ok(Correction {
            fields: Field::changed(&self.as_revision()?, &revision),
            sets_withdrawn: false,
            revision,
        })
    }

    /// What the report says, as one revision.
    fn as_revision(&self) -> Result<Revision> {
        let State { merged, answers, .. } = self.state()?;
        self.successor(self.entry(merged.heads[0])?, Content { answers, ..merged.content })
    }

    fn filled(&self, filling: &Filling, content: Content) -> Result<Revision> {
        if let errors @ [_, ..] = &filling.errors()[..] {
            return Err(Error::Invalid(format!("It was not saved: {}.", Faults(errors.to_vec()))));
        }
        let lead = self.entry(self.state()?.merged.heads[0])?;
        let mut revision =
            self.successor(lead, Content { answers: filling.answers(), ..content })?;
        if lead.form(&self.forms).is_err() {
            revision.form_version = None;
        }
        Ok(revision)
    }

    /// Says again what an earlier revision said.
    pub(crate) fn restoring(&self, id: RevisionId) -> Result<Correction> {
        let entry = self.entry(id)?;
        let Revision { observed_at, geometry, fix, answers, omitted, withdrawn, .. } =
            entry.revision.clone();
        let revision = Revision {
            withdrawn,
            ..self.successor(entry, Content { observed_at, geometry, fix, answers, omitted })?
        };
        let now = self.as_revision()?;
        Ok(Correction {
            fields: Field::changed(&now, &revision),
            sets_withdrawn: now.withdrawn != withdrawn,
            revision,
        })
    }

    /// Takes each conflicting field from the revision that `chosen` gives for its index. The index
    /// after theirs decides an overruled withdrawal.
    pub(crate) fn settling(
        &self,
        chosen: impl Fn(usize) -> Result<RevisionId>,
    ) -> Result<Correction> {
        let state = self.state()?;
        let withdrawal = state.overruled_withdrawal(&self.history);
        let (merged, mut content) = (&state.merged, state.merged.content.clone());
        for (index, conflict) in merged.conflicts.iter().enumerate() {
            conflict.field.copy(&self.entry(chosen(index)?)?.revision, &mut content);
        }
        let mut revision = self.successor(self.entry(merged.heads[0])?, content)?;
        if let Some(withdrawal) = withdrawal {
            revision.withdrawn = chosen(merged.conflicts.len())? == withdrawal;
        }
        let fields = merged.conflicts.iter().map(|conflict| conflict.field.clone()).collect();
        Ok(Correction { revision, fields, sets_withdrawn: withdrawal.is_some() })
    }

    /// What has changed from `earlier` to this, and then what only a correction of `earlier` has.
    fn changes_from(&self, earlier: &Self, mine: &Correction) -> Result<[Vec<Change>; 2]> {
        let (was, now, form) = (earlier.as_revision()?, self.as_revision()?, self.state()?.form);
        // A conflict that someone has settled for the value already shown has changed too.
        let (open, still_open) =
            (earlier.state()?.merged.conflicts, self.state()?.merged.conflicts);
        let settled = open
            .into_iter()
            .map(|conflict| conflict.field)
            .filter(|field| still_open.iter().all(|own| own.field != *field));
        let theirs = BTreeSet::from_iter(Field::changed(&was, &now).into_iter().chain(settled));
        let is_typed = |field: &&Field| !history::is_automatic(field, form);
        let change = |field: &Field| Change {
            label: field.label(form),
            was: field.describe(&was, form),
            theirs: field.describe(&now, form),
            mine: mine.fields.contains(field).then(|| field.describe(&mine.revision, form)),
        };
        let word = |revision: &Revision| if revision.withdrawn { "Yes" } else { "No" }.to_owned();
        let withdrawal = (was.withdrawn != now.withdrawn).then(|| Change {
            label: "Withdrawn".to_owned(),
            was: word(&was),
            theirs: word(&now),
            mine: mine.sets_withdrawn.then(|| word(&mine.revision)),
        });
        let only_mine = mine.fields.iter().filter(|field| !theirs.contains(field));
        Ok([
            theirs.iter().filter(is_typed).map(change).chain(withdrawal).collect(),
            only_mine.filter(is_typed).map(change).collect(),
        ])
    }

    /// Makes a correction of an earlier state again, so that all it left alone stays as it is now.
    fn redoing(&self, mine: &Correction) -> Result<Revision> {
        let (filling, mut content) = self.filling()?;
        mine.fields.iter().for_each(|field| field.copy(&mine.revision, &mut content));
        let filling = filling.form().fill(&content.answers, Circumstances::of(&mine.revision));
        let mut revision = self.filled(&filling, content)?;
        if mine.sets_withdrawn {
            revision.withdrawn = mine.revision.withdrawn;
        }
        Ok(revision)
    }
}

/// A revision by staff, and what they meant by it.
pub(crate) struct Correction {
    revision: Revision,
    fields: Vec<Field>,
    sets_withdrawn: bool,
}

/// Gives the revision to store. An edit from the field to other answers is merged with it, as any
/// other edit would be. Any other change since it was `seen` needs the sender's choice, `over`.
fn admit(
    db: &mut Db,
    caller: &Caller,
    seen: &Seen,
    mine: Correction,
    over: &str,
) -> Result<Revision> {
    let now = Seen::read(db, caller, mine.revision.report, Position::END)?;
    let since = &now.history[seen.history.len().min(now.history.len())..];
    let Some(last) = since.last() else { return Ok(mine.revision) };
    let [mut changes, only_mine] = now.changes_from(seen, &mine)?;
    let is_by_colleague = since.iter().any(|entry| entry.sender.source == Source::Eoc);
    let needs_choice = |change: &Change| is_by_colleague || change.mine.is_some();
    if !changes.iter().any(needs_choice) {
        return Ok(mine.revision);
    }
    if over == last.position.to_string() {
        return now.redoing(&mine);
    }
    changes.extend(only_mine);
    let who = db.actor(last.sender.author)?.to_string();
    Err(Error::Changed(Clash { who: Some(who), changes, over: last.position.to_string() }.into()))
}

/// Gives the reason if the report is now held.
pub(crate) fn save(
    server: &Server,
    caller: &Caller,
    seen: &Seen,
    correction: Correction,
    over: &str,
) -> Result<Option<String>> {
    server.store.write(|db| {
        let revision = admit(db, caller, seen, correction, over)?;
        db.audit(
            Some(caller.incident.key),
            &caller.actor.name,
            "report.correct",
            &revision.report.to_string(),
        )?;
        match log::ingest_own(db, caller, &[revision])?.pop() {
            Some(Receipt { status: Outcome::Rejected, reason, .. }) => {
                Err(Error::Invalid(format!("It was not saved: {}.", reason.unwrap_or_default())))
            }
            receipt => Ok(receipt.and_then(|receipt| receipt.reason)),
        }
    })
}
