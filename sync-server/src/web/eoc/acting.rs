//! Who posts from the pages' script, and what it is told. Errors are the API's, in JSON.

use std::fmt::Display;

use axum::{
    Json,
    extract::{FromRequestParts, RawPathParams},
    http::request::Parts,
    response::{IntoResponse, Response},
};
use serde::Serialize;

use super::{SignedIn, Staff, context};
use crate::{
    model::{
        access::{Actor, Caller, Refusal, Secret, SecretKind},
        error::{Error, Result},
        ids::IncidentKey,
    },
    operations::{access, server::Server},
    store::Db,
    web::{App, auth},
};

const TOKEN_HEADER: &str = "sizeup-csrf";

pub(super) async fn slug(parts: &mut Parts, app: &App) -> Result<String> {
    let path = RawPathParams::from_request_parts(parts, app)
        .await
        .map_err(|refusal| Error::Invalid(refusal.body_text()))?;
    Ok(path
        .iter()
        .find(|(name, _)| *name == "slug")
        .map(|(_, slug)| slug.to_owned())
        .unwrap_or_default())
}

/// Staff whose own page sent this request. It is known before any of the body is read.
pub(super) async fn sender(parts: &Parts, app: &App) -> Result<Actor> {
    checked(parts, Staff::identify(app, session(parts)?, SecretKind::Session).await?)
}

/// The same, or a call-taker.
pub(super) async fn signed_in_sender(parts: &Parts, app: &App) -> Result<Actor> {
    checked(parts, SignedIn::identify(app, session(parts)?, SecretKind::Session).await?.0)
}

fn session(parts: &Parts) -> Result<Secret, Refusal> {
    auth::session(&parts.headers)
        .ok_or(Refusal::Forbidden("You are signed out. Sign in again in another tab."))
}

fn checked(parts: &Parts, staff: Staff) -> Result<Actor> {
    staff.check_token(
        parts.headers.get(TOKEN_HEADER).and_then(|token| token.to_str().ok()).unwrap_or_default(),
    )?;
    Ok(staff.actor)
}

/// Staff who are changing something in one of their incidents.
pub(super) struct Acting {
    pub(super) app: App,
    pub(super) caller: Caller,
}

impl FromRequestParts<App> for Acting {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let (actor, slug) = (sender(parts, app).await?, slug(parts, app).await?);
        Ok(Self {
            caller: app.look_up(move |db| access::enter(db, actor, &slug)).await?,
            app: app.clone(),
        })
    }
}

impl Acting {
    pub(super) fn key(&self) -> IncidentKey {
        self.caller.incident.key
    }

    pub(super) fn who(&self) -> &str {
        &self.caller.actor.name
    }

    /// The address of one of the incident's pages.
    pub(super) fn page(&self, path: impl Display) -> String {
        format!("{}/{path}", context::base(&self.caller.incident))
    }

    pub(super) async fn run(
        self,
        work: impl FnOnce(&Server, &Self) -> Result<Done> + Send + 'static,
    ) -> Result<Done> {
        self.app.clone().run(move |server| work(server, &self)).await
    }

    /// All of `work` is done, or none of it.
    pub(super) async fn write(
        self,
        work: impl FnOnce(&mut Db, &Self) -> Result<Done> + Send + 'static,
    ) -> Result<Done> {
        self.run(|server, acting| server.store.write(|db| work(db, acting))).await
    }

    /// The same, for work that starts a sweep of the incident's reports. It waits for that too.
    pub(super) async fn write_and_sweep(
        self,
        work: impl FnOnce(&mut Db, &Self) -> Result<Done> + Send + 'static,
    ) -> Result<Done> {
        self.run(|server, acting| server.write_and_sweep(|db| work(db, acting))).await
    }
}

/// What the page is to do next. Unless it goes elsewhere or shows something, it draws itself afresh.
#[derive(Default, Serialize)]
pub(super) struct Done {
    said: String,
    go: Option<String>,
    /// HTML for the form's own output.
    show: Option<String>,
    /// An address and the fields that, posted there, take the change back.
    undo: Option<(String, Vec<(&'static str, String)>)>,
}

impl Done {
    pub(super) fn said(said: impl Into<String>) -> Self {
        Self { said: said.into(), ..Self::default() }
    }

    pub(super) fn showing(template: &impl askama::Template) -> Result<Self> {
        Ok(Self { show: Some(super::draw(template)?), ..Self::default() })
    }

    pub(super) fn go(self, address: String) -> Self {
        Self { go: Some(address), ..self }
    }

    pub(super) fn undone_by(self, address: String, fields: Vec<(&'static str, String)>) -> Self {
        Self { undo: Some((address, fields)), ..self }
    }
}

impl IntoResponse for Done {
    fn into_response(self) -> Response {
        Json(self).into_response()
    }
}
