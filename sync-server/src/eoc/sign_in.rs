//! Signing in and out.

use askama::Template;
use axum::{
    Form,
    extract::State,
    http::{HeaderMap, header},
    response::{IntoResponse, Redirect, Response},
};
use serde::Deserialize;

use super::{Page, render};
use crate::{
    access::{Refusal, Secret, sessions},
    http::{
        App, Query,
        auth::{self, SESSION_COOKIE},
    },
};

#[derive(Template)]
#[template(path = "sign_in.html")]
struct SignInPage;

#[derive(Deserialize)]
pub(super) struct Link {
    key: Option<String>,
}

pub(super) async fn page(State(app): State<App>, Query(link): Query<Link>) -> Page {
    let Some(key) = link.key else { return render(&SignInPage) };
    let session = app.write(move |db| sessions::redeem_link(db, &Secret::given(&key))).await?;
    Ok(set_session(&app, session.reveal(), sessions::SESSION_LIFE.as_secs()))
}

#[derive(Deserialize)]
pub(super) struct SignOut {
    csrf: String,
}

pub(super) async fn sign_out(
    State(app): State<App>,
    headers: HeaderMap,
    Form(form): Form<SignOut>,
) -> Page {
    let session = auth::session(&headers).ok_or(Refusal::NoToken)?;
    if form.csrf != session.csrf_token() {
        return Err(Refusal::Forbidden("This page is out of date. Reload it and try again.").into());
    }
    app.write(move |db| sessions::end(db, &session)).await?;
    Ok(set_session(&app, "", 0))
}

fn set_session(app: &App, key: &str, seconds: i64) -> Response {
    let secure = if app.https { "; Secure" } else { "" };
    let cookie = format!(
        "{SESSION_COOKIE}={key}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}"
    );
    ([(header::SET_COOKIE, cookie)], Redirect::to("/eoc/")).into_response()
}
