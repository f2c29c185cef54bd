//! The servers that this one forwards to, and those that forward to it.

use askama::Template;
use axum::extract::State;

use crate::{
    exchange::hubs,
    formats::{display, typed},
    model::{
        access::{Action, Actor, ActorKind, Contact},
        error::{Error, Result},
        forms::catalogue,
        hub::{Hub, Terms},
    },
    operations::access,
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext, admin::Revealed},
    },
};

#[derive(Template)]
#[template(path = "exchange/hubs.html")]
struct HubsPage {
    context: PageContext,
    /// Each with the reports and photos that wait.
    hubs: Vec<(Hub, (i64, i64))>,
    senders: Vec<(Actor, Option<Contact>)>,
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            Ok(HubsPage {
                hubs: hubs::with_backlogs(db, context.key())?,
                senders: hubs::senders(db, context.key())?,
                context,
            })
        })
        .await
}

pub(super) async fn add(acting: Acting, fields: Fields) -> Result<Done> {
    acting.caller.actor.may(Action::SetTargets)?;
    acting
        .run(move |server, acting| {
            let is_ticked = |name| !fields.text(name).is_empty();
            let terms = Terms {
                link: fields.required("link", "Link", str::parse)?,
                collections: fields.all("collection").map(str::to_owned).collect(),
                photos: is_ticked("photos"),
                statuses: is_ticked("statuses"),
                private: is_ticked("private"),
                by_operator: false,
                account: Some(acting.caller.actor.id),
            };
            hubs::add(server, &acting.caller.incident, &terms, acting.who())?;
            Ok(Done::said(format!("This incident now goes to {}.", terms.link.name())))
        })
        .await
}

pub(super) async fn invite(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let name = fields.required("name", "The sender's name", typed::label)?;
            Done::showing(&Revealed {
                label: format!("Link for {name}"),
                secret: hubs::invite(acting.app.server(), db, &acting.caller.incident, &acting.app.frontend.base, name, acting.who())?,
                advice: "An administrator pastes it on this page of that server. It cannot be shown again.",
            })
        })
        .await
}

/// Takes the number of a `hub` or of a `sender`.
pub(super) async fn stop(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            if let Some(number) = fields.optional("hub", "hub", str::parse)? {
                acting.caller.actor.may(Action::SetTargets)?;
                hubs::remove(db, acting.key(), number, acting.who())?;
            } else {
                let missing = || Error::NotFound("No such server forwards here.".into());
                let sender = fields.text("sender").parse().map_err(|_| missing())?;
                access::revoke_member(
                    db,
                    &acting.caller.incident,
                    ActorKind::Hub,
                    sender,
                    acting.who(),
                )?
                .ok_or_else(missing)?;
            }
            Ok(Done::said("It has stopped. What has been forwarded stays."))
        })
        .await
}

pub(super) async fn resume(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            hubs::take_over(db, acting.key(), fields.parsed("hub")?, &acting.caller.actor)?;
            Ok(Done::said("Forwarding goes on, in your name."))
        })
        .await
}
