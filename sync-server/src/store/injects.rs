//! An exercise's script, and what came of each event in it.

use jiff::Timestamp;

use super::{Db, Result, cell::Json};
use crate::model::{
    exercise::{Event, Inject},
    ids::{AssignmentNumber, IncidentKey},
};

const ANSWERS: &str = "FROM inject_assignments l JOIN assignments a ON a.number = l.assignment
    JOIN reports r ON r.assignment = a.id AND +r.incident = a.incident
    JOIN revisions v ON v.incident = r.incident AND v.report = r.id
    LEFT JOIN reviews d ON d.revision = v.position WHERE a.incident = i.incident AND l.inject = i.number";

impl Db {
    /// Those that have been released stay as they were.
    pub(crate) fn replace_script(&mut self, incident: IncidentKey, events: &[Event]) -> Result<()> {
        self.execute(
            "DELETE FROM injects WHERE incident = ?1 AND released_at IS NULL",
            &[&incident],
        )?;
        let sql = "INSERT INTO injects (incident, number, event, released_at)
            VALUES (?1, ?2, ?3, NULL) ON CONFLICT DO NOTHING";
        events
            .iter()
            .try_for_each(|event| self.execute(sql, &[&incident, &event.number, &Json(event)]))
    }

    /// In the order of their times; those with none come last.
    pub(crate) fn injects(&mut self, incident: IncidentKey) -> Result<Vec<Inject>> {
        let sql = format!(
            "SELECT event, released_at, (SELECT MIN(v.received_at) {ANSWERS}), (SELECT MIN(d.decided_at) {ANSWERS})
             FROM injects i WHERE incident = ?1"
        );
        let mut injects = self.all(&sql, &[&incident], |row| {
            Ok(Inject {
                event: row.json()?,
                released_at: row.take()?,
                reported_at: row.take()?,
                reviewed_at: row.take()?,
            })
        })?;
        injects.sort_by_key(|Inject { event, .. }| (event.seconds.unwrap_or(i64::MAX), event.row));
        Ok(injects)
    }

    pub(crate) fn unreleased_events(&mut self, incident: IncidentKey) -> Result<Vec<Event>> {
        self.all(
            "SELECT event FROM injects WHERE incident = ?1 AND released_at IS NULL",
            &[&incident],
            |row| row.json(),
        )
    }

    pub(crate) fn set_released(
        &mut self,
        incident: IncidentKey,
        number: &str,
        assignments: &[AssignmentNumber],
    ) -> Result<()> {
        let sql = "UPDATE injects SET released_at = ?3 WHERE incident = ?1 AND number = ?2";
        self.execute(sql, &[&incident, &number, &Timestamp::now()])?;
        let sql = "INSERT INTO inject_assignments (assignment, inject) VALUES (?1, ?2)";
        assignments.iter().try_for_each(|assignment| self.execute(sql, &[assignment, &number]))
    }
}
