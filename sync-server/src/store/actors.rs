//! Accounts, phones and tokens, and the secrets by which they are known.

use std::collections::BTreeSet;

use jiff::Timestamp;
use sizeup_shared::Role;

use super::{Db, Result, cell::Row};
use crate::model::{
    access::{Actor, ActorKind, Contact, JoinLink, NewActor, Phone, SecretKind},
    ids::{ActorId, IncidentKey, JoinLinkId, SecretHash},
    mail::MailKind,
};

pub(super) const ACTOR: &str = "a.id, a.kind, a.name, a.role, a.team, a.official_use, a.revoked";

pub(super) fn actor(row: &mut Row) -> Result<Actor> {
    Ok(Actor {
        id: row.take()?,
        kind: row.take()?,
        name: row.take()?,
        role: row.take()?,
        team: row.take()?,
        official_use: row.take()?,
        revoked: row.take()?,
    })
}

fn contact(row: &mut Row) -> Result<Option<Contact>> {
    let (at, reports, photos) = (row.take()?, row.take()?, row.take()?);
    Ok(Option::zip(at, Option::zip(reports, photos)).map(|(at, (reports, photos))| Contact {
        at,
        reports,
        photos,
    }))
}

impl Db {
    pub(crate) fn last_contact(&mut self, id: ActorId) -> Result<Option<Contact>> {
        self.one(
            "SELECT seen_at, unsent_reports, unsent_photos FROM actors WHERE id = ?1",
            &[&id],
            contact,
        )
    }

    pub(crate) fn set_contact(
        &mut self,
        id: ActorId,
        Contact { at, reports, photos }: Contact,
    ) -> Result<()> {
        let sql =
            "UPDATE actors SET seen_at = ?2, unsent_reports = ?3, unsent_photos = ?4 WHERE id = ?1";
        self.execute(sql, &[&id, &at, &reports, &photos])
    }

    pub(crate) fn holder(&mut self, id: ActorId) -> Result<Option<String>> {
        self.one("SELECT holder FROM actors WHERE id = ?1", &[&id], Row::take)
    }

    pub(crate) fn set_holder(&mut self, id: ActorId, holder: Option<&str>) -> Result<()> {
        self.execute("UPDATE actors SET holder = ?2 WHERE id = ?1", &[&id, &holder])
    }

    pub(crate) fn leave_team(&mut self, id: ActorId, team: &str, now: Timestamp) -> Result<()> {
        let sql = "INSERT INTO former_teams (actor, team, left_at) VALUES (?1, ?2, ?3)
                   ON CONFLICT (actor, team) DO UPDATE SET left_at = excluded.left_at";
        self.execute(sql, &[&id, &team, &now])
    }

    pub(crate) fn left_team_at(&mut self, id: ActorId, team: &str) -> Result<Option<Timestamp>> {
        let sql = "SELECT left_at FROM former_teams WHERE actor = ?1 AND team = ?2";
        self.optional(sql, &[&id, &team], Row::take)
    }

    /// Teams' phones before the public's, and within each those with unsent work first.
    pub(crate) fn devices(&mut self, incident: IncidentKey, limit: i64) -> Result<Vec<Phone>> {
        let sql = format!(
            "SELECT {ACTOR}, seen_at, unsent_reports, unsent_photos, holder FROM actors a JOIN memberships m ON m.actor = a.id
             WHERE m.incident = ?1 AND a.kind = 'device'
             ORDER BY a.role = 'public', a.revoked, COALESCE(unsent_reports + unsent_photos, 0) = 0, a.id DESC LIMIT ?2"
        );
        self.all(&sql, &[&incident, &limit], |row| {
            Ok(Phone { actor: actor(row)?, contact: contact(row)?, holder: row.take()? })
        })
    }

