//! The routes that phones call to join and to sync, and the server's health and audit log.

use axum::{
    Json,
    body::Body,
    extract::{Path, State},
    http::{HeaderMap, header},
    response::Response,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sizeup_shared::{
    Role,
    wire::{
        Briefing, Causes, Changes, HOLDER_HEADER, JoinRequest, Joined, Receipts, Replaced,
        ReportChange, Surroundings, UNSENT_HEADER,
    },
};

use crate::{
    exchange::changes,
    log::Parsed,
    model::{
        access::{Action, Caller},
        error::{Error, Result},
        ids::AuditId,
        limits::{self, Rate},
    },
    operations::{access, basemap, incidents},
    web::{
        Address, App, Query, Workload,
        body::{self, Received},
        rates::Counter,
    },
};

/// One JSON object with the members of a released reply and those that it has gained since.
#[derive(Serialize)]
pub(super) struct Both<Released, Later> {
    #[serde(flatten)]
    released: Released,
    #[serde(flatten)]
    later: Later,
}

fn both<Released, Later>((released, later): (Released, Later)) -> Json<Both<Released, Later>> {
    Json(Both { released, later })
}

/// Ready means that reports can be stored.
pub(super) async fn health(State(app): State<App>) -> Result<&'static str> {
    app.run(|server| Ok(server.store.check_health()?)).await.map(|()| "ok\n")
}

pub(super) async fn join(
    State(app): State<App>,
    Address(from): Address,
    body: Body,
) -> Result<Json<Both<Joined, Surroundings>>> {
    let body = body::read(body, limits::SMALL_BODY_BYTES).await?;
    let request: JoinRequest = serde_json::from_slice(&body).map_err(|cause| {
        Error::Invalid(format!("The body must be JSON of the form {{\"code\": \"…\"}}: {cause}."))
    })?;
    let rates = app.rates.clone();
    let count_public = move || rates.take(Counter::new(Rate::PublicJoins, from), 1);
    app.run(move |server| access::join::join(server, &request, count_public)).await.map(both)
}

#[derive(Deserialize)]
pub(super) struct Known {
    #[serde(default)]
    known: String,
}

pub(super) async fn forms(
    State(app): State<App>,
    caller: Caller,
    Query(Known { known }): Query<Known>,
) -> Result<Json<Both<Briefing, Surroundings>>> {
    caller.actor.may(Action::Submit)?;
    let Caller { actor, incident } = caller;
    let briefing = app.run(move |server| {
        let known = Vec::from_iter(known.split(','));
        server.store.read(|db| incidents::briefing(server, db, &incident, &actor, &known))
    });
    briefing.await.map(both)
}

pub(super) async fn sync(
    State(app): State<App>,
    caller: Caller,
    Address(from): Address,
    body: Body,
) -> Result<Json<Both<Receipts, Causes>>> {
    caller.may_submit()?;
    let is_public = caller.actor.role == Role::Public;
    let body = Received::from(body, limits::BATCH_BYTES, &app).await?;
    let (rates, metrics) = (app.rates.clone(), app.metrics.clone());
    app.run_admitted(Workload::Batch(body.most_bytes()), move |server| {
        let batch = Parsed::new(&body.into_bytes()?)?;
        if is_public {
            rates.take(Counter::new(Rate::PublicRevisions, from), batch.weight())?;
        }
        server.ingest(&caller, batch).inspect(|(receipts, _)| metrics.count(receipts)).map(both)
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Page<Cursor: Default> {
    #[serde(default)]
    after: Cursor,
    limit: Option<u32>,
}

pub(super) async fn changes(
    State(app): State<App>,
    caller: Caller,
    headers: HeaderMap,
    Query(page): Query<Page<String>>,
) -> Result<Json<Both<Changes, Replaced>>> {
    let limit = page.limit.unwrap_or(u32::MAX);
    app.run(move |server| {
        let header = |name| headers.get(name).and_then(|value| value.to_str().ok());
        if let Some(unsent) = header(UNSENT_HEADER) {
            access::contact::note(server, &caller.actor, unsent);
        }
        if let Some(holder) = header(HOLDER_HEADER) {
            access::contact::note_holder(server, &caller.actor, holder);
        }
        server.store.read(|db| changes::since(db, &caller, &page.after, limit))
    })
    .await
    .map(both)
}

pub(super) async fn report(
    State(app): State<App>,
    caller: Caller,
    Path((_, id)): Path<(String, String)>,
) -> Result<Json<ReportChange>> {
    app.read(move |db| changes::one(db, &caller, &id)).await.map(Json)
}

pub(super) async fn audit(
    State(app): State<App>,
    caller: Caller,
    Query(page): Query<Page<AuditId>>,
) -> Result<Json<Value>> {
    caller.actor.may(Action::ReadAudit)?;
    let entries =
        app.read(move |db| Ok(db.audit_entries(Some(caller.incident.key), page.after)?)).await?;
    Ok(Json(json!({ "entries": entries })))
}

pub(super) async fn basemap_part(
    State(app): State<App>,
    caller: Caller,
    Path((_, id, part)): Path<(String, String, String)>,
) -> Result<Response> {
    let part = part.parse().map_err(|_| Error::Invalid("A part is a number from 0.".into()))?;
    let bytes = app.run(move |server| basemap::part(server, &caller.incident, &id, part)).await?;
    // The address has the file's hash, so the EOC's browsers need fetch each part only once.
    let keep = [(header::CACHE_CONTROL, "private, max-age=31536000, immutable")];
    Ok(axum::response::IntoResponse::into_response((keep, bytes)))
}
