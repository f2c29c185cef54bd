//! The log of revisions.

use sizeup_shared::{ReportId, RevisionId};

use super::{
    Db, IncidentKey, Result,
    cell::{Row, unreadable},
};
use crate::reconcile::{Entry, Owner};

const ENTRY: &str = "position, author, source, team, form_version, received_at, body";

fn entry(row: &mut Row) -> Result<Entry> {
    Ok(Entry {
        position: row.take()?,
        sender: Owner { author: row.take()?, source: row.take()?, team: row.take()? },
        form_version: row.take()?,
        received_at: row.take()?,
        revision: serde_json::from_str(&row.take::<String>()?).map_err(unreadable)?,
    })
}

impl Db {
    pub(crate) fn next_position(&mut self) -> Result<i64> {
        self.next_id("revisions", "position")
    }

    pub(crate) fn append(&mut self, incident: IncidentKey, entry: &Entry) -> Result<()> {
        let Entry { position, sender, form_version, received_at, revision } = entry;
        let body = serde_json::to_string(revision).map_err(unreadable)?;
        self.execute(
            &format!(
                "INSERT INTO revisions (incident, id, report, {ENTRY})
                 VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)"
            ),
            &[
                &incident,
                &revision.id,
                &revision.report,
                position,
                &sender.author,
                &sender.source,
                &sender.team,
                form_version,
                received_at,
                &body,
            ],
        )
    }

    pub(crate) fn entry(&mut self, incident: IncidentKey, id: RevisionId) -> Result<Option<Entry>> {
        let sql = format!("SELECT {ENTRY} FROM revisions WHERE incident = ?1 AND id = ?2");
        self.optional(&sql, &[&incident, &id], entry)
    }

    /// A report's revisions, in the order of their arrival.
    pub(crate) fn history(
        &mut self,
        incident: IncidentKey,
        report: ReportId,
    ) -> Result<Vec<Entry>> {
        let sql = format!(
            "SELECT {ENTRY} FROM revisions WHERE incident = ?1 AND report = ?2 ORDER BY position"
        );
        self.all(&sql, &[&incident, &report], entry)
    }
}
