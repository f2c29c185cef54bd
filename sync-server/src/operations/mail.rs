//! What is mailed, and to whom. Each letter is queued in the transaction of its cause.

use jiff::{SignedDuration, Timestamp};
use lettre::{SmtpTransport, message::Mailbox};

use super::{access::sessions, settings};
use crate::{
    formats::{display::counted, typed},
    model::{
        access::Actor,
        error::{Error, Result},
        ids::ActorId,
        incident::Incident,
        mail::{Letter, Mail, MailKind, MailState},
        notices::Notice,
        sitrep::Sitrep,
    },
    store::Db,
};

const MOST_RECIPIENTS: usize = 50;
/// One reader is mailed notices no more often than this. Those in between go together.
const BETWEEN_NOTICES: SignedDuration = SignedDuration::from_mins(5);
const FIRST_NOTICE_WAITS: SignedDuration = SignedDuration::from_secs(2);
const MOST_NOTICES: usize = 50;
const MORE_NOTICES: &str = "There are more on the EOC's page for notices.\n";
/// Anyone can ask for a way back in, and must not be able to fill an inbox.
const BETWEEN_RESETS: SignedDuration = SignedDuration::from_mins(5);

pub(crate) struct Mailer {
    pub(crate) transport: SmtpTransport,
    pub(crate) from: Mailbox,
    /// The address that links to this server start with.
    pub(crate) base: String,
}

fn queue_link(
    db: &mut Db,
    account: &Actor,
    recipient: String,
    subject: &str,
    body: String,
) -> Result<()> {
    let (about, subject) = (account.id.to_string(), subject.to_owned());
    Ok(db.queue_mail(
        &Letter { incident: None, kind: MailKind::Link, about, recipient, subject, body },
        Timestamp::now(),
    )?)
}

/// Mails a sign-in link that `who` has made. False if the account has no address.
pub(crate) fn send_link(
    db: &mut Db,
    account: &Actor,
    link: &str,
    who: &str,
    provider: Option<&str>,
) -> Result<bool> {
    let Some(recipient) = db.email(account.id)? else { return Ok(false) };
    let at_work =
        provider.map(|name| format!("\nYou can also sign in with {name}, under this address.\n"));
    let body = format!(
        "{who} has asked you to sign in to Sizeup, the damage assessment server, as {}.\n\n{link}\n\nThe link works once, within a day. Choose a password afterwards.\n{}",
        account.name,
        at_work.unwrap_or_default()
    );
    queue_link(db, account, recipient, "Your sign-in link for Sizeup", body).map(|()| true)
}

/// `typed` is an account's name or address. Nothing tells whether there is such an account. One with
/// no password gets no link, which would let it past its provider.
pub(crate) fn send_reset(db: &mut Db, base: &str, typed: &str) -> Result<()> {
    let by_address = db.account_with_email(&typed.to_lowercase())?.map(|(account, _)| account);
    let Some(account) = by_address.or(db.account(typed)?).filter(|own| !own.revoked) else {
        return Ok(());
    };
    let lately = db.mail_since(MailKind::Link, Timestamp::now() - BETWEEN_RESETS)?;
    let has_asked = lately
        .iter()
        .any(|own| own.letter.about == account.id.to_string() && own.letter.subject == RESET);
    let (Some(recipient), Some(_), false) =
        (db.email(account.id)?, db.password(account.id)?, has_asked)
    else {
        return Ok(());
    };
    let body = format!(
        "Someone has asked for a new password for {} in Sizeup.\n\n{}\n\nThe link works once, within a day. If it was not you, do nothing: your password stays as it is.\n",
        account.name,
        sessions::create_reset_link(db, base, &account)?
    );
    queue_link(db, &account, recipient, RESET, body)
}

const RESET: &str = "A new password for Sizeup";

