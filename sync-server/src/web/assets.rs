//! The files built into the binary: the phone app, and the EOC's scripts and styles.

use std::sync::LazyLock;

use axum::{
    Router,
    extract::State,
    http::{HeaderMap, StatusCode, Uri, header},
    response::{IntoResponse, Redirect, Response},
    routing::get,
};
use serde_json::json;
use sha2::{Digest, Sha256};

use super::{App, security};
use crate::model::error::{Error, Result};

struct Asset {
    path: &'static str,
    /// In base64, as a subresource integrity check wants it.
    sha256: &'static str,
    bytes: &'static [u8],
}

static ASSETS: &[Asset] = include!(concat!(env!("OUT_DIR"), "/assets.rs"));

const SERVICE_WORKER: &str = "/app/service-worker.js";

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/app", get(async || Redirect::permanent("/app/")))
        .route("/app/", get(app_page))
        .route(SERVICE_WORKER, get(service_worker))
        .route("/app/{*file}", get(file))
        .route("/eoc/assets/{*file}", get(file))
}

fn has_app() -> bool {
    find("/app/sizeup_bg.wasm").is_ok()
}

fn find(path: &str) -> Result<&'static Asset> {
    let asset = ASSETS.iter().find(|asset| asset.path == path);
    asset.ok_or_else(|| Error::NotFound("There is no such file.".into()))
}

async fn app_page(headers: HeaderMap) -> Result<Response> {
    if !has_app() {
        let advice = "This debug build has no phone app. Run scripts/build-app and build again.";
        return Err(Error::NotFound(advice.into()));
    }
    Ok(serve(find("/app/index.html")?, &headers))
}

pub(crate) async fn file(uri: Uri, headers: HeaderMap) -> Result<Response> {
    Ok(serve(find(uri.path())?, &headers))
}

/// The script, headed by the hash of every file of the app. A change to any of them changes the
/// script, which is what makes a browser fetch the new app.
async fn service_worker(State(app): State<App>) -> Result<Response> {
    static FILES: LazyLock<serde_json::Value> = LazyLock::new(|| {
        let app = ASSETS.iter().filter(|a| {
            a.path.starts_with("/app/") && a.path != SERVICE_WORKER && !a.path.ends_with(".br")
        });
        app.map(|a| json!({"path": a.path, "integrity": format!("sha256-{}", a.sha256)})).collect()
    });
    let source = String::from_utf8_lossy(find(SERVICE_WORKER)?.bytes);
    // The phone keeps each file with its headers, so a new policy is a new version too.
    let policy = security::policy_for_maps(&app).await?;
    let version = hex::encode(Sha256::digest(format!("{} {policy}", *FILES)));
    let script =
        format!("const APP_FILES = {};\nconst APP_VERSION = {version:?};\n{source}", *FILES);
    Ok(([(header::CONTENT_TYPE, media_type(SERVICE_WORKER))], script).into_response())
}

fn serve(asset: &'static Asset, request: &HeaderMap) -> Response {
    // Weak, because the bytes may be compressed on the way.
    let tag = format!("W/\"{}\"", asset.sha256);
    let is_current = request.get(header::IF_NONE_MATCH).is_some_and(|known| *known == tag);
    let headers = [
        (header::CONTENT_TYPE, media_type(asset.path).to_owned()),
        (header::CACHE_CONTROL, "no-cache".to_owned()),
        (header::ETAG, tag),
    ];
    let encodings = request
        .get(header::ACCEPT_ENCODING)
        .and_then(|value| value.to_str().ok())
        .unwrap_or_default();
    let takes_brotli = encodings.split(',').any(|encoding| encoding.trim() == "br");
    match find(&format!("{}.br", asset.path)) {
        _ if is_current => (StatusCode::NOT_MODIFIED, headers).into_response(),
        Ok(packed) if takes_brotli => (
            headers,
            [(header::CONTENT_ENCODING, "br"), (header::VARY, "accept-encoding")],
            packed.bytes,
        )
            .into_response(),
        _ => (headers, asset.bytes).into_response(),
    }
}

fn media_type(path: &str) -> &'static str {
    match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js" | "mjs") => "text/javascript; charset=utf-8",
        Some("json") => "application/json",
        Some("wasm") => "application/wasm",
        Some("webmanifest") => "application/manifest+json",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        _ => "application/octet-stream",
    }
}
