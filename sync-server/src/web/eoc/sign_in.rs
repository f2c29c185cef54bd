//! Signing in and out, choosing a password, and making the first administrator.

use askama::Template;
use axum::{
    Form,
    extract::State,
    http::{HeaderMap, HeaderValue, header},
    response::{IntoResponse, Redirect, Response},
};
use serde::Deserialize;

use super::{Page, Posted, SignedIn, Staff, render};
use crate::{
    formats::{display, typed},
    model::{
        access::{ActorKind, Refusal, Secret},
        error::Error,
        limits::Rate,
    },
    operations::access::{accounts, passwords, sessions},
    web::{Address, App, Query, Workload, auth::SESSION_COOKIE, rates::Counter, status_of},
};

#[derive(Template, Default)]
#[template(path = "sign_in.html")]
struct SignInPage {
    /// The page to go on to.
    next: String,
    name: String,
    problem: Option<String>,
    /// What its OpenID provider is called.
    provider: Option<String>,
    has_mail: bool,
}

impl SignInPage {
    fn new(app: &App, next: String) -> Self {
        let provider = app.frontend.provider.as_ref().map(|own| own.name.clone());
        Self { next, provider, has_mail: app.server().mailer.is_some(), ..Self::default() }
    }
}

/// The page again, with why signing in failed.
pub(super) fn refused(app: &App, error: &Error, next: String, name: String) -> Page {
    let (status, problem) = status_of(error);
    Ok((
        status,
        render(&SignInPage { name, problem: Some(problem), ..SignInPage::new(app, next) })?,
    )
        .into_response())
}

/// Starts a session, and goes on to `next` if that is one of an incident's pages.
pub(super) fn admitted(app: &App, session: &Secret, next: &str) -> Response {
    let mut response = set_session(app, Some(session));
    let next = HeaderValue::from_str(next).ok().filter(|_| is_own_page(next));
    if let Some(next) = next {
        response.headers_mut().insert(header::LOCATION, next);
    }
    response
}

#[derive(Deserialize)]
pub(super) struct Link {
    key: Option<String>,
    #[serde(default)]
    next: String,
}

/// Has someone sign in, and then go on to one of an incident's pages.
pub(super) fn first(next: &str) -> Response {
    Redirect::to(&format!("/eoc/sign-in?next={}", display::path_part(next))).into_response()
}

/// A link cannot use `next` to lead anywhere else.
pub(super) fn is_own_page(next: &str) -> bool {
    next.starts_with("/eoc/incidents/")
        && next.bytes().all(|c| c.is_ascii_alphanumeric() || b"/-".contains(&c))
}

#[derive(Template)]
#[template(path = "sign_in_link.html")]
struct LinkPage {
    name: String,
    key: String,
}

/// Mail and chat programs open a link to preview it, so only the page's button spends it.
pub(super) async fn page(State(app): State<App>, Query(link): Query<Link>) -> Page {
    let Some(key) = link.key else {
        return render(&SignInPage::new(&app, link.next));
    };
    let secret = Secret::given(&key);
    let account = app.read(move |db| sessions::holder_of_link(db, &secret)).await?;
    render(&LinkPage { name: account.name, key })
}

pub(super) async fn redeem_link(
    State(app): State<App>,
    headers: HeaderMap,
    Form(link): Form<Link>,
) -> Page {
    check_site(&headers)?;
    let key = Secret::given(&link.key.unwrap_or_default());
    let (session, is_reset) = app.write(move |db| sessions::redeem_link(db, &key)).await?;
    let mut response = set_session(&app, Some(&session));
    if is_reset {
        response.headers_mut().insert(header::LOCATION, HeaderValue::from_static("/eoc/account"));
    }
    Ok(response)
}

/// There is no session yet to bind a token to, so the browser's own word is taken.
pub(super) fn check_site(headers: &HeaderMap) -> Result<(), Refusal> {
    match headers.get("sec-fetch-site") {
        Some(site) if site != "same-origin" && site != "none" => {
            Err(Refusal::Forbidden("Sign in from this server's own page."))
        }
        _ => Ok(()),
    }
}

#[derive(Deserialize)]
pub(super) struct Credentials {
    name: String,
    password: String,
    #[serde(default)]
    next: String,
}

