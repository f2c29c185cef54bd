//! Stores what is derived from the log, and derives it afresh when its inputs change.

use sizeup_shared::{Occasion, ReportId};

use super::{links, sites};
use crate::{
    model::{
        error::Result,
        ids::{ChangeNumber, IncidentKey},
        mark::Mark,
        reconcile::{Reconciled, reconcile},
        sites::{Find, facts},
    },
    store::{Db, Store},
};

/// What the log, staff's decisions and the inventory now give for these reports.
pub(crate) fn afresh(
    db: &mut Db,
    incident: IncidentKey,
    ids: impl IntoIterator<Item = ReportId>,
) -> Result<Vec<Reconciled>> {
    let (forms, counties) = (db.forms(incident)?, db.counties(incident)?);
    let mut reports = Vec::new();
    for id in ids {
        reports.extend(reconcile(&db.history(incident, id)?, &forms, &counties));
    }
    links::attach(db, incident, &counties, &mut reports).map(|()| reports)
}

pub(crate) fn rederive(
    db: &mut Db,
    incident: IncidentKey,
    ids: impl IntoIterator<Item = ReportId>,
) -> Result<()> {
    let reports = afresh(db, incident, ids)?;
    save(db, incident, &reports).map(drop)
}

/// The same, but a report that comes out as it was is no change to phones, hubs or totals.
pub(crate) fn rederive_changed(
    db: &mut Db,
    incident: IncidentKey,
    ids: Vec<ReportId>,
) -> Result<()> {
    let mut changed = Vec::new();
    for right in afresh(db, incident, ids)? {
        if !db.derived(incident, right.report.id)?.is_some_and(|stored| stored.reads_like(&right)) {
            changed.push(right);
        }
    }
    save(db, incident, &changed).map(drop)
}

/// Derives the reports that a migration or an archive has marked, a page at a time so that a kill loses little.
/// `progress` hears how many are left.
pub(crate) fn stale(store: &Store, progress: impl Fn(i64)) -> Result<()> {
    const PAGE: i64 = 500;
    let mut left = store.read(Db::count_stale_reports)?;
    while !store.read(|db| db.stale_reports(1))?.is_empty() {
        progress(left.max(1));
        left -= PAGE;
        store.write_page(|db| -> Result<()> {
            for run in db.stale_reports(PAGE)?.chunk_by(|a, b| a.0 == b.0) {
                let incident = run[0].0;
                for right in afresh(db, incident, run.iter().map(|(_, id, _)| *id))? {
                    let stored = db.derived(incident, right.report.id)?;
                    if stored.is_some_and(|stored| stored.reads_like(&right)) {
                        db.respell_report(&right)?;
                    } else {
                        save(db, incident, &[right])?;
                    }
                }
                run.iter().try_for_each(|(.., number)| db.unmark_stale(*number))?;
                sites::settle(
                    db,
                    incident,
                    &Vec::from_iter(run.iter().map(|(.., number)| *number)),
                )?;
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// Stores reports, and puts each in its site.
pub(crate) fn save(db: &mut Db, incident: IncidentKey, reports: &[Reconciled]) -> Result<Mark> {
    save_with_fresh(db, incident, &[], reports)
}

/// The `fresh` ones have never been stored.
pub(crate) fn save_with_fresh(
    db: &mut Db,
    incident: IncidentKey,
    fresh: &[Reconciled],
    others: &[Reconciled],
) -> Result<Mark> {
    let former =
        db.buildings_of_reports(&Vec::from_iter(others.iter().map(|own| own.report.number)))?;
    let mut mark = db.save_reports(incident, fresh, others)?;
    let has_leads = |Reconciled { report, features, .. }: &Reconciled| {
        report.identity.is_some()
            || report.link.is_some()
            || report.occasion != Occasion::default()
            || features.iter().any(|feature| facts::is_inspected(&feature.collection))
    };
    let ids = Vec::from_iter(fresh.iter().map(|reconciled| reconciled.report.id));
    if !others.is_empty() || fresh.iter().any(has_leads) || db.are_revisited(incident, &ids)? {
        let saved = db.site_members(
            incident,
            Find::ChangedAfter(ChangeNumber(mark.position.0 - (fresh.len() + others.len()) as i64)),
        )?;
        let placings = sites::corrections(db, incident, saved, &former)?;
        if !placings.is_empty() {
            mark = db.place_reports(&placings)?;
        }
    }
    Ok(mark)
}
