//! Correcting and withdrawing a saved report and settling its conflicts, each by a new revision.

use rusqlite::params;
use sizeup_shared::{
    ReportId, RevisionId,
    merge::{Conflict, Field, merge},
};

use super::{
    Device, IncidentKey, Result,
    buildings::Target,
    columns::{Text, text},
    drafts::Draft,
    error::{NO_CONFLICT, NO_FORM},
    reports::{Current, is_chosen},
};

impl Device {
    /// Opens a draft of the report as it stands, unless a correction is already under way.
    pub fn start_edit(&self, incident: IncidentKey, report: ReportId) -> Result<()> {
        let begun = self.first(
            "SELECT 1 FROM drafts WHERE report = ?1 AND touched",
            [Text(report)],
            |_| Ok(()),
        )?;
        if begun.is_some() { Ok(()) } else { self.insert_draft(&self.successor(incident, report)?) }
    }

    /// Takes the report out of feeds and totals. Correcting it brings it back.
    pub fn withdraw(&self, incident: IncidentKey, report: ReportId) -> Result<RevisionId> {
        let mut revision =
            self.revision_of(self.successor(incident, report)?, self.environment.now(), None)?;
        revision.withdrawn = true;
        self.transaction(|| self.save_own_revision(incident, &revision).map(|()| revision.id))
    }

    /// Ends the conflict in one field with the value that the revision `winner` has.
    pub fn choose_value(
        &self,
        incident: IncidentKey,
        report: ReportId,
        field: &Field,
        winner: RevisionId,
    ) -> Result<()> {
        let Current { merged, revisions, .. } = self.current(incident, report)?;
        let is_rival =
            |conflict: &Conflict| conflict.field == *field && conflict.revisions.contains(&winner);
        let winner = revisions.iter().find(|revision| revision.id == winner);
        let winner = winner.filter(|_| merged.conflicts.iter().any(is_rival)).ok_or(NO_CONFLICT)?;
        let mut draft = self.successor(incident, report)?;
        field.copy(winner, &mut draft.content);
        let mut revision = self.revision_of(draft, self.environment.now(), Some(field))?;
        revision.withdrawn = merged.withdrawn;
        self.transaction(|| self.save_own_revision(incident, &revision))
    }

    /// Accepts that a report counts again after it was withdrawn.
    pub fn keep_report(&self, incident: IncidentKey, report: ReportId) -> Result<()> {
        let Current { merged, revisions, .. } = self.current(incident, report)?;
        if merged.overruled_withdrawal(&revisions).is_some() {
            let revision =
                self.revision_of(self.successor(incident, report)?, self.environment.now(), None)?;
            return self.transaction(|| self.save_own_revision(incident, &revision));
        }
        // Someone has brought it back knowingly, so there is nothing to tell the others.
        self.transaction(|| {
            let sql = "UPDATE reports SET accepted_back = revised WHERE incident = ?1 AND id = ?2";
            self.execute(sql, params![incident, Text(report)])?;
            self.summarise(incident, report)
        })
    }

    /// Those among the revisions that a draft follows, whatever has arrived since.
    pub(super) fn conflicts_before(&self, draft: &Draft) -> Result<Vec<Conflict>> {
        if draft.parents.is_empty() {
            return Ok(Vec::new());
        }
        let (revisions, form) = (
            self.revisions(draft.incident, draft.report)?,
            self.form(draft.incident, &draft.form_version)?,
        );
        let merged = merge(&revisions, |revision| draft.parents.contains(&revision.id));
        let conflicts = merged.into_iter().flat_map(|merged| merged.conflicts);
        Ok(conflicts.filter(|conflict| is_chosen(conflict, &form)).collect())
    }

    fn successor(&self, incident: IncidentKey, report: ReportId) -> Result<Draft> {
        let Current { merged, form, revisions, .. } = self.current(incident, report)?;
        let (form_version, _) = form.ok_or(NO_FORM)?;
        // The server may yet reject an unsent revision, and must still see what came before it.
        let unsent: Vec<RevisionId> = self.all(
            "SELECT r.id FROM outbox o JOIN revisions r USING (position) WHERE o.incident = ?1 AND o.report = ?2",
            params![incident, Text(report)],
            |row| text(row, 0),
        )?;
        let target = Target::of(&revisions, &merged.heads);
        let mut parents = merged.heads;
        let skipped = revisions.iter().filter(|revision| unsent.contains(&revision.id));
        for earlier in skipped.flat_map(|revision| &revision.parents) {
            if !parents.contains(earlier) {
                parents.push(*earlier);
            }
        }
        Ok(Draft {
            report,
            incident,
            form_version,
            parents,
            content: merged.content,
            occasion: Default::default(),
            street: None,
            touched: false,
            about: None,
            target,
        })
    }
}
