//! The accounts of staff and call-takers.

use jiff::Timestamp;
use sizeup_shared::Slug;

use super::{passwords, sessions};
use crate::{
    formats::display::counted,
    model::{
        access::{AccountRole, Actor, ActorKind, NewActor, Refusal, Secret},
        error::{Error, Result},
        ids::IncidentKey,
        mail::MailKind,
    },
    store::Db,
};

pub(crate) fn find(db: &mut Db, name: &str) -> Result<Actor> {
    db.account(name)?.ok_or_else(|| Error::NotFound(format!("no account is named {name}")))
}

pub(crate) fn create(db: &mut Db, name: &str, role: AccountRole, who: &str) -> Result<Actor> {
    if db.account(name)?.is_some() {
        return Err(Error::Invalid(format!("an account named {name} already exists")));
    }
    let new = NewActor {
        name: Some(name.to_owned()),
        ..NewActor::new(ActorKind::Account, role.stored(), None)
    };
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
        db.add_member(account.id, incident)?;
    } else {
        db.remove_member(account.id, incident)?;
        if !account.runs_server() {
            db.end_subscriptions_of(account.id, Some(incident))?;
        }
    }
    let action = if granted { "account.grant" } else { "account.remove" };
    Ok(db.audit(Some(incident), who, action, &account.to_string())?)
}

/// Clears its password, signs it out and lifts any revocation. Gives a new sign-in link.
pub(crate) fn reset(db: &mut Db, base: &str, account: &Actor, who: &str) -> Result<String> {
    db.set_revoked(account.id, false)?;
    passwords::set(db, who, account, None)?;
    sessions::create_link(db, base, account, who)
}

/// Revokes an account, and says what has stopped with it.
pub(crate) fn shut_out(db: &mut Db, account: &Actor, who: &str) -> Result<String> {
    let own = db.subscriptions()?.into_iter().filter(|own| own.account == account.id);
    let webhooks = own.filter(|own| own.terms.webhook.is_some()).count() as i64;
    let hubs = db.hubs()?.iter().filter(|hub| hub.terms.account == Some(account.id)).count() as i64;
    super::revoke(db, None, account, who)?;
    let mut said = format!("{} is shut out.", account.name);
    if webhooks > 0 {
        said += &format!(
            " {} ended.",
            counted(webhooks, "webhook of theirs has", "webhooks of theirs have")
        );
    }
    if hubs > 0 {
        let servers = counted(hubs, "server", "servers");
        said += &format!(
            " Forwarding to {servers} is paused until an administrator resumes it under Exchange."
        );
    }
    Ok(said + " Tokens and join links that they made for others still work.")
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
    let account = create(db, name, AccountRole::Admin, name)?;
    passwords::set(db, name, &account, Some(password_hash))?;
    sessions::start(db, &account, "on setting up")
}

/// Makes an account that may enter `incidents`, and gives a link that signs it in once.
pub(crate) fn invite(
    db: &mut Db,
    base: &str,
    name: &str,
    role: AccountRole,
    email: Option<&str>,
    incidents: &[IncidentKey],
    who: &str,
) -> Result<String> {
    let account = create(db, name, role, who)?;
    incidents.iter().try_for_each(|incident| grant(db, &account, *incident, true, who))?;
    let link = sessions::create_link(db, base, &account, who)?;
    set_email(db, &account, email, who).map(|()| link)
}

/// Lets an account into these incidents and no others. An administrator is in all of them.
pub(crate) fn set_incidents(
    db: &mut Db,
    account: &Actor,
    wanted: &[IncidentKey],
    who: &str,
) -> Result<()> {
    for incident in db.incidents()?.into_iter().filter(|_| !account.runs_server()) {
        let is_wanted = wanted.contains(&incident.key);
        if is_wanted != db.is_member(account.id, incident.key)? {
            grant(db, account, incident.key, is_wanted, who)?;
        }
    }
    Ok(())
}

/// Finds an account for an administrator to change. Their own is refused, so that nobody locks
/// themselves out.
pub(crate) fn find_other(db: &mut Db, admin: &Actor, name: &str) -> Result<Actor> {
    if name == admin.name {
        return Err(Error::Invalid(
            "Another administrator must do that to your own account.".into(),
        ));
    }
    find(db, name)
}

/// Mail goes to the address, and whoever has it at the OpenID provider may sign in to the account.
pub(crate) fn set_email(
    db: &mut Db,
    account: &Actor,
    email: Option<&str>,
    who: &str,
) -> Result<()> {
    let old = db.email(account.id)?;
    if old.as_deref() == email {
        return Ok(());
    }
    if let Some((other, _)) = email.map(|own| db.account_with_email(own)).transpose()?.flatten() {
        return Err(Error::Invalid(format!(
            "The account {} already has that address.",
            other.name
        )));
    }
    db.set_email(account.id, email)?;
    // The old address may have been a stranger's.
    if old.is_some() {
        db.drop_mail_to(account.id, MailKind::Notices, None)?;
        if account.name == who {
            db.delete_links_of(account.id)?
        } else {
            db.delete_secrets_of(account.id)?
        }
    }
    Ok(db.audit(
        None,
        who,
        "account.email",
        &format!("{} {}", account.name, email.unwrap_or("none")),
    )?)
}

/// Every account, with the incidents that it may enter and its e-mail address.
pub(crate) fn list(db: &mut Db) -> Result<Vec<(Actor, Vec<Slug>, String)>> {
    let each = db.accounts()?.into_iter().map(|account| {
        let incidents = super::incidents_of(db, &account)?.into_iter();
        let email = db.email(account.id)?.unwrap_or_default();
        Ok((account, incidents.map(|incident| incident.info.slug).collect(), email))
    });
    each.collect()
}
