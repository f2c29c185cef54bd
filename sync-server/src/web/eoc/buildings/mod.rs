//! The inventory's pages: finding a building, one building, and linking reports.

mod by_hand;
mod import;
mod links;

use askama::Template;
use axum::{
    Router,
    extract::{Path, State},
    routing::{get, post},
};
use serde::Deserialize;

use super::{Page, PageContext};
use crate::{
    formats::display,
    model::{
        ids::{Edition, ReportNumber},
        inventory::{Building, Stock, Use},
        query::Listed,
        reconcile::Review,
    },
    operations::inventory::{
        detail::{self, BuildingDetail},
        lookup::{self, Suggested},
    },
    web::{App, Query},
};

const PER_PAGE: usize = 20;
const MOST_FOUND: usize = 50;

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/buildings", get(list))
        .route("/buildings/{building}", get(one))
        .route("/inventory", get(import::page).post(import::upload))
        .route("/inventory/fetch", post(import::fetch))
        .route("/inventory/undo", post(import::undo))
        .route("/inventory/add", post(by_hand::add))
        .route("/inventory/correct", post(by_hand::correct))
        .route("/inventory/remove", post(by_hand::remove))
        .route("/inventory/link", post(links::choose))
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Wanted {
    q: String,
    before: Option<ReportNumber>,
}

#[derive(Template)]
#[template(path = "buildings/list.html")]
struct ListPage {
    context: PageContext,
    /// The whole inventory's, and that of the incident's counties.
    stock: Stock,
    own: Stock,
    typed: String,
    found: Vec<Building>,
    unlinked: Vec<(Listed, Vec<Suggested>)>,
    /// The `before` of the next page of those.
    older: Option<ReportNumber>,
}

async fn list(State(app): State<App>, context: PageContext, Query(wanted): Query<Wanted>) -> Page {
    context
        .show(&app, move |db, context| {
            let (key, typed) = (context.key(), wanted.q.trim().to_owned());
            let edition = db.inventory_edition(key)?;
            let found =
                if typed.is_empty() { Vec::new() } else { lookup::search(db, edition, &typed)? };
            let mut unlinked = Vec::new();
            if edition != Edition::NONE {
                let before = wanted.before.unwrap_or(ReportNumber::END);
                unlinked = detail::unlinked(db, key, before, PER_PAGE as i64 + 1)?;
            }
            let has_older = unlinked.len() > PER_PAGE;
            unlinked.truncate(PER_PAGE);
            Ok(ListPage {
                stock: Stock::sum(&db.stock(edition)?),
                own: db.stock_of(key)?,
                older: unlinked.last().map(|(own, _)| own.report.number).filter(|_| has_older),
                typed,
                found,
                unlinked,
                context,
            })
        })
        .await
}

#[derive(Template)]
#[template(path = "buildings/building.html")]
struct BuildingPage {
    context: PageContext,
    detail: BuildingDetail,
}

async fn one(
    State(app): State<App>,
    context: PageContext,
    Path((_, id)): Path<(String, String)>,
) -> Page {
    context
        .show(&app, move |db, context| {
            Ok(BuildingPage { detail: detail::building(db, context.key(), &id)?, context })
        })
        .await
}
