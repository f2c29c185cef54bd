//! Vector tiles of buildings and sites.

use axum::{
    extract::{Path, State},
    http::header,
    response::Response,
    routing::{MethodRouter, get},
};

use super::feed::Feed;
use crate::{
    exchange::feeds::{Subject, tiles},
    formats::tiles::Tile,
    model::{
        access::Action,
        error::{Error, Result},
    },
    web::App,
};

/// The incident, the zoom, the column and the row.
type Address = Path<(String, String, String, String)>;

pub(super) async fn tile(
    State(app): State<App>,
    feed: Feed,
    Path((_, zoom, x, y)): Address,
) -> Result<Response> {
    // Some clients choose how to read a tile by the end of its address.
    let y = y.trim_end_matches(".mvt").trim_end_matches(".pbf");
    let read = || Tile::new(zoom.parse().ok()?, x.parse().ok()?, y.parse().ok()?);
    let tile = read().ok_or_else(|| {
        Error::Invalid(
            "A tile has a zoom from 0 to 22, and a column and a row below 2 to that power.".into(),
        )
    })?;
    feed.reply(Subject::Tiles, async |feed| {
        let bytes =
            app.read(move |db| tiles::read(db, &feed.caller, &feed.parameters, tile)).await?;
        Ok(([(header::CONTENT_TYPE, tiles::MEDIA_TYPE)], bytes))
    })
    .await
}

/// The same tiles for the EOC's pages, which must not wait in the feeds' queue.
pub(in crate::web) fn for_staff() -> MethodRouter<App> {
    get(async |app: State<App>, feed: Feed, address: Address| {
        feed.caller.actor.may(Action::Watch)?;
        tile(app, feed, address).await
    })
}
