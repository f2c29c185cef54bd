//! The servers that this one forwards to, and those that forward to it.

use askama::Template;
use axum::extract::State;

use crate::{
    exchange::hubs,
    formats::{format, typed},
    model::{
        access::{Actor, ActorKind, Contact, policy::Action},
        error::{Error, Result},
        forms::catalogue,
        hub::{Hub, Terms},
    },
    operations::access,
    web::{
        App,
        eoc::{Acting, Desk, Done, Fields, Page, admin::Revealed},
    },
};

#[derive(Template)]
#[template(path = "exchange/hubs.html")]
struct HubsPage {
    desk: Desk,
    /// Each with the reports and photos that wait.
    hubs: Vec<(Hub, (i64, i64))>,
    senders: Vec<(Actor, Option<Contact>)>,
}

pub(super) async fn page(State(app): State<App>, desk: Desk) -> Page {
    desk.show(&app, |_, db, desk| {
        let hubs = hubs::of(db, desk.key())?
            .into_iter()
            .map(|hub| db.backlog(&hub, hub.progress.change).map(|backlog| (hub, backlog)));
        let hubs = hubs.collect::<Result<_, _>>()?;
        let senders = db
            .members(desk.key(), ActorKind::Hub)?
            .into_iter()
            .map(|actor| db.last_contact(actor.id).map(|contact| (actor, contact)));
        Ok(HubsPage { hubs, senders: senders.collect::<Result<_, _>>()?, desk })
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
            };
            hubs::add(server, &acting.caller.incident, &terms, acting.who())?;
            Ok(Done::said(format!("This incident now goes to {}.", terms.link.name())))
        })
        .await
}

pub(super) async fn invite(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |server, db, acting| {
            let name = fields.required("name", "The sender's name", typed::label)?;
            Done::showing(&Revealed {
                label: format!("Link for {name}"),
                secret: hubs::invite(server, db, &acting.caller.incident, &acting.app.front.base, name, acting.who())?,
                advice: "An administrator pastes it on this page of that server. It cannot be shown again.",
            })
        })
        .await
}

/// Takes the number of a `hub` or of a `sender`.
pub(super) async fn stop(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
            if let Some(number) = fields.optional("hub", "hub", str::parse)? {
                acting.caller.actor.may(Action::SetTargets)?;
                hubs::remove(db, acting.key(), number, acting.who())?;
            } else {
                let senders = db.members(acting.key(), ActorKind::Hub)?;
                let sender =
                    senders.iter().find(|actor| actor.id.to_string() == fields.text("sender"));
                let sender = sender
                    .ok_or_else(|| Error::NotFound("No such server forwards here.".into()))?;
                access::revoke(db, Some(&acting.caller.incident), sender, acting.who())?;
            }
            Ok(Done::said("It has stopped. What has been forwarded stays."))
        })
        .await
}
