//! The routes by which a phone gets its team's buildings.

use axum::{
    Json,
    extract::{Path, State},
};
use serde::Deserialize;
use sizeup_shared::wire::pack::{Manifest, Visits};

use crate::{
    model::{access::Caller, error::Result},
    operations::packs,
    web::{App, Query},
};

pub(super) async fn manifest(State(app): State<App>, caller: Caller) -> Result<Json<Manifest>> {
    app.read(move |db| Ok(packs::of(db, &caller)?.manifest.clone())).await.map(Json)
}

pub(super) async fn chunk(
    State(app): State<App>,
    caller: Caller,
    Path((_, name)): Path<(String, String)>,
) -> Result<Vec<u8>> {
    app.read(move |db| packs::chunk(db, &caller, &name)).await
}

#[derive(Deserialize)]
pub(super) struct Page {
    #[serde(default)]
    after: String,
    limit: Option<usize>,
}

pub(super) async fn visits(
    State(app): State<App>,
    caller: Caller,
    Query(Page { after, limit }): Query<Page>,
) -> Result<Json<Visits>> {
    let limit = limit.unwrap_or(usize::MAX);
    app.read(move |db| packs::visits(db, &caller, &after, limit)).await.map(Json)
}
