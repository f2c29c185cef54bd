//! Situation reports.

use super::{
    Db, Result,
    cell::{Row, unreadable},
};
use crate::model::{ids::IncidentKey, sitrep::Sitrep};

fn sitrep(row: &mut Row) -> Result<Sitrep> {
    Ok(Sitrep {
        number: row.take()?,
        starts_at: row.take()?,
        ends_at: row.take()?,
        narrative: row.take()?,
        figures: serde_json::from_str(&row.take::<String>()?).map_err(unreadable)?,
        heading: row.take()?,
    })
}

impl Db {
    /// Newest first.
    pub(crate) fn sitreps(&mut self, incident: IncidentKey) -> Result<Vec<Sitrep>> {
        let sql = "SELECT number, starts_at, ends_at, narrative, figures, heading FROM sitreps
                   WHERE incident = ?1 ORDER BY number DESC";
        self.all(sql, &[&incident], sitrep)
    }

    /// Leaves one that has been issued as it is.
    pub(crate) fn save_sitrep(&mut self, incident: IncidentKey, sitrep: &Sitrep) -> Result<()> {
        let Sitrep { number, starts_at, ends_at, narrative, figures, heading } = sitrep;
        let figures = serde_json::to_string(figures).map_err(unreadable)?;
        self.execute(
            "INSERT INTO sitreps (incident, number, starts_at, ends_at, narrative, figures, heading)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT (incident, number) DO UPDATE
             SET starts_at = ?3, ends_at = ?4, narrative = ?5, figures = ?6, heading = ?7 WHERE sitreps.heading IS NULL",
            &[&incident, number, starts_at, ends_at, narrative, &figures, heading],
        )
    }
}
