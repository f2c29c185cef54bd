//! All that plain HTTP gets from a server that speaks HTTPS: the way there.

use askama::Template;
use axum::{
    Router,
    http::{HeaderMap, Uri, header},
    response::{Html, Redirect},
    routing::get,
};
use sha2::{Digest, Sha256};

use crate::{
    model::error::{Error, Result},
    web::assets,
};

#[derive(Template)]
#[template(path = "trust.html")]
struct TrustPage<'a> {
    base: &'a str,
    fingerprint: &'a str,
}

#[derive(Template)]
#[template(path = "trust_es.html")]
struct SpanishTrustPage<'a> {
    base: &'a str,
    fingerprint: &'a str,
}

/// The page's own link to a language decides, or else the browser's `Accept-Language`.
fn wants_spanish(query: &str, accepted: &str) -> bool {
    if let Some(chosen) = query.split('&').find_map(|pair| pair.strip_prefix("lang=")) {
        return chosen == "es";
    }
    let (mut is_spanish, mut best) = (false, 0.0);
    for entry in accepted.to_lowercase().replace(' ', "").split(',') {
        let (tag, weight) = entry.split_once(";q=").unwrap_or((entry, "1"));
        let language = tag.split('-').next().unwrap_or_default();
        let weight: f32 = weight.parse().unwrap_or(0.0);
        if matches!(language, "en" | "es") && weight > best {
            is_spanish = language == "es";
            best = weight;
        }
    }
    is_spanish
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
    let fingerprint = &fingerprint(&authority);
    let english = TrustPage { base, fingerprint }.render().map_err(Error::internal)?;
    let spanish = SpanishTrustPage { base, fingerprint }.render().map_err(Error::internal)?;
    let page = async move |uri: Uri, headers: HeaderMap| {
        let accepted = headers.get(header::ACCEPT_LANGUAGE).and_then(|text| text.to_str().ok());
        let is_spanish =
            wants_spanish(uri.query().unwrap_or_default(), accepted.unwrap_or_default());
        ([(header::VARY, "Accept-Language")], Html(if is_spanish { spanish } else { english }))
    };
    Ok(onward
        .route("/", get(page))
        .route(
            "/sizeup.crt",
            get(([(header::CONTENT_TYPE, "application/x-x509-ca-cert")], authority)),
        )
        .route("/app/theme.css", get(assets::file))
        .route("/app/app.css", get(assets::file))
        .route("/app/icon.svg", get(assets::file)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_page_is_in_spanish_if_the_link_or_else_the_phone_prefers_it() {
        for (query, accepted, expected) in [
            ("", "", false),
            ("", "es-MX,es;q=0.9,en;q=0.8", true),
            ("", "en-US,en;q=0.9,es;q=0.8", false),
            ("", "pt-BR, ES-419; q=0.7, en; q=0.3", true),
            ("", "en;q=0.2,es", true),
            ("", "es;q=0,est,*;q=soon", false),
            ("lang=es", "en", true),
            ("a=1&lang=en", "es", false),
        ] {
            assert_eq!(wants_spanish(query, accepted), expected, "{query} {accepted}");
        }
    }
}
