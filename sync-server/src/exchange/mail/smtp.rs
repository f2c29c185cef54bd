//! Hands queued mail to the operator's mail server, at least once each.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use lettre::{
    Message, SmtpTransport, Transport,
    message::header::{ContentType, HeaderName, HeaderValue},
};
use reqwest::Url;

use crate::{
    exchange::targets,
    model::{
        error::{Error, Result},
        mail::{Mail, MailKind},
    },
    operations::{mail::Mailer, server::Server},
};

const PATIENCE: Duration = Duration::from_secs(20);
/// How long a server has one letter to itself. If it dies, another goes on after this.
const TURN: SignedDuration = SignedDuration::from_mins(5);
const KEPT_FOR: SignedDuration = SignedDuration::from_hours(30 * 24);
const LONGEST_SUBJECT: usize = 200;

/// The address may hold a password, so no message repeats it.
pub(crate) fn mailer(address: &str, from: &str, base: &str) -> Result<Mailer> {
    let refusal = |why: &str| {
        Error::Setup(format!(
            "--smtp: {why}, as in smtp://USER:PASSWORD@HOST:587?tls=required or smtps://USER:PASSWORD@HOST"
        ))
    };
    let url: Url = address.parse().map_err(|_| refusal("give an address"))?;
    let is_secured = url.scheme() == "smtps" || url.query() == Some("tls=required");
    if url.password().is_some() && !is_secured && !targets::is_this_machine(&url) {
        return Err(refusal("a password needs TLS"));
    }
    let builder =
        SmtpTransport::from_url(address).map_err(|_| refusal("give a mail server's address"))?;
    let from = from.parse().map_err(|_| {
        Error::Setup("--mail-from: give an address, as in \"County EOC <eoc@example.org>\"".into())
    })?;
    Ok(Mailer { transport: builder.timeout(Some(PATIENCE)).build(), from, base: base.to_owned() })
}

/// A reader would decode `=?…?=` in a header as other text, so that is parted.
fn one_line(text: &str) -> String {
    let words =
        text.split(|c: char| c.is_control() || c.is_whitespace()).filter(|word| !word.is_empty());
    format!("{:.LONGEST_SUBJECT$}", Vec::from_iter(words).join(" ").replace("=?", "= ?"))
}

/// An error says why, and whether trying again is useless.
fn send(mailer: &Mailer, mail: &Mail) -> Result<(), (String, bool)> {
    let Mail { id, letter, created_at, .. } = mail;
    if letter.kind == MailKind::Link && mail.is_too_old(Timestamp::now()) {
        return Err(("its link has expired".to_owned(), true));
    }
    let message = Message::builder()
        .from(mailer.from.clone())
        .to(letter.recipient.parse().map_err(|_| ("that is no address".to_owned(), true))?)
        .subject(one_line(&letter.subject))
        // It is the same at each try, so that a reader's program can drop a second copy.
        .message_id(Some(format!(
            "<{id}.{}@{}>",
            created_at.as_millisecond(),
            mailer.from.email.domain()
        )))
        .raw_header(HeaderValue::new(
            HeaderName::new_from_ascii_str("Auto-Submitted"),
            "auto-generated".to_owned(),
        ))
        .header(ContentType::TEXT_PLAIN)
        .body(letter.body.clone())
        .map_err(|why| (why.to_string(), true))?;
    let sent = mailer.transport.send(&message).map(drop);
    sent.map_err(|why| (one_line(why.to_string().trim_end_matches('.')), why.is_permanent()))
}

/// Tries the letter that has been due longest, and says whether there was one.
pub(crate) fn deliver(server: &Server) -> Result<bool> {
    let Some(mailer) = &server.mailer else { return Ok(false) };
    if server.store.read(|db| db.due_mail(Timestamp::now()))?.is_none() {
        return Ok(false);
    }
    let claimed = server.store.write(|db| -> Result<_> {
        let Some(due) = db.due_mail(Timestamp::now())? else { return Ok(None) };
        let mail = Mail { tries: due.tries + 1, due_at: Timestamp::now() + TURN, ..due };
        Ok(Some(db.save_mail(&mail).map(|()| mail)?))
    })?;
    let Some(mut mail) = claimed else { return Ok(false) };
    match send(mailer, &mail) {
        Ok(()) => mail.sent(Timestamp::now()),
        Err((why, is_final)) => mail.failed(why, is_final, Timestamp::now()),
    }
    server.store.write(|db| {
        // It may have been given up meanwhile, and its number given to another.
        if db.mail(mail.id)?.is_some_and(|own| own.created_at == mail.created_at) {
            db.save_mail(&mail)?;
        }
        db.forget_mail_before(Timestamp::now() - KEPT_FOR)
    })?;
    Ok(true)
}
