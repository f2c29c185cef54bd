//! The archive of EDXL and CAP messages.

use super::{
    Db, Result,
    cell::{Json, Row},
};
use crate::model::{edxl::Message, incident::IncidentKey};

fn numbered(row: &mut Row) -> Result<(i64, Message)> {
    Ok((row.take()?, row.json()?))
}

impl Db {
    pub(crate) fn message_named(
        &mut self,
        incident: IncidentKey,
        name: &str,
    ) -> Result<Option<i64>> {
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
    ) -> Result<i64> {
        let (id, sql) = (
            self.last_message()? + 1,
            "INSERT INTO messages (id, incident, name, summary, xml)
             VALUES (?1, ?2, ?3, ?4, ?5)",
        );
        self.execute(sql, &[&id, &incident, &name, &Json(message), &xml]).map(|()| id)
    }

    pub(crate) fn last_message(&mut self) -> Result<i64> {
        Ok(self.next_id("messages", "id")? - 1)
    }

    /// Oldest first.
    pub(crate) fn messages_after(
        &mut self,
        incident: IncidentKey,
        after: i64,
        limit: i64,
    ) -> Result<Vec<(i64, Message)>> {
        let sql = "SELECT id, summary FROM messages WHERE +incident = ?1 AND id > ?2 ORDER BY id LIMIT ?3";
        self.all(sql, &[&incident, &after, &limit], numbered)
    }

    /// Newest first.
    pub(crate) fn latest_messages(
        &mut self,
        incident: IncidentKey,
        limit: i64,
    ) -> Result<Vec<(i64, Message)>> {
        let sql = "SELECT id, summary FROM messages WHERE +incident = ?1 ORDER BY id DESC LIMIT ?2";
        self.all(sql, &[&incident, &limit], numbered)
    }

    pub(crate) fn message_xml(&mut self, incident: IncidentKey, id: i64) -> Result<Option<String>> {
        self.optional(
            "SELECT xml FROM messages WHERE +incident = ?1 AND id = ?2",
            &[&incident, &id],
            Row::take,
        )
    }
}
