//! An incident's totals, trend and reports, all under one filter.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use sizeup_shared::{
    CountyFips,
    eei::{DAMAGE, Eei, Status},
};

use super::{
    areas::progress,
    duplicates, forms,
    papers::{self, Outlook},
};
use crate::{
    model::{
        areas::Progress,
        error::{Error, Result},
        forms::catalogue,
        ids::{IncidentKey, ReportNumber},
        incident::Incident,
        inventory::Stock,
        query::{Filter, Listed, MOST_COUNTED, Scope, Tally},
        summary::Summary,
        trend::{self, Trend},
    },
    store::Db,
};

const REPORTS_PER_PAGE: usize = 50;

/// Finding duplicates reads every site, so a page that redraws itself does so only up to this many.
const MOST_COMPARED: i64 = 20_000;

pub(crate) struct Overview {
    /// The counties that the filter can choose from.
    pub(crate) counties: BTreeSet<CountyFips>,
    pub(crate) summary: Summary,
    pub(crate) stock: Stock,
    /// Counting reads every linked report, so a large incident has none.
    pub(crate) progress: Option<Progress>,
    /// It reads every site, so a large incident has none.
    pub(crate) outlook: Option<Outlook>,
    /// Shown in place of the damage totals, when another collection is chosen.
    pub(crate) statuses: Option<(&'static Eei, BTreeMap<Status, i64>)>,
    /// The sites that the map and the trend have, and the totals do not.
    pub(crate) others: Vec<(&'static Eei, i64)>,
    /// The sites of damage that have no level, and so are in no total.
    pub(crate) unrated: i64,
    /// The sites that the map cannot show.
    pub(crate) unplaced: i64,
    pub(crate) duplicates: Duplicates,
    pub(crate) trend: Option<Trend>,
    /// How many reports pass the filter, and when the last of them was received.
    pub(crate) matches: i64,
    pub(crate) received_at: Option<Timestamp>,
    pub(crate) reports: Vec<Listed>,
    /// The `before` of the next page of reports, if there is one.
    pub(crate) older: Option<ReportNumber>,
    pub(crate) has_outdated_forms: bool,
}

/// What is known of duplicates among the whole incident's sites of the collection that is totalled.
pub(crate) enum Duplicates {
    None,
    /// How many pairs are open, and what joining them could do.
    Open(String),
    NotCounted,
}

impl Overview {
    /// How many of its buildings are assessed.
    pub(crate) fn assessed(&self) -> Option<i64> {
        self.progress.as_ref().map(|own| own.whole().assessed)
    }
}

fn count(tallies: &[Tally], passes: impl Fn(&Tally) -> bool) -> i64 {
    tallies.iter().filter(|tally| passes(tally)).map(|tally| tally.count).sum()
}

pub(super) fn unrated(tallies: &[Tally]) -> i64 {
    count(tallies, |own| own.collection == DAMAGE && own.rating.damage.is_none())
}

fn duplicates(db: &mut Db, incident: IncidentKey, collection: &str) -> Result<Duplicates> {
    let everything = Scope { any_review: true, official_use: true };
    if count(&db.tallies(incident, everything, &Filter::default())?, |_| true) > MOST_COMPARED {
        return Ok(Duplicates::NotCounted);
    }
    let open = duplicates::overlap(db, incident, collection, Ok)?.describe();
    Ok(open.map_or(Duplicates::None, Duplicates::Open))
}

fn unplaced(db: &mut Db, incident: IncidentKey, filter: &Filter, tallies: &[Tally]) -> Result<i64> {
    if tallies.iter().all(|tally| tally.county.is_some()) {
        return Ok(0);
    }
    let placed = db.clusters(incident, filter, Some([-180.0, -90.0, 180.0, 90.0]), 360.0, 180.0)?;
    Ok(count(tallies, |_| true) - placed.iter().map(|cluster| cluster.count).sum::<i64>())
}

/// Lists the reports that came before the one numbered `before`, or else the newest.
pub(crate) fn read(
    db: &mut Db,
    incident: &Incident,
    filter: Filter,
    before: Option<ReportNumber>,
) -> Result<Overview> {
    let key = incident.key;
    let id = filter.collection.as_deref().unwrap_or(DAMAGE);
    let totalled = catalogue().get(id).ok_or_else(|| {
        Error::Invalid(format!("The filter collection cannot be used: none is named {id}."))
    })?;
    let tallies = db.tallies(key, Scope::STAFF, &filter)?;
    let other = Some(totalled).filter(|eei| eei.id != DAMAGE);
    let sites = |status| count(&tallies, |tally| tally.rating.status == status);
    let others = catalogue()
        .iter()
        .filter(|eei| eei.id != totalled.id)
        .map(|eei| (eei, count(&tallies, |tally| tally.collection == eei.id)));

    let mut reports =
        db.search(key, &filter, before.unwrap_or(ReportNumber::END), REPORTS_PER_PAGE as i64 + 1)?;
    let has_older = reports.len() > REPORTS_PER_PAGE;
    reports.truncate(REPORTS_PER_PAGE);
    let (matches, received_at) = db.count_reports(key, &filter, MOST_COUNTED)?;
    let (stock, duplicates) = (db.stock_of(key)?, duplicates(db, key, &totalled.id)?);
    let is_small = !matches!(duplicates, Duplicates::NotCounted);
    let is_counted = stock.buildings > 0 && is_small;
    let outlook = (is_small && other.is_none())
        .then(|| papers::outlook(db, incident, filter.county.as_ref()));
    let progress = is_counted.then(|| progress::read(db, key, Scope::STAFF)).transpose()?;
    Ok(Overview {
        outlook: outlook.transpose()?,
        progress,
        counties: db.counties_with_reports(key)?.into_iter().chain(filter.county.clone()).collect(),
        others: others.filter(|(_, sites)| *sites > 0).collect(),
        unrated: unrated(&tallies),
        unplaced: unplaced(db, key, &filter, &tallies)?,
        duplicates,
        summary: Summary::of(&tallies, &*db.counties(key)?, incident.info.exercise),
        stock,
        statuses: other
            .map(|eei| (eei, Status::ALL.iter().map(|&status| (status, sites(status))).collect())),
        trend: trend::of(&db.sites_by_hour(key, &filter)?, &db.settings(key)?.zone()),
        older: reports.last().map(|listed| listed.report.number).filter(|_| has_older),
        has_outdated_forms: !incident.closed && !forms::outdated(db, key)?.is_empty(),
        matches,
        received_at,
        reports,
    })
}
