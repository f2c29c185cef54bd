//! The audit log: who changed access, settings or a decision. Changes to reports are in the log of revisions.

use jiff::Timestamp;

use super::{Db, Result, cell::Row};
use crate::model::{
    audit::AuditEntry,
    ids::{AuditId, IncidentKey},
};

const SELECT: &str = "SELECT a.id, a.happened_at, i.slug, a.who, a.action, a.detail
                      FROM audit a LEFT JOIN incidents i ON i.id = a.incident";

fn entry(row: &mut Row) -> Result<AuditEntry> {
    Ok(AuditEntry {
        id: row.take()?,
        at: row.take()?,
        incident: row.take()?,
        who: row.take()?,
        action: row.take()?,
        detail: row.take()?,
    })
}

impl Db {
    pub(crate) fn audit(
        &mut self,
        incident: Option<IncidentKey>,
        who: &str,
        action: &str,
        detail: &str,
    ) -> Result<()> {
        let id: AuditId = self.next_id("audit", "id")?;
        self.execute(
            "INSERT INTO audit (id, happened_at, incident, who, action, detail)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
            &[&id, &Timestamp::now(), &incident, &who, &action, &detail],
        )
    }

    pub(crate) fn last_audit_id(&mut self) -> Result<AuditId> {
        self.last_id("audit")
    }

    /// The incident's last 200 entries whose detail holds `naming`, newest first.
    pub(crate) fn latest_audit(
        &mut self,
        incident: IncidentKey,
        naming: &str,
    ) -> Result<Vec<AuditEntry>> {
        let sql = format!(
            "{SELECT} WHERE a.incident = ?1 AND a.detail LIKE ?2 AND a.action <> 'device.join' ORDER BY a.id DESC LIMIT 200"
        );
        self.all(&sql, &[&incident, &format!("%{naming}%")], entry)
    }

    /// Who last did something whose action starts with `action`, and whose detail starts with `about`.
    pub(crate) fn last_to(
        &mut self,
        incident: IncidentKey,
        action: &str,
        about: &str,
    ) -> Result<Option<String>> {
        let sql = "SELECT who FROM audit WHERE incident = ?1 AND action LIKE ?2 AND detail LIKE ?3 ORDER BY id DESC LIMIT 1";
        self.optional(sql, &[&incident, &format!("{action}%"), &format!("{about}%")], Row::take)
    }

    /// When something was last done to the incident, or with `None` to the server.
    pub(crate) fn last_done(
        &mut self,
        incident: Option<IncidentKey>,
        action: &str,
    ) -> Result<Option<Timestamp>> {
        let sql = "SELECT happened_at FROM audit WHERE COALESCE(incident, 0) = ?1 AND action = ?2 ORDER BY id DESC LIMIT 1";
        self.optional(sql, &[&incident.unwrap_or_default(), &action], Row::take)
    }

    /// A page, oldest first; of the whole server if no incident is given.
    pub(crate) fn audit_entries(
        &mut self,
        incident: Option<IncidentKey>,
        after: AuditId,
    ) -> Result<Vec<AuditEntry>> {
        let sql = format!(
            "{SELECT} WHERE a.id > ?1 AND (a.incident = ?2 OR ?2 IS NULL) ORDER BY a.id LIMIT 1000"
        );
        self.all(&sql, &[&after, &incident], entry)
    }
}