    /// The teams that have a link or a member, or that came from an earlier incident.
    pub(crate) fn teams(&mut self, incident: IncidentKey) -> Result<Vec<String>> {
        let sql = "SELECT team FROM join_links WHERE incident = ?1 AND team IS NOT NULL UNION
                   SELECT a.team FROM actors a JOIN memberships m ON m.actor = a.id
                   WHERE m.incident = ?1 AND a.team IS NOT NULL ORDER BY 1";
        let mut teams = BTreeSet::from_iter(self.all(sql, &[&incident], Row::take)?);
        teams.extend(self.settings(incident)?.teams.into_keys());
        Ok(Vec::from_iter(teams))
    }

    pub(crate) fn remove_member(&mut self, actor: ActorId, incident: IncidentKey) -> Result<()> {
        self.execute(
            "DELETE FROM memberships WHERE actor = ?1 AND incident = ?2",
            &[&actor, &incident],
        )
    }

    pub(crate) fn insert_actor(&mut self, new: &NewActor, now: Timestamp) -> Result<Actor> {
        let id: ActorId = self.next_id("actors", "id")?;
        let name = new.name.clone().unwrap_or_else(|| format!("{} {id}", new.kind));
        self.execute(
            "INSERT INTO actors (id, kind, name, role, team, official_use, created_at)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
            &[&id, &new.kind, &name, &new.role, &new.team, &new.official_use, &now],
        )?;
        self.actor(id)
    }

    pub(crate) fn actor(&mut self, id: ActorId) -> Result<Actor> {
        self.one(&format!("SELECT {ACTOR} FROM actors a WHERE id = ?1"), &[&id], actor)
    }

    pub(crate) fn account(&mut self, name: &str) -> Result<Option<Actor>> {
        let sql = format!("SELECT {ACTOR} FROM actors a WHERE kind = 'account' AND name = ?1");
        self.optional(&sql, &[&name], actor)
    }

    pub(crate) fn accounts(&mut self) -> Result<Vec<Actor>> {
        self.all(
            &format!("SELECT {ACTOR} FROM actors a WHERE kind = 'account' ORDER BY id"),
            &[],
            actor,
        )
    }

    pub(crate) fn members(&mut self, incident: IncidentKey, kind: ActorKind) -> Result<Vec<Actor>> {
        let sql = format!(
            "SELECT {ACTOR} FROM actors a JOIN memberships m ON m.actor = a.id
             WHERE m.incident = ?1 AND a.kind = ?2 ORDER BY a.id"
        );
        self.all(&sql, &[&incident, &kind], actor)
    }

    /// The phone with this key, and the link that it last joined by.
    pub(crate) fn device(&mut self, key: &SecretHash) -> Result<Option<(Actor, JoinLinkId)>> {
        let sql = format!("SELECT {ACTOR}, a.join_link FROM actors a WHERE device_key = ?1");
        self.optional(&sql, &[&key], |row| Ok((actor(row)?, row.take()?)))
    }

    pub(crate) fn set_signing_key(&mut self, id: ActorId, key: &str) -> Result<()> {
        self.execute("UPDATE actors SET signing_key = ?2 WHERE id = ?1", &[&id, &key])
    }

    /// The first to have given it, since anyone who has heard a radio message can give it later.
    pub(crate) fn signer(&mut self, incident: IncidentKey, key: &str) -> Result<Option<Actor>> {
        let sql = format!(
            "SELECT {ACTOR} FROM actors a JOIN memberships m ON m.actor = a.id
             WHERE a.signing_key = ?2 AND m.incident = ?1 ORDER BY a.id LIMIT 1"
        );
        self.optional(&sql, &[&incident, &key], actor)
    }

    /// The actor that stands here for an author at another server. It can do nothing itself.
    pub(crate) fn stand_in(&mut self, hub: ActorId, name: String) -> Result<ActorId> {
        let key = format!("{hub} {name}");
        if let Some(id) =
            self.optional("SELECT id FROM actors WHERE device_key = ?1", &[&key], Row::take)?
        {
            return Ok(id);
        }
        let new =
            NewActor { name: Some(name), ..NewActor::new(ActorKind::Hub, Role::Partner, None) };
        let id = self.insert_actor(&new, Timestamp::now())?.id;
        self.execute("UPDATE actors SET device_key = ?2 WHERE id = ?1", &[&id, &key]).map(|()| id)
    }

