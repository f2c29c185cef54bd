//! Turns news into notices for those who asked for it, each once.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::news;
use crate::{
    exchange::targets,
    formats::typed,
    model::{
        access::{Action, Caller},
        error::{Error, Result},
        ids::{NoticeId, SubscriptionId},
        incident::Incident,
        notices::{Body, Interest, News, Notice, Subscription, Terms, Told, Webhook},
    },
    operations::{mail, server::Server},
    store::Db,
};

/// It starts from now. Gives a webhook's secret.
pub(crate) fn add(
    server: &Server,
    caller: &Caller,
    interest: Interest,
    target: Option<&str>,
    by_mail: bool,
) -> Result<Option<String>> {
    let webhook = target.map(|target| {
        caller.actor.may(Action::SetTargets)?;
        let url = typed::web_address(target).map_err(str::to_owned);
        let url =
            url.and_then(|url| targets::resolve(&url, Some(&server.allowed_targets)).map(|_| url));
        Webhook::new(&url.map_err(|why| Error::Invalid(format!("Webhook: {why}.")))?)
    });
    let terms =
        Terms { interest, by_mail: by_mail && target.is_none(), webhook: webhook.transpose()? };
    let Caller { actor, incident } = caller;
    server.store.write(|db| {
        if terms.by_mail && (server.mailer.is_none() || db.email(actor.id)?.is_none()) {
            return Err(Error::Invalid(
                "Mail needs a mail server, and an address on your account.".into(),
            ));
        }
        let is_same = |own: &Subscription| {
            own.terms.webhook.is_none()
                && own.terms.interest == terms.interest
                && own.terms.by_mail == terms.by_mail
        };
        if terms.webhook.is_none() && of(db, caller)?.iter().any(is_same) {
            return Err(Error::Invalid("You already have that subscription.".into()));
        }
        let from = db.news_cursor()?;
        let number = db.insert_subscription(incident.key, actor.id, &terms, from)?;
        let to = terms.webhook.as_ref().map_or("their own page".to_owned(), Webhook::host);
        db.audit(
            Some(incident.key),
            &actor.name,
            "subscription.add",
            &format!("{number} to {to}"),
        )?;
        Ok(terms.webhook.map(|webhook| webhook.secret))
    })
}

/// The caller's own, and for an administrator every webhook.
pub(crate) fn of(db: &mut Db, Caller { actor, incident }: &Caller) -> Result<Vec<Subscription>> {
    let mut all = db.subscriptions()?;
    all.retain(|own| {
        let is_theirs = if own.terms.webhook.is_some() {
            actor.may(Action::SetTargets).is_ok()
        } else {
            own.account == actor.id
        };
        own.incident == incident.key && is_theirs
    });
    Ok(all)
}

pub(crate) fn end(db: &mut Db, caller: &Caller, number: SubscriptionId) -> Result<()> {
    let (ending, others): (Vec<_>, Vec<_>) =
        of(db, caller)?.into_iter().partition(|own| own.id == number);
    let ending =
        ending.first().ok_or_else(|| Error::NotFound("You have no such subscription.".into()))?;
    // A notice is stored under only one of the subscriptions that it matched.
    let is_for_page = |own: &Subscription| own.terms.webhook.is_none();
    if let Some(heir) = others.into_iter().find(is_for_page).filter(|_| is_for_page(ending)) {
        db.move_notices(number, heir.id)?;
        db.save_delivery(&Subscription { told: heir.told.max(ending.told), ..heir })?;
    }
    db.end_subscription(number)?;
    Ok(db.audit(
        Some(caller.incident.key),
        &caller.actor.name,
        "subscription.end",
        &number.to_string(),
    )?)
}

/// Gives up on the notice after `told`, which a webhook keeps refusing.
pub(crate) fn skip(
    db: &mut Db,
    caller: &Caller,
    number: SubscriptionId,
    told: NoticeId,
) -> Result<()> {
    let is_stuck =
        |own: &Subscription| own.id == number && own.told == told && own.trouble.is_some();
    let stuck = of(db, caller)?.into_iter().find(is_stuck);
    let gone = || Error::NotFound("That notice is no longer waiting.".into());
    let stuck = stuck.ok_or_else(gone)?;
    let (told, _) = db.untold(&stuck, 1)?.pop().ok_or_else(gone)?;
    db.save_delivery(&Subscription {
        told,
        failures: 0,
        due_at: Timestamp::now(),
        trouble: None,
        ..stuck
    })?;
    Ok(db.audit(
        Some(caller.incident.key),
        &caller.actor.name,
        "subscription.skip",
        &format!("{number}, notice {told}"),
    )?)
}

