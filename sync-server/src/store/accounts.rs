//! Accounts by their e-mail addresses, and by who they are at an OpenID provider.

use sizeup_shared::Role;

use super::{
    Db, Result,
    actors::{ACTOR, actor},
    cell::Row,
};
use crate::model::{access::Actor, ids::ActorId};

impl Db {
    pub(crate) fn email(&mut self, id: ActorId) -> Result<Option<String>> {
        self.one("SELECT email FROM actors WHERE id = ?1", &[&id], Row::take)
    }

    /// Whoever has the new address at the provider then has the account.
    pub(crate) fn set_email(&mut self, id: ActorId, email: Option<&str>) -> Result<()> {
        self.execute(
            "UPDATE actors SET email = ?2, identity = NULL, by_group = 0 WHERE id = ?1",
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

    pub(crate) fn set_role(&mut self, id: ActorId, role: Role) -> Result<()> {
        self.execute("UPDATE actors SET role = ?2 WHERE id = ?1", &[&id, &role])
    }
}
