//! Photos: in the same database as their reports, so that one commit covers both.

use rusqlite::params;
use serde_json::Value;
use sizeup_shared::{
    PhotoId, ReportId,
    form::photos_in,
    photo::{DEFAULT_EDGE, prepare},
};

use super::{Change, Device, Error, Result, columns::Text};

const FREEABLE: &str = "length(bytes) > 0
    AND NOT EXISTS (SELECT 1 FROM uploads WHERE photo = photos.id AND sent = 0)
    AND NOT EXISTS (SELECT 1 FROM draft_photos WHERE photo = photos.id)";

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

    /// `None` once it has been freed.
    pub(super) fn photo_bytes(&self, id: &PhotoId) -> Result<Option<Vec<u8>>> {
        Ok(self
            .first("SELECT bytes FROM photos WHERE id = ?1", [Text(id)], |row| row.get(0))?
            .flatten())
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

    /// The bytes that [`Self::free_sent_photos`] would free.
    pub fn freeable_bytes(&self) -> Result<u64> {
        let sql = format!("SELECT COALESCE(SUM(length(bytes)), 0) FROM photos WHERE {FREEABLE}");
        Ok(self.first(&sql, [], |row| row.get::<_, i64>(0))?.unwrap_or(0) as u64)
    }

    /// Keeps only the thumbnails of photos that the server has. Only the user may ask for this: if
    /// the server is then restored from a backup, this phone cannot send them again.
    pub fn free_sent_photos(&self) -> Result<()> {
        self.execute(&format!("UPDATE photos SET bytes = NULL WHERE {FREEABLE}"), [])?;
        self.all("PRAGMA incremental_vacuum", [], |_| Ok(())).map(drop)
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
