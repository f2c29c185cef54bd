//! The EOC's pages: drawn on the server by templates that escape all they are given.

mod acting;
mod admin;
mod areas;
mod board;
mod buildings;
mod calls;
mod context;
mod correct;
mod declaration;
mod differing;
mod duplicates;
mod editor;
mod exchange;
mod exercise;
mod fields;
mod filters;
mod mail;
mod map;
mod navigation;
mod notices;
mod overview;
mod papers;
mod photos;
mod questions;
mod ready;
mod report;
mod review;
mod sign_in;
mod sitreps;
mod staff;
mod wall;
mod work_sign_in;

use acting::{Acting, Done};
use askama::Template;
use axum::{
    Router,
    body::Body,
    http::header,
    response::{Html, IntoResponse, Redirect, Response},
    routing::{get, post},
};
use context::{PageContext, Watching};
use fields::Fields;
use staff::{Posted, SignedIn, Staff};

use super::{App, errors::with_retry_after, status_of};
use crate::model::{
    access::Refusal,
    error::{Error, Result},
};

pub(crate) fn routes() -> Router<App> {
    let of_incident = Router::new()
        .route("/pulse", get(context::pulse))
        .route("/counties.geojson", get(map::county_outlines))
        .route("/map.json", get(map::sources))
        .route("/tiles/{z}/{x}/{y}", super::api::tiles::for_staff())
        .route("/built-up.geojson", get(map::built_up))
        .route("/overlays/{hash}", get(map::overlay))
        .route("/map.geojson", get(map::clusters))
        .route("/glance", get(photos::glance))
        .route("/photos", get(photos::gallery))
        .route("/wall", get(wall::page))
        .route("/sites.csv", get(overview::export))
        .route("/shaking.geojson", get(map::shaking))
        .route("/reports/{report}", get(report::page))
        .route("/reports/{report}/correct", get(correct::page).post(correct::save))
        .route("/reports/{report}/restore", post(correct::restore))
        .route("/reports/{report}/settle", post(correct::settle))
        .route("/reports/{report}/send-back", post(review::send_back))
        .route("/review", get(review::page).post(review::decide))
        .route("/review/levels", get(differing::page))
        .route("/review/undo", post(review::undo))
        .route("/sites", get(duplicates::page).post(duplicates::decide))
        .route("/board", get(board::page))
        .route("/board/{county}/{topic}", get(board::cell).post(board::set_cell))
        .route("/plan", get(board::plan).post(board::set_plan))
        .route("/aftershock", post(board::aftershock))
        .route("/declaration", get(declaration::page))
        .route("/declaration.xlsx", get(declaration::workbook))
        .route("/declaration/{fips}", get(declaration::packet))
        .route("/populations", post(declaration::set_populations))
        .route("/indicators", post(declaration::set_indicators))
        .route("/shares", post(declaration::set_shares))
        .route("/sitreps", get(sitreps::list).post(sitreps::draft))
        .route("/sitreps/{number}", get(sitreps::page).post(sitreps::save))
        .route("/sitreps/{number}/text", get(sitreps::text))
        .route("/sitreps/{number}/mail", post(mail::send_sitrep))
        .route("/ready", get(ready::page))
        .route("/notices", get(notices::page).post(notices::subscribe))
        .route("/notices/end", post(notices::end))
        .route("/notices/skip", post(notices::skip))
        .route("/notices/seen", post(notices::seen))
        .merge(areas::routes())
        .merge(buildings::routes())
        .merge(calls::routes())
        .merge(editor::routes())
        .merge(papers::routes())
        .merge(exchange::routes())
        .merge(exercise::routes())
        .merge(admin::of_incident());
    Router::new()
        .route("/eoc", get(async || Redirect::permanent("/eoc/")))
        .route("/eoc/", get(overview::page))
        .route("/eoc/setup", get(sign_in::setup_page).post(sign_in::set_up))
        .route("/eoc/sign-in", get(sign_in::page).post(sign_in::sign_in))
        .route("/eoc/sign-in/link", post(sign_in::redeem_link))
        .route("/eoc/sign-in/forgot", get(mail::forgot_page).post(mail::forgot))
        .route("/eoc/sign-in/work", get(work_sign_in::leave))
        .route("/eoc/sign-in/work/back", get(work_sign_in::come_back))
        .route("/eoc/server/mail", post(mail::manage))
        .route("/eoc/account", get(sign_in::account).post(sign_in::set_password))
        .route("/eoc/sign-out", post(sign_in::sign_out))
        .merge(admin::of_server())
        .nest("/eoc/incidents/{slug}", of_incident)
}

type Page = Result<Response, PageError>;

fn draw(template: &impl Template) -> Result<String> {
    template.render().map_err(Error::internal)
}

fn render(page: &impl Template) -> Page {
    Ok(Html(draw(page)?).into_response())
}

/// `name` holds nothing that anyone typed freely.
fn download(name: &str, media_type: &str, bytes: impl Into<Body>) -> Response {
    let disposition = format!("attachment; filename=\"{name}\"");
    (
        [(header::CONTENT_TYPE, media_type), (header::CONTENT_DISPOSITION, &disposition)],
        bytes.into(),
    )
        .into_response()
}

/// An error told as a page.
struct PageError(Error);

impl PageError {
    fn is_signed_out(&self) -> bool {
        matches!(self.0, Error::Refused(Refusal::NoToken | Refusal::UnknownToken))
    }
}

impl<E: Into<Error>> From<E> for PageError {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

#[derive(Template)]
#[template(path = "error.html")]
struct ErrorPage {
    message: String,
}

impl IntoResponse for PageError {
    fn into_response(self) -> Response {
        if self.is_signed_out() {
            return Redirect::to("/eoc/sign-in").into_response();
        }
        let (status, message) = status_of(&self.0);
        let page = Html(ErrorPage { message }.render().unwrap_or_default());
        with_retry_after(&self.0, (status, page).into_response())
    }
}
