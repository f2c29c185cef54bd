//! The photo routes.

use std::io::Read;

use axum::{
    Json,
    body::Body,
    extract::{Path, State},
    http::header,
    response::{IntoResponse, Response},
};
use sizeup_shared::{PhotoId, photo, wire::PhotoReceipt};

use super::{App, body};
use crate::{
    access::Caller,
    error::{Error, Result},
    store::StoreError,
    sync::photos::{self, Size},
};

type PhotoPath = Path<(String, String)>;

fn photo_id(Path((_, id)): PhotoPath) -> Result<PhotoId> {
    PhotoId::try_from(id).map_err(|error| Error::Invalid(format!("{error}.")))
}

pub(super) async fn put(
    State(app): State<App>,
    caller: Caller,
    path: PhotoPath,
    body: Body,
) -> Result<Json<PhotoReceipt>> {
    let id = photo_id(path)?;
    let (caller, id) =
        app.read(move |_, db| photos::may_send(db, &caller, &id).map(|()| (caller, id))).await?;
    let mut file = body::spool(body, photo::MAX_BYTES, app.server.spool.clone()).await?;
    let turn = app.decoders.clone().acquire_owned().await.map_err(Error::internal)?;
    app.run(move |server| {
        let _turn = turn;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(StoreError::from)?;
        photos::store(server, &caller, &id, &bytes)?;
        Ok(Json(PhotoReceipt { id }))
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
async fn serve(app: App, caller: Caller, id: PhotoId, size: Size) -> Result<Response> {
    let name = id.as_str()[..16].to_owned();
    let (format, bytes) = app.run(move |server| photos::fetch(server, &caller, &id, size)).await?;
    let headers = [
        (header::CONTENT_TYPE, format.to_string()),
        (
            header::CONTENT_DISPOSITION,
            format!("inline; filename=\"{name}.{}\"", format.extension()),
        ),
        (header::CACHE_CONTROL, "private, max-age=3600".to_owned()),
        (header::VARY, "Authorization, Cookie".to_owned()),
    ];
    Ok((headers, bytes).into_response())
}
