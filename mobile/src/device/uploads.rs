//! How far each photo of a saved report has got.

use rusqlite::params;
use sizeup_shared::{Message, PhotoId, ReportId};

use super::{
    Device, IncidentKey, Result,
    columns::{Json, Text, message, text},
    views::Delivery,
};

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Upload {
    pub(super) photo: PhotoId,
    /// Where to go on; `None` if the server must be asked.
    pub(super) received: Option<u32>,
}

impl Device {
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

    /// The oldest unsent photo whose report the server has.
    pub(super) fn next_upload(&self, incident: IncidentKey) -> Result<Option<Upload>> {
        self.first(
            "SELECT photo, received FROM uploads u INDEXED BY uploads_unsent
             WHERE incident = ?1 AND sent = 0 AND rejected IS NULL AND (report = '' OR EXISTS (
                 SELECT 1 FROM revisions r WHERE r.incident = ?1 AND r.report = u.report
                 AND r.position NOT IN (SELECT position FROM outbox)
             )) ORDER BY u.rowid LIMIT 1",
            [incident],
            |row| Ok(Upload { photo: text(row, 0)?, received: row.get(1)? }),
        )
    }

    pub(super) fn advance_upload(
        &self,
        incident: IncidentKey,
        id: &PhotoId,
        received: u32,
    ) -> Result<()> {
        let sql = "UPDATE uploads SET received = ?3 WHERE +incident = ?1 AND photo = ?2";
        self.execute(sql, params![incident, Text(id), received]).map(drop)
    }

    pub(super) fn end_upload(
        &self,
        incident: IncidentKey,
        id: &PhotoId,
        refusal: Option<&Message>,
    ) -> Result<()> {
        self.execute(
            "UPDATE uploads SET sent = ?3 IS NULL, rejected = ?3, cause = ?4, received = NULL
             WHERE +incident = ?1 AND photo = ?2 AND sent = 0",
            params![incident, Text(id), refusal.map(|why| &why.text), refusal.map(Json)],
        )
        .map(drop)
    }

    /// With the reason if it was refused. `None` if it is not this phone's to send.
    pub(super) fn photo_delivery(
        &self,
        incident: IncidentKey,
        report: ReportId,
        id: &PhotoId,
    ) -> Result<Option<(Delivery, Option<Message>)>> {
        self.first(
            "SELECT sent, rejected, cause FROM uploads WHERE incident = ?1 AND report = ?2 AND photo = ?3",
            params![incident, Text(report), Text(id)],
            |row| {
                let is_sent: bool = row.get(0)?;
                let refusal = message(row, 1)?.filter(|_| !is_sent);
                Ok((Delivery::of(is_sent, refusal.as_ref()), refusal))
            },
        )
    }
}
