//! Signing in to the EOC's pages.

use jiff::{SignedDuration, Timestamp};

use crate::{
    model::{
        access::{Actor, Refusal, Secret, SecretKind},
        error::Result,
    },
    store::Db,
};

/// Two shifts.
const SESSION_LIFE: SignedDuration = SignedDuration::from_hours(24);
/// A viewer's, since nobody attends a wall display.
pub(crate) const LONGEST_LIFE: SignedDuration = SignedDuration::from_hours(30 * 24);
const LINK_LIFE: SignedDuration = SignedDuration::from_hours(24);

/// An address that signs an account in, once.
pub(crate) fn create_link(db: &mut Db, base: &str, account: &Actor, who: &str) -> Result<String> {
    db.audit(None, who, "sign-in.link", &account.name)?;
    issue_link(db, base, account, SecretKind::SignIn)
}

/// The same for someone who has forgotten their password, which stands until the link is used.
pub(crate) fn create_reset_link(db: &mut Db, base: &str, account: &Actor) -> Result<String> {
    db.audit(None, &account.name, "sign-in.forgot", "")?;
    issue_link(db, base, account, SecretKind::Reset)
}

fn issue_link(db: &mut Db, base: &str, account: &Actor, kind: SecretKind) -> Result<String> {
    let key = issue(db, account, kind, LINK_LIFE)?;
    Ok(format!("{base}/eoc/sign-in?key={}", key.reveal()))
}

/// A link's account, and whether the link is one that clears its password.
fn find_link(db: &mut Db, key: &Secret) -> Result<(Actor, bool)> {
    for kind in [SecretKind::SignIn, SecretKind::Reset] {
        if let Some(account) = db.secret_holder(&key.hash(), kind, Timestamp::now())? {
            return Ok((account, kind == SecretKind::Reset));
        }
    }
    let spent = "This sign-in link was already used, or is more than a day old. Ask an administrator for another.";
    Err(Refusal::BadLink(spent).into())
}

/// Gives the account that a sign-in link is for, and leaves the link unspent.
pub(crate) fn holder_of_link(db: &mut Db, key: &Secret) -> Result<Actor> {
    find_link(db, key).map(|(account, _)| account)
}

/// Uses up a sign-in link. Gives the key of a new session, and whether the link cleared a password.
pub(crate) fn redeem_link(db: &mut Db, key: &Secret) -> Result<(Secret, bool)> {
    let (account, is_reset) = find_link(db, key)?;
    if is_reset {
        super::passwords::set(db, &account.name, &account, None)?;
    }
    db.delete_secret(&key.hash(), Timestamp::now())?;
    Ok((start(db, &account, "by link")?, is_reset))
}

pub(super) fn start(db: &mut Db, account: &Actor, how: &str) -> Result<Secret> {
    db.audit(None, &account.name, "sign-in", how)?;
    issue(
        db,
        account,
        SecretKind::Session,
        if account.is_viewer() { LONGEST_LIFE } else { SESSION_LIFE },
    )
}

pub(crate) fn end(db: &mut Db, account: &Actor, session: &Secret) -> Result<()> {
    db.audit(None, &account.name, "sign-out", "")?;
    Ok(db.delete_secret(&session.hash(), Timestamp::now())?)
}

fn issue(db: &mut Db, account: &Actor, kind: SecretKind, life: SignedDuration) -> Result<Secret> {
    let secret = Secret::generate()?;
    db.insert_secret(&secret.hash(), kind, account.id, Some(Timestamp::now() + life))?;
    Ok(secret)
}
