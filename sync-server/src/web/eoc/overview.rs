//! The first page: totals, the map, the trend and the reports, all under one filter.

use askama::Template;
use axum::{
    extract::State,
    response::{IntoResponse, Redirect},
};
use serde::Deserialize;
use sizeup_shared::eei::{DAMAGE, DamageLevel, Status};

use super::{
    Page, PageContext, SignedIn, Staff, calls, download,
    filters::{Filters, SPANS},
    render, wall,
};
use crate::{
    exchange::feeds::{Reader, export::Format},
    formats::display,
    model::{
        error::{Error, Result},
        forms::catalogue,
        ids::ReportNumber,
        query::{MOST_COUNTED, ReviewFilter},
        reconcile::{Review, Source},
        summary::Totals,
    },
    operations::{
        access,
        overlays::{self, Described},
        overview::{self, Duplicates, Overview},
    },
    store::Db,
    web::{App, Query, api::exports},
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
    overlays: Vec<Described>,
}

impl OverviewPage {
    /// Counties with the most destroyed and major first, then what has no county. Each has its code.
    fn county_rows(&self) -> Vec<(String, &str, &Totals)> {
        let counties = self.overview.summary.counties.iter();
        let mut rows = Vec::from_iter(
            counties
                .map(|c| (self.context.counties.name(Some(&c.fips)), c.fips.as_str(), &c.totals)),
        );
        rows.sort_by_key(|(.., totals)| -totals.severe());
        if self.overview.summary.no_county.structures() > 0 {
            rows.push((self.context.county(&None), "", &self.overview.summary.no_county));
        }
        rows
    }

    /// The address that lists the sites behind a figure: those of the totals, with these filters too.
    fn sites(&self, more: &[(&str, &str)]) -> String {
        let totalled = self.overview.statuses.as_ref().map_or(DAMAGE, |(eei, _)| &eei.id);
        let changes = [more, &[("collection", totalled), ("counted", "yes")]].concat();
        format!("{}{}#reports", self.context.overview(), self.filters.query_with(&changes))
    }

    fn sites_by(&self, name: &str, value: &str) -> String {
        self.sites(&[(name, value)])
    }

    fn sites_in(&self, county: &str, level: &str) -> String {
        self.sites(&[("county", county), ("level", level)])
    }

    /// This page's address with another value for one filter.
    fn changing(&self, name: &str, value: &str) -> String {
        format!("{}{}", self.context.overview(), self.filters.query_with(&[(name, value)]))
    }

    fn totalled(&self) -> i64 {
        let of_statuses = self.overview.statuses.as_ref().map(|(_, sites)| sites.values().sum());
        of_statuses.unwrap_or_else(|| self.overview.summary.totals.structures())
    }

    fn mapped(&self) -> i64 {
        self.totalled() + self.overview.others.iter().map(|(_, sites)| sites).sum::<i64>()
    }

    fn address(&self) -> String {
        format!("{}{}", self.context.overview(), self.filters.query())
    }
}

pub(super) async fn page(
    State(app): State<App>,
    SignedIn(staff): SignedIn,
    Query(choice): Query<Choice>,
    Query(filters): Query<Filters>,
) -> Page {
    if staff.actor.is_viewer() {
        return wall::start(&app, staff.actor, choice.incident).await;
    }
    if !staff.actor.is_staff() {
        return calls::start(&app, staff.actor).await;
    }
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
    let overlays = overlays::list(db, context.key())?;
    Ok(Some(OverviewPage {
        context,
        filters,
        is_first_page: choice.before.is_none(),
        overview,
        overlays,
    }))
}

/// The sites behind the overview's totals, as CSV.
pub(super) async fn export(
    State(app): State<App>,
    context: PageContext,
    Query(filters): Query<Filters>,
) -> Page {
    let filter = filters.read(&context.settings)?;
    let collection = filter.collection.clone().unwrap_or_else(|| DAMAGE.to_owned());
    let caller = context.caller();
    let reader =
        app.read(move |db| Reader::open(db, caller, &collection, ReviewFilter::Verified)).await?;
    let name = format!("{}-sites.csv", context.incident.info.slug);
    let body = exports::stream(app, reader.narrowed(filter), Format::Csv, None).await?;
    Ok(download(&name, Format::Csv.media_type(), body))
}
