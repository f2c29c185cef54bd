//! Subscriptions, and what they have brought.

use askama::Template;
use axum::extract::State;

use super::{Acting, Done, Fields, Page, PageContext, admin::Revealed, review::Choice};
use crate::{
    exchange::notices::subscriptions,
    formats::display,
    model::{
        error::Result,
        ids::{IncidentKey, NoticeId},
        notices::{self, Interest, Notice, Severity, Subscription, collection_title, collections},
    },
    store::Db,
    web::{App, Query},
};

const PER_PAGE: i64 = 100;

#[derive(Template)]
#[template(path = "notices.html")]
struct NoticesPage {
    context: PageContext,
    subscriptions: Vec<Subscription>,
    notices: Vec<(Notice, bool)>,
    /// The last notice that there was when the page was drawn.
    upto: NoticeId,
    skip: i64,
    has_mail: bool,
    /// The reader's.
    email: Option<String>,
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Query(choice): Query<Choice>,
) -> Page {
    let has_mail = app.server().mailer.is_some();
    context
        .show(&app, move |db, context| {
            Ok(NoticesPage {
                has_mail,
                email: db.email(context.staff.actor.id)?,
                subscriptions: subscriptions::of(db, &context.caller())?,
                notices: db.notices_for(
                    context.key(),
                    context.staff.actor.id,
                    choice.skip.into(),
                    PER_PAGE,
                )?,
                upto: db.last_notice()?,
                skip: choice.skip.into(),
                context,
            })
        })
        .await
}

/// From the fields that the `interest` macro draws.
pub(super) fn interest(db: &mut Db, incident: IncidentKey, fields: &Fields) -> Result<Interest> {
    let known = db.counties(incident)?;
    let county = fields.optional("county", "County", |text| match known.named(text)[..] {
        [only] => Ok(only.fips.clone()),
        [] => Err("none has that name or code"),
        _ => Err("several have that name; add the state, as in Shelby, Tennessee"),
    })?;
    let collection = fields.optional("collection", "Collection", |id| {
        notices::collections()
            .iter()
            .any(|(known, _)| *known == id)
            .then(|| id.to_owned())
            .ok_or("there is none of that name")
    })?;
    Ok(Interest { collection, county, severity: fields.parsed("severity")? })
}

pub(super) async fn subscribe(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let interest = server.store.read(|db| interest(db, acting.key(), &fields))?;
            let target = Some(fields.text("webhook")).filter(|target| !target.is_empty());
            match subscriptions::add(
                server,
                &acting.caller,
                interest,
                target,
                !fields.text("mail").is_empty(),
            )? {
                Some(secret) => Done::showing(&Revealed {
                    label: "The webhook's signing secret".to_owned(),
                    secret,
                    advice: "Give it to the receiver now. It cannot be shown again.",
                }),
                None => Ok(Done::said("You will be told here from now on.")),
            }
        })
        .await
}

pub(super) async fn end(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            subscriptions::end(db, &acting.caller, fields.parsed("subscription")?)?;
            Ok(Done::said("The subscription has ended."))
        })
        .await
}

pub(super) async fn skip(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            subscriptions::skip(
                db,
                &acting.caller,
                fields.parsed("subscription")?,
                fields.parsed("told")?,
            )?;
            Ok(Done::said("That notice will not be sent. The next one goes now."))
        })
        .await
}

pub(super) async fn seen(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            subscriptions::mark_seen(db, &acting.caller, fields.parsed("upto")?)
                .map(|()| Done::default())
        })
        .await
}
