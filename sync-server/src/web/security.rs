//! The headers that limit what a browser will do with a reply.

use axum::{
    extract::{Request, State},
    http::{HeaderValue, header},
    middleware::Next,
    response::Response,
};

use super::App;
use crate::{model::error::Result, operations::basemap};

/// Scripts, styles and connections come from this server alone, map tiles apart; nothing inline runs.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; \
    style-src 'self'; img-src 'self' data: blob:; worker-src 'self'; \
    manifest-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'; connect-src 'self'";

/// The scheme and host of an address, if they are plain enough to stand in a header.
pub(crate) fn origin_of(url: &str) -> Option<&str> {
    let rest = url.strip_prefix("https://").or(url.strip_prefix("http://"))?;
    let (host, _) = rest.split_once('/')?;
    let is_plain =
        !host.is_empty() && host.bytes().all(|b| b.is_ascii_alphanumeric() || b".-:".contains(&b));
    is_plain.then(|| &url[..url.len() - rest.len() + host.len()])
}

fn policy(app: &App, is_online: bool) -> String {
    let tiles = app.server.tiles.iter().chain(is_online.then_some(&app.server.online_tiles));
    let origins = tiles.filter_map(|tiles| origin_of(&tiles.url));
    Vec::from_iter([CONTENT_SECURITY_POLICY].into_iter().chain(origins)).join(" ")
}

/// The policy of whatever may draw a map. It names the host of online tiles only while an incident
/// has them on. The phone app is one for all incidents, so it cannot be narrower than that.
pub(super) async fn policy_for_maps(app: &App) -> Result<String> {
    Ok(policy(app, app.look_up(basemap::is_any_online).await?))
}

pub(super) async fn protect(State(app): State<App>, request: Request, next: Next) -> Response {
    // A worker has the policy of its own script, and MapLibre's fetches the tiles.
    let path = request.uri().path();
    let is_for_maps =
        path.ends_with("/maplibre-gl-worker.mjs") || path == "/app/" || path == "/app/index.html";
    let is_of_eoc = path.starts_with("/eoc/");
    let mut response = next.run(request).await;
    let kind = response.headers().get(header::CONTENT_TYPE);
    let is_page = response.status().is_success()
        && kind.is_some_and(|kind| kind.as_bytes().starts_with(b"text/html"));
    let wider =
        if is_for_maps || (is_of_eoc && is_page) { policy_for_maps(&app).await.ok() } else { None };
    let policy = HeaderValue::try_from(wider.unwrap_or_else(|| policy(&app, false)))
        .unwrap_or(HeaderValue::from_static(CONTENT_SECURITY_POLICY));
    response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, policy);
    for (name, value) in [
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
