//! What the pages' script posts, and what it is told. Errors are the API's, in JSON.

use std::{fmt::Display, fs::File, io::Read, str::FromStr};

use axum::{
    Json,
    extract::{FromRequest, FromRequestParts, Multipart, RawPathParams, Request},
    http::{header, request::Parts},
    response::{IntoResponse, Response},
};
use serde::Serialize;
use tokio::io::{AsyncSeekExt, AsyncWriteExt};

use super::{Staff, context};
use crate::{
    model::{
        access::{Actor, Caller, Refusal, SecretKind},
        error::{Error, Result, StoreError},
        ids::IncidentKey,
        limits,
    },
    operations::{access, server::Server},
    store::Db,
    web::{App, auth, body},
};

const TOKEN_HEADER: &str = "sizeup-csrf";
const MOST_FILES: usize = 50;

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
    let session = auth::session(&parts.headers)
        .ok_or(Refusal::Forbidden("You are signed out. Sign in again in another tab."))?;
    let staff = Staff::identify(app, session, SecretKind::Session).await?;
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
            caller: app.read(move |db| access::enter(db, actor, &slug)).await?,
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
}

/// A form's fields in their order, and its files, which wait on disk.
#[derive(Default)]
pub(super) struct Fields {
    texts: Vec<(String, String)>,
    files: Vec<Upload>,
}

pub(super) struct Upload {
    field: String,
    pub(super) name: String,
    pub(super) file: File,
}

impl Upload {
    pub(super) fn bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        (&self.file)
            .take(limits::UPLOAD_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(StoreError::from)?;
        if bytes.len() > limits::UPLOAD_BYTES {
            Err(Error::TooLarge(format!("{} is over 100 MB.", self.name)))
        } else {
            Ok(bytes)
        }
    }
}

impl Fields {
    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.texts.iter().filter(move |(own, _)| own == name).map(|(_, text)| text.as_str())
    }

    /// Those whose names start so, each after the rest of its name.
    pub(super) fn prefixed(&self, prefix: &str) -> Vec<(String, String)> {
        self.texts
            .iter()
            .filter_map(|(name, text)| {
                Some((name.strip_prefix(prefix)?.to_owned(), text.trim().to_owned()))
            })
            .collect()
    }

    /// Trimmed; empty if it was not sent.
    pub(super) fn text(&self, name: &str) -> &str {
        self.all(name).next().unwrap_or_default().trim()
    }

    /// `None` if it is blank. An error names the field by its `label`.
    pub(super) fn optional<T, E: Display>(
        &self,
        name: &str,
        label: &str,
        read: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Option<T>> {
        let text = Some(self.text(name)).filter(|text| !text.is_empty());
        text.map(read).transpose().map_err(|why| Error::Invalid(format!("{label}: {why}.")))
    }

    pub(super) fn required<T, E: Display>(
        &self,
        name: &str,
        label: &str,
        read: impl Fn(&str) -> Result<T, E>,
    ) -> Result<T> {
        self.optional(name, label, read)?
            .ok_or_else(|| Error::Invalid(format!("{label} is needed.")))
    }

    /// For a value that the page itself put in the form.
    pub(super) fn parsed<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T> {
        self.required(name, name, str::parse)
    }

    pub(super) fn files(&self, field: &str) -> impl Iterator<Item = &Upload> {
        self.files.iter().filter(move |upload| upload.field == field)
    }

    pub(super) fn file(&self) -> Result<&Upload> {
        self.files("file").next().ok_or_else(|| Error::Invalid("Choose a file.".into()))
    }

    async fn of_parts(mut parts: Multipart, app: &App) -> Result<Self> {
        let broken = |why: axum::extract::multipart::MultipartError| {
            Error::Invalid(format!("The upload failed: {}.", why.body_text()))
        };
        let (mut fields, mut room) = (Self::default(), limits::FIELDS_BYTES);
        while let Some(mut part) = parts.next_field().await.map_err(broken)? {
            let field = part.name().unwrap_or_default().to_owned();
            let Some(name) = part.file_name().map(str::to_owned) else {
                let mut text = Vec::new();
                while let Some(chunk) = part.chunk().await.map_err(broken)? {
                    room = room.checked_sub(chunk.len() + field.len()).ok_or_else(|| {
                        Error::TooLarge("The form holds over 2 MB of text.".into())
                    })?;
                    text.extend(chunk);
                }
                fields.texts.push((field, String::from_utf8_lossy(&text).into_owned()));
                continue;
            };
            if fields.files.len() == MOST_FILES {
                return Err(Error::TooLarge(format!("Give at most {MOST_FILES} files.")));
            }
            let file = app.run(|server| {
                Ok(tempfile::tempfile_in(&server.storage.data).map_err(StoreError::from)?)
            });
            let mut file = tokio::fs::File::from_std(file.await?);
            while let Some(chunk) = part.chunk().await.map_err(broken)? {
                file.write_all(&chunk).await.map_err(StoreError::from)?;
            }
            file.flush().await.and(file.rewind().await).map_err(StoreError::from)?;
            // A browser sends a nameless file for a field that was left empty.
            if !name.is_empty() {
                fields.files.push(Upload { field, name, file: file.into_std().await });
            }
        }
        Ok(fields)
    }
}

impl FromRequest<App> for Fields {
    type Rejection = Error;

    async fn from_request(mut request: Request, app: &App) -> Result<Self> {
        if request
            .headers()
            .get(header::CONTENT_TYPE)
            .is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/"))
        {
            axum::extract::DefaultBodyLimit::max(limits::BASEMAP_BYTES + limits::FIELDS_BYTES)
                .apply(&mut request);
            let parts = Multipart::from_request(request, app)
                .await
                .map_err(|refusal| Error::Invalid(refusal.body_text()))?;
            return Self::of_parts(parts, app).await;
        }
        let body = body::read(request.into_body(), limits::FIELDS_BYTES).await?;
        Ok(Self { texts: form_urlencoded::parse(&body).into_owned().collect(), files: Vec::new() })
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
