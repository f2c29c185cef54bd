//! Looking after the stores: copying them, checking them, and deriving their tables afresh.

pub(crate) mod copy;
pub(crate) mod derived;
pub(crate) mod photos;

use crate::{error::Result, server::Server, store::Db};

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
    derived::check(server, mode, &mut findings)?;
    check_totals(server, mode, &mut findings)?;
    photos::check(server, mode, &mut findings)?;
    Ok(findings)
}

/// They are made from the reports' tables, so those must be right first.
fn check_totals(server: &Server, mode: Mode, findings: &mut Findings) -> Result<()> {
    for incident in server.store.read(Db::incidents)? {
        if (findings.problems.is_empty() || mode == Mode::Rebuild)
            && !server.store.read(|db| db.are_totals_right(incident.key))?
        {
            match mode {
                Mode::Verify => findings.problems.push(format!(
                    "incident {}: its totals differ from its reports; run sizeup rebuild",
                    incident.info.slug
                )),
                Mode::Rebuild => findings.repaired += 1,
            }
        }
        if mode == Mode::Rebuild {
            server.store.write(|db| db.forget_totals(incident.key))?;
        }
    }
    Ok(())
}
