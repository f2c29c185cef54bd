//! The routes of OGC API - Features.

use axum::{
    extract::{Path, State},
    http::header,
    response::Response,
};

use super::feed::Feed;
use crate::{
    exchange::feeds::{
        Collection, Reader, geojson,
        ogc::{self, Links},
    },
    model::error::Result,
    store::Db,
    web::App,
};

const JSON: &str = "application/json";

type Named = Path<(String, String)>;

async fn reply<T: ToString>(
    app: App,
    feed: Feed,
    media_type: &'static str,
    work: impl FnOnce(&mut Db, &Feed, &Links<'_>) -> Result<T> + Send + 'static,
) -> Result<Response> {
    feed.reply(|feed| {
        app.read(move |db| {
            let body = work(db, &feed, &Links { root: feed.root(), parameters: &feed.parameters })?;
            Ok(([(header::CONTENT_TYPE, media_type)], body.to_string()))
        })
    })
    .await
}

fn reader(db: &mut Db, feed: &Feed, id: &str) -> Result<Reader> {
    Reader::open(db, feed.caller.clone(), id, feed.parameters.review()?)
}

pub(super) async fn landing(State(app): State<App>, feed: Feed) -> Result<Response> {
    reply(app, feed, JSON, |_, feed, links| Ok(ogc::landing(&feed.caller, links))).await
}

pub(super) async fn conformance(State(app): State<App>, feed: Feed) -> Result<Response> {
    reply(app, feed, JSON, |_, _, _| Ok(ogc::conformance())).await
}

pub(super) async fn openapi(State(app): State<App>, feed: Feed) -> Result<Response> {
    reply(app, feed, ogc::OPENAPI_TYPE, |db, feed, links| {
        Ok(ogc::openapi(&Collection::all(db, &feed.caller)?, &feed.caller, links))
    })
    .await
}

pub(super) async fn collections(State(app): State<App>, feed: Feed) -> Result<Response> {
    reply(app, feed, JSON, |db, Feed { caller, parameters, .. }, links| {
        let holdings =
            db.holdings(caller.incident.key, parameters.review()?.admit(caller)?, None)?;
        Ok(ogc::collections(&Collection::all(db, caller)?, &holdings, caller, links))
    })
    .await
}

pub(super) async fn collection(
    State(app): State<App>,
    feed: Feed,
    Path((_, id)): Named,
) -> Result<Response> {
    reply(app, feed, JSON, move |db, Feed { caller, parameters, .. }, links| {
        let holdings =
            db.holdings(caller.incident.key, parameters.review()?.admit(caller)?, Some(&id))?;
        Ok(ogc::collection(&Collection::named(db, caller, &id)?, &holdings, caller, links))
    })
    .await
}

pub(super) async fn schema(
    State(app): State<App>,
    feed: Feed,
    Path((_, id)): Named,
) -> Result<Response> {
    reply(app, feed, ogc::SCHEMA_TYPE, move |db, feed, _| {
        Ok(ogc::schema(&Collection::named(db, &feed.caller, &id)?))
    })
    .await
}

pub(super) async fn items(
    State(app): State<App>,
    feed: Feed,
    Path((_, id)): Named,
) -> Result<Response> {
    reply(app, feed, geojson::MEDIA_TYPE, move |db, feed, links| {
        let reader = reader(db, feed, &id)?;
        ogc::items(db, reader, links)
    })
    .await
}

pub(super) async fn item(
    State(app): State<App>,
    feed: Feed,
    Path((_, id, feature)): Path<(String, String, String)>,
) -> Result<Response> {
    reply(app, feed, geojson::MEDIA_TYPE, move |db, feed, links| {
        let reader = reader(db, feed, &id)?;
        ogc::item(db, reader, &feature, links)
    })
    .await
}
