//! All that plain HTTP gets from a server that speaks HTTPS: the way there.

use askama::Template;
use axum::{
    Router,
    http::{Uri, header},
    response::{Html, Redirect},
    routing::get,
};
use sha2::{Digest, Sha256};

use crate::{
    error::{Error, Result},
    http::assets,
};

#[derive(Template)]
#[template(path = "trust.html")]
struct TrustPage<'a> {
    base: &'a str,
    fingerprint: String,
}

/// As a phone's settings show it.
pub(crate) fn fingerprint(certificate: &[u8]) -> String {
    Sha256::digest(certificate)
        .iter()
        .map(|byte| format!("{byte:02X}"))
        .collect::<Vec<_>>()
        .join(" ")
}

/// With an `authority` of the server's own, a page walks a phone through trusting it.
pub(crate) fn router(base: &str, authority: Option<Vec<u8>>) -> Result<Router> {
    let secure = base.to_owned();
    let onward = Router::new().fallback(async move |uri: Uri| {
        Redirect::temporary(&format!(
            "{secure}{}",
            uri.path_and_query().map_or("/", |rest| rest.as_str())
        ))
    });
    let Some(authority) = authority else { return Ok(onward) };
    let page = TrustPage { base, fingerprint: fingerprint(&authority) }
        .render()
        .map_err(Error::internal)?;
    Ok(onward
        .route("/", get(Html(page)))
        .route(
            "/sizeup.crt",
            get(([(header::CONTENT_TYPE, "application/x-x509-ca-cert")], authority)),
        )
        .route("/app/theme.css", get(assets::file))
        .route("/app/app.css", get(assets::file))
        .route("/app/icon.svg", get(assets::file)))
}
