//! The EOC's own revisions of a report. They take the same way into the log as a phone's.

use jiff::{Timestamp, tz::Offset};
use sizeup_shared::{
    Content, Moment, ReportId, Revision, RevisionId,
    form::{Circumstances, Faults, Filling},
    wire::{Outcome, Receipt},
};

use super::server::Server;
use crate::{
    log,
    model::{
        access::Caller,
        error::{Error, Result},
        forms::Forms,
        ids::Position,
        reconcile::{Entry, State},
    },
    store::Db,
};

/// A report as someone saw it. What has arrived since is merged with their correction, as it
/// would be with a phone's.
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
    pub(crate) fn correcting(&self, filling: &Filling, content: Content) -> Result<Revision> {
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
    pub(crate) fn restoring(&self, id: RevisionId) -> Result<Revision> {
        let entry = self.entry(id)?;
        let Revision { observed_at, geometry, fix, answers, omitted, withdrawn, .. } =
            entry.revision.clone();
        Ok(Revision {
            withdrawn,
            ..self.successor(entry, Content { observed_at, geometry, fix, answers, omitted })?
        })
    }

    /// Takes each conflicting field from the revision that `chosen` gives for its index. The index
    /// after theirs decides an overruled withdrawal.
    pub(crate) fn settling(
        &self,
        chosen: impl Fn(usize) -> Result<RevisionId>,
    ) -> Result<Revision> {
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
        Ok(revision)
    }
}

/// Gives the reason if the report is now held.
pub(crate) fn save(
    server: &Server,
    caller: &Caller,
    revision: &Revision,
) -> Result<Option<String>> {
    server.store.write(|db| {
        db.audit(
            Some(caller.incident.key),
            &caller.actor.name,
            "report.correct",
            &revision.report.to_string(),
        )?;
        match log::ingest_own(db, caller, std::slice::from_ref(revision))?.pop() {
            Some(Receipt { status: Outcome::Rejected, reason, .. }) => {
                Err(Error::Invalid(format!("It was not saved: {}.", reason.unwrap_or_default())))
            }
            receipt => Ok(receipt.and_then(|receipt| receipt.reason)),
        }
    })
}
