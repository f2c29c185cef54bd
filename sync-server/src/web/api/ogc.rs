//! The routes of OGC API - Features.

use axum::{
    extract::{Path, State},
    http::header,
    response::Response,
};

use super::feed::Feed;
use crate::{
    exchange::feeds::{
        Collection, Reader, Subject, geojson,
        ogc::{self, Links},
    },
    model::{error::Result, query::CollectionStats},
    store::Db,
    web::App,
};

const JSON: &str = "application/json";

type Named = Path<(String, String)>;

async fn reply<T: ToString>(
    app: App,
    feed: Feed,
    subject: Subject,
    media_type: &'static str,
    work: impl FnOnce(&mut Db, &Feed, &Links<'_>) -> Result<T> + Send + 'static,
) -> Result<Response> {
    feed.reply(subject, |feed| {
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

/// What one collection has of each shape, or what all have.
fn holdings(
    db: &mut Db,
    Feed { caller, parameters, .. }: &Feed,
    of: Option<&Collection>,
) -> Result<Vec<CollectionStats>> {
    let scope = parameters.review()?.admit(caller)?;
    crate::exchange::feeds::holdings(
        db,
        caller.incident.key,
        scope,
        of.map(|own| own.whole.as_str()),
    )
}

pub(super) async fn landing(State(app): State<App>, feed: Feed) -> Result<Response> {
    reply(app, feed, Subject::Catalogue, JSON, |_, feed, links| {
        Ok(ogc::landing(&feed.caller, links))
    })
    .await
}

pub(super) async fn conformance(State(app): State<App>, feed: Feed) -> Result<Response> {
    reply(app, feed, Subject::Catalogue, JSON, |_, _, _| Ok(ogc::conformance())).await
}

pub(super) async fn openapi(State(app): State<App>, feed: Feed) -> Result<Response> {
    reply(app, feed, Subject::Catalogue, ogc::OPENAPI_TYPE, |db, feed, links| {
        let all =
            Collection::with_parts(&Collection::all(db, &feed.caller)?, &holdings(db, feed, None)?);
        Ok(ogc::openapi(&all, &feed.caller, links))
    })
    .await
}

pub(super) async fn collections(State(app): State<App>, feed: Feed) -> Result<Response> {
    reply(app, feed, Subject::Catalogue, JSON, |db, feed, links| {
        let all = Collection::all(db, &feed.caller)?;
        Ok(ogc::collections(&all, &holdings(db, feed, None)?, &feed.caller, links))
    })
    .await
}

pub(super) async fn collection(
    State(app): State<App>,
    feed: Feed,
    Path((_, id)): Named,
) -> Result<Response> {
    reply(app, feed, Subject::Collection(id.clone()), JSON, move |db, feed, links| {
        let own = Collection::named(db, &feed.caller, &id)?;
        Ok(ogc::collection(&own, &holdings(db, feed, Some(&own))?, &feed.caller, links))
    })
    .await
}

pub(super) async fn schema(
    State(app): State<App>,
    feed: Feed,
    Path((_, id)): Named,
) -> Result<Response> {
    reply(app, feed, Subject::Collection(id.clone()), ogc::SCHEMA_TYPE, move |db, feed, links| {
        let own = Collection::named(db, &feed.caller, &id)?;
        Ok(ogc::schema(&own, &holdings(db, feed, Some(&own))?, links))
    })
    .await
}

pub(super) async fn items(
    State(app): State<App>,
    feed: Feed,
    Path((_, id)): Named,
) -> Result<Response> {
    reply(
        app,
        feed,
        Subject::Collection(id.clone()),
        geojson::MEDIA_TYPE,
        move |db, feed, links| {
            let reader = reader(db, feed, &id)?;
            ogc::items(db, reader, links)
        },
    )
    .await
}

pub(super) async fn item(
    State(app): State<App>,
    feed: Feed,
    Path((_, id, feature)): Path<(String, String, String)>,
) -> Result<Response> {
    reply(
        app,
        feed,
        Subject::Collection(id.clone()),
        geojson::MEDIA_TYPE,
        move |db, feed, links| {
            let reader = reader(db, feed, &id)?;
            ogc::item(db, reader, &feature, links)
        },
    )
    .await
}
