//! Subscriptions, and the notices that are their queue.

use jiff::Timestamp;

use super::{
    Db, Result,
    cell::{Json, Row, unreadable},
};
use crate::model::{
    ids::{ActorId, IncidentKey, NoticeId, SubscriptionId},
    mail::MailKind,
    notices::{Cursor, Notice, Subscription, Terms, Told},
};

/// The notices of one account in one incident that are for its page.
const FOR_PAGE: &str = "FROM subscriptions s JOIN notices n ON n.subscription = s.id
    WHERE s.incident = ?1 AND s.account = ?2 AND s.ended = 0 AND s.terms LIKE '%\"webhook\":null%'";

impl Db {
    pub(crate) fn insert_subscription(
        &mut self,
        incident: IncidentKey,
        account: ActorId,
        terms: &Terms,
        from: Cursor,
    ) -> Result<SubscriptionId> {
        let id = self.next_id("subscriptions", "id")?;
        let sql = "INSERT INTO subscriptions (id, incident, account, terms, cursor) VALUES (?1, ?2, ?3, ?4, ?5)";
        self.execute(sql, &[&id, &incident, &account, &Json(terms), &from.to_string()]).map(|()| id)
    }

    pub(crate) fn end_subscription(&mut self, id: SubscriptionId) -> Result<()> {
        self.execute("UPDATE subscriptions SET ended = 1 WHERE id = ?1", &[&id])
    }

    /// Ends an account's subscriptions in one incident, or in all.
    pub(crate) fn end_subscriptions_of(
        &mut self,
        account: ActorId,
        incident: Option<IncidentKey>,
    ) -> Result<()> {
        let sql = "UPDATE subscriptions SET ended = 1 WHERE account = ?1 AND (incident = ?2 OR ?2 IS NULL)";
        self.execute(sql, &[&account, &incident])?;
        self.drop_mail_to(account, MailKind::Notices, incident)
    }

    pub(crate) fn move_notices(&mut self, from: SubscriptionId, to: SubscriptionId) -> Result<()> {
        self.execute("UPDATE notices SET subscription = ?2 WHERE subscription = ?1", &[&from, &to])
    }

    pub(crate) fn has_ended(&mut self, id: SubscriptionId) -> Result<bool> {
        self.one("SELECT ended FROM subscriptions WHERE id = ?1", &[&id], Row::take)
    }

    /// Of every incident.
    pub(crate) fn subscriptions(&mut self) -> Result<Vec<Subscription>> {
        let sql = "SELECT id, incident, account, terms, cursor, told, failures, due_at, trouble,
                       (SELECT COUNT(*) FROM notices n WHERE n.subscription = s.id AND n.id > s.told)
                   FROM subscriptions s WHERE ended = 0 ORDER BY id";
        self.all(sql, &[], |row| {
            Ok(Subscription {
                id: row.take()?,
                incident: row.take()?,
                account: row.take()?,
                terms: row.json()?,
                cursor: row.take::<String>()?.parse().map_err(unreadable)?,
                told: row.take()?,
                failures: row.take()?,
                due_at: row.take()?,
                trouble: row.take()?,
                waiting: row.take()?,
            })
        })
    }

    /// False if another server has moved it meanwhile.
    pub(crate) fn move_subscription(
        &mut self,
        subscription: &Subscription,
        to: Cursor,
    ) -> Result<bool> {
        let sql = "UPDATE subscriptions SET cursor = ?3 WHERE id = ?1 AND cursor = ?2 RETURNING id";
        Ok(self
            .optional(
                sql,
                &[&subscription.id, &subscription.cursor.to_string(), &to.to_string()],
                |_| Ok(()),
            )?
            .is_some())
    }

