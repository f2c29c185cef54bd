//! What every feed's request has in common: its caller, its parameters, and whether it is news.

use axum::{
    extract::FromRequestParts,
    http::{HeaderValue, Method, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use jiff::Timestamp;
use sha2::{Digest, Sha256};
use tower_http::cors::{AllowHeaders, Any, CorsLayer};

use crate::{
    exchange::feeds::{COUNTY_STATUS, Parameters, arcgis},
    model::{
        access::{Action, Caller},
        error::{Error, Result},
    },
    web::App,
};

/// Any site's script may read a feed with a token. None may use a session's cookie.
pub(crate) fn open_to_other_sites() -> CorsLayer {
    CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::GET, Method::POST])
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([header::ETAG])
}

pub(super) fn parameters(query: &[u8]) -> Parameters {
    Parameters(form_urlencoded::parse(query).into_owned().collect())
}

pub(super) struct Feed {
    pub(super) caller: Caller,
    pub(super) parameters: Parameters,
    /// The server's address, as this client reaches it.
    pub(super) base: String,
    tag: String,
    /// Whether the client already has the answer.
    is_known: bool,
}

impl Feed {
    pub(super) async fn new(
        app: &App,
        parts: &Parts,
        caller: Caller,
        parameters: Parameters,
    ) -> Result<Self> {
        caller.actor.may(Action::ReadFeeds)?;
        // Whatever changes a feed adds a mark or an audit entry, except the passing of time.
        let state = app.read(|db| Ok((db.last_mark()?, db.last_audit_id()?))).await?;
        let (path, query) = (parts.uri.path(), format!("{:?}", parameters.0));
        let ages = path.contains(COUNTY_STATUS)
            || path.contains(&format!("/FeatureServer/{}", arcgis::BOARD_LAYER))
            || query.to_uppercase().contains("CURRENT_");
        let minute = ages.then(|| Timestamp::now().as_second() / 60);
        let hash = Sha256::digest(format!(
            "{} {state:?} {} {minute:?} {path} {query}",
            env!("CARGO_PKG_VERSION"),
            caller.actor.id
        ));
        let tag = format!("W/\"{}\"", hex::encode(&hash[..12]));
        let known = parts
            .headers
            .get(header::IF_NONE_MATCH)
            .and_then(|tags| tags.to_str().ok())
            .unwrap_or_default();
        let host = parts.headers.get(header::HOST).and_then(|host| host.to_str().ok());
        let host = host.filter(|host| {
            !app.frontend.https
                && host.bytes().all(|b| b.is_ascii_alphanumeric() || b".-:[]".contains(&b))
        });
        Ok(Self {
            base: host.map_or(app.frontend.base.clone(), |host| format!("http://{host}")),
            is_known: parts.method.is_safe() && known.contains(&tag[2..]),
            caller,
            parameters,
            tag,
        })
    }

    /// The address of the incident in the API.
    pub(super) fn root(&self) -> String {
        format!("{}/api/v1/incidents/{}", self.base, self.caller.incident.info.slug)
    }

    /// `answer` is not even begun if the client has it already.
    pub(super) async fn reply<R: IntoResponse, F: Future<Output = Result<R>>>(
        self,
        answer: impl FnOnce(Self) -> F,
    ) -> Result<Response> {
        let tag = HeaderValue::try_from(&self.tag).map_err(Error::internal)?;
        let headers = [
            (header::ETAG, tag),
            (header::CACHE_CONTROL, HeaderValue::from_static("private, no-cache")),
        ];
        Ok(if self.is_known {
            (StatusCode::NOT_MODIFIED, headers).into_response()
        } else {
            (headers, answer(self).await?).into_response()
        })
    }
}

impl FromRequestParts<App> for Feed {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let caller = Caller::from_request_parts(parts, app).await?;
        Self::new(app, parts, caller, parameters(parts.uri.query().unwrap_or_default().as_bytes()))
            .await
    }
}
