//! Staff passwords. Hashing is slow, so it never happens inside a transaction.

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};

use super::sessions;
use crate::{
    model::{
        access::{Actor, Refusal, Secret},
        error::{Error, Result},
    },
    operations::server::Server,
    store::Db,
};

pub(crate) const SHORTEST: usize = 12;

pub(crate) fn hash(password: &str) -> Result<String> {
    if password.chars().count() < SHORTEST {
        return Err(Error::Invalid(format!("A password needs at least {SHORTEST} characters.")));
    }
    Ok(Argon2::default().hash_password(password.as_bytes()).map_err(Error::internal)?.to_string())
}

/// Takes as long with no hash as with one, so that time does not tell which accounts exist.
fn matches(password: &str, hash: Option<&str>) -> bool {
    match hash.and_then(|hash| PasswordHash::new(hash).ok()) {
        Some(hash) => Argon2::default().verify_password(password.as_bytes(), &hash).is_ok(),
        None => Argon2::default().hash_password(password.as_bytes()).is_ok_and(|_| false),
    }
}

/// Ends all of the account's sessions and sign-in links.
pub(crate) fn set(db: &mut Db, who: &str, account: &Actor, hash: Option<&str>) -> Result<()> {
    db.set_password(account.id, hash)?;
    db.delete_secrets_of(account.id)?;
    Ok(db.audit(
        None,
        who,
        if hash.is_some() { "password.set" } else { "password.clear" },
        &account.name,
    )?)
}

/// Gives the key of a new session.
pub(crate) fn sign_in(server: &Server, name: &str, password: &str, from: &str) -> Result<Secret> {
    let (account, stored) = server.store.read(|db| -> Result<_> {
        let account = db.account(name.trim())?.filter(|account| !account.revoked);
        let stored = account.as_ref().map(|account| db.password(account.id)).transpose()?;
        Ok((account, stored.flatten()))
    })?;
    let is_right = matches(password, stored.as_deref());
    // An unknown name is not logged: it may be a password typed in the wrong box.
    let account = account.ok_or(Refusal::WrongPassword)?;
    server.store.write(|db| -> Result<_> {
        if is_right && db.password(account.id)? == stored {
            return sessions::start(db, &account, &format!("by password, from {from}")).map(Ok);
        }
        db.audit(None, &account.name, "sign-in.fail", &format!("from {from}"))?;
        Ok(Err(Refusal::WrongPassword.into()))
    })?
}

/// Gives the key of the one session that is left.
pub(crate) fn change(server: &Server, account: &Actor, current: &str, new: &str) -> Result<Secret> {
    let stored = server.store.read(|db| db.password(account.id))?;
    if stored.is_some() && !matches(current, stored.as_deref()) {
        return Err(Error::Invalid("That is not your current password.".into()));
    }
    let hash = hash(new)?;
    server.store.write(|db| {
        set(db, &account.name, account, Some(&hash))?;
        sessions::start(db, account, "after setting a password")
    })
}
