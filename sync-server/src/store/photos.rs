//! Which photos have arrived, from whom, and which reports name them.

use jiff::Timestamp;
use sizeup_shared::{PhotoId, photo::Format};

use super::{
    Db, Result,
    cell::Row,
    connection::Rows,
    reports::{report, report_columns},
};
use crate::model::{
    ids::{ActorId, IncidentKey, ReportNumber},
    mark::Mark,
    reconcile::{Attachment, Reconciled, Report},
};

fn attachment(row: &mut Row) -> Result<Attachment> {
    Ok(Attachment {
        photo: row.take()?,
        position: row.take()?,
        private: row.take()?,
        is_file: row.take()?,
    })
}

impl Db {
    pub(crate) fn insert_photo(
        &mut self,
        incident: IncidentKey,
        id: &PhotoId,
        author: ActorId,
        format: Format,
        bytes: usize,
        now: Timestamp,
    ) -> Result<Mark> {
        self.execute(
            "INSERT INTO photos (incident, id, author, format, received_at, bytes)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT DO NOTHING",
            &[&incident, id, &author, &format, &now, &(bytes as i64)],
        )?;
        self.add_mark(1)
    }

    /// `None` until the photo has arrived.
    pub(crate) fn photo_format(
        &mut self,
        incident: IncidentKey,
        id: &PhotoId,
    ) -> Result<Option<Format>> {
        let sql = "SELECT format FROM photos WHERE incident = ?1 AND id = ?2 LIMIT 1";
        self.optional(sql, &[&incident, id], Row::take)
    }

    /// Those that a report shows now and that have arrived, in order, each with its size.
    pub(crate) fn arrived_photos(
        &mut self,
        report: ReportNumber,
    ) -> Result<Vec<(Attachment, Format, i64)>> {
        let sql = "SELECT DISTINCT a.photo, a.position, a.private, a.is_file, p.format, p.bytes
                   FROM attachments a JOIN photos p ON p.id = a.photo AND p.incident = a.incident
                   WHERE a.report = ?1 AND a.position IS NOT NULL ORDER BY a.position";
        self.all(sql, &[&report], |row| Ok((attachment(row)?, row.take()?, row.take()?)))
    }

    pub(crate) fn has_sent_photo(
        &mut self,
        incident: IncidentKey,
        id: &PhotoId,
        author: ActorId,
    ) -> Result<bool> {
        let sql = "SELECT id FROM photos WHERE incident = ?1 AND id = ?2 AND author = ?3";
        Ok(self.optional(sql, &[&incident, id, &author], |_| Ok(()))?.is_some())
    }

    pub(crate) fn reports_with_photo(
        &mut self,
        incident: IncidentKey,
        id: &PhotoId,
    ) -> Result<Vec<(Report, Attachment)>> {
        let sql = format!(
            "SELECT {}, a.photo, a.position, a.private, a.is_file
             FROM attachments a JOIN reports r ON r.number = a.report
             WHERE a.incident = ?1 AND a.photo = ?2",
            report_columns()
        );
        self.all(&sql, &[&incident, id], |row| Ok((report(row)?, attachment(row)?)))
    }

    /// A page of every photo that has arrived for any incident.
    pub(crate) fn photo_ids(&mut self, after: Option<&PhotoId>) -> Result<Vec<PhotoId>> {
        let sql = "SELECT DISTINCT id FROM photos WHERE id > ?1 ORDER BY id LIMIT 1000";
        self.all(sql, &[&after.map_or("", PhotoId::as_str)], Row::take)
    }

    /// Photos that reports show and that have not arrived.
    pub(crate) fn awaited_photos(&mut self) -> Result<i64> {
        let sql = "SELECT COUNT(*) FROM attachments a WHERE position IS NOT NULL AND NOT EXISTS
                   (SELECT 1 FROM photos p WHERE p.incident = a.incident AND p.id = a.photo)";
        self.one(sql, &[], Row::take)
    }

    pub(super) fn attachments_of(&mut self, report: ReportNumber) -> Result<Vec<Attachment>> {
        let sql = "SELECT photo, position, private, is_file FROM attachments WHERE report = ?1";
        let mut attachments = self.all(sql, &[&report], attachment)?;
        attachments.sort_by(|a, b| a.photo.cmp(&b.photo));
        Ok(attachments)
    }

    pub(super) fn insert_attachments<'a>(
        &mut self,
        incident: IncidentKey,
        reports: impl Iterator<Item = &'a Reconciled>,
    ) -> Result<()> {
        let mut rows = Rows::default();
        for Reconciled { report, attachments, .. } in reports {
            for Attachment { photo, position, private, is_file } in attachments {
                rows.push(&[&report.number, photo, &incident, position, private, is_file]);
            }
        }
        self.insert(
            "INSERT INTO attachments (report, photo, incident, position, private, is_file)",
            rows,
            "",
        )
    }
}
