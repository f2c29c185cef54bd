//! What the server has not yet acknowledged. Only a receipt takes a revision out.

use rusqlite::params;
use serde_json::value::RawValue;
use sizeup_shared::{
    Message, ReportId, Revision, RevisionId,
    wire::{Outcome, Receipt},
};

use super::{
    Device, IncidentKey, Result,
    columns::{Json, Text, message, text},
    views::{Delivery, Unsent},
};

/// A revision on its way.
#[derive(Debug, Clone)]
pub(super) struct Outgoing {
    position: i64,
    pub(super) id: RevisionId,
    report: ReportId,
    /// Whether someone else made it.
    pub(super) relayed: bool,
}

/// How far a report's revisions have got.
pub(super) struct Standing {
    pub(super) delivery: Delivery,
    pub(super) refusal: Option<Message>,
    /// Whether all that waits of it is in a saved file, and in radio text.
    pub(super) filed: bool,
    pub(super) radioed: bool,
}

impl Device {
    pub(super) fn save_own_revision(
        &self,
        incident: IncidentKey,
        revision: &Revision,
    ) -> Result<()> {
        let report = Text(revision.report);
        self.execute(
            "INSERT INTO revisions (incident, id, report, body) VALUES (?1, ?2, ?3, ?4)",
            params![incident, Text(revision.id), report, Json(revision)],
        )?;
        self.execute(
            "INSERT INTO outbox (position, incident, report) VALUES (last_insert_rowid(), ?1, ?2)",
            params![incident, report],
        )?;
        self.drop_mended(incident, revision.report)?;
        self.note_own_visit(incident, revision.report)?;
        self.summarise(incident, revision.report)
    }

    /// A rejected revision that a later one replaces need never be sent.
    fn drop_mended(&self, incident: IncidentKey, report: ReportId) -> Result<()> {
        self.execute(
            "DELETE FROM outbox WHERE incident = ?1 AND report = ?2 AND rejected IS NOT NULL
             AND (SELECT id FROM revisions WHERE position = outbox.position) IN (
                 SELECT parent.value FROM revisions r, json_each(r.body, '$.parents') parent
                 WHERE r.incident = ?1 AND r.report = ?2
             )",
            params![incident, Text(report)],
        )
        .map(drop)
    }

    /// Puts all that this phone knows back in the outbox, for a server that may have lost it.
    pub(super) fn send_everything_again(&self, incident: IncidentKey) -> Result<()> {
        self.transaction(|| {
            for sql in [
                "INSERT OR IGNORE INTO outbox (position, incident, report)
                 SELECT position, incident, report FROM revisions WHERE incident = ?1",
                "UPDATE carried SET sent = 0 WHERE incident = ?1",
                "UPDATE uploads SET sent = 0, received = NULL WHERE incident = ?1",
                "UPDATE packs SET visits_cursor = '' WHERE incident = ?1",
                "UPDATE incidents SET mark = NULL, cursor = NULL WHERE id = ?1",
            ] {
                self.execute(sql, [incident])?;
            }
            Ok(())
        })
    }

    /// The oldest revisions that fit in `bytes`, and at least one if any waits.
    pub(super) fn outgoing(
        &self,
        incident: IncidentKey,
        count: u32,
        bytes: usize,
    ) -> Result<(Vec<Outgoing>, Vec<Box<RawValue>>)> {
        let waiting = self.all(
            "SELECT o.position, r.id, r.report, r.body, r.author IS NOT NULL
             FROM outbox o JOIN revisions r USING (position)
             WHERE +o.incident = ?1 AND o.rejected IS NULL ORDER BY o.position LIMIT ?2",
            params![incident, count],
            |row| {
                let outgoing = Outgoing {
                    position: row.get(0)?,
                    id: text(row, 1)?,
                    report: text(row, 2)?,
                    relayed: row.get(4)?,
                };
                Ok((outgoing, row.get::<_, String>(3)?))
            },
        )?;
        let (mut batch, mut bodies, mut size) = (Vec::new(), Vec::new(), 0);
        for (outgoing, body) in waiting {
            size += body.len();
            if size > bytes && !batch.is_empty() {
                break;
            }
            batch.push(outgoing);
            bodies.push(RawValue::from_string(body)?);
        }
        Ok((batch, bodies))
    }

