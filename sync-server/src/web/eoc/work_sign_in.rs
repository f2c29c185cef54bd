//! Signing in as at work: off to the OpenID provider, and back.

use std::net::IpAddr;

use axum::{
    extract::State,
    http::{HeaderMap, HeaderValue, header},
    response::{IntoResponse, Redirect, Response},
};
use serde::Deserialize;
use tokio::sync::Semaphore;

use super::{Page, sign_in};
use crate::{
    exchange::openid::{Attempt, Provider},
    model::{
        access::{Refusal, Secret},
        error::{Error, Result},
        limits::Rate,
    },
    operations::{access::work, server::Server},
    web::{Address, App, Query, auth, rates::Counter},
};

const COOKIE: &str = "sizeup_attempt";
const ATTEMPT_SECONDS: i64 = 900;
/// A provider that is slow to answer must not take the threads that phones and passwords need.
static AT_ONCE: Semaphore = Semaphore::const_new(4);

async fn ask<T: Send + 'static>(
    app: &App,
    from: IpAddr,
    work: impl FnOnce(&Server, &Provider, &str) -> Result<T> + Send + 'static,
) -> Result<T> {
    let counter = Counter::new(Rate::Guesses, from);
    app.rates.take(counter.clone(), 1)?;
    let (frontend, permit) =
        (app.frontend.clone(), AT_ONCE.acquire().await.map_err(Error::internal)?);
    let done = app.run(move |server| {
        let _permit = permit;
        let missing = || Error::NotFound("This server has no sign-in provider.".into());
        work(server, frontend.provider.as_ref().ok_or_else(missing)?, &frontend.base)
    });
    done.await.inspect(|_| app.rates.refund(&counter))
}

fn with_cookie(app: &App, mut response: Response, value: &str, seconds: i64) -> Page {
    let cookie = sign_in::cookie(app, COOKIE, value, "/eoc/sign-in", seconds);
    response
        .headers_mut()
        .append(header::SET_COOKIE, HeaderValue::try_from(cookie).map_err(Error::internal)?);
    Ok(response)
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Said {
    next: String,
    code: String,
    state: String,
    error: String,
}

pub(super) async fn leave(
    State(app): State<App>,
    Address(from): Address,
    Query(Said { next, .. }): Query<Said>,
) -> Page {
    match ask(&app, from, |_, provider, base| provider.begin(base)).await {
        Ok((address, Attempt { state, nonce, verifier })) => {
            let next = if sign_in::is_own_page(&next) { &next } else { "" };
            let kept = format!("{state}.{nonce}.{verifier}.{next}");
            with_cookie(&app, Redirect::to(&address).into_response(), &kept, ATTEMPT_SECONDS)
        }
        Err(error) => sign_in::refused(&app, &error, next, String::new()),
    }
}

/// The attempt that this browser began, and the page to go on to.
fn attempt_in(headers: &HeaderMap) -> Option<(Attempt, String)> {
    let kept = auth::cookie(headers, COOKIE)?;
    let [state, nonce, verifier, next] =
        Vec::from_iter(kept.split('.').map(str::to_owned)).try_into().ok()?;
    Some((Attempt { state, nonce, verifier }, next))
}

pub(super) async fn come_back(
    State(app): State<App>,
    Address(from): Address,
    headers: HeaderMap,
    Query(said): Query<Said>,
) -> Page {
    let is_own = |own: &Attempt| {
        !said.state.is_empty()
            && Secret::given(&own.state).hash() == Secret::given(&said.state).hash()
    };
    let (attempt, next) = attempt_in(&headers).filter(|(own, _)| is_own(own)).unzip();
    let session = ask(&app, from, move |server, provider, base| {
        let attempt = attempt.ok_or(Refusal::Forbidden(
            "This sign-in was not begun in this browser, or took too long. Try again.",
        ))?;
        if !said.error.is_empty() {
            return Err(Error::Invalid(format!(
                "{} did not sign you in: {:.80}.",
                provider.name, said.error
            )));
        }
        let person = provider.finish(base, said.code, attempt)?;
        Ok(server.store.write(|db| work::sign_in(db, &person, &provider.groups))??)
    });
    let next = next.unwrap_or_default();
    let response = match session.await {
        Ok(session) => sign_in::admitted(&app, &session, &next),
        Err(error) => sign_in::refused(&app, &error, next, String::new())?,
    };
    with_cookie(&app, response, "", 0)
}
