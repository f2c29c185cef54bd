//! The JSON routes.

use axum::{
    Json,
    body::Body,
    extract::{Path, State},
    response::Response,
};
use serde::Deserialize;
use sizeup_shared::wire::{Briefing, JoinRequest, Joined, Receipts};

use super::{App, Query, body, stream};
use crate::{
    access::{self, Action, Caller, Secret},
    error::{Error, Result},
    feeds::{Reader, ReviewFilter, Summary, geojson},
    incidents, limits, sync,
};

#[derive(Deserialize)]
pub(super) struct FeedQuery {
    #[serde(default)]
    review: ReviewFilter,
}

/// Ready means that the database answers.
pub(super) async fn health(State(app): State<App>) -> Result<&'static str> {
    app.read(|_, db| Ok(db.next_position()?)).await.map(|_| "ok\n")
}

pub(super) async fn join(State(app): State<App>, body: Body) -> Result<Json<Joined>> {
    let body = body::read(body, limits::SMALL_BODY_BYTES).await?;
    let request: JoinRequest = serde_json::from_slice(&body).map_err(|cause| {
        Error::Invalid(format!("The body must be JSON of the form {{\"code\": \"…\"}}: {cause}."))
    })?;
    app.run(move |server| access::join::join(server, &Secret::given(&request.code))).await.map(Json)
}

pub(super) async fn forms(State(app): State<App>, caller: Caller) -> Result<Json<Briefing>> {
    caller.actor.may(Action::Submit)?;
    let Caller { actor, incident } = caller;
    app.read(move |server, db| incidents::briefing(server, db, &incident, &actor)).await.map(Json)
}

pub(super) async fn sync(
    State(app): State<App>,
    caller: Caller,
    body: Body,
) -> Result<Json<Receipts>> {
    let body = body::read(body, limits::BATCH_BYTES).await?;
    app.run(move |server| sync::ingest(server, &caller, &body)).await.map(Json)
}

pub(super) async fn summary(
    State(app): State<App>,
    caller: Caller,
    Query(query): Query<FeedQuery>,
) -> Result<Json<Summary>> {
    app.read(move |_, db| Summary::read(db, &caller, query.review)).await.map(Json)
}

pub(super) async fn export(
    State(app): State<App>,
    caller: Caller,
    Path((_, file)): Path<(String, String)>,
    Query(query): Query<FeedQuery>,
) -> Result<Response> {
    let Some(collection) = file.strip_suffix(".geojson").map(str::to_owned) else {
        return Err(Error::NotFound("The name of an export ends in .geojson.".into()));
    };
    let opening = geojson::opening(&collection, &caller.incident.info);
    let mut reader = app
        .read(move |server, db| Reader::open(server, db, caller, &collection, query.review))
        .await?;
    Ok(stream::feature_collection(app, opening, move |db| {
        let page = reader.next_page(db)?;
        let features = page.iter().map(|(report, feature)| geojson::feature(report, feature));
        Ok((!page.is_empty()).then(|| features.collect()))
    }))
}
