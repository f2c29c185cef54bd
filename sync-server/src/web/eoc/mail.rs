//! The pages that send mail: a forgotten password, a situation report, and the administrator's queue.

use askama::Template;
use axum::{
    Form,
    extract::{Path, State},
    http::HeaderMap,
};
use serde::Deserialize;

use super::{Acting, Done, Fields, Page, admin::Admin, render, sign_in};
use crate::{
    formats::typed,
    model::{
        error::{Error, Result},
        limits::Rate,
    },
    operations::{mail, sitreps},
    web::{Address, App, rates::Counter},
};

fn check(app: &App) -> Result<()> {
    let missing = || Error::Invalid("This server sends no mail. Ask an administrator.".into());
    app.server().mailer.as_ref().map(drop).ok_or_else(missing)
}

#[derive(Template)]
#[template(path = "forgot.html")]
struct ForgotPage {
    has_asked: bool,
}

pub(super) async fn forgot_page(State(app): State<App>) -> Page {
    check(&app)?;
    render(&ForgotPage { has_asked: false })
}

#[derive(Deserialize)]
pub(super) struct Forgotten {
    name: String,
}

pub(super) async fn forgot(
    State(app): State<App>,
    Address(from): Address,
    headers: HeaderMap,
    Form(Forgotten { name }): Form<Forgotten>,
) -> Page {
    check(&app)?;
    sign_in::check_site(&headers)?;
    app.rates.take(Counter::new(Rate::Guesses, from), 1)?;
    let base = app.frontend.base.clone();
    app.write(move |db| mail::send_reset(db, &base, name.trim())).await?;
    render(&ForgotPage { has_asked: true })
}

pub(super) async fn send_sitrep(
    acting: Acting,
    Path((_, number)): Path<(String, String)>,
    fields: Fields,
) -> Result<Done> {
    check(&acting.app)?;
    acting
        .write(move |db, acting| {
            let incident = &acting.caller.incident;
            let sitrep = sitreps::find(db, incident, &number)?;
            mail::send_sitrep(db, incident, &sitrep, fields.text("to"), acting.who())
                .map(Done::said)
        })
        .await
}

/// `do` is `test`, `retry` or `drop`.
pub(super) async fn manage(
    State(app): State<App>,
    Admin(admin): Admin,
    fields: Fields,
) -> Result<Done> {
    if fields.text("do") != "drop" {
        check(&app)?;
    }
    app.write(move |db| {
        let who = &admin.name;
        let said = match fields.text("do") {
            "test" => mail::send_test(db, fields.required("to", "The address", typed::email)?, who)
                .map(|()| "The test is queued. The list shows how it fares."),
            "retry" => mail::decide(db, fields.parsed("mail")?, true, who)
                .map(|()| "It is being tried again."),
            "drop" => mail::decide(db, fields.parsed("mail")?, false, who)
                .map(|()| "It will not be sent."),
            _ => Err(Error::Invalid("Choose test, retry or drop.".into())),
        };
        said.map(Done::said)
    })
    .await
}
