//! The servers that incidents are forwarded to, and what each still lacks.

use sizeup_shared::PhotoId;

use super::{
    Db, Result,
    cell::{Json, Row},
};
use crate::model::{
    hub::{Hub, Progress, Terms},
    ids::{ChangeNumber, HubId, IncidentKey},
};

/// Of `hub_photos h`, those that this server has.
const ARRIVED: &str = "FROM hub_photos h WHERE h.hub = ?1 AND EXISTS (SELECT 1 FROM photos p WHERE p.id = h.photo AND p.incident = ?2)";

impl Db {
    /// A number is never used twice, so that work under way for a removed hub cannot pass for a
    /// new one's.
    pub(crate) fn insert_hub(&mut self, incident: IncidentKey, terms: &Terms) -> Result<HubId> {
        let id = self.next_id("hubs", "id")?;
        let sql = "INSERT INTO hubs (id, incident, terms, progress)
            VALUES (?1, ?2, ?3, ?4)";
        self.execute(sql, &[&id, &incident, &Json(terms), &Json(Progress::default())]).map(|()| id)
    }

    /// Whether an incident forwards, is forwarded to, or has had an EDXL message.
    pub(crate) fn uses_exchange(&mut self, incident: IncidentKey) -> Result<bool> {
        let sql = "SELECT id FROM hubs WHERE incident = ?1 UNION ALL SELECT id FROM messages WHERE incident = ?1
                   UNION ALL SELECT id FROM actors WHERE kind = 'hub' AND id IN (SELECT actor FROM memberships WHERE incident = ?1) LIMIT 1";
        Ok(self.optional(sql, &[&incident], |_| Ok(()))?.is_some())
    }

    /// Its token goes; its row stays, to hold its number.
    pub(crate) fn remove_hub(&mut self, id: HubId) -> Result<()> {
        self.execute("DELETE FROM hub_photos WHERE hub = ?1", &[&id])?;
        self.execute("UPDATE hubs SET terms = '' WHERE id = ?1", &[&id])
    }

    /// Of every incident.
    pub(crate) fn hubs(&mut self) -> Result<Vec<Hub>> {
        let sql = "SELECT id, incident, terms, progress FROM hubs WHERE terms <> '' ORDER BY id";
        let mut hubs = self.all(sql, &[], |row| {
            Ok(Hub {
                id: row.take()?,
                incident: row.take()?,
                terms: row.json()?,
                progress: row.json()?,
                is_paused: false,
            })
        })?;
        for hub in &mut hubs {
            if let Some(account) = hub.terms.account {
                let account = self.actor(account)?;
                hub.is_paused = account.revoked || account.role != sizeup_shared::Role::Admin;
            }
        }
        Ok(hubs)
    }

    /// Finds in the audit log the account that added each hub, which release 0.1.0 did not store.
    pub(super) fn attribute_hubs(&mut self) -> Result<()> {
        for mut hub in self.hubs()?.into_iter().filter(|hub| !hub.terms.by_operator) {
            let who =
                self.last_to(hub.incident, "hub.add", &format!("{}:", hub.terms.link.name()))?;
            hub.terms.account = self.account(&who.unwrap_or_default())?.map(|account| account.id);
            self.save_terms(&hub)?;
        }
        Ok(())
    }

    pub(crate) fn save_terms(&mut self, hub: &Hub) -> Result<()> {
        self.execute("UPDATE hubs SET terms = ?2 WHERE id = ?1", &[&hub.id, &Json(&hub.terms)])
    }

    pub(crate) fn save_progress(&mut self, hub: &Hub) -> Result<()> {
        self.execute(
            "UPDATE hubs SET progress = ?2 WHERE id = ?1",
            &[&hub.id, &Json(&hub.progress)],
        )
    }

    pub(crate) fn owe_photo(&mut self, hub: &Hub, photo: &PhotoId) -> Result<()> {
        self.execute(
            "INSERT INTO hub_photos (hub, photo) VALUES (?1, ?2) ON CONFLICT DO NOTHING",
            &[&hub.id, photo],
        )
    }

    pub(crate) fn settle_photo(&mut self, hub: &Hub, photo: &PhotoId) -> Result<()> {
        self.execute("DELETE FROM hub_photos WHERE hub = ?1 AND photo = ?2", &[&hub.id, photo])
    }

    pub(crate) fn owed_photo(&mut self, hub: &Hub) -> Result<Option<PhotoId>> {
        self.optional(
            &format!("SELECT h.photo {ARRIVED} LIMIT 1"),
            &[&hub.id, &hub.incident],
            Row::take,
        )
    }

    /// How many changed reports are still to be looked at, and how many photos are still to go.
    pub(crate) fn backlog(&mut self, hub: &Hub, after: ChangeNumber) -> Result<(i64, i64)> {
        let sql = format!(
            "SELECT (SELECT COUNT(*) FROM reports WHERE incident = ?2 AND changed > ?3), COUNT(*) {ARRIVED}"
        );
        self.one(&sql, &[&hub.id, &hub.incident, &after], |row| Ok((row.take()?, row.take()?)))
    }
}
