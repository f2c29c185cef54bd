//! Sites that teams are asked to assess.

use sizeup_shared::wire::Assignment;

use super::{Db, IncidentKey, Result, cell::Row, sites::place};

pub(crate) struct Assigned {
    pub(crate) number: i64,
    /// `None` for every team.
    pub(crate) team: Option<String>,
    pub(crate) cancelled: bool,
    /// Whether a report that stands has closed it.
    pub(crate) done: bool,
    pub(crate) assignment: Assignment,
}

impl Assigned {
    pub(crate) fn state(&self) -> &'static str {
        match self {
            Self { done: true, .. } => "done",
            Self { cancelled: true, .. } => "cancelled",
            _ => "open",
        }
    }
}

/// A report names it, or its team has since corrected the report that it is about.
pub(super) const DONE: &str = "(
    EXISTS (SELECT 1 FROM reports r WHERE r.assignment = a.id AND +r.incident = a.incident AND r.withdrawn = 0)
    OR EXISTS (SELECT 1 FROM revisions v WHERE v.incident = a.incident AND v.report = a.report
               AND v.position >= a.made_at AND v.team = a.team))";

fn assigned(row: &mut Row) -> Result<Assigned> {
    Ok(Assigned {
        number: row.take()?,
        team: row.take()?,
        cancelled: row.take()?,
        done: row.take()?,
        assignment: Assignment {
            id: row.take()?,
            name: row.take()?,
            note: row.take()?,
            at: place(row)?,
            report: row.take()?,
        },
    })
}

impl Db {
    /// Gives its number.
    pub(crate) fn insert_assignment(
        &mut self,
        incident: IncidentKey,
        team: Option<&str>,
        assignment: &Assignment,
    ) -> Result<i64> {
        let (number, Assignment { id, name, note, at, report }) =
            (self.next_id("assignments", "number")?, assignment);
        let position = self.next_position()?;
        self.execute(
            "INSERT INTO assignments VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, 0, ?10)",
            &[
                &number,
                &incident,
                id,
                &team,
                name,
                note,
                &at.map(|at| at.lon),
                &at.map(|at| at.lat),
                report,
                &position,
            ],
        )?;
        Ok(number)
    }

    /// Oldest first: all of them, or those that are open to a team.
    pub(crate) fn assignments(
        &mut self,
        incident: IncidentKey,
        open_to: Option<&str>,
    ) -> Result<Vec<Assigned>> {
        let sql = format!(
            "SELECT number, team, cancelled, CAST(CASE WHEN {DONE} THEN 1 ELSE 0 END AS BIGINT), id, name, note, lon, lat, report
             FROM assignments a WHERE incident = ?1
             AND ((COALESCE(team, ?2) = ?2 AND cancelled = 0 AND NOT {DONE}) OR ?2 IS NULL) ORDER BY number"
        );
        self.all(&sql, &[&incident, &open_to], assigned)
    }

    pub(crate) fn set_cancelled(&mut self, number: i64, cancelled: bool) -> Result<()> {
        self.execute(
            "UPDATE assignments SET cancelled = ?2 WHERE number = ?1",
            &[&number, &cancelled],
        )
    }
}
