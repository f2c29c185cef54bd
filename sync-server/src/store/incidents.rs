//! Incidents.

use jiff::Timestamp;
use sizeup_shared::{
    Slug,
    wire::{Basemap, IncidentInfo},
};

use super::{Db, Result, cell::Row, inventory::LATEST};
use crate::model::{ids::IncidentKey, incident::Incident};

pub(super) const INCIDENT: &str =
    "i.id, i.slug, i.name, i.exercise, i.created_at, i.closed, i.basemap, i.basemap_bytes";

pub(crate) fn incident(row: &mut Row) -> Result<Incident> {
    Ok(Incident {
        key: row.take()?,
        info: IncidentInfo { slug: row.take()?, name: row.take()?, exercise: row.take()? },
        created_at: row.take()?,
        closed: row.take()?,
        basemap: Option::zip(row.take()?, row.take::<Option<i64>>()?)
            .map(|(id, bytes)| Basemap { id, bytes: bytes as u32 }),
    })
}

impl Db {
    pub(crate) fn insert_incident(
        &mut self,
        info: &IncidentInfo,
        now: Timestamp,
    ) -> Result<Incident> {
        let key = self.next_id("incidents", "id")?;
        self.execute(
            "INSERT INTO incidents (id, slug, name, exercise, created_at) VALUES (?1, ?2, ?3, ?4, ?5)",
            &[&key, &info.slug, &info.name, &info.exercise, &now],
        )?;
        self.incident_of(key)
    }

    pub(crate) fn incident(&mut self, slug: &Slug) -> Result<Option<Incident>> {
        let sql = format!("SELECT {INCIDENT} FROM incidents i WHERE slug = ?1");
        self.optional(&sql, &[slug], incident)
    }

    pub(crate) fn incident_of(&mut self, key: IncidentKey) -> Result<Incident> {
        self.one(&format!("SELECT {INCIDENT} FROM incidents i WHERE id = ?1"), &[&key], incident)
    }

    pub(crate) fn rename_incident(&mut self, incident: IncidentKey, name: &str) -> Result<()> {
        self.execute("UPDATE incidents SET name = ?2 WHERE id = ?1", &[&incident, &name])
    }

    /// Closing it keeps it to the inventory as it now is.
    pub(crate) fn set_closed(&mut self, incident: IncidentKey, closed: bool) -> Result<()> {
        let sql = format!(
            "UPDATE incidents SET closed = ?2, inventory = COALESCE(NULLIF(({LATEST}), 0), inventory) WHERE id = ?1 AND closed <> ?2"
        );
        self.execute(&sql, &[&incident, &closed])
    }

    pub(crate) fn set_basemap(
        &mut self,
        incident: IncidentKey,
        basemap: Option<&Basemap>,
    ) -> Result<()> {
        let (id, bytes) = basemap.map(|basemap| (&basemap.id, i64::from(basemap.bytes))).unzip();
        self.execute(
            "UPDATE incidents SET basemap = ?2, basemap_bytes = ?3 WHERE id = ?1",
            &[&incident, &id, &bytes],
        )
    }

    /// Newest first.
    pub(crate) fn incidents(&mut self) -> Result<Vec<Incident>> {
        self.all(&format!("SELECT {INCIDENT} FROM incidents i ORDER BY id DESC"), &[], incident)
    }
}
