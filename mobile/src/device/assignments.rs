//! The sites that this phone's team has been asked to assess.

use std::collections::{BTreeMap, HashMap};

use rusqlite::params;
use sizeup_shared::{
    AssignmentId,
    wire::{Assignment, Assignments, Check},
};

use super::{
    Device, IncidentKey, Result,
    columns::{Json, Text, json, json_or_null, text},
    summaries::address_key,
    views::FormRow,
};

impl Device {
    /// One that this phone's own work closes is gone at once, before the server hears of it: by a
    /// report that names it, a correction or a revisit of its report, or a new report at its address.
    pub fn assignments(&self, incident: IncidentKey) -> Result<Vec<Assignment>> {
        let sql = "SELECT body FROM assignments a WHERE incident = ?1
            AND NOT EXISTS (SELECT 1 FROM reports WHERE assignment = a.id)
            AND NOT EXISTS (SELECT 1 FROM reports
                            WHERE incident = ?1 AND id = a.body ->> 'report' AND revised > a.came_after)
            AND NOT EXISTS (SELECT 1 FROM reports
                            WHERE revisits = a.body ->> 'report' AND started > a.came_after)
            AND NOT EXISTS (SELECT 1 FROM reports r
                            WHERE r.address = a.address AND +r.incident = ?1 AND started > a.came_after
                            AND COALESCE(ABS(lat - (a.body ->> '$.at.lat')), 0) < 0.003
                            AND COALESCE(ABS(lon - (a.body ->> '$.at.lon')), 0) < 0.004)
            ORDER BY rowid";
        self.all(sql, [incident], |row| json(row, 0))
    }

    /// What the report says that an assignment asks to have checked.
    pub(super) fn to_check(
        &self,
        incident: IncidentKey,
        id: AssignmentId,
    ) -> Result<Option<Check>> {
        let sql = "SELECT to_check FROM assignments WHERE incident = ?1 AND id = ?2";
        Ok(self.first(sql, params![incident, Text(id)], |row| json_or_null(row, 0))?.flatten())
    }

    /// The forms on offer. That of the report which is to be checked comes first.
    #[cfg_attr(not(feature = "ui"), expect(dead_code, reason = "only the screens ask"))]
    pub(super) fn forms_for(
        &self,
        incident: IncidentKey,
        id: AssignmentId,
    ) -> Result<Vec<FormRow>> {
        let (mut forms, check) = (self.form_rows(incident)?, self.to_check(incident, id)?);
        forms.sort_by_key(|form| check.as_ref().is_none_or(|check| check.form != form.id));
        Ok(forms)
    }

    pub(super) fn assignments_version(&self, incident: IncidentKey) -> Result<String> {
        let sql = "SELECT assignments_version FROM incidents WHERE id = ?1";
        Ok(self.first(sql, [incident], |row| row.get(0))?.unwrap_or_default())
    }

    pub(super) fn save_assignments(
        &self,
        incident: IncidentKey,
        Assignments { version, open }: &Assignments,
        checks: &BTreeMap<AssignmentId, Check>,
    ) -> Result<()> {
        let Some(open) = open else { return Ok(()) };
        self.execute(
            "UPDATE incidents SET assignments_version = ?2 WHERE id = ?1",
            params![incident, version],
        )?;
        let known = self.all(
            "DELETE FROM assignments WHERE incident = ?1 RETURNING id, came_after",
            [incident],
            |row| Ok((text(row, 0)?, row.get(1)?)),
        )?;
        let known: HashMap<AssignmentId, i64> = known.into_iter().collect();
        for task in open {
            self.execute(
                "INSERT OR REPLACE INTO assignments (incident, id, body, address, to_check, came_after)
                 VALUES (?1, ?2, ?3, ?4, ?5, COALESCE(?6, (SELECT MAX(position) FROM revisions), 0))",
                params![
                    incident, Text(task.id), Json(task), address_key(&task.name, "", ""),
                    checks.get(&task.id).map(Json), known.get(&task.id),
                ],
            )?;
        }
        Ok(())
    }
}
