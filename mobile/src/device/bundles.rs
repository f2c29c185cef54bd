//! This phone's unsent work as a file or as radio text. It stays in the outbox all the same, since
//! only the server's own receipt shows that it arrived.

use std::collections::BTreeMap;

use rusqlite::params;
use serde_json::value::RawValue;
use sizeup_shared::{
    PhotoId, ReportId, Revision,
    bundle::{self, Manifest},
    eei::{DamageLevel, Status},
    form::Rating,
};

use super::{
    Device, Error, IncidentKey, Result,
    columns::{Text, json, text},
    error::{NOTHING_NEW, NOTHING_OWN, NOTHING_UNSENT},
    views::{Bundle, Summary},
};

const OWN_UNSENT: &str = "FROM outbox o JOIN revisions r USING (position)
    WHERE o.incident = ?1 AND o.rejected IS NULL AND r.author IS NULL";

/// Room for the names of its photos.
const HEAD_SLACK: usize = 1024 * 1024;

impl Device {
    /// Photos that do not fit go first in the next one.
    pub fn bundle(&self, incident: IncidentKey, with_photos: bool) -> Result<Bundle> {
        let (joined, key) =
            (self.incident(incident)?, self.key_for(&self.access(incident)?.link.server)?);
        let bodies = self.all(
            &format!("SELECT r.body, o.position {OWN_UNSENT} ORDER BY o.position"),
            [incident],
            |row| Ok((row.get(0)?, row.get(1)?)),
        )?;
        let upto = bodies.last().map_or(0, |(_, position)| *position);
        let revisions = bodies.into_iter().map(|(body, _)| RawValue::from_string(body));
        let revisions = revisions.collect::<Result<_, _>>()?;
        let mut manifest =
            Manifest { incident: joined.info, team: joined.team, revisions, photos: Vec::new() };
        let mut room = bundle::MAX_BYTES.saturating_sub(manifest.head(&key)?.len() + HEAD_SLACK);

        let waiting: Vec<(PhotoId, u32)> = self.all(
            "SELECT u.photo, length(p.bytes) FROM uploads u JOIN photos p ON p.id = u.photo
             WHERE u.incident = ?1 AND u.sent = 0 AND u.rejected IS NULL AND p.bytes IS NOT NULL AND ?2
             AND u.report <> ''
             GROUP BY u.photo ORDER BY MIN(u.bundled), MIN(u.rowid)",
            params![incident, with_photos],
            |row| Ok((text(row, 0)?, row.get(1)?)),
        )?;
        for (photo, size) in &waiting {
            if let Some(left) = room.checked_sub(*size as usize) {
                room = left;
                manifest.photos.push((photo.clone(), *size as usize));
            }
        }
        if manifest.revisions.is_empty() && manifest.photos.is_empty() {
            return Err(self.nothing_to_write(incident)?);
        }
        let mut bytes = manifest.head(&key)?;
        for (photo, _) in &manifest.photos {
            bytes.extend(self.photo_bytes(photo)?.unwrap_or_default());
        }
        // A full disk must not keep the work on it.
        let _ = self.transaction(|| {
            let sql =
                "UPDATE uploads SET bundled = bundled + 1 WHERE +incident = ?1 AND photo = ?2";
            manifest.photos.iter().try_for_each(|(photo, _)| {
                self.execute(sql, params![incident, Text(photo)]).map(drop)
            })
        });
        let now = self.environment.now();
        let (exercise, time) = (
            if manifest.incident.exercise { "EXERCISE-" } else { "" },
            now.to_string().replace(':', ""),
        );
        Ok(Bundle {
            name: format!(
                "{exercise}{}-{:.17}-{:.4}.sizeup",
                manifest.incident.slug,
                time,
                key.public()
            ),
            photos_left: waiting.len() - manifest.photos.len(),
            upto,
            bytes,
        })
    }

    /// The user has saved the bundle that was made `upto` this position.
    pub fn mark_filed(&self, incident: IncidentKey, upto: i64) -> Result<()> {
        let sql = format!(
            "UPDATE outbox SET filed = 1 WHERE position IN (SELECT position {OWN_UNSENT} AND position <= ?2)"
        );
        self.execute(&sql, params![incident, upto]).map(drop)
    }

    fn nothing_to_write(&self, incident: IncidentKey) -> Result<Error> {
        let unsent = self.unsent(incident)?;
        Ok(if unsent.carried_reports + unsent.carried_photos > 0 {
            NOTHING_OWN
        } else {
            NOTHING_UNSENT
        })
    }

    /// The parts of one message, the worst damage first, with no private answer. What has been
    /// written so before is left out, unless it is wanted `again`.
    pub fn radio(
        &self,
        incident: IncidentKey,
        part_bytes: usize,
        again: bool,
    ) -> Result<Vec<String>> {
        let unsent: Vec<(Revision, Summary)> = self.all(
            &format!(
                "SELECT r.body, (SELECT summary FROM reports WHERE incident = ?1 AND id = r.report)
                 {OWN_UNSENT} AND (?2 OR NOT o.radioed) ORDER BY o.position"
            ),
            params![incident, again],
            |row| Ok((json(row, 0)?, json(row, 1)?)),
        )?;
        let offered = self.offered(incident)?;
        let mut reports = BTreeMap::<(u8, ReportId), Vec<Revision>>::new();
        for (revision, summary) in unsent {
            let mut form = revision
                .form_version
                .as_ref()
                .map(|version| self.form(incident, version))
                .transpose()?;
            if let Some((_, newest)) = offered.iter().find(|(id, _)| *id == revision.form) {
                let newest = self.form(incident, newest)?;
                form = form.map(|form| form.as_private_as(&newest).unwrap_or(form));
            }
            reports
                .entry((rank(summary.rating), revision.report))
                .or_default()
                .push(revision.abridged(form.as_ref(), false));
        }
        if reports.is_empty() {
            return Err(if again { self.nothing_to_write(incident)? } else { NOTHING_NEW });
        }
        let (info, key) =
            (self.incident(incident)?.info, self.key_for(&self.access(incident)?.link.server)?);
        let parts =
            bundle::write_radio(&key, &info, &Vec::from_iter(reports.into_values()), part_bytes)?;
        let _ = self.execute(
            &format!(
                "UPDATE outbox SET radioed = 1 WHERE position IN (SELECT position {OWN_UNSENT})"
            ),
            [incident],
        );
        Ok(parts)
    }
}

/// The worst is the lowest.
fn rank(rating: Option<Rating>) -> u8 {
    match rating.map_or((Status::Unknown, None), |rating| (rating.status, rating.damage)) {
        (_, Some(DamageLevel::Destroyed)) => 0,
        (Status::Red, _) => 1,
        (Status::Unknown, _) => 2,
        (_, Some(DamageLevel::Affected)) => 4,
        (Status::Yellow, _) => 3,
        _ => 5,
    }
}
