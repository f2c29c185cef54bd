//! An incident's areas, and the buildings in them.

use std::sync::Arc;

use super::{
    Budget, Db, Result,
    cell::{Json, Row},
};
use crate::model::{
    areas::{Area, Areas, Census, polygons_of},
    ids::{AreaId, BuildingNumber, IncidentKey},
    inventory::Building,
};

const BUILDINGS_AT_ONCE: usize = 4_096;

impl Db {
    fn areas_version(&mut self, incident: IncidentKey) -> Result<i64> {
        self.one("SELECT areas_version FROM incidents WHERE id = ?1", &[&incident], Row::take)
    }

    /// A version is random, so one from a write that was then undone names nothing later.
    fn touch_areas(&mut self, incident: IncidentKey) -> Result<()> {
        let sql = "UPDATE incidents SET areas_version = ?2 WHERE id = ?1";
        self.execute(sql, &[&incident, &fastrand::i64(1..)])
    }

    pub(crate) fn areas(&mut self, incident: IncidentKey) -> Result<Arc<Areas>> {
        let version = self.areas_version(incident)?;
        self.caches.clone().areas.get_or_insert_with(&(incident, version), || {
            let sql = "SELECT id, name, team, layer, outline, streets FROM areas WHERE incident = ?1 AND retired = 0 ORDER BY layer, id";
            let all = self.all(sql, &[&incident], |row| {
                Ok(Area {
                    id: row.take()?,
                    name: row.take()?,
                    team: row.take()?,
                    layer: row.take()?,
                    outline: polygons_of(&row.json()?),
                    streets: row.json()?,
                })
            })?;
            Ok(Areas::new(all, version).into())
        })
    }

    /// It is also the layer of an area that is to lie over all others.
    pub(crate) fn next_area_id(&mut self) -> Result<AreaId> {
        self.next_id("areas", "id")
    }

    pub(crate) fn insert_area(&mut self, incident: IncidentKey, area: &Area) -> Result<()> {
        self.execute(
            "INSERT INTO areas (id, incident, name, team, layer, outline, streets) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
            &[&area.id, &incident, &area.name, &area.team, &area.layer, &Json(area.geometry()), &Json(&area.streets)],
        )?;
        self.touch_areas(incident)
    }

    pub(crate) fn give_area(
        &mut self,
        incident: IncidentKey,
        id: AreaId,
        team: Option<&str>,
    ) -> Result<()> {
        self.execute(
            "UPDATE areas SET team = ?3 WHERE incident = ?1 AND id = ?2",
            &[&incident, &id, &team],
        )?;
        self.touch_areas(incident)
    }

    /// Gives its name, or `None` if it was so already.
    pub(crate) fn retire_area(
        &mut self,
        incident: IncidentKey,
        id: AreaId,
        is_retired: bool,
    ) -> Result<Option<String>> {
        self.touch_areas(incident)?;
        let sql = "UPDATE areas SET retired = ?3 WHERE incident = ?1 AND id = ?2 AND retired <> ?3 RETURNING name";
        self.optional(sql, &[&incident, &id, &is_retired], Row::take)
    }

    /// Visits the incident's buildings, less their footprints: those near a box, or else all.
    pub(crate) fn each_building(
        &mut self,
        incident: IncidentKey,
        near: Option<[f64; 4]>,
        mut visit: impl FnMut(Building),
    ) -> Result<()> {
        let (edition, settings) = (self.inventory_edition(incident)?, self.settings(incident)?);
        let mut offer = |page: Vec<Building>| {
            page.into_iter()
                .filter(|own| settings.covers(own.county.as_ref()))
                .for_each(&mut visit);
        };
        if let Some(view) = near {
            for numbers in self.building_numbers_near(view)?.chunks(BUILDINGS_AT_ONCE) {
                offer(self.bare_buildings_numbered(edition, numbers)?);
            }
            return Ok(());
        }
        let mut after = Some(BuildingNumber::default());
        while let Some(last) = after {
            let page = self.bare_buildings_after(edition, last, BUILDINGS_AT_ONCE)?;
            after = page.last().map(|own| own.number);
            offer(page);
        }
        Ok(())
    }

    /// The inventory is read once for each of its editions and each change to the areas.
    pub(crate) fn census(&mut self, incident: IncidentKey) -> Result<Arc<Census>> {
        let (areas, caches) = (self.areas(incident)?, self.caches.clone());
        let key = (
            incident,
            self.inventory_edition(incident)?,
            areas.version(),
            self.settings(incident)?.area,
        );
        caches.censuses.get_or_insert_with(&key, || {
            // One can be large, so the outdated one does not wait to be evicted.
            caches.censuses.retain(|(own, ..), _| *own != incident);
            let mut census = Census::default();
            Budget::current()
                .sparing(|| self.each_building(incident, None, |own| census.add(&own, &areas)))?;
            Ok(census.into())
        })
    }
}
