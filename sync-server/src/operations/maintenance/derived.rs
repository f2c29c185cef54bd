//! Compares the derived tables with what the log gives.

use std::collections::BTreeSet;

use sizeup_shared::ReportId;

use super::{Findings, Mode};
use crate::{
    log::{derive, sites},
    model::{
        error::{Error, Result, StoreError},
        ids::{IncidentKey, ReportNumber},
        reconcile::Reconciled,
    },
    operations::server::Server,
    store::Db,
};

/// Reports in one transaction, so that phones are never kept waiting long.
const PAGE: i64 = 100;

pub(super) fn check(server: &Server, mode: Mode, findings: &mut Findings) -> Result<()> {
    for number in server.store.read(Db::orphan_reports)? {
        if mode == Mode::Rebuild {
            server.store.write_page(|db| db.delete_report(number))?;
            findings.repaired += 1;
        } else {
            findings
                .problems
                .push(format!("report number {number}: the log has no revision of it"));
        }
    }
    let mut after = Some(ReportNumber::default());
    while let Some(from) = after {
        after = transaction(server, mode, |db| {
            let page = db.logged_reports(from, PAGE)?;
            for &(_, incident, id) in &page {
                findings.reports += 1;
                match (stale(db, incident, id), mode) {
                    (Ok(None), _) => {}
                    (Ok(Some(right)), Mode::Rebuild) => {
                        derive::save(db, incident, &[right])?;
                        findings.repaired += 1;
                    }
                    (Ok(Some(_)), Mode::Verify) => {
                        findings.problems.push(format!(
                            "report {id}: its tables differ from its log; run sizeup rebuild"
                        ));
                    }
                    (Err(Error::Store(StoreError::Unreadable(cause))), _) => {
                        findings
                            .problems
                            .push(format!("report {id}: its log cannot be read: {cause}"));
                    }
                    (Err(error), _) => return Err(error),
                }
            }
            Ok(page.last().map(|(position, ..)| *position))
        })?;
    }
    // Sites are read from the reports' tables, so those must be right first.
    if findings.problems.is_empty() || mode == Mode::Rebuild {
        check_sites(server, mode, findings)
    } else {
        Ok(())
    }
}

fn check_sites(server: &Server, mode: Mode, findings: &mut Findings) -> Result<()> {
    let (mut after, mut wrong) = (Some(ReportNumber::default()), BTreeSet::new());
    while let Some(from) = after {
        after = transaction(server, mode, |db| {
            let page = db.logged_reports(from, PAGE)?;
            for run in page.chunk_by(|a, b| a.1 == b.1) {
                let numbers: Vec<_> = run.iter().map(|(number, ..)| *number).collect();
                let placings = sites::misplaced(db, run[0].1, &numbers)?;
                wrong.extend(placings.iter().map(|placing| placing.report));
                if mode == Mode::Rebuild && !placings.is_empty() {
                    db.place_reports(&placings)?;
                }
            }
            Ok(page.last().map(|(position, ..)| *position))
        })?;
    }
    for number in wrong {
        match mode {
            Mode::Rebuild => findings.repaired += 1,
            Mode::Verify => findings.problems.push(format!(
                "report number {number}: it is in the wrong site; run sizeup rebuild"
            )),
        }
    }
    Ok(())
}

fn transaction<T>(
    server: &Server,
    mode: Mode,
    work: impl FnOnce(&mut Db) -> Result<T>,
) -> Result<T> {
    match mode {
        Mode::Verify => server.store.read(work),
        Mode::Rebuild => server.store.write_page(work),
    }
}

/// What the tables should hold for a report, if they hold anything else.
fn stale(db: &mut Db, incident: IncidentKey, id: ReportId) -> Result<Option<Reconciled>> {
    db.check_history(incident, id)?;
    let mut right = derive::afresh(db, incident, [id])?.pop();
    if let Some(right) = &mut right {
        right.features.sort_by(|a, b| a.collection.cmp(&b.collection));
    }
    let stored = match db.derived(incident, id) {
        Err(StoreError::Unreadable(_)) => None,
        stored => stored?,
    };
    Ok(right.filter(|right| stored.as_ref() != Some(right)))
}
