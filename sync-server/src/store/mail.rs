//! The queue of mail.

use jiff::Timestamp;
use sizeup_shared::RevisionId;

use super::{Db, Result, cell::Row};
use crate::model::{
    ids::{ActorId, IncidentKey, Position},
    mail::{Letter, Mail, MailKind},
};

const SELECT: &str = "SELECT id, incident, kind, about, recipient, subject, body, state, tries, trouble, created_at, due_at FROM mail";

fn mail(row: &mut Row) -> Result<Mail> {
    Ok(Mail {
        id: row.take()?,
        letter: Letter {
            incident: row.take()?,
            kind: row.take()?,
            about: row.take()?,
            recipient: row.take()?,
            subject: row.take()?,
            body: row.take()?,
        },
        state: row.take()?,
        tries: row.take()?,
        trouble: row.take()?,
        created_at: row.take()?,
        due_at: row.take()?,
    })
}

impl Db {
    pub(crate) fn queue_mail(&mut self, letter: &Letter, due_at: Timestamp) -> Result<()> {
        let (id, Letter { incident, kind, about, recipient, subject, body }) =
            (self.next_id::<i64>("mail", "id")?, letter);
        self.execute(
            "INSERT INTO mail (id, incident, kind, about, recipient, subject, body, state, tries, created_at, due_at)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, 'waiting', 0, ?8, ?9)",
            &[&id, incident, kind, about, recipient, subject, body, &Timestamp::now(), &due_at],
        )
    }

    pub(crate) fn save_mail(&mut self, mail: &Mail) -> Result<()> {
        let Mail { id, letter, state, tries, trouble, due_at, .. } = mail;
        self.execute(
            "UPDATE mail SET subject = ?2, body = ?3, state = ?4, tries = ?5, trouble = ?6, due_at = ?7 WHERE id = ?1",
            &[id, &letter.subject, &letter.body, state, tries, trouble, due_at],
        )
    }

    pub(crate) fn mail(&mut self, id: i64) -> Result<Option<Mail>> {
        self.optional(&format!("{SELECT} WHERE id = ?1"), &[&id], mail)
    }

    pub(crate) fn due_mail(&mut self, now: Timestamp) -> Result<Option<Mail>> {
        let sql = format!(
            "{SELECT} WHERE state = 'waiting' AND due_at <= ?1 ORDER BY due_at, id LIMIT 1"
        );
        self.optional(&sql, &[&now], mail)
    }

    /// What has failed comes first, and then the newest.
    pub(crate) fn latest_mail(&mut self, limit: i64) -> Result<Vec<Mail>> {
        self.all(&format!("{SELECT} ORDER BY trouble IS NULL, id DESC LIMIT ?1"), &[&limit], mail)
    }

    /// A resident's mistyped address is no fault of the county's mail.
    pub(crate) fn count_failing_mail(&mut self) -> Result<i64> {
        let sql = "SELECT COUNT(*) FROM mail WHERE (state = 'waiting' OR (state = 'failed' AND kind <> ?1)) AND trouble IS NOT NULL";
        self.one(sql, &[&MailKind::Receipt], Row::take)
    }

    pub(crate) fn has_mail(&mut self, letter: &Letter) -> Result<bool> {
        let sql = "SELECT id FROM mail WHERE about = ?1 AND kind = ?2 AND recipient = ?3 LIMIT 1";
        let found =
            self.optional(sql, &[&letter.about, &letter.kind, &letter.recipient], |_| Ok(()))?;
        Ok(found.is_some())
    }

    /// Drops what has not yet gone to an account, in one incident or in all.
    pub(crate) fn drop_mail_to(
        &mut self,
        account: ActorId,
        kind: MailKind,
        incident: Option<IncidentKey>,
    ) -> Result<()> {
        let sql = "DELETE FROM mail WHERE about = ?1 AND kind = ?2 AND state <> 'sent' AND (incident = ?3 OR ?3 IS NULL)";
        self.execute(sql, &[&account.to_string(), &kind, &incident])
    }

    /// Oldest first.
    pub(crate) fn mail_since(&mut self, kind: MailKind, since: Timestamp) -> Result<Vec<Mail>> {
        self.all(
            &format!("{SELECT} WHERE kind = ?1 AND created_at >= ?2 ORDER BY id"),
            &[&kind, &since],
            mail,
        )
    }

    pub(crate) fn delete_mail(&mut self, id: i64) -> Result<()> {
        self.execute("DELETE FROM mail WHERE id = ?1", &[&id])
    }

    pub(crate) fn forget_mail_before(&mut self, time: Timestamp) -> Result<()> {
        self.execute("DELETE FROM mail WHERE state IN ('sent', 'failed') AND due_at < ?1", &[&time])
    }

    pub(crate) fn forget_receipts(&mut self, incident: IncidentKey) -> Result<()> {
        self.execute(
            "DELETE FROM mail WHERE kind = ?1 AND incident = ?2",
            &[&MailKind::Receipt, &incident],
        )
    }

    /// `None` until it has first been set.
    pub(crate) fn receipts_read(&mut self) -> Result<Option<Position>> {
        self.optional("SELECT position FROM receipts_read", &[], Row::take)
    }

    pub(crate) fn set_receipts_read(&mut self, position: Position) -> Result<()> {
        let sql = "INSERT INTO receipts_read (id, position) VALUES (1, ?1) ON CONFLICT (id) DO UPDATE SET position = excluded.position";
        self.execute(sql, &[&position])
    }

    /// Those between two positions that the public has sent to this server since `since`, with an `@` in them.
    pub(crate) fn revisions_with_addresses(
        &mut self,
        [after, upto]: [Position; 2],
        since: Timestamp,
    ) -> Result<Vec<(IncidentKey, RevisionId)>> {
        let sql = "SELECT v.incident, v.id FROM revisions v CROSS JOIN actors a WHERE v.position > ?1 AND v.position <= ?2
                   AND v.source = 'public' AND v.received_at >= ?3 AND v.body LIKE '%@%'
                   AND a.id = v.author AND a.kind <> 'hub' AND a.revoked = 0 ORDER BY v.position";
        self.all(sql, &[&after, &upto, &since], |row| Ok((row.take()?, row.take()?)))
    }
}
