//! Deleting an incident's photos, and what else names people.

use sizeup_shared::{PhotoId, ReportId};

use super::{Db, Result, cell::Row};
use crate::model::ids::{IncidentKey, ReportNumber};

impl Db {
    /// A page of its reports.
    pub(crate) fn reports_after(
        &mut self,
        incident: IncidentKey,
        after: ReportNumber,
        limit: i64,
    ) -> Result<Vec<(ReportNumber, ReportId)>> {
        let sql = "SELECT number, id FROM reports WHERE incident = ?1 AND number > ?2 ORDER BY number LIMIT ?3";
        self.all(sql, &[&incident, &after, &limit], |row| Ok((row.take()?, row.take()?)))
    }

    /// Its photos and files. With `only_private`, those that any report has as private, or that none has.
    pub(crate) fn photos_of_incident(
        &mut self,
        incident: IncidentKey,
        only_private: bool,
    ) -> Result<Vec<PhotoId>> {
        let sql = "SELECT DISTINCT id FROM photos p WHERE incident = ?1 AND ?2 <= COALESCE(
                       (SELECT MAX(private) FROM attachments a WHERE a.incident = ?1 AND a.photo = p.id), 1) ORDER BY id";
        self.all(sql, &[&incident, &only_private], Row::take)
    }

    /// Says whether another incident still has it.
    pub(crate) fn delete_photo(&mut self, incident: IncidentKey, id: &PhotoId) -> Result<bool> {
        self.execute("DELETE FROM photos WHERE id = ?1 AND incident = ?2", &[id, &incident])?;
        Ok(self
            .optional("SELECT id FROM photos WHERE id = ?1 LIMIT 1", &[id], |_| Ok(()))?
            .is_some())
    }

    /// Forgets its unfinished uploads, and gives their blobs.
    pub(crate) fn delete_uploads(&mut self, incident: IncidentKey) -> Result<Vec<String>> {
        self.all(
            "DELETE FROM photo_parts WHERE incident = ?1 RETURNING blob",
            &[&incident],
            Row::take,
        )
    }

    /// Forgets who held its phones.
    pub(crate) fn forget_holders(&mut self, incident: IncidentKey) -> Result<()> {
        let sql = "UPDATE actors SET holder = NULL WHERE holder IS NOT NULL AND id IN (
                       SELECT actor FROM memberships WHERE incident = ?1 UNION SELECT author FROM revisions WHERE incident = ?1)";
        self.execute(sql, &[&incident])
    }
}
