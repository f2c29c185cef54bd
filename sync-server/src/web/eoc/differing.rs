//! The sites to which teams have given different levels.

use askama::Template;
use axum::extract::State;

use super::{
    Page, PageContext,
    review::{Choice, PER_PAGE},
};
use crate::{
    formats::display,
    model::{query::Listed, reconcile::Review},
    web::{App, Query},
};

#[derive(Template)]
#[template(path = "differing.html")]
struct DifferingPage {
    context: PageContext,
    skip: i64,
    differing: i64,
    /// The report that counts, and one that differs.
    pairs: Vec<[Listed; 2]>,
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Query(choice): Query<Choice>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let (key, skip, mut pairs) = (context.key(), i64::from(choice.skip), Vec::new());
            for [shown, other] in db.differing_levels(key, skip, PER_PAGE)? {
                pairs.push([db.listed(shown)?, db.listed(other)?]);
            }
            Ok(DifferingPage { differing: db.count_differing_levels(key)?, skip, pairs, context })
        })
        .await
}
