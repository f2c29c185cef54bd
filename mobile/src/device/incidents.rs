//! The incidents that this phone has joined.

use rusqlite::{
    Row, ToSql, params,
    types::{Assign, FromSql, FromSqlResult, ValueRef},
};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use sizeup_shared::{
    Role, Slug,
    bundle::Key,
    wire::{Briefing, IncidentInfo, Joined, Surroundings},
};

use super::{
    Device, Result,
    columns::{Json, Text, text},
    error::NOT_JOINED,
    sync::JoinLink,
    views::Incident,
};

/// Names an incident on this phone. Two servers may each have one with the same slug.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct IncidentKey(i64);

impl ToSql for IncidentKey {
    fn to_sql(&self, parameter: Assign) -> rusqlite::Result<()> {
        self.0.to_sql(parameter)
    }
}

impl FromSql for IncidentKey {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        value.as_i64().map(Self)
    }
}

/// What it takes to call an incident's routes.
pub(super) struct Access {
    /// The address that those routes start with.
    pub(super) base: String,
    pub(super) token: String,
    pub(super) mark: Option<String>,
    pub(super) cursor: Option<String>,
    pub(super) link: JoinLink,
}

const INCIDENTS: &str = "SELECT id, slug, name, exercise, team, is_public, 
    CASE WHEN join_code LIKE 'follow:%' THEN '' ELSE server || '/app/#join=' || join_code || COALESCE('&trust=' || trust, '') END,
    chosen = 0 FROM incidents";

fn incident(row: &Row<'_>) -> rusqlite::Result<Incident> {
    let info = IncidentInfo { slug: text(row, 1)?, name: row.get(2)?, exercise: row.get(3)? };
    Ok(Incident {
        key: row.get(0)?,
        info,
        team: row.get(4)?,
        is_public: row.get(5)?,
        link: row.get(6)?,
        is_new: row.get(7)?,
    })
}

impl Device {
    /// The one on screen comes first.
    pub fn incidents(&self) -> Result<Vec<Incident>> {
        self.all(&format!("{INCIDENTS} ORDER BY chosen DESC, id DESC"), [], incident)
    }

    pub(super) fn incident(&self, key: IncidentKey) -> Result<Incident> {
        self.first(&format!("{INCIDENTS} WHERE id = ?1"), [key], incident)?.ok_or(NOT_JOINED)
    }

    /// Puts an incident on screen. No other is new after that.
    pub fn choose(&self, key: IncidentKey) -> Result<()> {
        let sql = "UPDATE incidents SET chosen = CASE id WHEN ?1 THEN (SELECT MAX(chosen) + 1 FROM incidents) ELSE -1 END
                   WHERE id = ?1 OR chosen = 0";
        self.execute(sql, [key]).map(drop)
    }

    pub(super) fn joined_by(&self, link: &JoinLink) -> Result<Option<IncidentKey>> {
        let sql = "SELECT id FROM incidents WHERE server = ?1 AND join_code = ?2 AND (?3 IS NULL OR trust = ?3)";
        self.first(sql, params![link.server, link.code, link.trust], |row| row.get(0))
    }

    /// Whether the phone has an incident of this slug on the same server as another.
    pub(super) fn has_beside(&self, key: IncidentKey, slug: &Slug) -> Result<bool> {
        let sql = "SELECT 1 FROM incidents WHERE slug = ?2 AND server = (SELECT server FROM incidents WHERE id = ?1)";
        Ok(self.first(sql, params![key, Text(slug)], |_| Ok(()))?.is_some())
    }

    pub(super) fn access(&self, key: IncidentKey) -> Result<Access> {
        let sql =
            "SELECT server || '/api/v1/incidents/' || slug, token, mark, cursor, server, join_code, trust
                   FROM incidents WHERE id = ?1";
        let access = self.first(sql, [key], |row| {
            let link = JoinLink { server: row.get(4)?, code: row.get(5)?, trust: row.get(6)? };
            Ok(Access {
                base: row.get(0)?,
                token: row.get(1)?,
                mark: row.get(2)?,
                cursor: row.get(3)?,
                link,
            })
        });
        access?.ok_or(NOT_JOINED)
    }

