//! The ArcGIS service, by GET or by a posted form, with errors in the shape that its clients read.

use axum::{
    Json, Router,
    extract::{Request, State},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use serde_json::json;

use super::{
    feed::{self, Feed},
    photos,
};
use crate::{
    exchange::feeds::{
        arcgis::{self, Answer},
        geojson,
    },
    model::{
        access::{Refusal, Secret, SecretKind},
        error::{Error, Result},
        limits,
        photo::Size,
    },
    operations::access,
    web::{App, auth, body, status_of},
};

const SERVICES: &str = "/arcgis/rest/services/";

pub(crate) fn routes() -> Router<App> {
    let info = async || Json(arcgis::info());
    Router::new()
        .route("/arcgis/rest/info", get(info).post(info))
        .route(&format!("{SERVICES}{{*path}}"), get(serve).post(serve))
}

async fn serve(State(app): State<App>, request: Request) -> Response {
    answer(app, request).await.unwrap_or_else(|error| {
        let (status, message) = status_of(&error);
        let code = match error {
            Error::Refused(Refusal::NoToken) => 499,
            _ if status == StatusCode::UNAUTHORIZED => 498,
            _ => status.as_u16(),
        };
        (status, Json(json!({"error": {"code": code, "message": message, "details": [message]}})))
            .into_response()
    })
}

async fn answer(app: App, request: Request) -> Result<Response> {
    let (parts, body) = request.into_parts();
    let mut parameters = feed::parameters(parts.uri.query().unwrap_or_default().as_bytes());
    parameters.0.extend(feed::parameters(&body::read(body, limits::QUERY_BYTES).await?).0);
    let path: Vec<_> = parts.uri.path()[SERVICES.len()..]
        .split('/')
        .filter(|part| !part.is_empty())
        .map(str::to_owned)
        .collect();
    if !path.get(1).is_some_and(|kind| kind.eq_ignore_ascii_case("FeatureServer")) {
        return Err(Error::NotFound(format!(
            "An incident's service is at {SERVICES}SLUG/FeatureServer."
        )));
    }
    let (secret, kind) = parameters.get("token").map_or_else(
        || auth::credential(&parts),
        |token| Ok((Secret::given(token), SecretKind::Bearer)),
    )?;
    let slug = path[0].clone();
    let caller = app.read(move |db| {
        let actor = access::identify(db, &secret, kind)?;
        access::enter(db, actor, &slug)
    });
    let feed = Feed::new(&app, &parts, caller.await?, parameters).await?;
    feed.reply(async |Feed { caller, parameters, .. }| {
        let own = caller.clone();
        let answer = app.read(move |db| {
            arcgis::answer(
                db,
                own,
                &path[2..].iter().map(String::as_str).collect::<Vec<_>>(),
                &parameters,
            )
        });
        Ok(match answer.await? {
            Answer::Json(body) => Json(body).into_response(),
            Answer::GeoJson(body) => {
                ([(header::CONTENT_TYPE, geojson::MEDIA_TYPE)], body.to_string()).into_response()
            }
            Answer::Photo(id) => photos::serve(app, caller, id, Size::Full).await?,
        })
    })
    .await
}
