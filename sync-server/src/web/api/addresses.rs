//! The few addresses that match what a sender has typed.

use axum::{Json, extract::State};
use serde::Deserialize;
use serde_json::{Value, json};
use sizeup_shared::Role;

use crate::{
    model::{access::Caller, error::Result, limits::Rate},
    operations::addresses,
    web::{Address, App, Query, rates::Counter},
};

#[derive(Deserialize)]
pub(super) struct Typed {
    #[serde(default)]
    q: String,
}

pub(super) async fn matching(
    State(app): State<App>,
    caller: Caller,
    Address(from): Address,
    Query(Typed { q }): Query<Typed>,
) -> Result<Json<Value>> {
    caller.may_submit()?;
    // Other senders may read the whole inventory. A phone that is over its own limit uses none of
    // the allowance that it shares with a shelter.
    if caller.actor.role == Role::Public {
        let phone = caller.actor.id.to_string();
        app.rates.take(Counter::new(Rate::LookupsByPhone, from).about(&phone), 1)?;
        app.rates.take(Counter::new(Rate::PublicLookups, from), 1)?;
    }
    let found = app.read(move |db| addresses::for_resident(db, &caller, &q)).await?;
    Ok(Json(json!({ "addresses": found })))
}
