//! The style sheets, scripts and map files in the binary, which the web view asks for under `/app/`.

use dioxus_desktop::{
    AssetRequest, RequestAsyncResponder, window,
    wry::http::{HeaderValue, Response, StatusCode, header::CONTENT_TYPE},
};

static ASSETS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/assets.rs"));

pub(super) fn find(path: &str) -> Option<&'static [u8]> {
    ASSETS.iter().find(|(name, _)| *name == path).map(|(_, bytes)| *bytes)
}

pub(super) fn serve() {
    let answer = |request: AssetRequest, responder: RequestAsyncResponder| {
        let (path, bytes) = (request.uri().path(), find(request.uri().path()));
        let mut response = Response::new(bytes.unwrap_or_default());
        if bytes.is_none() {
            *response.status_mut() = StatusCode::NOT_FOUND;
        }
        response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(media_type(path)));
        responder.respond(response);
    };
    window().register_asset_handler("app".to_owned(), answer);
}

fn media_type(path: &str) -> &'static str {
    match path.rsplit('.').next() {
        Some("js" | "mjs") => "text/javascript",
        Some("css") => "text/css",
        Some("json") => "application/json",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    }
}
