//! The first page: totals, the map, the trend and the reports, all under one filter.

use askama::Template;
use axum::{
    extract::State,
    response::{IntoResponse, Redirect},
};
use serde::Deserialize;
use sizeup_shared::eei::{DamageLevel, Status};

use super::{
    Page, PageContext, Staff,
    filters::{Filters, SPANS},
    render,
};
use crate::{
    formats::display,
    model::{
        error::{Error, Result},
        forms::catalogue,
        ids::ReportNumber,
        query::MOST_COUNTED,
        reconcile::{Review, Source},
        summary::Totals,
    },
    operations::{
        access,
        overview::{self, Overview},
    },
    store::Db,
    web::{App, Query},
};

#[derive(Deserialize)]
pub(super) struct Choice {
    incident: Option<String>,
    /// Lists the reports that came before the one with this number.
    before: Option<ReportNumber>,
}

#[derive(Template)]
#[template(path = "overview.html")]
struct OverviewPage {
    context: PageContext,
    filters: Filters,
    is_first_page: bool,
    overview: Overview,
}

impl OverviewPage {
    /// Counties with the most destroyed and major first, then what has no county.
    fn county_rows(&self) -> Vec<(String, &Totals)> {
        let counties = self.overview.summary.counties.iter();
        let mut rows: Vec<_> =
            counties.map(|c| (self.context.counties.name(Some(&c.fips)), &c.totals)).collect();
        rows.sort_by_key(|(_, totals)| -totals.severe());
        if self.overview.summary.no_county.structures() > 0 {
            rows.push((self.context.county(&None), &self.overview.summary.no_county));
        }
        rows
    }

    fn address(&self) -> String {
        format!("/eoc/?incident={}{}", self.context.incident.info.slug, self.filters.query())
    }
}

pub(super) async fn page(
    State(app): State<App>,
    staff: Staff,
    Query(choice): Query<Choice>,
    Query(filters): Query<Filters>,
) -> Page {
    match app.read(move |db| read(db, staff, choice, filters)).await? {
        Some(overview) => render(&overview),
        None => Ok(Redirect::to("/eoc/server").into_response()),
    }
}

/// `None` for an administrator who has still to make an incident.
fn read(
    db: &mut Db,
    staff: Staff,
    choice: Choice,
    filters: Filters,
) -> Result<Option<OverviewPage>> {
    let newest = access::incidents_of(db, &staff.actor)?
        .first()
        .map(|incident| incident.info.slug.to_string());
    let context = match choice.incident.or(newest) {
        Some(slug) => PageContext::open(db, staff, &slug)?,
        None if staff.actor.runs_server() => return Ok(None),
        None => {
            return Err(Error::NotFound(
                "You are in no incident yet. Ask an administrator to let you in.".into(),
            ));
        }
    };
    let overview =
        overview::read(db, &context.incident, filters.read(&context.settings)?, choice.before)?;
    Ok(Some(OverviewPage { context, filters, is_first_page: choice.before.is_none(), overview }))
}
