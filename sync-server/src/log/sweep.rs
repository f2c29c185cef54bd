//! Brings an incident's reports into line with a new form, new boundaries, an aftershock or a new
//! inventory. How far that has got is stored with each page, so any server can carry on after a kill.

use std::collections::BTreeSet;

use sizeup_shared::FormId;

use super::{
    derive::{rederive, rederive_changed},
    sites,
};
use crate::{
    model::{
        access::Caller,
        error::{Error, Result, StoreError},
        forms::catalogue,
        ids::{IncidentKey, SweepId},
        sweep::{Cause, Sweep},
    },
    store::{Db, Store},
};

/// In one transaction, this many reports are looked at, and this many derived again.
const MOST_READ: usize = 2_000;
const MOST_CHANGED: usize = 50;

/// Does the first page too, which for a small incident is all. [`finish`] does the rest.
pub(crate) fn start(
    db: &mut Db,
    incident: IncidentKey,
    cause: Cause,
    form: Option<&FormId>,
) -> Result<SweepId> {
    let sweep = db.insert_sweep(incident, cause, form)?;
    page(db, &sweep).map(|()| sweep.id)
}

/// Until a question that has been made private is hidden in every report, only staff may read features.
pub(crate) fn check_nothing_shows(db: &mut Db, caller: &Caller) -> Result<()> {
    if !caller.actor.is_staff() && db.is_still_hiding(caller.incident.key)? {
        return Err(Error::Busy { seconds: 10 });
    }
    Ok(())
}

pub(crate) fn finish(store: &Store) -> Result<()> {
    while step(store)? {}
    Ok(())
}

/// Does a page of any sweep that is open, and says whether there was one.
pub(crate) fn step(store: &Store) -> Result<bool> {
    if store.read(Db::open_sweep)?.is_none() {
        return Ok(false);
    }
    store.write_page(|db| db.open_sweep()?.map_or(Ok(()), |sweep| page(db, &sweep))).map(|()| true)
}

fn page(db: &mut Db, sweep: &Sweep) -> Result<()> {
    let reports = db.next_in_sweep(sweep, MOST_READ)?;
    let end = reports.get(MOST_READ - 1).map_or(sweep.last, |last| last.number);
    let counties = db.counties(sweep.incident)?;
    let mut green = BTreeSet::new();
    for eei in catalogue().iter().filter(|eei| eei.inspected && sweep.cause == Cause::Aftershock) {
        green.extend(db.green_reports(sweep.incident, &eei.id, sweep.done, end)?);
    }
    let touched = reports.iter().filter(|report| {
        let is_on_form = sweep.form.as_ref().is_some_and(|form| form.as_str() == report.form);
        match sweep.cause {
            Cause::Version => is_on_form && report.is_hidden,
            Cause::Privacy => is_on_form,
            Cause::Boundaries => {
                let county = report.at.and_then(|at| counties.at(at));
                county.map(|county| &county.fips) != report.county.as_ref()
            }
            Cause::Aftershock => green.contains(&report.number),
            Cause::Inventory => report.may_have_building,
        }
    });
    let touched = Vec::from_iter(touched.take(MOST_CHANGED));
    if sweep.cause != Cause::Aftershock && !touched.is_empty() {
        let mut ids = Vec::from_iter(touched.iter().map(|own| own.id));
        let derive = if sweep.cause == Cause::Inventory { rederive_changed } else { rederive };
        match derive(db, sweep.incident, ids.clone()) {
            // A damaged report must not hold up the rest. `sizeup verify` names it.
            Err(Error::Store(StoreError::Unreadable(_))) => {
                ids.retain(|id| db.history(sweep.incident, *id).is_ok());
                derive(db, sweep.incident, ids)?;
            }
            done => done?,
        }
    }
    if matches!(sweep.cause, Cause::Aftershock | Cause::Inventory) {
        sites::settle(db, sweep.incident, &Vec::from_iter(touched.iter().map(|own| own.number)))?;
    }
    let done = touched.get(MOST_CHANGED - 1).map_or(end, |last| last.number);
    Ok(db.advance_sweep(sweep.id, done, touched.len())?)
}
