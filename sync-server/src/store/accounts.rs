//! Accounts by their e-mail addresses, and by who they are at an OpenID provider.

use sizeup_shared::Role;

use super::{
    Db, Result,
    actors::{ACTOR, actor},
    cell::Row,
};
use crate::model::{
    access::{Actor, SecretKind},
    ids::ActorId,
    mail::MailKind,
};

impl Db {
    pub(crate) fn email(&mut self, id: ActorId) -> Result<Option<String>> {
        self.one("SELECT email FROM actors WHERE id = ?1", &[&id], Row::take)
    }

    /// Whoever has the new address at the provider then has the account, unless a group gave it.
    pub(crate) fn set_email(&mut self, id: ActorId, email: Option<&str>) -> Result<()> {
        self.execute(
            "UPDATE actors SET email = ?2, identity = CASE by_group WHEN 1 THEN identity END WHERE id = ?1",
            &[&id, &email],
        )
    }

    /// With who it is at the provider, once it has signed in there.
    pub(crate) fn account_with_email(
        &mut self,
        email: &str,
    ) -> Result<Option<(Actor, Option<String>)>> {
        let sql = format!("SELECT {ACTOR}, a.identity FROM actors a WHERE email = ?1");
        self.optional(&sql, &[&email], |row| Ok((actor(row)?, row.take()?)))
    }

    /// With whether its groups give it its role.
    pub(crate) fn account_with_identity(
        &mut self,
        identity: &str,
    ) -> Result<Option<(Actor, bool)>> {
        let sql = format!("SELECT {ACTOR}, a.by_group FROM actors a WHERE identity = ?1");
        self.optional(&sql, &[&identity], |row| Ok((actor(row)?, row.take()?)))
    }

    pub(crate) fn set_identity(
        &mut self,
        id: ActorId,
        identity: &str,
        by_group: bool,
    ) -> Result<()> {
        self.execute(
            "UPDATE actors SET identity = ?2, by_group = ?3 WHERE id = ?1",
            &[&id, &identity, &by_group],
        )
    }

    pub(crate) fn delete_links_of(&mut self, id: ActorId) -> Result<()> {
        self.execute(
            "DELETE FROM secrets WHERE actor = ?1 AND kind <> ?2",
            &[&id, &SecretKind::Session],
        )?;
        self.drop_mail_to(id, MailKind::Link, None)
    }

    pub(crate) fn set_role(&mut self, id: ActorId, role: Role) -> Result<()> {
        self.execute("UPDATE actors SET role = ?2 WHERE id = ?1", &[&id, &role])
    }
}