pub(super) async fn sign_in(
    State(app): State<App>,
    Address(from): Address,
    headers: HeaderMap,
    Form(Credentials { name, password, next }): Form<Credentials>,
) -> Page {
    check_site(&headers)?;
    let counters = [
        Counter::new(Rate::Guesses, from),
        Counter::new(Rate::GuessesAtAccount, from).about(name.trim()),
    ];
    let attempt = async {
        counters.iter().rev().try_for_each(|counter| app.rates.take(counter.clone(), 1))?;
        let name = name.clone();
        app.run_admitted(Workload::Password, move |server| {
            passwords::sign_in(server, &name, &password, &from.to_string())
        })
        .await
    };
    match attempt.await {
        Ok(session) => {
            counters.iter().for_each(|counter| app.rates.refund(counter));
            Ok(admitted(&app, &session, &next))
        }
        Err(error) => refused(&app, &error, next, name),
    }
}

#[derive(Template, Default, Deserialize)]
#[template(path = "setup.html")]
#[serde(default)]
pub(super) struct Setup {
    key: String,
    name: String,
    password: String,
    #[serde(skip)]
    problem: Option<String>,
}

impl Setup {
    /// The key also shows that no other site sent the form.
    fn check_key(&self, app: &App) -> Result<(), Refusal> {
        let is_right = app
            .frontend
            .setup_key
            .as_ref()
            .is_some_and(|key| key.hash() == Secret::given(&self.key).hash());
        is_right.then_some(()).ok_or(Refusal::BadLink(
            "This set-up link is not the one that the server printed when it last started.",
        ))
    }
}

pub(super) async fn setup_page(State(app): State<App>, Query(setup): Query<Setup>) -> Page {
    setup.check_key(&app)?;
    render(&setup)
}

pub(super) async fn set_up(State(app): State<App>, Form(setup): Form<Setup>) -> Page {
    setup.check_key(&app)?;
    let (name, password) = (typed::label(&setup.name), setup.password.clone());
    let made = app.run_admitted(Workload::Password, move |server| {
        let (name, hash) = (
            name.map_err(|why| Error::Invalid(format!("Name: {why}.")))?,
            passwords::hash(&password)?,
        );
        server.store.write(|db| accounts::create_first_admin(db, &name, &hash))
    });
    match made.await {
        Ok(session) => Ok(set_session(&app, Some(&session))),
        Err(error) => {
            let (status, problem) = status_of(&error);
            Ok((status, render(&Setup { problem: Some(problem), ..setup })?).into_response())
        }
    }
}

#[derive(Deserialize)]
pub(super) struct Nothing {}

pub(super) async fn sign_out(State(app): State<App>, posted: Posted<Nothing>) -> Page {
    app.write(move |db| sessions::end(db, &posted.staff.actor, &posted.session)).await?;
    Ok(set_session(&app, None))
}

#[derive(Template)]
#[template(path = "account.html")]
struct AccountPage {
    staff: Staff,
    problem: Option<String>,
}

pub(super) async fn account(SignedIn(staff): SignedIn) -> Page {
    if staff.actor.kind != ActorKind::Account {
        return Err(Error::NotFound("A token has no password.".into()).into());
    }
    render(&AccountPage { staff, problem: None })
}

#[derive(Deserialize)]
pub(super) struct NewPassword {
    #[serde(default)]
    current: String,
    password: String,
}

pub(super) async fn set_password(
    State(app): State<App>,
    Address(from): Address,
    posted: Posted<NewPassword>,
) -> Page {
    let Posted { staff, form, .. } = posted;
    app.rates.take(Counter::new(Rate::GuessesAtAccount, from).about(&staff.actor.name), 1)?;
    let account = staff.actor.clone();
    let changed = app.run_admitted(Workload::Password, move |server| {
        passwords::change(server, &account, &form.current, &form.password)
    });
    match changed.await {
        Ok(session) => Ok(set_session(&app, Some(&session))),
        Err(error) => {
            let (status, problem) = status_of(&error);
            Ok((status, render(&AccountPage { staff, problem: Some(problem) })?).into_response())
        }
    }
}

/// A `Set-Cookie` value that no script can read.
pub(super) fn cookie(app: &App, name: &str, value: &str, path: &str, seconds: i64) -> String {
    let secure = if app.frontend.https { "; Secure" } else { "" };
    format!("{name}={value}; Path={path}; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}")
}

fn set_session(app: &App, session: Option<&Secret>) -> Response {
    let (key, seconds) =
        session.map_or(("", 0), |key| (key.reveal(), sessions::LONGEST_LIFE.as_secs()));
    let cookie = cookie(app, SESSION_COOKIE, key, "/", seconds);
    ([(header::SET_COOKIE, cookie)], Redirect::to("/eoc/")).into_response()
}
