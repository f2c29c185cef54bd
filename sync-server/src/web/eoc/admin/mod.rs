//! Administration with no command line.

mod afterwards;
mod assignments;
mod connect;
mod county;
mod forms;
mod import;
mod incident;
mod maps;
mod server;
mod teams;

use askama::Template;
use axum::{
    Router,
    routing::{get, post},
};

pub(super) use import::ENCODINGS;
pub(super) use server::Admin;

use crate::web::App;

pub(super) fn of_incident() -> Router<App> {
    Router::new()
        .route("/settings", get(incident::page).post(incident::save))
        .route("/settings/zone", post(incident::set_zone))
        .route("/settings/close", post(incident::close))
        .route("/settings/phones", post(incident::allow_owners))
        .route("/settings/basemap", post(maps::set_basemap))
        .route("/maps", get(maps::page))
        .route("/maps/cut", post(maps::cut_basemap))
        .route("/maps/overlays", post(maps::add_overlay))
        .route("/maps/overlays/remove", post(maps::remove_overlay))
        .route("/maps/online", post(maps::set_online))
        .route("/settings/boundaries", post(incident::set_boundaries))
        .route("/archive.zip", get(afterwards::archive))
        .route("/purge", post(afterwards::purge))
        .route("/audit", get(incident::audit))
        .route("/county", get(county::page).post(county::act))
        .route("/forms", get(forms::page).post(forms::upload))
        .route("/forms/{form}", get(forms::preview_page).post(forms::preview))
        .route("/forms/{form}/offer", post(forms::offer))
        .route("/update-forms", post(forms::update))
        .route("/teams", get(teams::page).post(teams::create_link))
        .route("/teams/standing", post(teams::set_standing))
        .route("/teams/revoke", post(teams::revoke))
        .route("/connect", get(connect::page).post(connect::create_token))
        .route("/connect/public", post(connect::set_public))
        .route("/import", get(import::page).post(import::upload))
        .route("/import/undo", post(import::undo))
        .route("/assignments", get(assignments::page).post(assignments::add))
}

pub(super) fn of_server() -> Router<App> {
    Router::new()
        .route("/eoc/server", get(server::page))
        .route("/eoc/server/incidents", post(server::create_incident))
        .route("/eoc/server/archives", post(afterwards::open))
        .route("/eoc/server/accounts", post(server::change_account))
}

/// A link or a token, which is shown this once.
#[derive(Template)]
#[template(path = "admin/secret.html")]
pub(super) struct Revealed {
    pub(super) label: String,
    pub(super) secret: String,
    pub(super) advice: &'static str,
}
