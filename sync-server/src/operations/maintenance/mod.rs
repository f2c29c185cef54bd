//! Looking after the stores: copying them, checking them, and deriving their tables afresh.

pub(crate) mod copy;
mod derived;
mod photos;

use super::server::Server;
use crate::{
    model::{
        error::{Result, StoreError},
        ids::IncidentKey,
    },
    store::Db,
};

/// What a check went through, and what it found wrong.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub(crate) reports: u64,
    pub(crate) photos: u64,
    pub(crate) repaired: u64,
    pub(crate) problems: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Verify,
    /// Mends all that can be derived again.
    Rebuild,
}

/// Safe beside a running server.
pub(crate) fn check(server: &Server, mode: Mode) -> Result<Findings> {
    let mut findings = Findings::default();
    let (damage, missing) =
        server.store.read(|db| -> Result<_> { Ok((db.damage()?, db.missing_revisions()?)) })?;
    findings.problems.extend(damage.into_iter().map(|damage| format!("database: {damage}")));
    if missing > 0 {
        findings.problems.push(format!("log: {missing} of its revisions are missing"));
    }
    let incidents = server.store.read(Db::incidents)?;
    let mut were_totals_wrong = false;
    for incident in incidents.iter().filter(|_| mode == Mode::Rebuild) {
        were_totals_wrong |= !are_totals_right(server, incident.key)?;
        server.store.write(|db| db.forget_totals(incident.key))?;
    }
    derived::check(server, mode, &mut findings)?;
    // Totals are made from the reports' tables, so a fault in those explains one in them.
    findings.repaired = findings.repaired.max(were_totals_wrong.into());
    if mode == Mode::Verify && findings.problems.is_empty() {
        for incident in &incidents {
            if !are_totals_right(server, incident.key)? {
                findings.problems.push(format!(
                    "incident {}: its totals differ from its reports; run sizeup rebuild",
                    incident.info.slug
                ));
            }
        }
    }
    photos::check(server, mode, &mut findings)?;
    Ok(findings)
}

fn are_totals_right(server: &Server, incident: IncidentKey) -> Result<bool> {
    match server.store.read(|db| db.are_totals_right(incident)) {
        Err(StoreError::Unreadable(_)) => Ok(false),
        checked => Ok(checked?),
    }
}

/// Mends all that can be derived again, and notes that in the audit log.
pub(crate) fn rebuild(server: &Server, who: &str) -> Result<Findings> {
    let findings = check(server, Mode::Rebuild)?;
    server.store.write(|db| db.audit(None, who, "rebuild", ""))?;
    Ok(findings)
}
