//! Sends a feature collection of any size, a page at a time.

use axum::{
    body::Body,
    http::header,
    response::{IntoResponse, Response},
};
use futures::{StreamExt, TryStreamExt, stream};

use super::App;
use crate::{error::Result, feeds::geojson, store::Db};

/// `next_page` gives features as JSON, and `None` at the end. A failure part way breaks the
/// connection, so that a client never takes half a collection for the whole.
pub(crate) fn feature_collection(
    app: App,
    opening: String,
    next_page: impl FnMut(&mut Db) -> Result<Option<Vec<String>>> + Send + 'static,
) -> Response {
    let pages = stream::try_unfold(next_page, move |mut next_page| {
        let app = app.clone();
        async move { app.read(move |_, db| Ok(next_page(db)?.map(|page| (page, next_page)))).await }
    });
    let mut separator = "\n";
    let pages = pages.inspect_err(|error| tracing::error!("{error}")).map_ok(move |features| {
        let lines = features.into_iter();
        lines.map(|json| std::mem::replace(&mut separator, ",\n").to_owned() + &json).collect()
    });
    let whole = stream::iter([Ok(opening)])
        .chain(pages)
        .chain(stream::iter([Ok(geojson::CLOSING.to_owned())]));
    ([(header::CONTENT_TYPE, geojson::MEDIA_TYPE)], Body::from_stream(whole)).into_response()
}
