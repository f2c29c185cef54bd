//! Mails a receipt to each resident who gave an address for one. Anyone can be a resident and give any
//! address, so a receipt holds nothing that they typed, and there are limits.

use jiff::{SignedDuration, Timestamp};
use sizeup_shared::{RevisionId, form::Question};

use crate::{
    formats::typed,
    model::{
        error::Result,
        ids::{IncidentKey, Position},
        mail::{Letter, MailKind},
    },
    operations::server::Server,
    store::Db,
};

/// That of a question whose answer is the address.
const APPEARANCE: &str = "mail-receipt";
const PAGE: i64 = 2_000;
const DAY: SignedDuration = SignedDuration::from_hours(24);
/// A server that has been without mail for longer sends no receipts for that time.
const TOO_LATE: SignedDuration = SignedDuration::from_hours(72);
const MOST_A_DAY: usize = 5_000;
const MOST_A_DAY_TO_ONE: usize = 3;

fn asking(questions: &[Question]) -> Option<&str> {
    questions.iter().find_map(|own| {
        let is_it = own.appearance.split_whitespace().any(|word| word == APPEARANCE);
        is_it.then_some(own.name.as_str()).or_else(|| asking(&own.questions))
    })
}

fn letter(db: &mut Db, key: IncidentKey, id: RevisionId) -> Result<Option<Letter>> {
    let Some(entry) = db.entry(key, id)?.filter(|own| !own.revision.withdrawn) else {
        return Ok(None);
    };
    let (forms, name) = (db.forms(key)?, db.incident_of(key)?.marked_name());
    let question = entry.form(&forms).ok().and_then(|form| asking(&form.definition().questions));
    let address =
        question.and_then(|name| typed::email(entry.revision.answers.get(name)?.as_str()?).ok());
    let code = entry.revision.report.receipt();
    Ok(address.map(|recipient| Letter {
        incident: Some(key),
        kind: MailKind::Receipt,
        about: entry.revision.report.to_string(),
        recipient,
        subject: format!("{name}: your receipt, {code}"),
        body: format!(
            "Your report of damage has reached the emergency operations center. Its receipt code is {code}. Give that code if you call about it.\n\n\
             This is no application for aid. If you sent no report, you can ignore this message.\n\n\
             Su reporte de daños llegó al centro de operaciones de emergencia. Su código de recibo es {code}. Esto no es una solicitud de ayuda.\n"
        ),
    }))
}

/// Reads on in the log, from where it stood when mail was first set up. Says whether there is more.
pub(crate) fn queue_receipts(server: &Server) -> Result<bool> {
    let bounds = |db: &mut Db| -> Result<_> {
        Ok((db.receipts_read()?, Position(db.next_position()?.0 - 1)))
    };
    let (read, last) = server.store.read(bounds)?;
    if read == Some(last) {
        return Ok(false);
    }
    let (after, since) = (read.unwrap_or(last), Timestamp::now() - DAY);
    let upto = last.min(Position(after.0 + PAGE));
    let letters = server.store.read(|db| -> Result<Vec<_>> {
        let found = db.revisions_with_addresses([after, upto], Timestamp::now() - TOO_LATE)?;
        found
            .into_iter()
            .filter_map(|(incident, id)| letter(db, incident, id).transpose())
            .collect()
    })?;
    server.store.write_page(|db| -> Result<_> {
        // Another server may have done this page meanwhile.
        if db.receipts_read()? != read {
            return Ok(true);
        }
        let lately =
            if letters.is_empty() { Vec::new() } else { db.mail_since(MailKind::Receipt, since)? };
        let mut sent = Vec::from_iter(lately.into_iter().map(|own| own.letter));
        for letter in letters {
            let theirs = sent.iter().filter(|own| own.recipient == letter.recipient).count();
            if theirs < MOST_A_DAY_TO_ONE && sent.len() < MOST_A_DAY && !db.has_mail(&letter)? {
                db.queue_mail(&letter, Timestamp::now())?;
                sent.push(letter);
            }
        }
        Ok(db.set_receipts_read(upto).map(|()| upto < last)?)
    })
}
