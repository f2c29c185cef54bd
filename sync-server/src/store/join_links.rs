//! The links by which phones join an incident.

use jiff::Timestamp;

use super::{
    Db, Result,
    cell::Row,
    incidents::{INCIDENT, incident},
};
use crate::model::{
    access::JoinLink,
    ids::{IncidentKey, JoinLinkId, SecretHash},
};

fn join_link(row: &mut Row) -> Result<JoinLink> {
    Ok(JoinLink {
        incident: incident(row)?,
        id: row.take()?,
        role: row.take()?,
        team: row.take()?,
        expires_at: row.take()?,
        revoked: row.take()?,
    })
}

fn select(condition: &str) -> String {
    format!(
        "SELECT {INCIDENT}, l.id, l.role, l.team, l.expires_at, l.revoked
         FROM join_links l JOIN incidents i ON i.id = l.incident WHERE {condition} ORDER BY l.id"
    )
}

impl Db {
    pub(crate) fn next_join_link(&mut self) -> Result<JoinLinkId> {
        self.next_id("join_links", "id")
    }

    pub(crate) fn insert_join_link(
        &mut self,
        hash: &SecretHash,
        link: &JoinLink,
        now: Timestamp,
    ) -> Result<()> {
        self.execute(
            "INSERT INTO join_links (id, hash, incident, role, team, created_at, expires_at)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
            &[&link.id, &hash, &link.incident.key, &link.role, &link.team, &now, &link.expires_at],
        )
    }

    pub(crate) fn join_link(&mut self, hash: &SecretHash) -> Result<Option<JoinLink>> {
        self.optional(&select("l.hash = ?1"), &[&hash], join_link)
    }

    pub(crate) fn join_links(&mut self, incident: IncidentKey) -> Result<Vec<JoinLink>> {
        self.all(&select("l.incident = ?1"), &[&incident], join_link)
    }

    pub(crate) fn revoke_join_link(&mut self, id: JoinLinkId) -> Result<()> {
        self.execute("UPDATE join_links SET revoked = 1 WHERE id = ?1", &[&id])
    }
}
