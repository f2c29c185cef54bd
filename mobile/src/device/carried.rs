//! Other phones' bundles, which this one hands on at its next sync.

use std::collections::BTreeSet;

use rusqlite::params;
use serde::Deserialize;
use sizeup_shared::{PhotoId, ReportId, bundle::File};

use super::{
    Device, Error, IncidentKey, Result,
    columns::Text,
    views::{CarriedRow, Delivery},
};

impl Device {
    /// It goes with the incident that it names, whichever is on screen. Its photos join this
    /// phone's own uploads, so that they too go on from where a link broke.
    pub fn carry(&self, bytes: &[u8]) -> Result<()> {
        #[derive(Deserialize)]
        struct Of {
            report: ReportId,
        }
        let File { manifest, head, photos, .. } = File::read(bytes)?;
        let named = &manifest.incident;
        let incident = self.incidents()?.into_iter().find(|own| {
            (&own.info.slug, own.info.exercise) == (&named.slug, named.exercise) && !own.is_public
        });
        let incident = incident.ok_or_else(|| Error::OtherIncident(named.name.clone()))?.key;
        let reports =
            manifest.revisions.iter().filter_map(|json| serde_json::from_str(json.get()).ok());
        let reports = BTreeSet::from_iter(reports.map(|Of { report }| report)).len() as u32;
        self.transaction(|| {
            self.execute(
                "INSERT INTO carried (hash, incident, team, reports, head) VALUES (?1, ?2, ?3, ?4, ?5)
                 ON CONFLICT DO UPDATE SET rejected = NULL",
                params![Text(PhotoId::of(head)), incident, manifest.team, reports, head],
            )?;
            for (id, photo) in photos {
                let keep = "INSERT INTO photos VALUES (?1, NULL, ?2) ON CONFLICT DO UPDATE SET bytes = ?2 WHERE bytes IS NULL";
                self.execute(keep, params![Text(&id), photo])?;
                let queue = "INSERT INTO uploads (incident, report, photo, received) VALUES (?1, '', ?2, NULL)
                             ON CONFLICT DO UPDATE SET rejected = NULL";
                self.execute(queue, params![incident, Text(id)])?;
            }
            Ok(())
        })
    }

    /// Newest first.
    pub fn carried(&self, incident: IncidentKey) -> Result<Vec<CarriedRow>> {
        let sql = "SELECT team, reports, sent, rejected FROM carried WHERE incident = ?1 ORDER BY rowid DESC";
        self.all(sql, [incident], |row| {
            let delivery = match (row.get(2)?, row.get(3)?) {
                (_, Some(reason)) => Delivery::Rejected(reason),
                (true, None) => Delivery::Sent,
                (false, None) => Delivery::Waiting,
            };
            Ok(CarriedRow { team: row.get(0)?, reports: row.get(1)?, delivery })
        })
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

    pub(super) fn end_carrying(&self, number: i64, refusal: Option<&str>) -> Result<()> {
        self.execute(
            "UPDATE carried SET sent = ?2 IS NULL, rejected = ?2 WHERE rowid = ?1",
            params![number, refusal],
        )
        .map(drop)
    }
}
