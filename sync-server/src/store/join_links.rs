//! The links by which phones join an incident.

use jiff::Timestamp;
use sizeup_shared::Role;

use super::{
    Db, Incident, Result,
    cell::Row,
    incidents::{INCIDENT, incident},
};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct JoinLink {
    pub(crate) incident: Incident,
    pub(crate) role: Role,
    pub(crate) team: Option<String>,
    pub(crate) expires_at: Timestamp,
}

fn join_link(row: &mut Row) -> Result<JoinLink> {
    Ok(JoinLink {
        incident: incident(row)?,
        role: row.take()?,
        team: row.take()?,
        expires_at: row.take()?,
    })
}

impl Db {
    pub(crate) fn insert_join_link(
        &mut self,
        hash: &str,
        link: &JoinLink,
        now: Timestamp,
    ) -> Result<()> {
        let id = self.next_id("join_links", "id")?;
        self.execute(
            "INSERT INTO join_links (id, hash, incident, role, team, created_at, expires_at)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
            &[&id, &hash, &link.incident.key, &link.role, &link.team, &now, &link.expires_at],
        )
    }

    pub(crate) fn join_link(&mut self, hash: &str) -> Result<Option<JoinLink>> {
        let sql = format!(
            "SELECT {INCIDENT}, l.role, l.team, l.expires_at
             FROM join_links l JOIN incidents i ON i.id = l.incident WHERE l.hash = ?1"
        );
        self.optional(&sql, &[&hash], join_link)
    }
}
