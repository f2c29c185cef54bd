//! Other phones' bundles, which this one hands on at its next sync.

use std::collections::BTreeSet;

use rusqlite::params;
use serde::Deserialize;
use sizeup_shared::{
    Message, PhotoId, ReportId,
    bundle::{File, Manifest},
};

use super::{
    Device, Error, IncidentKey, Result,
    columns::{Json, Text, message, text},
    views::{CarriedRow, Delivery},
};

fn reports_in(manifest: &Manifest) -> BTreeSet<ReportId> {
    #[derive(Deserialize)]
    struct Of {
        report: ReportId,
    }
    let read = manifest.revisions.iter().filter_map(|json| serde_json::from_str(json.get()).ok());
    read.map(|Of { report }| report).collect()
}

impl Device {
    /// It goes with the incident that it names, whichever is on screen. Its photos join this
    /// phone's own uploads, so that they too go on from where a link broke.
    pub fn carry(&self, bytes: &[u8]) -> Result<()> {
        let File { manifest, head, photos, .. } = File::read(bytes)?;
        let named = &manifest.incident;
        let incident = self.incidents()?.into_iter().find(|own| {
            (&own.info.slug, own.info.exercise) == (&named.slug, named.exercise) && !own.is_public
        });
        let incident = incident.ok_or_else(|| Error::OtherIncident(named.name.clone()))?.key;
        let (hash, reports) = (PhotoId::of(head), reports_in(&manifest).len() as u32);
        self.transaction(|| {
            self.execute(
                "INSERT INTO carried (hash, incident, team, reports, head) VALUES (?1, ?2, ?3, ?4, ?5)
                 ON CONFLICT DO UPDATE SET rejected = NULL",
                params![Text(&hash), incident, manifest.team, reports, head],
            )?;
            self.list_items(&hash, &manifest)?;
            for (id, photo) in photos {
                let keep = "INSERT INTO photos (id, thumbnail, bytes) VALUES (?1, NULL, ?2) ON CONFLICT DO UPDATE SET bytes = ?2 WHERE bytes IS NULL";
                self.execute(keep, params![Text(&id), photo])?;
                let queue = "INSERT INTO uploads (incident, report, photo, received) VALUES (?1, '', ?2, NULL)
                             ON CONFLICT DO UPDATE SET rejected = NULL";
                self.execute(queue, params![incident, Text(id)])?;
            }
            Ok(())
        })
    }

    fn list_items(&self, bundle: &PhotoId, manifest: &Manifest) -> Result<()> {
        let reports = reports_in(manifest).into_iter().map(|report| (false, report.to_string()));
        let photos = manifest.photos.iter().map(|(photo, _)| (true, photo.to_string()));
        for (is_photo, id) in reports.chain(photos) {
            let sql =
                "INSERT OR IGNORE INTO carried_items (bundle, is_photo, id) VALUES (?1, ?2, ?3)";
            self.execute(sql, params![Text(bundle), is_photo, id])?;
        }
        Ok(())
    }

    /// For the bundles that an older app took.
    pub(super) fn list_carried_items(&self) -> Result<()> {
        let sql =
            "SELECT hash, rowid FROM carried WHERE hash NOT IN (SELECT bundle FROM carried_items)";
        for (hash, number) in self.all(sql, [], |row| Ok((text(row, 0)?, row.get(1)?)))? {
            let head = self.carried_head(number)?;
            self.transaction(|| self.list_items(&hash, &File::read_head(&head)?.manifest))?;
        }
        Ok(())
    }

    /// Newest first.
    pub fn carried(&self, incident: IncidentKey) -> Result<Vec<CarriedRow>> {
        let photos = "SELECT COUNT(*) FROM carried_items i JOIN uploads u ON u.photo = i.id
                      WHERE i.bundle = c.hash AND i.is_photo AND u.incident = ?1 AND u.report = '' AND u.sent = 0";
        let sql = format!(
            "SELECT rowid, team, reports, sent, rejected, cause,
                    ({photos} AND u.rejected IS NULL), ({photos} AND u.rejected IS NOT NULL)
             FROM carried c WHERE incident = ?1 ORDER BY rowid DESC"
        );
        self.all(&sql, [incident], |row| {
            let refusal = message(row, 4)?;
            Ok(CarriedRow {
                number: row.get(0)?,
                team: row.get(1)?,
                reports: row.get(2)?,
                delivery: Delivery::of(row.get(3)?, refusal.as_ref()),
                refusal,
                photos_waiting: row.get(6)?,
                photos_refused: row.get(7)?,
            })
        })
    }

    /// Gives up one that the server has refused. Its author's phone still has all of it.
    pub fn drop_carried(&self, number: i64) -> Result<()> {
        self.execute("DELETE FROM carried WHERE rowid = ?1 AND rejected IS NOT NULL", [number])
            .map(drop)
    }

    pub(super) fn next_carried(&self, incident: IncidentKey) -> Result<Option<i64>> {
        let sql = "SELECT rowid FROM carried WHERE incident = ?1 AND sent = 0 AND rejected IS NULL ORDER BY rowid";
        self.first(sql, [incident], |row| row.get(0))
    }

    pub(super) fn carried_head(&self, number: i64) -> Result<Vec<u8>> {
        Ok(self
            .first("SELECT head FROM carried WHERE rowid = ?1", [number], |row| row.get(0))?
            .unwrap_or_default())
    }

    pub(super) fn end_carrying(&self, number: i64, refusal: Option<&Message>) -> Result<()> {
        self.execute(
            "UPDATE carried SET sent = ?2 IS NULL, rejected = ?2, cause = ?3 WHERE rowid = ?1",
            params![number, refusal.map(|why| &why.text), refusal.map(Json)],
        )
        .map(drop)
    }
}
