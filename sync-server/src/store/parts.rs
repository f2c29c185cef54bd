//! The pieces of photos that are still arriving.

use jiff::Timestamp;

use super::{Db, Result, cell::Row};
use crate::model::photo::{Part, Upload};

const OF_UPLOAD: &str = "FROM photo_parts WHERE incident = ?1 AND photo = ?2 AND author = ?3";

impl Db {
    /// In order, with no gaps.
    pub(crate) fn parts(&mut self, upload: &Upload<'_>) -> Result<Vec<Part>> {
        let sql = format!("SELECT start, length, blob {OF_UPLOAD} ORDER BY start");
        self.all(&sql, &[&upload.incident, upload.photo, &upload.author], |row| {
            Ok(Part { start: row.take()?, length: row.take()?, blob: row.take()? })
        })
    }

    pub(crate) fn insert_part(
        &mut self,
        upload: &Upload<'_>,
        part: &Part,
        now: Timestamp,
    ) -> Result<()> {
        self.execute(
            "INSERT INTO photo_parts (incident, photo, author, start, length, blob, received_at)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
            &[
                &upload.incident,
                upload.photo,
                &upload.author,
                &part.start,
                &part.length,
                &part.blob,
                &now,
            ],
        )
    }

    /// Forgets this upload, and any other that began before `abandoned`. Gives their blobs.
    pub(crate) fn delete_parts(
        &mut self,
        upload: &Upload<'_>,
        abandoned: Timestamp,
    ) -> Result<Vec<String>> {
        let sql = format!(
            "DELETE {OF_UPLOAD} OR (incident, photo, author) IN
             (SELECT incident, photo, author FROM photo_parts WHERE received_at < ?4) RETURNING blob"
        );
        self.all(&sql, &[&upload.incident, upload.photo, &upload.author, &abandoned], Row::take)
    }
}
