//! Keeping the team's pack. The buildings of the last version stay until the next is whole.

use rusqlite::params;
use sizeup_shared::{
    FormId,
    wire::pack::{Manifest, PackedBuilding},
};

use super::{PackStatus, nearest::strip, reports::QUICK};
use crate::device::{
    Device, IncidentKey, Result,
    columns::{Json, Text, json_or_null},
    views::Backdrop,
};

/// A larger street map waits to be asked for, since the phone's data may be its holder's own.
const MOST_UNASKED_BYTES: u32 = 25_000_000;

/// The next thing to fetch for a pack.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::device) enum PackStep {
    Manifest,
    Chunk(String),
    /// With the cursor to go on from.
    Visits(String),
}

pub(super) struct Stored {
    offered: String,
    pub(super) manifest: Option<Manifest>,
    is_whole: bool,
    visits_cursor: String,
    has_visits: bool,
    form: Option<String>,
    own: u32,
    done: u32,
}

impl Stored {
    fn current(&self) -> Option<&Manifest> {
        self.manifest.as_ref().filter(|manifest| manifest.version == self.offered)
    }
}

impl Device {
    pub(super) fn stored_pack(&self, incident: IncidentKey) -> Result<Option<Stored>> {
        let sql = "SELECT offered, manifest, is_whole, visits_cursor, has_visits, form, own, done FROM packs WHERE incident = ?1";
        self.first(sql, [incident], |row| {
            Ok(Stored {
                offered: row.get(0)?,
                manifest: json_or_null(row, 1)?,
                is_whole: row.get(2)?,
                visits_cursor: row.get(3)?,
                has_visits: row.get(4)?,
                form: row.get(5)?,
                own: row.get(6)?,
                done: row.get(7)?,
            })
        })
    }

    /// Takes the version that a briefing names. With none, the phone may no longer hold a pack.
    pub(in crate::device) fn save_pack_offer(
        &self,
        incident: IncidentKey,
        version: Option<&str>,
    ) -> Result<()> {
        let Some(version) = version else {
            for table in ["buildings", "visits", "packs"] {
                self.execute(&format!("DELETE FROM {table} WHERE incident = ?1"), [incident])?;
            }
            return Ok(());
        };
        self.execute(
            "INSERT INTO packs (incident, offered) VALUES (?1, ?2)
             ON CONFLICT DO UPDATE SET offered = ?2 WHERE offered <> ?2",
            params![incident, version],
        )?;
        self.want_streets(incident)
    }

    /// A phone with buildings gets the street map unasked, once.
    fn want_streets(&self, incident: IncidentKey) -> Result<()> {
        let basemap = self.backdrop(incident)?.sources.basemap;
        let Some(basemap) = basemap.filter(|own| own.bytes <= MOST_UNASKED_BYTES) else {
            return Ok(());
        };
        let sql = "UPDATE packs SET streets = ?2 WHERE incident = ?1 AND streets IS NOT ?2
                   AND json_array_length(manifest, '$.chunks') > 0";
        if self.execute(sql, params![incident, basemap.id])? > 0 {
            self.execute("UPDATE incidents SET wants_basemap = 1 WHERE id = ?1", [incident])?;
        }
        Ok(())
    }

    fn missing_chunks(&self, incident: IncidentKey, manifest: &Manifest) -> Result<Vec<String>> {
        let sql = "SELECT name FROM pack_chunks WHERE incident = ?1";
        let held: Vec<String> = self.all(sql, [incident], |row| row.get(0))?;
        Ok(manifest.chunks.iter().filter(|name| !held.contains(name)).cloned().collect())
    }

    pub(in crate::device) fn next_pack_step(
        &self,
        incident: IncidentKey,
        wants_visits: bool,
    ) -> Result<Option<PackStep>> {
        let Some(pack) = self.stored_pack(incident)? else { return Ok(None) };
        let Some(manifest) = pack.current() else { return Ok(Some(PackStep::Manifest)) };
        if !pack.is_whole {
            return Ok(self.missing_chunks(incident, manifest)?.pop().map(PackStep::Chunk));
        }
        let wants_visits = wants_visits && !manifest.chunks.is_empty();
        Ok(wants_visits.then_some(PackStep::Visits(pack.visits_cursor)))
    }

