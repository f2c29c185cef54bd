//! Photos and other files: in the same database as their reports, so that one commit covers both.

use rusqlite::params;
use sizeup_shared::{
    PhotoId, ReportId,
    form::{Faults, FileName, Kind},
    photo::{DEFAULT_EDGE, MAX_BYTES, PhotoError, prepare},
};

use super::{
    Change, Device, Result,
    columns::Text,
    error::{EMPTY_FILE, NO_FILE_WANTED},
};

impl Device {
    /// Turns a photo upright, shrinks and strips it, and adds it to the answer at `path`.
    pub fn add_photo(&self, report: ReportId, path: &str, original: Vec<u8>) -> Result<PhotoId> {
        self.add_file(report, path, "", original).map(|file| file.id)
    }

    /// The same, but a recording or a document is kept as it is, with the extension of its `name`.
    pub fn add_file(
        &self,
        report: ReportId,
        path: &str,
        name: &str,
        original: Vec<u8>,
    ) -> Result<FileName> {
        self.put_file(report, path, name, original, false)
    }

    /// One that `replaces` is the question's only file, as a drawing is after each stroke.
    pub(super) fn put_file(
        &self,
        report: ReportId,
        path: &str,
        name: &str,
        original: Vec<u8>,
        replaces: bool,
    ) -> Result<FileName> {
        let mut filling = self.filling(&self.stored_draft(report)?)?;
        let (bytes, thumbnail, name) = match filling.asks(path, "max-pixels") {
            Some((Kind::Image, edge)) => {
                let edge = edge.and_then(|edge| edge.parse().ok()).filter(|edge| *edge > 0);
                prepare(original, edge.unwrap_or(DEFAULT_EDGE))
                    .map(|photo| (photo.bytes, photo.thumbnail, ""))?
            }
            Some((kind, _)) if kind.is_file() => match original.len() {
                0 => return Err(EMPTY_FILE),
                1..=MAX_BYTES => (original, None, name),
                _ => return Err(PhotoError::TooLarge.into()),
            },
            _ => return Err(NO_FILE_WANTED),
        };
        let id = PhotoId::of(&bytes);
        let (file, before) = (FileName::new(id.clone(), name), filling.entered());
        let put = if replaces {
            filling.set(path, [file.to_string()].into())
        } else {
            filling.attach(path, &file)
        };
        put.map_err(|fault| Faults(vec![fault]))?;
        self.transaction(|| {
            self.execute(
                "INSERT INTO photos (id, thumbnail, bytes) VALUES (?1, ?2, ?3)
                 ON CONFLICT DO UPDATE SET bytes = excluded.bytes WHERE bytes IS NULL",
                params![Text(&id), thumbnail, bytes],
            )?;
            self.execute(
                "INSERT OR IGNORE INTO draft_photos (report, photo) VALUES (?1, ?2)",
                params![Text(report), Text(&id)],
            )?;
            Change::between(&before, &filling.entered())
                .map_or(Ok(()), |change| self.change_draft(report, change))
        })?;
        Ok(file)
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
}
