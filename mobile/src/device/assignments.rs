//! The sites that this phone's team has been asked to assess.

use rusqlite::params;
use sizeup_shared::wire::{Assignment, Assignments};

use super::{
    Device, IncidentKey, Result,
    columns::{Json, Text, json},
};

impl Device {
    /// One that a report here names is closed at once, before the server hears of it.
    pub fn assignments(&self, incident: IncidentKey) -> Result<Vec<Assignment>> {
        let sql = "SELECT body FROM assignments a WHERE incident = ?1
                   AND NOT EXISTS (SELECT 1 FROM reports WHERE assignment = a.id) ORDER BY rowid";
        self.all(sql, [incident], |row| json(row, 0))
    }

    pub(super) fn assignments_version(&self, incident: IncidentKey) -> Result<String> {
        let sql = "SELECT assignments_version FROM incidents WHERE id = ?1";
        Ok(self.first(sql, [incident], |row| row.get(0))?.unwrap_or_default())
    }

    pub(super) fn save_assignments(
        &self,
        incident: IncidentKey,
        Assignments { version, open }: &Assignments,
    ) -> Result<()> {
        let Some(open) = open else { return Ok(()) };
        self.execute(
            "UPDATE incidents SET assignments_version = ?2 WHERE id = ?1",
            params![incident, version],
        )?;
        self.execute("DELETE FROM assignments WHERE incident = ?1", [incident])?;
        for assignment in open {
            let sql = "INSERT OR REPLACE INTO assignments VALUES (?1, ?2, ?3)";
            self.execute(sql, params![incident, Text(assignment.id), Json(assignment)])?;
        }
        Ok(())
    }
}