    pub(in crate::device) fn save_manifest(
        &self,
        incident: IncidentKey,
        manifest: &Manifest,
    ) -> Result<()> {
        self.transaction(|| {
            let before = self.stored_pack(incident)?.and_then(|pack| pack.manifest);
            if before.is_some_and(|before| before.has_owners) && !manifest.has_owners {
                let sql = "UPDATE buildings SET facts = json_remove(facts, '$.owner', '$.value') WHERE incident = ?1";
                self.execute(sql, [incident])?;
            }
            self.execute(
                "UPDATE packs SET offered = ?2, manifest = ?3, is_whole = 0, has_visits = 0 WHERE incident = ?1",
                params![incident, manifest.version, Json(manifest)],
            )?;
            self.execute(
                "DELETE FROM pack_chunks WHERE incident = ?1 AND name NOT IN (SELECT value FROM json_each(?2))",
                params![incident, Json(&manifest.chunks)],
            )?;
            self.want_streets(incident)?;
            self.finish_pack(incident, manifest)
        })
    }

    /// A chunk that is no longer wanted is dropped: the phone may have joined again meanwhile.
    pub(in crate::device) fn save_chunk(
        &self,
        incident: IncidentKey,
        name: &str,
        buildings: &[PackedBuilding],
    ) -> Result<()> {
        let manifest = self.stored_pack(incident)?.and_then(|pack| pack.manifest);
        let Some(manifest) = manifest.filter(|own| own.chunks.iter().any(|chunk| chunk == name))
        else {
            return Ok(());
        };
        self.transaction(|| {
            for PackedBuilding { id, lon, lat, own, facts, .. } in buildings {
                self.execute(
                    "INSERT INTO buildings (incident, id, chunk, strip, lon, lat, own, facts, done)
                     VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8,
                         EXISTS (SELECT 1 FROM visits WHERE incident = ?1 AND building = ?2 AND damage IS NOT NULL))
                     ON CONFLICT (incident, id) DO UPDATE SET (chunk, strip, lon, lat, own, facts) = (?3, ?4, ?5, ?6, ?7, ?8)",
                    params![incident, id, name, strip(*lat), lon, lat, own, Json(facts)],
                )?;
            }
            let sql = "INSERT OR IGNORE INTO pack_chunks (incident, name) VALUES (?1, ?2)";
            self.execute(sql, params![incident, name])?;
            self.finish_pack(incident, &manifest)
        })
    }

    /// Once every chunk has come, lets go of the buildings that are in none of them.
    fn finish_pack(&self, incident: IncidentKey, manifest: &Manifest) -> Result<()> {
        if self.missing_chunks(incident, manifest)?.is_empty() {
            let sql = "DELETE FROM buildings WHERE incident = ?1 AND chunk NOT IN (SELECT name FROM pack_chunks WHERE incident = ?1)";
            self.execute(sql, [incident])?;
            self.execute("UPDATE packs SET is_whole = 1 WHERE incident = ?1", [incident])?;
        }
        Ok(())
    }

    /// For a pack that has changed on the server in the middle of its download.
    pub(in crate::device) fn ask_for_manifest_again(&self, incident: IncidentKey) -> Result<()> {
        self.execute("UPDATE packs SET offered = '' WHERE incident = ?1", [incident]).map(drop)
    }

    /// `None` if the server has no buildings for this phone.
    pub fn pack_status(&self, incident: IncidentKey) -> Result<Option<PackStatus>> {
        let Some(pack) = self.stored_pack(incident)? else { return Ok(None) };
        let Backdrop { sources, wanted, parts_held, .. } = self.backdrop(incident)?;
        let percent = match pack.current() {
            Some(manifest) => {
                let parts =
                    sources.basemap.as_ref().filter(|_| wanted).map_or(0, |own| own.parts());
                let visits = usize::from(!pack.has_visits && !manifest.chunks.is_empty());
                let missing = self.missing_chunks(incident, manifest)?.len()
                    + parts.saturating_sub(parts_held) as usize
                    + visits;
                let all = manifest.chunks.len() + parts as usize + 1;
                ((all - missing) * 100 / all) as u32
            }
            None => 0,
        };
        let mut forms = self.form_rows(incident)?;
        for (id, version) in self.offered(incident)? {
            if !self.form(incident, &version)?.is_for_buildings() {
                forms.retain(|row| row.id != id);
            }
        }
        let chosen = forms.iter().find(|row| pack.form.as_deref() == Some(row.id.as_str()));
        let Manifest { areas, too_many, .. } = pack.manifest.unwrap_or_default();
        Ok(Some(PackStatus {
            areas,
            buildings: pack.own,
            assessed: pack.done,
            percent,
            lacks_streets: sources.basemap.is_some() && !wanted,
            too_many,
            form: chosen.or(forms.first()).map(|row| row.id.clone()),
            can_rate: forms.iter().any(|row| row.id.as_str() == QUICK),
            forms,
        }))
    }

    /// Sets the form that a tap on a building opens.
    pub fn choose_building_form(&self, incident: IncidentKey, form: &FormId) -> Result<()> {
        let sql = "UPDATE packs SET form = ?2 WHERE incident = ?1";
        self.execute(sql, params![incident, Text(form)]).map(drop)
    }
}