    /// Keeps other servers off its webhook until `until`. False if one of them was first.
    pub(crate) fn claim_webhook(
        &mut self,
        subscription: &Subscription,
        until: Timestamp,
    ) -> Result<bool> {
        let sql = "UPDATE subscriptions SET due_at = ?4 WHERE id = ?1 AND due_at = ?2 AND told = ?3 RETURNING id";
        Ok(self
            .optional(
                sql,
                &[&subscription.id, &subscription.due_at, &subscription.told, &until],
                |_| Ok(()),
            )?
            .is_some())
    }

    pub(crate) fn save_delivery(&mut self, subscription: &Subscription) -> Result<()> {
        let Subscription { id, told, failures, due_at, trouble, .. } = subscription;
        let sql = "UPDATE subscriptions SET told = ?2, failures = ?3, due_at = ?4, trouble = ?5 WHERE id = ?1 AND told <= ?2";
        self.execute(sql, &[id, told, failures, due_at, trouble])
    }

    pub(crate) fn add_notice(
        &mut self,
        subscription: SubscriptionId,
        told: &Told,
        notice: &Notice,
    ) -> Result<()> {
        let (id, Told { subject, report, matched, fingerprint }) =
            (self.next_id::<NoticeId>("notices", "id")?, told);
        let sql =
            "INSERT INTO notices (id, subscription, subject, report, matched, fingerprint, body)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)";
        self.execute(
            sql,
            &[&id, &subscription, subject, report, matched, fingerprint, &Json(notice)],
        )
    }

    /// The last notice about either, after its number.
    pub(crate) fn last_told(
        &mut self,
        subscription: SubscriptionId,
        subject: &str,
        report: &str,
    ) -> Result<Option<(NoticeId, Told)>> {
        let sql = "SELECT id, subject, report, matched, fingerprint FROM notices WHERE id IN (
                       (SELECT MAX(id) FROM notices WHERE subscription = ?1 AND subject = ?2),
                       (SELECT MAX(id) FROM notices WHERE subscription = ?1 AND report = ?3)
                   ) ORDER BY id DESC";
        self.optional(sql, &[&subscription, &subject, &report], |row| {
            Ok((
                row.take()?,
                Told {
                    subject: row.take()?,
                    report: row.take()?,
                    matched: row.take()?,
                    fingerprint: row.take()?,
                },
            ))
        })
    }

    /// The oldest that it has not been told, as JSON, each after its number.
    pub(crate) fn untold(
        &mut self,
        subscription: &Subscription,
        limit: i64,
    ) -> Result<Vec<(NoticeId, String)>> {
        let sql =
            "SELECT id, body FROM notices WHERE subscription = ?1 AND id > ?2 ORDER BY id LIMIT ?3";
        self.all(sql, &[&subscription.id, &subscription.told, &limit], |row| {
            Ok((row.take()?, row.take()?))
        })
    }

    /// Newest first, each with whether it is still to be seen.
    pub(crate) fn notices_for(
        &mut self,
        incident: IncidentKey,
        account: ActorId,
        skip: i64,
        limit: i64,
    ) -> Result<Vec<(Notice, bool)>> {
        let sql = format!(
            "SELECT n.body, n.id - s.told {FOR_PAGE} ORDER BY n.id DESC LIMIT ?4 OFFSET ?3"
        );
        self.all(&sql, &[&incident, &account, &skip, &limit], |row| {
            Ok((row.json()?, row.take::<i64>()? > 0))
        })
    }

    pub(crate) fn count_unseen(&mut self, incident: IncidentKey, account: ActorId) -> Result<i64> {
        self.one(
            &format!("SELECT COUNT(*) {FOR_PAGE} AND n.id > s.told"),
            &[&incident, &account],
            Row::take,
        )
    }

    /// The cursor of a reader who has had all the news so far.
    pub(crate) fn news_cursor(&mut self) -> Result<Cursor> {
        Ok(Cursor(self.last_mark()?.position, self.last_posting()?, self.last_message()?))
    }

    pub(crate) fn last_notice(&mut self) -> Result<NoticeId> {
        self.last_id("notices")
    }
}
