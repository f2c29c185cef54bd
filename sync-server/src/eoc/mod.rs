//! The EOC's pages: drawn on the server by templates that escape all they are given.

mod format;
mod history;
mod map;
mod overview;
mod report;
mod sign_in;
mod staff;

use askama::Template;
use axum::{
    Router,
    response::{Html, IntoResponse, Redirect, Response},
    routing::{get, post},
};

use staff::{Posted, Staff};

use crate::{
    access::Refusal,
    error::Error,
    http::{App, status_of},
};

pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/eoc", get(async || Redirect::permanent("/eoc/")))
        .route("/eoc/", get(overview::page))
        .route("/eoc/sign-in", get(sign_in::page).post(sign_in::sign_in))
        .route("/eoc/account", get(sign_in::account).post(sign_in::set_password))
        .route("/eoc/sign-out", post(sign_in::sign_out))
        .route("/eoc/counties.geojson", get(map::county_outlines))
        .route("/eoc/incidents/{slug}/map.geojson", get(map::reports))
        .route("/eoc/incidents/{slug}/reports/{report}", get(report::page))
}

type Page = Result<Response, PageError>;

fn render(page: &impl Template) -> Page {
    Ok(Html(page.render().map_err(Error::internal)?).into_response())
}

/// An error told as a page.
struct PageError(Error);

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
        if matches!(self.0, Error::Refused(Refusal::NoToken | Refusal::UnknownToken)) {
            return Redirect::to("/eoc/sign-in").into_response();
        }
        let (status, message) = status_of(&self.0);
        (status, Html(ErrorPage { message }.render().unwrap_or_default())).into_response()
    }
}
