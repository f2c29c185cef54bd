//! Photos: in the same database as their reports, so that one commit covers both.

use rusqlite::params;
use serde_json::Value;
use sizeup_shared::{
    PhotoId, ReportId,
    form::photos_in,
    photo::{DEFAULT_EDGE, prepare},
};

use super::{
    Change, Device, Error, IncidentKey, Result,
    columns::{Text, text},
    views::Delivery,
};

impl Device {
    /// Turns a photo upright, shrinks and strips it, and adds it to a draft's answer.
    pub fn add_photo(
        &self,
        report: ReportId,
        question: &str,
        original: Vec<u8>,
    ) -> Result<PhotoId> {
        let draft = self.stored_draft(report)?;
        let form = self.form(draft.incident, &draft.form_version)?;
        let asked =
            form.question(question).ok_or(Error::NotFound("This form has no such question."))?;
        let photo = prepare(original, asked.max_pixels.unwrap_or(DEFAULT_EDGE))?;
        let id = PhotoId::of(&photo.bytes);
        self.transaction(|| {
            self.execute(
                "INSERT INTO photos VALUES (?1, ?2, ?3)
                 ON CONFLICT DO UPDATE SET bytes = excluded.bytes WHERE bytes IS NULL",
                params![Text(&id), photo.thumbnail, photo.bytes],
            )?;
            self.execute(
                "INSERT OR IGNORE INTO draft_photos VALUES (?1, ?2)",
                params![Text(report), Text(&id)],
            )?;
            self.change_draft(
                report,
                Change::with_photo(question, draft.content.answers.get(question), &id),
            )
        })?;
        Ok(id)
    }

    /// A JPEG. `None` for a photo that could not be decoded, or that another phone took.
    pub fn thumbnail(&self, id: &PhotoId) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT thumbnail FROM photos WHERE id = ?1";
        Ok(self.first(sql, [Text(id)], |row| row.get(0))?.flatten())
    }

    pub(super) fn photo_bytes(&self, id: &PhotoId) -> Result<Vec<u8>> {
        let bytes =
            self.first("SELECT bytes FROM photos WHERE id = ?1", [Text(id)], |row| row.get(0))?;
        bytes.flatten().ok_or(Error::NotFound("That photo is not on this phone."))
    }

    pub(super) fn queue_photo(
        &self,
        incident: IncidentKey,
        report: ReportId,
        id: &PhotoId,
    ) -> Result<()> {
        self.execute(
            "INSERT INTO uploads (incident, report, photo) SELECT ?1, ?2, id FROM photos WHERE id = ?3
             ON CONFLICT DO UPDATE SET rejected = NULL",
            params![incident, Text(report), Text(id)],
        )
        .map(drop)
    }

    /// Deletes the photos that only this draft held.
    pub(super) fn release_draft_photos(&self, report: ReportId) -> Result<()> {
        let sql = "DELETE FROM draft_photos WHERE report = ?1 RETURNING photo";
        for photo in self.all(sql, [Text(report)], |row| row.get::<_, String>(0))? {
            self.execute(
                "DELETE FROM photos WHERE id = ?1
                 AND NOT EXISTS (SELECT 1 FROM uploads WHERE photo = ?1)
                 AND NOT EXISTS (SELECT 1 FROM draft_photos WHERE photo = ?1)",
                [photo],
            )?;
        }
        Ok(())
    }

    /// The oldest unsent photo whose report the server has.
    pub(super) fn next_upload(&self, incident: IncidentKey) -> Result<Option<PhotoId>> {
        self.first(
            "SELECT photo FROM uploads u INDEXED BY uploads_unsent
             WHERE incident = ?1 AND sent = 0 AND rejected IS NULL AND EXISTS (
                 SELECT 1 FROM revisions r WHERE r.incident = ?1 AND r.report = u.report
                 AND r.position NOT IN (SELECT position FROM outbox)
             ) ORDER BY u.rowid LIMIT 1",
            [incident],
            |row| text(row, 0),
        )
    }

    pub(super) fn end_upload(
        &self,
        incident: IncidentKey,
        id: &PhotoId,
        rejected: Option<&str>,
    ) -> Result<()> {
        self.execute(
            "UPDATE uploads SET sent = ?3 IS NULL, rejected = ?3
             WHERE +incident = ?1 AND photo = ?2 AND sent = 0",
            params![incident, Text(id), rejected],
        )
        .map(drop)
    }

    /// `None` if it is not this phone's to send.
    pub(super) fn photo_delivery(
        &self,
        incident: IncidentKey,
        report: ReportId,
        id: &PhotoId,
    ) -> Result<Option<Delivery>> {
        self.first(
            "SELECT sent, rejected FROM uploads WHERE incident = ?1 AND report = ?2 AND photo = ?3",
            params![incident, Text(report), Text(id)],
            |row| {
                Ok(match (row.get(0)?, row.get(1)?) {
                    (true, _) => Delivery::Sent,
                    (false, Some(reason)) => Delivery::Rejected(reason),
                    (false, None) => Delivery::Waiting,
                })
            },
        )
    }
}

impl Change {
    pub(crate) fn with_photo(question: &str, answer: Option<&Value>, photo: &PhotoId) -> Self {
        let mut photos = photos_in(answer);
        if !photos.contains(photo) {
            photos.push(photo.clone());
        }
        Self::photos(question, &photos)
    }

    pub(crate) fn photos(question: &str, photos: &[PhotoId]) -> Self {
        Self::Answer {
            name: question.to_owned(),
            value: photos.iter().map(PhotoId::as_str).collect(),
        }
    }
}