    pub(super) fn has_outgoing(&self, incident: IncidentKey) -> Result<bool> {
        let sql = "SELECT 1 FROM outbox WHERE incident = ?1 AND rejected IS NULL";
        Ok(self.first(sql, [incident], |_| Ok(()))?.is_some())
    }

    pub(super) fn take_receipt(
        &self,
        incident: IncidentKey,
        sent: &Outgoing,
        receipt: &Receipt,
        cause: Option<&Message>,
    ) -> Result<()> {
        if receipt.status == Outcome::Rejected {
            let reason = receipt.reason.as_deref().unwrap_or("the server gave no reason");
            let sql = "UPDATE outbox SET rejected = ?2, cause = ?3 WHERE position = ?1";
            self.execute(sql, params![sent.position, reason, cause.map(Json)])?;
            return self.drop_mended(incident, sent.report);
        }
        self.execute("DELETE FROM outbox WHERE position = ?1", [sent.position])?;
        self.save_held(incident, sent.report, receipt.reason.as_deref())
    }

    /// Offers a rejected report and its photos to the server again.
    pub fn retry(&self, incident: IncidentKey, report: ReportId) -> Result<()> {
        self.transaction(|| {
            for table in ["outbox", "uploads"] {
                let sql = format!(
                    "UPDATE {table} SET rejected = NULL WHERE incident = ?1 AND report = ?2"
                );
                self.execute(&sql, params![incident, Text(report)])?;
            }
            Ok(())
        })
    }

    pub(super) fn standing(
        &self,
        incident: IncidentKey,
        report: ReportId,
        held: Option<String>,
    ) -> Result<Standing> {
        let waiting: Vec<(_, bool, bool)> = self.all(
            "SELECT rejected, cause, filed, radioed FROM outbox WHERE incident = ?1 AND report = ?2",
            params![incident, Text(report)],
            |row| Ok((message(row, 0)?, row.get(2)?, row.get(3)?)),
        )?;
        let refusal = waiting.iter().find_map(|(refusal, ..)| refusal.clone());
        let is_sent = waiting.is_empty();
        Ok(Standing {
            delivery: held
                .filter(|_| is_sent)
                .map_or(Delivery::of(is_sent, refusal.as_ref()), Delivery::Held),
            refusal,
            filed: !is_sent && waiting.iter().all(|(_, filed, _)| *filed),
            radioed: !is_sent && waiting.iter().all(|(.., radioed)| *radioed),
        })
    }

    pub fn unsent(&self, incident: IncidentKey) -> Result<Unsent> {
        let unsent = self.first(
            "WITH own AS (SELECT DISTINCT report FROM outbox WHERE incident = ?1 AND rejected IS NULL),
             waiting AS (SELECT MAX(report) = '' AS is_carried FROM uploads INDEXED BY uploads_unsent
                         WHERE incident = ?1 AND sent = 0 AND rejected IS NULL GROUP BY photo)
             SELECT
                 (SELECT COUNT(*) FROM own),
                 (SELECT COUNT(DISTINCT id) FROM carried JOIN carried_items ON bundle = hash
                  WHERE incident = ?1 AND sent = 0 AND rejected IS NULL AND NOT is_photo AND id NOT IN own),
                 (SELECT COUNT(*) FROM waiting),
                 (SELECT COUNT(*) FROM waiting WHERE is_carried),
                 (SELECT COUNT(*) FROM (
                     SELECT report FROM outbox WHERE incident = ?1 AND rejected IS NOT NULL UNION
                     SELECT report FROM uploads WHERE incident = ?1 AND sent = 0 AND rejected IS NOT NULL AND report <> ''
                 )),
                 (SELECT COUNT(*) FROM carried WHERE incident = ?1 AND rejected IS NOT NULL)",
            [incident],
            |row| {
                let (own, carried_reports): (u32, u32) = (row.get(0)?, row.get(1)?);
                Ok(Unsent {
                    reports: own + carried_reports,
                    carried_reports,
                    photos: row.get(2)?,
                    carried_photos: row.get(3)?,
                    rejected: row.get(4)?,
                    carried_rejected: row.get(5)?,
                })
            },
        )?;
        Ok(unsent.unwrap_or_default())
    }
}
