//! What an incident's staff have set: its settings, populations and boundaries.

use std::collections::BTreeMap;

use super::{
    Db, Result,
    cell::{Json, Row},
};
use crate::model::{
    ids::{ContentHash, IncidentKey},
    settings::Settings,
};

impl Db {
    pub(crate) fn settings(&mut self, incident: IncidentKey) -> Result<Settings> {
        self.one("SELECT settings FROM incidents WHERE id = ?1", &[&incident], Row::json)
    }

    pub(crate) fn save_settings(
        &mut self,
        incident: IncidentKey,
        settings: &Settings,
    ) -> Result<()> {
        self.execute(
            "UPDATE incidents SET settings = ?2 WHERE id = ?1",
            &[&incident, &Json(settings)],
        )
    }

    /// By the FIPS code of a county or a state.
    pub(crate) fn populations(&mut self, incident: IncidentKey) -> Result<BTreeMap<String, i64>> {
        let sql = "SELECT fips, people FROM populations WHERE incident = ?1";
        Ok(self.all(sql, &[&incident], |row| Ok((row.take()?, row.take()?)))?.into_iter().collect())
    }

    pub(crate) fn set_population(
        &mut self,
        incident: IncidentKey,
        fips: &str,
        people: i64,
    ) -> Result<()> {
        let sql = "INSERT INTO populations (incident, fips, people) VALUES (?1, ?2, ?3)
                   ON CONFLICT (incident, fips) DO UPDATE SET people = excluded.people";
        self.execute(sql, &[&incident, &fips, &people])
    }

    /// The hash of the incident's own outlines.
    pub(crate) fn boundaries_of(&mut self, incident: IncidentKey) -> Result<Option<ContentHash>> {
        self.one("SELECT boundaries FROM incidents WHERE id = ?1", &[&incident], Row::take)
    }

    pub(crate) fn outlines(&mut self, hash: &ContentHash) -> Result<String> {
        self.one("SELECT outlines FROM boundaries WHERE hash = ?1", &[&hash], Row::take)
    }

    /// Takes a hash and its outlines, or `None` for the built-in ones.
    pub(crate) fn set_boundaries(
        &mut self,
        incident: IncidentKey,
        own: Option<(&ContentHash, &str)>,
    ) -> Result<()> {
        if let Some((hash, outlines)) = own {
            self.execute(
                "INSERT INTO boundaries (hash, outlines) VALUES (?1, ?2) ON CONFLICT DO NOTHING",
                &[&hash, &outlines],
            )?;
        }
        self.execute(
            "UPDATE incidents SET boundaries = ?2 WHERE id = ?1",
            &[&incident, &own.map(|(hash, _)| hash)],
        )
    }
}
