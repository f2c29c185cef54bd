//! HTTP. Handlers read a request, call the subject that decides, and write its answer.

mod api;
pub(crate) mod assets;
pub(crate) mod auth;
mod body;
mod errors;
mod photos;
pub(crate) mod stream;

use std::sync::Arc;

use axum::{
    Router,
    extract::DefaultBodyLimit,
    http::{HeaderValue, StatusCode, header},
    middleware::map_response,
    response::{Redirect, Response},
    routing::{get, post},
};
pub(crate) use errors::{Query, status_of};
use tokio::sync::Semaphore;
use tower_http::compression::CompressionLayer;

use crate::{
    eoc,
    error::{Error, Result},
    limits,
    server::Server,
    store::Db,
};

/// Scripts, styles and connections come from this server alone; nothing inline runs.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; \
    style-src 'self'; img-src 'self' data: blob:; connect-src 'self'; worker-src 'self'; \
    manifest-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

/// The state of the router.
#[derive(Clone)]
pub(crate) struct App {
    server: Arc<Server>,
    decoders: Arc<Semaphore>,
    /// Whether browsers reach the server by HTTPS, so that cookies must never travel without it.
    pub(crate) https: bool,
}

impl App {
    /// Runs work that blocks, off the threads that serve connections.
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Server) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let server = self.server.clone();
        tokio::task::spawn_blocking(move || work(&server)).await.map_err(Error::internal)?
    }

    pub(crate) async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Server, &mut Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(|server| server.store.read(|db| work(server, db))).await
    }

    pub(crate) async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(|server| server.store.write(work)).await
    }
}

pub(crate) fn router(server: Arc<Server>, https: bool) -> Router {
    let incident = Router::new()
        .route("/forms", get(api::forms))
        .route("/sync", post(api::sync))
        .route("/summary", get(api::summary))
        .route("/export/{file}", get(api::export))
        .route("/photos/{photo}", get(photos::full).put(photos::put))
        .route("/photos/{photo}/thumbnail", get(photos::thumbnail));
    let decoders = Arc::new(Semaphore::new(limits::PHOTO_DECODERS));
    Router::new()
        .route("/healthz", get(api::health))
        .route("/api/v1/join", post(api::join))
        .nest("/api/v1/incidents/{slug}", incident)
        .merge(assets::routes())
        .merge(eoc::routes())
        .route("/", get(async || Redirect::to("/eoc/")))
        .fallback(async || Error::NotFound("There is nothing at this address.".into()))
        .method_not_allowed_fallback(async || {
            let message = "This address does not take that method.";
            errors::reply(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", message.into())
        })
        .layer(DefaultBodyLimit::max(limits::SMALL_BODY_BYTES))
        .layer(map_response(protect))
        .layer(CompressionLayer::new())
        .with_state(App { server, decoders, https })
}

async fn protect(mut response: Response) -> Response {
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
