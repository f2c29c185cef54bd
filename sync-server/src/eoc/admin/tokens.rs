//! Tokens for dashboards and other programs.

use askama::Template;
use axum::extract::State;
use sizeup_shared::Role;

use super::Revealed;
use crate::{
    access::{self, Actor, ActorKind, NewActor},
    eoc::{Acting, Desk, Done, Fields, Page},
    error::Result,
    format,
    http::App,
    typed,
};

#[derive(Template)]
#[template(path = "admin/tokens.html")]
struct TokensPage {
    desk: Desk,
    tokens: Vec<Actor>,
}

pub(super) async fn page(State(app): State<App>, desk: Desk) -> Page {
    desk.show(&app, |_, db, desk| {
        Ok(TokensPage { tokens: db.members(desk.key(), ActorKind::Token)?, desk })
    })
    .await
}

/// It can only read, and never a private answer.
pub(super) async fn create(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
            let name = fields.required("name", "The name", typed::label)?;
            let label = format!("Token for {name}");
            let new = NewActor {
                name: Some(name),
                official_use: !fields.text("official").is_empty(),
                ..NewActor::new(ActorKind::Token, Role::Partner, None)
            };
            let secret = access::create_token(db, &acting.caller.incident, &new, acting.who())?
                .reveal()
                .to_owned();
            Done::showing(&Revealed {
                label,
                secret,
                advice: "Copy it now. It cannot be shown again.",
            })
        })
        .await
}
