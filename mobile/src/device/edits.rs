//! Correcting and withdrawing a saved report, each by a new revision.

use rusqlite::params;
use sizeup_shared::{ReportId, RevisionId};

use super::{
    Device, IncidentKey, Result,
    columns::{Text, text},
    drafts::Draft,
    forms::NO_FORM,
    reports::Current,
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
            self.revision_of(self.successor(incident, report)?, self.environment.now())?;
        revision.withdrawn = true;
        self.transaction(|| self.save_own_revision(incident, &revision).map(|()| revision.id))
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
        })
    }
}