    /// Saved in the same transaction as whatever the server acknowledged with it.
    pub(super) fn save_mark(&self, key: IncidentKey, mark: &str) -> Result<()> {
        self.execute(
            "UPDATE incidents SET mark = ?2 WHERE id = ?1 AND mark IS NOT ?2",
            params![key, mark],
        )
        .map(drop)
    }

    pub(super) fn save_cursor(&self, key: IncidentKey, cursor: &str) -> Result<()> {
        let sql = "UPDATE incidents SET cursor = ?2 WHERE id = ?1 AND cursor IS NOT ?2";
        self.execute(sql, params![key, cursor]).map(drop)
    }

    /// Each server gets another, so that none can pose as this phone to the rest.
    pub(super) fn secret_for(&self, server: &str) -> Result<String> {
        Ok(hex::encode(Sha256::digest(format!("{} {server}", self.secret()?))))
    }

    /// The server learns only its public half.
    pub(super) fn key_for(&self, server: &str) -> Result<Key> {
        Ok(Key::from_seed(Sha256::digest(format!("sign {} {server}", self.secret()?)).into()))
    }

    fn secret(&self) -> Result<String> {
        let stored = self.first("SELECT secret FROM device", [], |row| row.get::<_, String>(0))?;
        Ok(match stored {
            Some(secret) => secret,
            None => {
                let secret: String =
                    (0..4).map(|_| self.environment.new_id().to_string()).collect();
                self.execute("INSERT INTO device (secret) VALUES (?1)", [&secret])
                    .map(|_| secret)?
            }
        })
    }

    /// Joining an incident again changes the token and keeps all else, so unsent work goes on.
    /// Changes are read from the start, since the team may be another.
    pub(super) fn save_joined(
        &self,
        link: &JoinLink,
        joined: &Joined,
        around: &Surroundings,
    ) -> Result<IncidentKey> {
        let before = self.incidents()?;
        let slug = Text(&joined.briefing.incident.slug);
        let key = self.first(
            "INSERT INTO incidents (server, slug, token, join_code, trust, name, exercise, team, chosen)
             VALUES (?1, ?2, ?3, ?4, ?5, '', 0, '', 0)
             ON CONFLICT DO UPDATE SET token = excluded.token, join_code = excluded.join_code,
                 trust = COALESCE(excluded.trust, trust), cursor = NULL
             RETURNING id",
            params![link.server, slug, joined.token, link.code, link.trust],
            |row| row.get(0),
        )?;
        let key = key.ok_or(NOT_JOINED)?;
        self.save_briefing(key, &joined.briefing, around)?;
        // What was refused under the last link may be allowed under this one.
        for table in ["outbox", "uploads"] {
            let sql = format!(
                "UPDATE {table} SET rejected = NULL WHERE incident = ?1 AND rejected IS NOT NULL"
            );
            self.execute(&sql, params![key])?;
        }
        before
            .iter()
            .filter(|known| known.key == key)
            .try_for_each(|known| self.note_team_change(known))?;
        Ok(key)
    }

    /// Writes nothing if nothing has changed.
    pub(super) fn save_briefing(
        &self,
        key: IncidentKey,
        briefing: &Briefing,
        around: &Surroundings,
    ) -> Result<()> {
        let Briefing { incident, team, role, .. } = briefing;
        self.execute(
            "UPDATE incidents SET name = ?2, exercise = ?3, team = ?4, is_public = ?5
             WHERE id = ?1 AND (name, exercise, team, is_public) <> (?2, ?3, ?4, ?5)",
            params![key, incident.name, incident.exercise, team, *role == Role::Public],
        )?;
        let sql = "UPDATE incidents SET (area, takes_names, first_answers) = (?2, ?3, ?4)
                   WHERE id = ?1 AND (area, takes_names, first_answers) IS NOT (?2, ?3, ?4)";
        self.execute(
            sql,
            params![key, around.area.map(Json), around.takes_names, Json(&around.first_answers)],
        )?;
        self.save_assignments(key, &briefing.assignments, &around.checks)?;
        self.save_map_sources(key, &briefing.map)?;
        self.save_pack_offer(key, around.pack.as_deref())?;
        self.save_forms(key, &briefing.forms)
    }
}
