//! The first page: totals, the map and the latest reports.

use askama::Template;
use axum::extract::State;
use serde::Deserialize;
use sizeup_shared::eei::DamageLevel;

use super::{Page, Staff, format, render};
use crate::{
    access,
    error::{Error, Result},
    feeds::{ReviewFilter, Summary, Totals},
    http::{App, Query},
    reconcile::Review,
    store::{Counts, Db, Incident, Listed},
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
    staff: Staff,
    incident: Incident,
    others: Vec<Incident>,
    summary: Summary,
    counts: Counts,
    reports: Vec<Listed>,
    is_first_page: bool,
    older: Option<i64>,
}

impl Overview {
    /// Counties with the most destroyed and major first, then what has no county.
    fn county_rows(&self) -> Vec<(String, &Totals)> {
        let counties = self.summary.counties.iter();
        let mut rows: Vec<_> =
            counties.map(|c| (format!("{}, {}", c.county, c.state), &c.totals)).collect();
        rows.sort_by_key(|(_, totals)| {
            -(totals.damage[&DamageLevel::Destroyed] + totals.damage[&DamageLevel::Major])
        });
        if self.summary.no_county.structures() > 0 {
            rows.push((format::county(&None), &self.summary.no_county));
        }
        rows
    }
}

pub(super) async fn page(
    State(app): State<App>,
    staff: Staff,
    Query(choice): Query<Choice>,
) -> Page {
    render(&app.read(move |_, db| read(db, staff, choice)).await?)
}

fn read(db: &mut Db, staff: Staff, choice: Choice) -> Result<Overview> {
    let mut others = Vec::new();
    for incident in db.incidents()? {
        if access::belongs(db, &staff.actor, &incident)? {
            others.push(incident);
        }
    }
    let newest = others.first().map(|incident| incident.info.slug.to_string());
    let slug = choice.incident.or(newest).ok_or_else(|| {
        Error::NotFound("There is no incident yet. Make one with: sizeup incident create".into())
    })?;
    let caller = access::enter(db, staff.actor.clone(), &slug)?;
    let key = caller.incident.key;
    others.retain(|incident| incident.key != key);

    let before = choice.before.unwrap_or(i64::MAX);
    let mut reports = db.latest_reports(key, before, REPORTS_PER_PAGE as i64 + 1)?;
    let has_older = reports.len() > REPORTS_PER_PAGE;
    reports.truncate(REPORTS_PER_PAGE);
    Ok(Overview {
        summary: Summary::read(db, &caller, ReviewFilter::Verified)?,
        counts: db.count_reports(key)?,
        older: reports.last().map(|listed| listed.report.number).filter(|_| has_older),
        is_first_page: choice.before.is_none(),
        incident: caller.incident,
        staff,
        others,
        reports,
    })
}
