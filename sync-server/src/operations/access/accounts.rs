//! Staff accounts.

use jiff::Timestamp;
use sizeup_shared::Role;

use super::{passwords, sessions};
use crate::{
    model::{
        access::{Actor, ActorKind, NewActor, Refusal, secret::Secret},
        error::{Error, Result},
        incident::IncidentKey,
    },
    store::Db,
};

pub(crate) fn find(db: &mut Db, name: &str) -> Result<Actor> {
    db.account(name)?.ok_or_else(|| Error::NotFound(format!("no account is named {name}")))
}

pub(crate) fn create(db: &mut Db, name: &str, role: Role, who: &str) -> Result<Actor> {
    if !matches!(role, Role::Admin | Role::Eoc) {
        return Err(Error::Invalid(format!("an account is admin or eoc, not {role}")));
    }
    if db.account(name)?.is_some() {
        return Err(Error::Invalid(format!("an account named {name} already exists")));
    }
    let new =
        NewActor { name: Some(name.to_owned()), ..NewActor::new(ActorKind::Account, role, None) };
    let account = db.insert_actor(&new, Timestamp::now())?;
    db.audit(None, who, "account.create", &account.to_string())?;
    Ok(account)
}

/// Lets an account into an incident, or takes it out.
pub(crate) fn grant(
    db: &mut Db,
    account: &Actor,
    incident: IncidentKey,
    granted: bool,
    who: &str,
) -> Result<()> {
    if granted {
        db.add_member(account.id, incident)
    } else {
        db.remove_member(account.id, incident)
    }?;
    let action = if granted { "account.grant" } else { "account.remove" };
    Ok(db.audit(Some(incident), who, action, &account.to_string())?)
}

/// Clears its password, signs it out and lifts any revocation. Gives a new sign-in link.
pub(crate) fn reset(db: &mut Db, base: &str, account: &Actor, who: &str) -> Result<String> {
    db.set_revoked(account.id, false)?;
    passwords::set(db, who, account, None)?;
    sessions::create_link(db, base, account, who)
}

pub(crate) fn has_admin(db: &mut Db) -> Result<bool> {
    Ok(db.accounts()?.iter().any(Actor::runs_server))
}

/// Gives the key of its session.
pub(crate) fn create_first_admin(db: &mut Db, name: &str, password_hash: &str) -> Result<Secret> {
    if has_admin(db)? {
        return Err(
            Refusal::BadLink("This server already has an administrator. Sign in instead.").into()
        );
    }
    let account = create(db, name, Role::Admin, name)?;
    passwords::set(db, name, &account, Some(password_hash))?;
    sessions::start(db, &account, "on setting up")
}
