//! The first page: totals, the map, the trend and the reports, all under one filter.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;
use axum::{
    extract::State,
    response::{IntoResponse, Redirect},
};
use jiff::Timestamp;
use serde::Deserialize;
use sizeup_shared::{
    CountyFips,
    eei::{DAMAGE, DamageLevel, Eei, Status},
};

use super::{
    Desk, Page, Staff,
    filters::{Filters, SPANS},
    render,
};
use crate::{
    formats::format,
    model::{
        error::{Error, Result},
        forms::catalogue,
        query::{Filter, Listed, MOST_COUNTED, Scope},
        reconcile::{Review, Source},
        summary::{Summary, Totals},
        trend::{self, Trend},
    },
    operations::access,
    store::Db,
    web::{App, Query},
};

const REPORTS_PER_PAGE: usize = 50;

#[derive(Deserialize)]
pub(super) struct Choice {
    incident: Option<String>,
    /// Lists the reports that came before the one with this number.
    before: Option<i64>,
}

#[derive(Template)]
#[template(path = "overview.html")]
struct Overview {
    desk: Desk,
    filters: Filters,
    counties: BTreeSet<CountyFips>,
    summary: Summary,
    /// In place of the damage totals, when another collection is chosen.
    statuses: Option<(&'static Eei, BTreeMap<Status, i64>)>,
    trend: Option<Trend>,
    matches: i64,
    received_at: Option<Timestamp>,
    reports: Vec<Listed>,
    is_first_page: bool,
    older: Option<i64>,
    has_outdated_forms: bool,
}

impl Overview {
    /// Counties with the most destroyed and major first, then what has no county.
    fn county_rows(&self) -> Vec<(String, &Totals)> {
        let counties = self.summary.counties.iter();
        let mut rows: Vec<_> =
            counties.map(|c| (self.desk.counties.name(Some(&c.fips)), &c.totals)).collect();
        rows.sort_by_key(|(_, totals)| -totals.severe());
        if self.summary.no_county.structures() > 0 {
            rows.push((self.desk.county(&None), &self.summary.no_county));
        }
        rows
    }

    fn address(&self) -> String {
        format!("/eoc/?incident={}{}", self.desk.incident.info.slug, self.filters.query())
    }
}

pub(super) async fn page(
    State(app): State<App>,
    staff: Staff,
    Query(choice): Query<Choice>,
    Query(filters): Query<Filters>,
) -> Page {
    match app.read(move |_, db| read(db, staff, choice, filters)).await? {
        Some(overview) => render(&overview),
        None => Ok(Redirect::to("/eoc/server").into_response()),
    }
}

/// `None` for an administrator who has still to make an incident.
fn read(db: &mut Db, staff: Staff, choice: Choice, filters: Filters) -> Result<Option<Overview>> {
    let newest = access::incidents_of(db, &staff.actor)?
        .first()
        .map(|incident| incident.info.slug.to_string());
    let desk = match choice.incident.or(newest) {
        Some(slug) => Desk::open(db, staff, &slug)?,
        None if staff.actor.runs_server() => return Ok(None),
        None => {
            return Err(Error::NotFound(
                "You are in no incident yet. Ask an administrator to let you in.".into(),
            ));
        }
    };
    let (key, filter) = (desk.key(), filters.read(&desk.settings)?);
    let counted = Filter {
        collection: filter.collection.clone().or(Some(DAMAGE.to_owned())),
        ..filter.clone()
    };
    let tallies = db.tallies(key, Scope::STAFF, &counted)?;
    let other = catalogue().get(&filters.collection).filter(|eei| eei.id != DAMAGE);
    let sites = |status| {
        tallies.iter().filter(|tally| tally.rating.status == status).map(|tally| tally.count).sum()
    };

    let mut reports =
        db.search(key, &filter, choice.before.unwrap_or(i64::MAX), REPORTS_PER_PAGE as i64 + 1)?;
    let has_older = reports.len() > REPORTS_PER_PAGE;
    reports.truncate(REPORTS_PER_PAGE);
    let (matches, received_at) = db.count_reports(key, &filter, MOST_COUNTED)?;
    Ok(Some(Overview {
        counties: db.counties_with_reports(key)?.into_iter().chain(filter.county).collect(),
        summary: Summary::of(&tallies, &desk.counties, desk.incident.info.exercise),
        statuses: other
            .map(|eei| (eei, Status::ALL.iter().map(|&status| (status, sites(status))).collect())),
        trend: trend::of(&db.sites_by_hour(key, &counted)?, &desk.settings.zone()),
        older: reports.last().map(|listed| listed.report.number).filter(|_| has_older),
        is_first_page: choice.before.is_none(),
        has_outdated_forms: !desk.incident.closed
            && !crate::operations::forms::update::outdated(db, key)?.is_empty(),
        desk,
        filters,
        matches,
        received_at,
        reports,
    }))
}
