//! The archive of EDXL and CAP messages.

use super::{
    Db, Result,
    cell::{Json, Row},
};
use crate::model::{
    edxl::Message,
    ids::{IncidentKey, MessageNumber},
};

fn numbered(row: &mut Row) -> Result<(MessageNumber, Message)> {
    Ok((row.take()?, row.json()?))
}

impl Db {
    pub(crate) fn message_named(
        &mut self,
        incident: IncidentKey,
        name: &str,
    ) -> Result<Option<MessageNumber>> {
        self.optional(
            "SELECT id FROM messages WHERE incident = ?1 AND name = ?2",
            &[&incident, &name],
            Row::take,
        )
    }

    pub(crate) fn insert_message(
        &mut self,
        incident: IncidentKey,
        name: &str,
        message: &Message,
        xml: &str,
    ) -> Result<MessageNumber> {
        let (id, sql) = (
            self.next_id("messages", "id")?,
            "INSERT INTO messages (id, incident, name, summary, xml)
             VALUES (?1, ?2, ?3, ?4, ?5)",
        );
        self.execute(sql, &[&id, &incident, &name, &Json(message), &xml]).map(|()| id)
    }

    pub(crate) fn last_message(&mut self) -> Result<MessageNumber> {
        self.last_id("messages")
    }

    /// Oldest first.
    pub(crate) fn messages_after(
        &mut self,
        incident: IncidentKey,
        after: MessageNumber,
        limit: i64,
    ) -> Result<Vec<(MessageNumber, Message)>> {
        let sql = "SELECT id, summary FROM messages WHERE +incident = ?1 AND id > ?2 ORDER BY id LIMIT ?3";
        self.all(sql, &[&incident, &after, &limit], numbered)
    }

    /// Newest first.
    pub(crate) fn latest_messages(
        &mut self,
        incident: IncidentKey,
        limit: i64,
    ) -> Result<Vec<(MessageNumber, Message)>> {
        let sql = "SELECT id, summary FROM messages WHERE +incident = ?1 ORDER BY id DESC LIMIT ?2";
        self.all(sql, &[&incident, &limit], numbered)
    }

    pub(crate) fn message_xml(
        &mut self,
        incident: IncidentKey,
        id: MessageNumber,
    ) -> Result<Option<String>> {
        self.optional(
            "SELECT xml FROM messages WHERE +incident = ?1 AND id = ?2",
            &[&incident, &id],
            Row::take,
        )
    }
}
