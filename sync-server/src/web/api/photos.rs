//! The photo routes.

use std::net::IpAddr;

use axum::{
    Json,
    body::Body,
    extract::{Path, State},
    http::header,
    response::{IntoResponse, Response},
};
use serde::Deserialize;
use sizeup_shared::{PhotoId, Role, photo, wire::PhotoReceipt};

use crate::{
    model::{
        access::Caller,
        error::{Error, Result},
        limits::Rate,
        photo::Size,
    },
    operations::{
        photos,
        uploads::{self, Piece},
    },
    web::{Address, App, Query, Workload, body::Received, rates::Counter},
};

type PhotoPath = Path<(String, String)>;

fn photo_id(Path((_, id)): PhotoPath) -> Result<PhotoId> {
    PhotoId::try_from(id).map_err(|error| Error::Invalid(format!("{error}.")))
}

async fn receive(
    app: &App,
    caller: &Caller,
    from: IpAddr,
    id: &PhotoId,
    body: Body,
) -> Result<Received> {
    let (sender, id) = (caller.clone(), id.clone());
    app.read(move |db| photos::may_send(db, &sender, &id)).await?;
    let body = Received::from(body, photo::MAX_BYTES, app).await?;
    if caller.actor.role == Role::Public {
        // Even the smallest piece takes a block of the disk.
        app.rates.take(Counter::new(Rate::PublicPhotoKilobytes, from), 4 + body.size() / 1024)?;
    }
    Ok(body)
}

pub(super) async fn put(
    State(app): State<App>,
    caller: Caller,
    Address(from): Address,
    path: PhotoPath,
    body: Body,
) -> Result<Json<PhotoReceipt>> {
    let id = photo_id(path)?;
    let body = receive(&app, &caller, from, &id, body).await?;
    app.run_admitted(Workload::Photo, move |server| {
        let mark = photos::store(server, &caller, &id, &body.into_bytes()?)?;
        Ok(Json(uploads::complete(&id, &mark)))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Span {
    #[serde(default)]
    offset: u32,
    #[serde(default)]
    size: u32,
}

pub(super) async fn append(
    State(app): State<App>,
    caller: Caller,
    Address(from): Address,
    Query(Span { offset, size }): Query<Span>,
    path: PhotoPath,
    body: Body,
) -> Result<Json<PhotoReceipt>> {
    let id = photo_id(path)?;
    let body = receive(&app, &caller, from, &id, body).await?;
    app.run_admitted(Workload::Photo, move |server| {
        uploads::append(server, &caller, &id, &Piece { offset, size, bytes: &body.into_bytes()? })
            .map(Json)
    })
    .await
}

pub(super) async fn full(
    State(app): State<App>,
    caller: Caller,
    path: PhotoPath,
) -> Result<Response> {
    serve(app, caller, photo_id(path)?, Size::Full).await
}

pub(super) async fn thumbnail(
    State(app): State<App>,
    caller: Caller,
    path: PhotoPath,
) -> Result<Response> {
    serve(app, caller, photo_id(path)?, Size::Thumbnail).await
}

/// The media type comes from the content, never from the sender.
pub(super) async fn serve(app: App, caller: Caller, id: PhotoId, size: Size) -> Result<Response> {
    let name = id.as_str()[..16].to_owned();
    let (format, bytes) = app.run(move |server| photos::fetch(server, &caller, &id, size)).await?;
    let headers = [
        (header::CONTENT_TYPE, format.to_string()),
        (
            header::CONTENT_DISPOSITION,
            match format.extension() {
                Some(extension) => format!("inline; filename=\"{name}.{extension}\""),
                // The link to it gives its name.
                None => "attachment".to_owned(),
            },
        ),
        (header::CACHE_CONTROL, "private, max-age=3600".to_owned()),
        (header::VARY, "Authorization, Cookie".to_owned()),
    ];
    Ok((headers, bytes).into_response())
}
