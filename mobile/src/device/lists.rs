//! Finding reports: the first screen, searches and the map.

use rusqlite::{Params, params};
use serde::{Deserialize, Serialize};
use sizeup_shared::{
    Message,
    eei::Status,
    place::{Bounds, LonLat},
};

use super::{
    Device, IncidentKey, Result,
    columns::{Text, json, json_or_null, text},
    outbox::Standing,
    views::{Home, PhotoRow, Pin, ReportRow, Summary},
};

/// Whether this phone has a later report about this one's building: a revisit, or one at the same
/// address within about 50 m that the server has joined to it or is yet to see.
const HAS_LATER: &str = "(
    EXISTS (SELECT 1 FROM reports later WHERE later.revisits = reports.id AND later.review IS NOT 'dismissed')
    OR EXISTS (SELECT 1 FROM reports later WHERE later.address = reports.address AND +later.incident = reports.incident
               AND later.number <> reports.number AND NOT later.replaced AND later.status <> 'unknown'
               AND (reports.replaced OR (later.review IS NULL AND later.number > reports.number))
               AND ABS(later.lat - reports.lat) < 0.0003 AND ABS(later.lon - reports.lon) < 0.0003))";

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    /// Each word must be in the report's name, answers or receipt code.
    pub words: String,
    pub only: Option<Only>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Only {
    /// Those that wait, or have a photo that waits.
    Unsent,
    Status(Status),
}

impl Device {
    /// `rest` is a condition and perhaps an order. The first parameter is the incident.
    pub(super) fn rows(
        &self,
        incident: IncidentKey,
        rest: &str,
        parameters: impl Params,
    ) -> Result<Vec<ReportRow>> {
        let sql = format!(
            "SELECT id, summary, held, review, replaced OR {HAS_LATER}, left_behind FROM reports WHERE incident = ?1 AND {rest}"
        );
        let stored = self.all(&sql, parameters, |row| {
            Ok((text(row, 0)?, json(row, 1)?, row.get(2)?, row.get(3)?, row.get(4)?, row.get(5)?))
        })?;
        let rows = stored.into_iter().map(|(id, summary, held, review, replaced, left_behind)| {
            let name = Summary::name_in(&summary, &self.language.borrow());
            let Summary {
                form,
                rating,
                kind,
                observed_at,
                withdrawn,
                conflict,
                came_back,
                photos,
                ..
            } = summary;
            let Standing { delivery, mut refusal, filed, radioed } =
                self.standing(incident, id, held)?;
            let mut rows = Vec::new();
            for (photo, is_file) in photos {
                let (delivery, why) = self.photo_delivery(incident, id, &photo)?.unzip();
                refusal = refusal.or(why.flatten());
                rows.push(PhotoRow { id: photo, is_file, delivery });
            }
            Ok(ReportRow {
                id,
                name,
                form,
                rating,
                kind,
                observed_at,
                withdrawn,
                conflict,
                came_back,
                replaced: replaced && !withdrawn,
                left_behind,
                delivery,
                refusal,
                filed,
                radioed,
                review,
                photos: rows,
            })
        });
        rows.collect()
    }

    /// The first screen, with the newest `count` reports. `None` until an incident is joined.
    pub fn home(&self, count: u32) -> Result<Option<Home>> {
        self.filtered_home(count, &Filter::default())
    }

    pub fn filtered_home(&self, count: u32, filter: &Filter) -> Result<Option<Home>> {
        let mut incidents = self.incidents()?.into_iter();
        let Some(incident) = incidents.next() else { return Ok(None) };
        let key = incident.key;
        let trouble = self.links.get(&key).and_then(|link| link.trouble.clone());
        let sql = "SELECT id FROM reports INDEXED BY reports_to_look_at
                   WHERE incident = ?1 AND needs_look = 1 AND NOT left_behind";
        let mut reports = self.search(key, filter, count.saturating_add(1))?;
        let has_more = reports.len() > count as usize;
        reports.truncate(count as usize);
        Ok(Some(Home {
            forms: self.form_rows(key)?,
            drafts: self.draft_rows(key)?,
            reports,
            has_more,
            unsent: self.unsent(key)?,
            holds_photos: self.holds_photos()?,
            trouble: trouble.as_ref().map(Message::to_string),
            trouble_message: trouble,
            is_told_to_wait: self.wait_left(key).is_some(),
            to_look_at: self.all(sql, [key], |row| text(row, 0))?,
            holder: self.holder()?,
            team_change: self.team_change(key)?,
            pack: self.pack_status(key)?,
            others: incidents
                .map(|other| Ok((self.unsent(other.key)?, other)))
                .collect::<Result<_>>()?,
            incident,
        }))
    }

    /// Newest first.
    fn search(
        &self,
        incident: IncidentKey,
        Filter { words, only }: &Filter,
        count: u32,
    ) -> Result<Vec<ReportRow>> {
        let words =
            serde_json::to_string(&Vec::from_iter(words.to_lowercase().split_whitespace()))?;
        let status = if let Some(Only::Status(status)) = only { Some(Text(status)) } else { None };
        let unsent = "AND id IN (SELECT report FROM outbox WHERE incident = ?1
                                 UNION SELECT report FROM uploads WHERE incident = ?1 AND sent = 0)";
        let rest = format!(
            "(?2 IS NULL OR status = ?2) AND NOT EXISTS (SELECT 1 FROM json_each(?3) WHERE NOT instr(words, value))
             {} ORDER BY number DESC LIMIT ?4",
            if *only == Some(Only::Unsent) { unsent } else { "" },
        );
        self.rows(incident, &rest, params![incident, status, words, count])
    }

    /// Oldest first. A report has none if a later one on this phone has replaced it.
    pub fn pins(&self, incident: IncidentKey) -> Result<Vec<Pin>> {
        self.pins_between(incident, -90.0, 90.0)
    }

    pub(super) fn pins_between(
        &self,
        incident: IncidentKey,
        south: f64,
        north: f64,
    ) -> Result<Vec<Pin>> {
        let sql = format!(
            "SELECT id, lon, lat, status, shape, summary -> '$.rating.damage' FROM reports
             WHERE incident = ?1 AND lat BETWEEN ?2 AND ?3 AND NOT {HAS_LATER} ORDER BY +number"
        );
        self.all(&sql, params![incident, south, north], |row| {
            Ok(Pin {
                id: text(row, 0)?,
                at: LonLat { lon: row.get(1)?, lat: row.get(2)? },
                status: text(row, 3)?,
                shape: json_or_null(row, 4)?,
                damage: json_or_null::<Option<_>>(row, 5)?.flatten(),
            })
        })
    }

    /// Where work is known to go on: the incident's area, and the last report.
    #[cfg_attr(not(feature = "ui"), expect(dead_code, reason = "only the screens ask"))]
    pub(super) fn work_areas(&self, incident: IncidentKey) -> Result<Vec<Bounds>> {
        let sql = "SELECT lon, lat FROM reports WHERE incident = ?1 AND +lat IS NOT NULL ORDER BY number DESC LIMIT 1";
        let last =
            self.first(sql, [incident], |row| Ok(LonLat { lon: row.get(0)?, lat: row.get(1)? }))?;
        Ok(self.backdrop(incident)?.area.into_iter().chain(last.map(Bounds::from)).collect())
    }
}
