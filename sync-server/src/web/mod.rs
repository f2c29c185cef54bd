//! HTTP. A handler parses its request, calls an operation and renders the result.

mod address;
mod admission;
mod api;
mod assets;
mod auth;
mod body;
mod eoc;
mod errors;
pub(crate) mod listen;
mod metrics;
mod rates;
mod read_limit;
mod security;
pub(crate) mod tls;
mod work;

use std::{sync::Arc, time::Duration};

pub(crate) use address::Address;
use admission::Admission;
pub(crate) use admission::Workload;
use axum::{
    Router, extract::DefaultBodyLimit, http::StatusCode, middleware::from_fn_with_state,
    response::Redirect, routing::get,
};
pub(crate) use errors::{Query, status_of};
use ipnet::IpNet;
use metrics::Metrics;
pub(crate) use security::origin_of;
use tower_http::compression::CompressionLayer;

use crate::{
    exchange::openid::Provider,
    model::{access::Secret, error::Error, limits},
    operations::server::Server,
    store::Lane,
    web::{
        api::{arcgis, feed, routes},
        rates::Rates,
    },
};

/// How clients reach this server.
#[cfg_attr(test, derive(Default))]
pub(crate) struct Frontend {
    /// Whether browsers use HTTPS, so that cookies must never travel without it.
    pub(crate) https: bool,
    /// Those whose `X-Forwarded-For` is believed.
    pub(crate) proxies: Vec<IpNet>,
    /// The address that links to this server start with.
    pub(crate) base: String,
    /// The page at which a phone comes to trust this server, if it is its own authority.
    pub(crate) trust_page: Option<String>,
    /// The key that makes the first administrator, if there was none when the server started.
    pub(crate) setup_key: Option<Secret>,
    /// How long a feed's or a page's query may run.
    pub(crate) query_time: Duration,
    pub(crate) provider: Option<Provider>,
}

/// The state of the router.
#[derive(Clone)]
pub(crate) struct App {
    server: Arc<Server>,
    pub(crate) frontend: Arc<Frontend>,
    pub(crate) rates: Arc<Rates>,
    admission: Arc<Admission>,
    metrics: Arc<Metrics>,
    /// That of the routes that it was given to.
    lane: Lane,
}

impl App {
    pub(crate) fn server(&self) -> &Server {
        &self.server
    }

    fn new(server: Arc<Server>, frontend: Frontend) -> Self {
        Self {
            server,
            frontend: frontend.into(),
            rates: Arc::default(),
            admission: Arc::default(),
            metrics: Arc::default(),
            lane: Lane::Phones,
        }
    }
}

pub(crate) fn router(server: Arc<Server>, frontend: Frontend) -> Router {
    let app = App::new(server, frontend);
    let routes = routes::api(&app)
        .merge(arcgis::routes().with_state(app.in_lane(Lane::Feeds)))
        .layer(feed::open_to_other_sites())
        .merge(assets::routes())
        .merge(eoc::routes().with_state(app.in_lane(Lane::Staff)))
        .route("/", get(async || Redirect::to("/eoc/")));
    serve(routes, app)
}

/// The router less the pages and the ArcGIS service, which the unit tests then need not compile.
#[cfg(test)]
pub(crate) fn api_router(server: Arc<Server>) -> Router {
    let query_time = Duration::from_secs(3_600);
    let app = App::new(server, Frontend { query_time, ..Frontend::default() });
    serve(routes::api(&app).layer(feed::open_to_other_sites()), app)
}

/// Adds what every route has: its limits, headers and metrics.
fn serve(routes: Router<App>, app: App) -> Router {
    routes
        .fallback(async || Error::NotFound("There is nothing at this address.".into()))
        .method_not_allowed_fallback(async || {
            let message = "This address does not take that method.";
            errors::reply(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", message.into())
        })
        .layer(DefaultBodyLimit::max(limits::SMALL_BODY_BYTES))
        .layer(from_fn_with_state(app.clone(), security::protect))
        .layer(CompressionLayer::new())
        .layer(from_fn_with_state(app.clone(), metrics::observe))
        .with_state(app)
}
