//! Totals and whole collections.

use axum::{
    Json,
    body::Body,
    extract::{Path, State},
    http::header,
    response::{IntoResponse, Response},
};
use serde_json::Value;
use sizeup_shared::eei::DAMAGE;

use super::feed::Feed;
use crate::{
    exchange::feeds::{
        COUNTY_STATUS, Reader, Subject,
        export::{Export, Format, network_link},
        public,
    },
    model::error::{Error, Result},
    operations::{areas::progress, totals},
    web::App,
};

pub(super) async fn summary(State(app): State<App>, feed: Feed) -> Result<Response> {
    feed.reply(Subject::Collection(DAMAGE.to_owned()), |feed| {
        app.read(move |db| totals::summary(db, &feed.caller, feed.parameters.review()?).map(Json))
    })
    .await
}

/// It has no tag, since its pace changes with the clock.
pub(super) async fn progress(State(app): State<App>, feed: Feed) -> Result<Json<Value>> {
    let Feed { caller, parameters, .. } = feed;
    let scope = parameters.review()?.admit(&caller)?;
    app.read(move |db| {
        Ok(Json(progress::read(db, caller.incident.key, scope)?.json(parameters.is("streets"))))
    })
    .await
}

pub(super) async fn public(
    State(app): State<App>,
    Path((slug, file)): Path<(String, String)>,
) -> Result<Response> {
    let (media_type, body) = app.read(move |db| public::counties(db, &slug, &file)).await?;
    Ok(([(header::CONTENT_TYPE, media_type), (header::CACHE_CONTROL, "public, max-age=60")], body)
        .into_response())
}

pub(super) async fn export(
    State(app): State<App>,
    feed: Feed,
    Path((_, file)): Path<(String, String)>,
) -> Result<Response> {
    let (id, ending) = file.rsplit_once('.').unwrap_or((&file, ""));
    let format: Format = ending.parse().map_err(|why| {
        Error::NotFound(format!("The name of an export ends in its format, and {why}."))
    })?;
    let id = id.to_owned();
    // A zip also has whichever photos have arrived.
    let subject = if format == Format::Zip && id != COUNTY_STATUS {
        Subject::Anything
    } else {
        Subject::Collection(id.clone())
    };
    feed.reply(subject, async |feed| {
        let (caller, review, address) = (
            feed.caller.clone(),
            feed.parameters.review()?,
            format!("{}/export/{file}", feed.root()),
        );
        let reader = app.read(move |db| Reader::open(db, caller, &id, review)).await?;
        let name = format!(
            "{}-{}",
            feed.caller.incident.info.slug,
            file.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "-")
        );
        let headers = [
            (header::CONTENT_TYPE, format.media_type().to_owned()),
            (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\"")),
        ];
        if format == Format::Kml && feed.parameters.is("live") {
            return Ok((
                headers,
                Body::from(network_link(
                    &reader,
                    &feed.parameters.address(&address, |name| name != "live", &[]),
                )),
            ));
        }
        let repeat = feed.parameters.get("repeat").map(str::to_owned);
        Ok((headers, stream(app, reader, format, repeat).await?))
    })
    .await
}

pub(in crate::web) async fn stream(
    app: App,
    reader: Reader,
    format: Format,
    repeat: Option<String>,
) -> Result<Body> {
    app.stream(move |server| Export::start(server, reader, format, repeat.as_deref())).await
}
