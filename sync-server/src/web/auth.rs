//! Finds the credentials in a request.

use axum::{
    extract::{FromRequestParts, RawPathParams},
    http::{HeaderMap, header, request::Parts},
};
use sizeup_shared::wire::MARK_HEADER;

use super::App;
use crate::{
    exchange::changes::check_mark,
    model::{
        access::{Caller, Refusal, Secret, SecretKind},
        error::{Error, Result},
    },
    operations::access,
};

pub(crate) const SESSION_COOKIE: &str = "sizeup_session";

pub(crate) fn cookie<'a>(headers: &'a HeaderMap, wanted: &str) -> Option<&'a str> {
    let cookies = headers.get_all(header::COOKIE).iter().filter_map(|value| value.to_str().ok());
    let mut pairs =
        cookies.flat_map(|line| line.split(';')).filter_map(|pair| pair.split_once('='));
    pairs.find(|(name, _)| name.trim() == wanted).map(|(_, value)| value)
}

pub(crate) fn session(headers: &HeaderMap) -> Option<Secret> {
    cookie(headers, SESSION_COOKIE).map(Secret::given)
}

fn in_header(headers: &HeaderMap) -> Option<Secret> {
    let value = headers.get(header::AUTHORIZATION).or(headers.get("x-esri-authorization"))?;
    let (scheme, token) = value.to_str().ok()?.split_once(' ')?;

    scheme.eq_ignore_ascii_case("bearer").then(|| Secret::given(token))
}

fn in_address(parts: &Parts) -> Option<Secret> {
    let query = parts.uri.query().filter(|_| parts.uri.path().starts_with("/api/"))?;
    form_urlencoded::parse(query.as_bytes())
        .find(|(name, _)| name == "token")
        .map(|(_, token)| Secret::given(&token))
}

/// A session counts only for reading, so no other site can make a browser write through the API.
/// So does a token in the address, which is more easily seen by others.
pub(crate) fn credential(parts: &Parts) -> Result<(Secret, SecretKind), Refusal> {
    let session = session(&parts.headers).filter(|_| parts.method.is_safe());
    let token = in_header(&parts.headers).or(in_address(parts).filter(|_| parts.method.is_safe()));
    token
        .map(|token| (token, SecretKind::Bearer))
        .or(session.map(|key| (key, SecretKind::Session)))
        .ok_or(Refusal::NoToken)
}

/// Every handler under `{slug}` takes a `Caller`, which is how none can skip the check.
impl FromRequestParts<App> for Caller {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let (secret, kind) = credential(parts)?;
        let path = RawPathParams::from_request_parts(parts, app).await;
        let path = path.map_err(|refusal| Error::Invalid(refusal.body_text()))?;
        let slug = path.iter().find(|(name, _)| *name == "slug").map(|(_, slug)| slug.to_owned());
        let mark = parts
            .headers
            .get(MARK_HEADER)
            .map(|mark| String::from_utf8_lossy(mark.as_bytes()).into_owned());
        app.look_up(move |db| {
            let actor = access::identify(db, &secret, kind)?;
            let caller = access::enter(db, actor, &slug.unwrap_or_default())?;
            mark.map_or(Ok(()), |mark| check_mark(db, &mark)).map(|()| caller)
        })
        .await
    }
}
