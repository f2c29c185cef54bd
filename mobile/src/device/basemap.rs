//! The incident's offline map, which is downloaded when the user asks, or with a pack of buildings.

use rusqlite::params;
use sizeup_shared::wire::{Basemap, MapSources};

use super::{
    Device, IncidentKey, Result,
    columns::{Json, json, json_or_null},
    views::Backdrop,
};

impl Device {
    pub fn backdrop(&self, incident: IncidentKey) -> Result<Backdrop> {
        let sql = "SELECT map, wants_basemap, (SELECT COUNT(*) FROM basemap_parts WHERE incident = ?1), area
                   FROM incidents WHERE id = ?1";
        let read = |row: &rusqlite::Row<'_>| {
            Ok(Backdrop {
                sources: json(row, 0)?,
                wanted: row.get(1)?,
                parts_held: row.get(2)?,
                area: json_or_null(row, 3)?,
            })
        };
        Ok(self.first(sql, [incident], read)?.unwrap_or_default())
    }

    /// Starts the download, or deletes what has come of it.
    pub fn want_basemap(&self, incident: IncidentKey, wanted: bool) -> Result<()> {
        self.transaction(|| {
            self.execute(
                "UPDATE incidents SET wants_basemap = ?2 WHERE id = ?1",
                params![incident, wanted],
            )?;
            self.execute(
                "DELETE FROM basemap_parts WHERE incident = ?1 AND NOT ?2",
                params![incident, wanted],
            )
        })?;
        self.give_space_back()
    }

    /// A new basemap may be large, so it too waits to be asked for.
    pub(super) fn save_map_sources(
        &self,
        incident: IncidentKey,
        sources: &MapSources,
    ) -> Result<()> {
        let before = self.backdrop(incident)?.sources;
        if before.basemap != sources.basemap {
            self.execute("DELETE FROM basemap_parts WHERE incident = ?1", [incident])?;
            self.execute("UPDATE incidents SET wants_basemap = 0 WHERE id = ?1", [incident])?;
        }
        if before != *sources {
            self.execute(
                "UPDATE incidents SET map = ?2 WHERE id = ?1",
                params![incident, Json(sources)],
            )?;
        }
        Ok(())
    }

    pub(super) fn next_basemap_part(
        &self,
        incident: IncidentKey,
    ) -> Result<Option<(Basemap, u32)>> {
        let Backdrop { sources, wanted, parts_held, .. } = self.backdrop(incident)?;
        Ok(sources
            .basemap
            .filter(|basemap| wanted && parts_held < basemap.parts())
            .map(|basemap| (basemap, parts_held)))
    }

    /// A part that is no longer the next is dropped: the user may have stopped meanwhile.
    pub(super) fn save_basemap_part(
        &self,
        incident: IncidentKey,
        part: &(Basemap, u32),
        bytes: &[u8],
    ) -> Result<()> {
        if self.next_basemap_part(incident)?.as_ref() == Some(part) {
            self.execute(
                "INSERT INTO basemap_parts (incident, part, bytes) VALUES (?1, ?2, ?3)",
                params![incident, part.1, bytes],
            )?;
        }
        Ok(())
    }

    /// Shorter than asked for at the end of the file.
    pub fn basemap_bytes(
        &self,
        incident: IncidentKey,
        offset: u32,
        length: u32,
    ) -> Result<Vec<u8>> {
        let sql = "SELECT substr(bytes, MAX(?2 - part * ?4, 0) + 1, ?3 - MAX(?2, part * ?4)) FROM basemap_parts
                   WHERE incident = ?1 AND part BETWEEN ?2 / ?4 AND (?3 - 1) / ?4 ORDER BY part";
        let span = params![incident, offset, offset.saturating_add(length), Basemap::PART_BYTES];
        Ok(self.all(sql, span, |row| row.get::<_, Vec<u8>>(0))?.concat())
    }
}
