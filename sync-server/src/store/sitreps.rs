//! Situation reports.

use sizeup_shared::eei::Eei;

use super::{
    Db, Result,
    cell::{Row, unreadable},
    connection::Rows,
};
use crate::model::{
    ids::{IncidentKey, SitrepNumber},
    sitrep::{Movement, SiteState, Sitrep},
};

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

    /// Forgets the sites of every report but one.
    pub(crate) fn keep_sitrep_sites(
        &mut self,
        incident: IncidentKey,
        only: SitrepNumber,
    ) -> Result<()> {
        self.execute(
            "DELETE FROM sitrep_sites WHERE incident = ?1 AND number <> ?2",
            &[&incident, &only],
        )
    }

    pub(crate) fn add_sitrep_sites(
        &mut self,
        incident: IncidentKey,
        number: SitrepNumber,
        collection: &str,
        sites: impl Iterator<Item = SiteState>,
    ) -> Result<()> {
        let mut rows = Rows::default();
        for SiteState { site, rating, details } in sites {
            rows.push(&[&incident, &number, &collection, &site, &rating, &details]);
        }
        self.insert(
            "INSERT INTO sitrep_sites (incident, number, collection, site, rating, details)",
            rows,
            "",
        )
    }

    /// Compares one collection's sites in the report of this number with those in the one before.
    pub(crate) fn movement(
        &mut self,
        incident: IncidentKey,
        number: SitrepNumber,
        eei: &'static Eei,
    ) -> Result<Movement> {
        let sql = "SELECT COUNT(CASE WHEN earlier IS NULL THEN 1 END), COUNT(CASE WHEN later IS NULL THEN 1 END),
                COUNT(CASE WHEN earlier <> later THEN 1 END),
                COUNT(CASE WHEN earlier = later AND low <> high THEN 1 END)
            FROM (
                SELECT MAX(CASE WHEN number = ?2 THEN rating END) AS earlier,
                    MAX(CASE WHEN number = ?3 THEN rating END) AS later, MIN(details) AS low, MAX(details) AS high
                FROM sitrep_sites WHERE incident = ?1 AND number IN (?2, ?3) AND collection = ?4 GROUP BY site
            ) sites";
        self.one(sql, &[&incident, &(number.0 - 1), &number, &eei.id], |row| {
            Ok(Movement {
                eei,
                new: row.take()?,
                gone: row.take()?,
                rated_again: row.take()?,
                amended: row.take()?,
            })
        })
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
