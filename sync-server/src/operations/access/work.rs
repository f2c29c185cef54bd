//! Gives an account to someone whom an OpenID provider has vouched for, by invitation or by group.

use super::{accounts, passwords, sessions};
use crate::{
    model::{
        access::{AccountRole, Actor, Refusal, Secret},
        error::Result,
    },
    store::Db,
};

const WHO: &str = "the sign-in provider";
const UNVERIFIED: &str = "Your provider says that your e-mail address is not verified.";
const UNKNOWN: &str = "You have no account here. Ask an administrator to invite your work address. Your provider must vouch for that address.";
const OUT_OF_GROUP: &str = "You are no longer in a group that may use this server.";
const TAKEN: &str = "Your name or address belongs to another account here. Ask an administrator.";
const SHUT_OUT: &str = "Your account has been shut out.";

pub(crate) struct Person {
    /// The issuer and the subject, which never pass to anyone else.
    pub(crate) identity: String,
    pub(crate) name: String,
    /// Only if the provider vouches for it.
    pub(crate) email: Option<String>,
    /// Whether the provider says that it does not.
    pub(crate) is_unverified: bool,
    pub(crate) groups: Vec<String>,
}

/// The account, and whether its groups give it its role.
fn account_of(
    db: &mut Db,
    person: &Person,
    role: Option<AccountRole>,
) -> Result<Result<(Actor, bool), &'static str>> {
    if let Some(known) = db.account_with_identity(&person.identity)? {
        return Ok(Ok(known));
    }
    let invited =
        person.email.as_ref().map(|own| db.account_with_email(own)).transpose()?.flatten();
    let name = person.email.as_ref().unwrap_or(&person.name);
    let (account, by_group) = match (invited, role) {
        (Some((account, None)), _) => (account, false),
        // An address can pass to a newcomer, who must not get its last holder's account.
        (Some(_), _) => return Ok(Err(TAKEN)),
        (None, None) => return Ok(Err(UNKNOWN)),
        (None, Some(_)) if db.account(name)?.is_some() => return Ok(Err(TAKEN)),
        (None, Some(role)) => (accounts::create(db, name, role, WHO)?, true),
    };
    if by_group {
        db.set_email(account.id, person.email.as_deref())?;
    }
    db.set_identity(account.id, &person.identity, by_group)?;
    Ok(Ok((account, by_group)))
}

/// Gives a group's member its role as of now, and lets it into each open incident.
fn follow_group(db: &mut Db, mut account: Actor, role: AccountRole) -> Result<Actor> {
    if account.role != role.stored() {
        db.set_role(account.id, role.stored())?;
        // Its webhooks, or its notices, may be more than its new role may have.
        db.end_subscriptions_of(account.id, None)?;
        account.role = role.stored();
        db.audit(None, WHO, "account.role", &account.to_string())?;
    }
    for incident in db.incidents()?.into_iter().filter(|own| !own.closed) {
        if !super::belongs(db, &account, &incident)? {
            accounts::grant(db, &account, incident.key, true, WHO)?;
        }
    }
    Ok(account)
}

/// Gives the key of a session. A refusal is inside the result, since what led to it must be stored.
pub(crate) fn sign_in(
    db: &mut Db,
    person: &Person,
    groups: &[(String, AccountRole)],
) -> Result<Result<Secret, Refusal>> {
    let is_in = |role: &&AccountRole| {
        groups.iter().any(|(group, own)| own == *role && person.groups.contains(group))
    };
    let role = AccountRole::ALL.iter().find(is_in).copied();
    let found = if person.is_unverified { Err(UNVERIFIED) } else { account_of(db, person, role)? };
    let admitted = match (found, role) {
        (Err(why), _) => Err(why),
        (Ok((account, _)), _) if account.revoked => Err(SHUT_OUT),
        (Ok((account, false)), _) => Ok(account),
        (Ok((account, true)), Some(role)) => Ok(follow_group(db, account, role)?),
        (Ok((account, true)), None) => {
            db.set_role(account.id, AccountRole::Viewer.stored())?;
            db.end_subscriptions_of(account.id, None)?;
            passwords::set(db, WHO, &account, None).map(|()| Err(OUT_OF_GROUP))?
        }
    };
    match admitted {
        Ok(account) => sessions::start(db, &account, "by the provider").map(Ok),
        Err(why) => {
            db.audit(None, person.email.as_ref().unwrap_or(&person.name), "sign-in.fail", why)?;
            Ok(Err(Refusal::Forbidden(why)))
        }
    }
}
