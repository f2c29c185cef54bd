//! An incident's overlays, and the buildings inside each.

use sizeup_shared::place::Geometry;

use super::{Db, Result, cell::Row};
use crate::model::{
    ids::{ContentHash, IncidentKey},
    overlay::{Exposure, Overlay, Reach},
};

impl Db {
    /// In the order in which they were added.
    pub(crate) fn overlays(&mut self, incident: IncidentKey) -> Result<Vec<Overlay>> {
        let sql =
            "SELECT name, hash, position, areas, lines, west, south, east, north FROM overlays
                   WHERE incident = ?1 ORDER BY position";
        self.all(sql, &[&incident], |row| {
            Ok(Overlay {
                name: row.take()?,
                hash: row.take()?,
                colour: row.take::<i64>()? % Overlay::COLOURS,
                areas: row.take()?,
                lines: row.take()?,
                bounds: [row.take()?, row.take()?, row.take()?, row.take()?],
            })
        })
    }

    /// It gets the colour after that of the last. `drawn` is GeoJSON, and `shapes` a JSON list of geometries.
    pub(crate) fn insert_overlay(
        &mut self,
        incident: IncidentKey,
        overlay: &Overlay,
        drawn: &str,
        shapes: &str,
    ) -> Result<()> {
        let sql = "SELECT COALESCE(MAX(position) + 1, 0) FROM overlays WHERE incident = ?1";
        let position: i64 = self.one(sql, &[&incident], Row::take)?;
        let Overlay { name, hash, areas, lines, bounds: [west, south, east, north], .. } = overlay;
        self.execute(
            "INSERT INTO overlays (incident, name, hash, position, areas, lines, west, south, east, north, drawn, shapes)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)",
            &[&incident, name, hash, &position, areas, lines, west, south, east, north, &drawn, &shapes],
        )
    }

    pub(crate) fn delete_overlay(&mut self, incident: IncidentKey, name: &str) -> Result<()> {
        self.execute("DELETE FROM overlays WHERE incident = ?1 AND name = ?2", &[&incident, &name])
    }

    pub(crate) fn overlay_geojson(
        &mut self,
        incident: IncidentKey,
        hash: &ContentHash,
    ) -> Result<Option<String>> {
        let sql = "SELECT drawn FROM overlays WHERE incident = ?1 AND hash = ?2 LIMIT 1";
        self.optional(sql, &[&incident, hash], Row::take)
    }

    pub(crate) fn overlay_shapes(
        &mut self,
        incident: IncidentKey,
        name: &str,
    ) -> Result<Option<Vec<Geometry>>> {
        self.optional(
            "SELECT shapes FROM overlays WHERE incident = ?1 AND name = ?2",
            &[&incident, &name],
            Row::json,
        )
    }

    /// Counts the incident's buildings by their points. The inventory is read once for each edition.
    pub(crate) fn exposure(
        &mut self,
        incident: IncidentKey,
        overlay: &Overlay,
    ) -> Result<Exposure> {
        let (edition, settings) = (self.inventory_edition(incident)?, self.settings(incident)?);
        let key = (overlay.hash.clone(), edition, settings.area.clone());
        self.caches.clone().exposures.get_or_insert_with(&key, || {
            let shapes = self.overlay_shapes(incident, &overlay.name)?.unwrap_or_default();
            let (reach, mut exposure) = (Reach::new(&shapes, overlay.bounds), Exposure::default());
            self.each_building(incident, Some(reach.bounds), |own| {
                if own.at.is_some_and(|at| reach.holds(at)) {
                    exposure.add(own.value, own.is_modelled);
                }
            })?;
            Ok(exposure)
        })
    }
}
