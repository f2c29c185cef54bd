//! The pages for what comes and goes by bundle, by hub and by EDXL.

mod bundles;
mod edxl;
mod hubs;

use axum::{
    Router,
    routing::{get, post},
};

use crate::web::App;

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/exchange", get(bundles::page).post(bundles::take))
        .route("/exchange/hubs", get(hubs::page).post(hubs::add))
        .route("/exchange/hubs/invite", post(hubs::invite))
        .route("/exchange/hubs/stop", post(hubs::stop))
        .route("/exchange/hubs/resume", post(hubs::resume))
        .route("/exchange/edxl", get(edxl::page).post(edxl::take))
        .route("/exchange/edxl/rules", post(edxl::change_rules))
        .route("/exchange/edxl/lists", post(edxl::change_lists))
        .route("/alerts.geojson", get(edxl::areas))
}
