//! An incident's totals, trend and reports, all under one filter.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use sizeup_shared::{
    CountyFips,
    eei::{DAMAGE, Eei, Status},
};

use super::forms;
use crate::{
    model::{
        error::Result,
        forms::catalogue,
        ids::ReportNumber,
        incident::Incident,
        query::{Filter, Listed, MOST_COUNTED, Scope},
        summary::Summary,
        trend::{self, Trend},
    },
    store::Db,
};

const REPORTS_PER_PAGE: usize = 50;

pub(crate) struct Overview {
    /// The counties that the filter can choose from.
    pub(crate) counties: BTreeSet<CountyFips>,
    pub(crate) summary: Summary,
    /// Shown in place of the damage totals, when another collection is chosen.
    pub(crate) statuses: Option<(&'static Eei, BTreeMap<Status, i64>)>,
    pub(crate) trend: Option<Trend>,
    /// How many reports pass the filter, and when the last of them was received.
    pub(crate) matches: i64,
    pub(crate) received_at: Option<Timestamp>,
    pub(crate) reports: Vec<Listed>,
    /// The `before` of the next page of reports, if there is one.
    pub(crate) older: Option<ReportNumber>,
    pub(crate) has_outdated_forms: bool,
}

/// Lists the reports that came before the one numbered `before`, or else the newest.
pub(crate) fn read(
    db: &mut Db,
    incident: &Incident,
    filter: Filter,
    before: Option<ReportNumber>,
) -> Result<Overview> {
    let key = incident.key;
    let collection = filter.collection.as_deref().unwrap_or(DAMAGE);
    let counted = Filter { collection: Some(collection.to_owned()), ..filter.clone() };
    let tallies = db.tallies(key, Scope::STAFF, &counted)?;
    let other = catalogue().get(collection).filter(|eei| eei.id != DAMAGE);
    let sites = |status| {
        tallies.iter().filter(|tally| tally.rating.status == status).map(|tally| tally.count).sum()
    };

    let mut reports =
        db.search(key, &filter, before.unwrap_or(ReportNumber::END), REPORTS_PER_PAGE as i64 + 1)?;
    let has_older = reports.len() > REPORTS_PER_PAGE;
    reports.truncate(REPORTS_PER_PAGE);
    let (matches, received_at) = db.count_reports(key, &filter, MOST_COUNTED)?;
    Ok(Overview {
        counties: db.counties_with_reports(key)?.into_iter().chain(filter.county).collect(),
        summary: Summary::of(&tallies, &*db.counties(key)?, incident.info.exercise),
        statuses: other
            .map(|eei| (eei, Status::ALL.iter().map(|&status| (status, sites(status))).collect())),
        trend: trend::of(&db.sites_by_hour(key, &counted)?, &db.settings(key)?.zone()),
        older: reports.last().map(|listed| listed.report.number).filter(|_| has_older),
        has_outdated_forms: !incident.closed && !forms::outdated(db, key)?.is_empty(),
        matches,
        received_at,
        reports,
    })
}