pub(crate) fn mark_seen(db: &mut Db, caller: &Caller, upto: NoticeId) -> Result<()> {
    for own in of(db, caller)?.into_iter().filter(|own| own.terms.webhook.is_none()) {
        let told = own.told.max(upto.min(db.last_notice()?));
        db.save_delivery(&Subscription { told, ..own })?;
    }
    Ok(())
}

/// Gathers subscriptions by who is told: one person's page in one incident, or one webhook.
fn by_reader(all: Vec<Subscription>) -> Vec<Vec<Subscription>> {
    let mut readers = BTreeMap::<_, Vec<_>>::new();
    for own in all {
        let webhook = own.terms.webhook.as_ref().map(|_| own.id);
        readers.entry((own.incident, own.account, webhook)).or_default().push(own);
    }
    readers.into_values().collect()
}

/// Reads one page of news for each reader. True if there may be more.
pub(crate) fn watch(server: &Server) -> Result<bool> {
    let (all, end) =
        server.store.read(|db| Ok::<_, Error>((db.subscriptions()?, db.news_cursor()?)))?;
    let mut has_more = false;
    for reader in by_reader(all) {
        // The oldest is never ahead of the others.
        let oldest = &reader[0];
        if oldest.cursor == end {
            continue;
        }
        let (news, cursor) =
            server.store.read(|db| news::since(db, oldest.incident, oldest.cursor))?;
        has_more |= end.is_ahead_of(cursor);
        // The notices and the cursor are stored together, so that a crash loses and repeats none.
        server.store.write(|db| {
            if !db.move_subscription(oldest, cursor)? {
                return Ok(());
            }
            for other in &reader[1..] {
                db.move_subscription(other, cursor)?;
            }
            let incident = db.incident_of(oldest.incident)?;
            news.into_iter().try_for_each(|news| consider(server, db, &reader, &incident, news))
        })?;
    }
    Ok(has_more)
}

/// Tells a reader once, however many of their subscriptions match. Whoever was told that something
/// is red is also told when it no longer is.
fn consider(
    server: &Server,
    db: &mut Db,
    reader: &[Subscription],
    incident: &Incident,
    news: News,
) -> Result<()> {
    let matching = reader.iter().find(|own| own.terms.interest.matches(&news));
    let matched = matching.is_some();
    let is_mailed = reader.iter().any(|own| own.terms.by_mail && own.terms.interest.matches(&news));
    let collection = news.collections.first().cloned().unwrap_or_default();
    let (kind, subject, page, data) = match news.body {
        Body::Feature(report, feature) => {
            ("feature", feature["id"].to_string(), format!("reports/{}", report.id), feature)
        }
        Body::Gone(report) => (
            "withdrawn",
            String::new(),
            format!("reports/{}", report.id),
            json!({"report": report.id}),
        ),
        Body::Posting(posting) => {
            let page = format!("board/{}/{}", posting.county, posting.topic);
            ("county_status", page.clone(), page, json!({"comment": posting.comment}))
        }
        Body::Message(number, message) => {
            let first =
                message.replaces.first().or(message.names.first()).cloned().unwrap_or_default();
            (
                "message",
                first,
                format!("exchange/edxl#message-{number}"),
                json!({"number": number, "sender": message.sender, "area": message.area}),
            )
        }
    };
    let mut said = data.clone();
    said.pointer_mut("/properties/updated_at").map(Value::take);
    let fingerprint = hex::encode(&Sha256::digest(format!("{:?} {said}", news.status))[..8]);
    let mut told = Told {
        subject: format!("{collection} {subject}"),
        report: format!("{collection} {page}"),
        matched,
        fingerprint,
    };
    if subject.is_empty() {
        told.subject.clone_from(&told.report);
    }
    let mut earlier = Vec::new();
    for own in reader {
        let last = db.last_told(own.id, &told.subject, &told.report)?;
        earlier.extend(last.map(|(number, last)| (number, last, own)));
    }
    let last = earlier.into_iter().max_by_key(|(number, ..)| *number);
    let subscription = match (matching, last) {
        (_, Some((_, last, _))) if last.fingerprint == told.fingerprint => return Ok(()),
        (Some(own), _) | (None, Some((_, Told { matched: true, .. }, own))) => own,
        (None, _) => return Ok(()),
    };
    let notice = Notice {
        incident: incident.info.slug.clone(),
        exercise: incident.info.exercise,
        official_use: news.official_use,
        kind: kind.to_owned(),
        title: incident.marked(&news.title),
        counties: news.counties,
        status: news.status,
        at: news.at,
        collection,
        page,
        data,
    };
    if let Some(mailer) = server.mailer.as_ref().filter(|_| is_mailed || subscription.terms.by_mail)
    {
        mail::send_notice(db, &mailer.base, incident, subscription.account, &notice)?;
    }
    Ok(db.add_notice(subscription.id, &told, &notice)?)
}