    /// Whether `author` is a stand-in for someone at the server that forwards as `hub`.
    pub(crate) fn stands_in_for(&mut self, author: ActorId, hub: ActorId) -> Result<bool> {
        let sql = "SELECT id FROM actors WHERE id = ?1 AND kind = 'hub' AND device_key LIKE ?2";
        Ok(self.optional(sql, &[&author, &format!("{hub} %")], |_| Ok(()))?.is_some())
    }

    /// Gives a phone the role and team of the link that it has joined by.
    pub(crate) fn admit_device(
        &mut self,
        id: ActorId,
        key: Option<&SecretHash>,
        link: &JoinLink,
    ) -> Result<()> {
        self.execute(
            "UPDATE actors SET device_key = ?2, join_link = ?3, role = ?4, team = ?5, revoked = 0 WHERE id = ?1",
            &[&id, &key, &link.id, &link.role, &link.team],
        )
    }

    pub(crate) fn set_revoked(&mut self, id: ActorId, revoked: bool) -> Result<()> {
        self.execute("UPDATE actors SET revoked = ?2 WHERE id = ?1", &[&id, &revoked])
    }

    pub(crate) fn password(&mut self, id: ActorId) -> Result<Option<String>> {
        self.one("SELECT password FROM actors WHERE id = ?1", &[&id], Row::take)
    }

    pub(crate) fn set_password(&mut self, id: ActorId, hash: Option<&str>) -> Result<()> {
        self.execute("UPDATE actors SET password = ?2 WHERE id = ?1", &[&id, &hash])
    }

    /// Links that are still to be mailed go with them.
    pub(crate) fn delete_secrets_of(&mut self, id: ActorId) -> Result<()> {
        self.execute("DELETE FROM secrets WHERE actor = ?1", &[&id])?;
        self.drop_mail_to(id, MailKind::Link, None)
    }

    pub(crate) fn add_member(&mut self, actor: ActorId, incident: IncidentKey) -> Result<()> {
        let sql =
            "INSERT INTO memberships (actor, incident) VALUES (?1, ?2) ON CONFLICT DO NOTHING";
        self.execute(sql, &[&actor, &incident])
    }

    pub(crate) fn is_member(&mut self, actor: ActorId, incident: IncidentKey) -> Result<bool> {
        let sql = "SELECT actor FROM memberships WHERE actor = ?1 AND incident = ?2";
        Ok(self.optional(sql, &[&actor, &incident], |_| Ok(()))?.is_some())
    }

    pub(crate) fn insert_secret(
        &mut self,
        hash: &SecretHash,
        kind: SecretKind,
        actor: ActorId,
        expires_at: Option<Timestamp>,
    ) -> Result<()> {
        self.execute(
            "INSERT INTO secrets (hash, kind, actor, expires_at)
             VALUES (?1, ?2, ?3, ?4)",
            &[&hash, &kind, &actor, &expires_at],
        )
    }

    /// Whose secret this is, unless it has expired.
    pub(crate) fn secret_holder(
        &mut self,
        hash: &SecretHash,
        kind: SecretKind,
        now: Timestamp,
    ) -> Result<Option<Actor>> {
        let sql = format!(
            "SELECT {ACTOR} FROM secrets s JOIN actors a ON a.id = s.actor
             WHERE s.hash = ?1 AND s.kind = ?2 AND (s.expires_at IS NULL OR s.expires_at > ?3)"
        );
        self.optional(&sql, &[&hash, &kind, &now], actor)
    }

    /// Deletes one secret, and any that have expired.
    pub(crate) fn delete_secret(&mut self, hash: &SecretHash, now: Timestamp) -> Result<()> {
        self.execute("DELETE FROM secrets WHERE hash = ?1 OR expires_at <= ?2", &[&hash, &now])
    }
}