/// What is for official use is only pointed to.
pub(crate) fn send_notice(
    db: &mut Db,
    base: &str,
    incident: &Incident,
    account: ActorId,
    notice: &Notice,
) -> Result<()> {
    let Some(recipient) = db.email(account)? else { return Ok(()) };
    let title = match (notice.official_use, notice.status) {
        (true, _) => "A notice for official use".to_owned(),
        (false, Some(status)) => format!("{} ({})", notice.title, status.label()),
        (false, None) => format!("{} (taken back)", notice.title),
    };
    let line = format!("{title}\n{base}/eoc/incidents/{}/{}\n\n", incident.info.slug, notice.page);
    let (now, name) = (Timestamp::now(), incident.marked_name());
    let lately = db.mail_since(MailKind::Notices, now - BETWEEN_NOTICES * 2)?.into_iter();
    let last = lately
        .rev()
        .find(|own| own.letter.recipient == recipient && own.letter.incident == Some(incident.key));
    let due_at = match last {
        Some(mut open @ Mail { tries: 0, .. }) => {
            if !open.letter.body.ends_with(MORE_NOTICES) {
                let is_full = open.letter.body.matches("\n\n").count() >= MOST_NOTICES;
                open.letter.body += if is_full { MORE_NOTICES } else { &line };
                open.letter.subject = format!("{name}: several notices");
                db.save_mail(&open)?;
            }
            return Ok(());
        }
        Some(last) => last.due_at.min(now) + BETWEEN_NOTICES,
        None => now + FIRST_NOTICE_WAITS,
    };
    let (about, subject) = (account.to_string(), format!("{name}: {title}"));
    Ok(db.queue_mail(
        &Letter {
            incident: Some(incident.key),
            kind: MailKind::Notices,
            about,
            recipient,
            subject,
            body: line,
        },
        due_at,
    )?)
}

/// The mail of one situation report.
pub(crate) fn of_sitrep(db: &mut Db, incident: &Incident, sitrep: &Sitrep) -> Result<Vec<Mail>> {
    let mut all = db.mail_since(MailKind::Sitrep, incident.created_at)?;
    all.retain(|own| {
        own.letter.incident == Some(incident.key) && own.letter.about == sitrep.number.to_string()
    });
    Ok(all)
}

/// Mails it to each of the `typed` addresses that does not have it yet. Says what was done.
pub(crate) fn send_sitrep(
    db: &mut Db,
    incident: &Incident,
    sitrep: &Sitrep,
    typed: &str,
    who: &str,
) -> Result<String> {
    if sitrep.heading.is_none() {
        return Err(Error::Invalid("Issue it before mailing it.".into()));
    }
    let mut all = Vec::new();
    for word in
        typed.split(|c: char| c.is_whitespace() || ",;".contains(c)).filter(|word| !word.is_empty())
    {
        let address = typed::email(word).map_err(|_| {
            Error::Invalid(format!("Nothing was sent: {word:.80} is no e-mail address."))
        })?;
        all.extend((!all.contains(&address)).then_some(address));
    }
    if !(1..=MOST_RECIPIENTS).contains(&all.len()) {
        return Err(Error::Invalid(format!("Give from 1 to {MOST_RECIPIENTS} addresses.")));
    }
    let mut earlier = of_sitrep(db, incident, sitrep)?;
    earlier.retain(|own| own.state != MailState::Failed);
    let new = Vec::from_iter(
        all.iter().filter(|own| earlier.iter().all(|mail| mail.letter.recipient != **own)).cloned(),
    );
    for recipient in &new {
        let letter = Letter {
            incident: Some(incident.key),
            kind: MailKind::Sitrep,
            about: sitrep.number.to_string(),
            recipient: recipient.clone(),
            subject: format!("{}: SITREP {}", incident.marked_name(), sitrep.number),
            body: sitrep.text(),
        };
        db.queue_mail(&letter, Timestamp::now())?;
    }
    settings::change(db, incident.key, who, "sitrep.mail", |settings| {
        settings.sitrep_recipients = all;
        Ok(format!("{} to {}", sitrep.number, new.join(", ")))
    })?;
    Ok(match new.len() as i64 {
        0 => "Each of them has it already, or has it on the way.".to_owned(),
        count => format!("It is on its way to {}.", counted(count, "address", "addresses")),
    })
}

pub(crate) fn send_test(db: &mut Db, recipient: String, who: &str) -> Result<()> {
    let (subject, body) = (
        "A test from Sizeup".to_owned(),
        format!("{who} is trying whether Sizeup can send mail. It can.\n"),
    );
    Ok(db.queue_mail(
        &Letter {
            incident: None,
            kind: MailKind::Test,
            about: String::new(),
            recipient,
            subject,
            body,
        },
        Timestamp::now(),
    )?)
}

/// Tries a letter again now, or else gives it up.
pub(crate) fn decide(db: &mut Db, id: i64, is_retried: bool, who: &str) -> Result<()> {
    let unsent = db.mail(id)?.filter(|own| own.state != MailState::Sent);
    let mail =
        unsent.ok_or_else(|| Error::NotFound("That message is no longer waiting.".into()))?;
    if is_retried {
        return Ok(db.save_mail(&Mail {
            state: MailState::Waiting,
            due_at: Timestamp::now(),
            ..mail
        })?);
    }
    db.delete_mail(id)?;
    Ok(db.audit(mail.letter.incident, who, "mail.drop", mail.letter.kind.as_str())?)
}
