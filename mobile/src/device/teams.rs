//! Joining an incident again by another team's link.

use rusqlite::params;

use super::{
    Device, IncidentKey, Result,
    columns::{Json, json_or_null},
    views::{Incident, TeamChange},
};

impl Device {
    /// The server gives a new report to the team that its phone is in when it arrives.
    pub(super) fn note_team_change(&self, before: &Incident) -> Result<()> {
        let key = before.key;
        if self.incident(key)?.team == before.team {
            return Ok(());
        }
        let count =
            |sql| Ok::<u32, super::Error>(self.first(sql, [key], |row| row.get(0))?.unwrap_or(0));
        let change = TeamChange {
            from: before.team.clone(),
            reports: count(
                "SELECT (SELECT COUNT(*) FROM outbox o JOIN reports r ON r.started = o.position WHERE o.incident = ?1)
                      + (SELECT COUNT(*) FROM drafts WHERE incident = ?1 AND touched AND parents = '[]')",
            )?,
            corrections: count(
                "SELECT COUNT(DISTINCT o.report) FROM outbox o JOIN reports r ON (r.incident, r.id) = (o.incident, o.report)
                 WHERE o.incident = ?1 AND r.started NOT IN (SELECT position FROM outbox)",
            )?,
        };
        self.execute(
            "UPDATE incidents SET team_change = ?2 WHERE id = ?1",
            params![key, Json(change)],
        )?;
        // Those that are still this phone's to change come again with the next changes.
        self.execute(
            "UPDATE reports SET left_behind = 1 WHERE incident = ?1 AND started = 0",
            [key],
        )
        .map(drop)
    }

    pub(super) fn team_change(&self, incident: IncidentKey) -> Result<Option<TeamChange>> {
        let sql = "SELECT team_change FROM incidents WHERE id = ?1";
        Ok(self.first(sql, [incident], |row| json_or_null(row, 0))?.flatten())
    }

    /// The user has read of it.
    pub fn dismiss_team_change(&self, incident: IncidentKey) -> Result<()> {
        self.execute("UPDATE incidents SET team_change = NULL WHERE id = ?1", [incident]).map(drop)
    }
}
