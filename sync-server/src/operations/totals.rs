//! An incident's totals, and the upkeep of the aggregates that they are read from.

use std::{thread, time::Instant};

use sizeup_shared::eei::DAMAGE;

use super::server::Server;
use crate::{
    model::{
        access::Caller,
        error::Result,
        ids::{IncidentKey, ReportNumber},
        mark::Mark,
        query::{FeatureQuery, Filter, ReviewFilter, Scope, SiteFeature},
        summary::Summary,
    },
    store::Db,
};

/// Sums the damage and loss that the caller may see, in all and by county.
pub(crate) fn summary(db: &mut Db, caller: &Caller, review: ReviewFilter) -> Result<Summary> {
    let filter = Filter { collection: Some(DAMAGE.to_owned()), ..Filter::default() };
    let tallies = db.tallies(caller.incident.key, review.admit(caller)?, &filter)?;
    Ok(Summary::of(&tallies, &*db.counties(caller.incident.key)?, caller.incident.info.exercise))
}

/// Visits a collection's verified sites, a page at a time.
pub(super) fn each_site(
    db: &mut Db,
    incident: IncidentKey,
    collection: &str,
    mut visit: impl FnMut(&mut Db, &[SiteFeature]) -> Result<()>,
) -> Result<()> {
    const PAGE: i64 = 2_000;
    let query = FeatureQuery::new(incident, collection, Scope::STAFF);
    let mut after = ReportNumber::default();
    while let page @ [.., last] = &db.features(&query, after, PAGE)?[..] {
        after = last.site;
        visit(db, page)?;
    }
    Ok(())
}

/// No more than this many in one pause is as good as none.
const QUIET_CHANGES: i64 = 500;

/// While reports pour in, their writers fold in larger and cheaper steps.
pub(crate) fn fold_when_idle(server: &Server, last: &mut Mark) -> Result<bool> {
    let before = std::mem::replace(last, server.store.read(Db::last_mark)?);
    if last.position.0 - before.position.0 > QUIET_CHANGES {
        return Ok(false);
    }
    let mut folded = false;
    for incident in server.store.read(Db::incidents)? {
        if server.store.read(|db| db.is_worth_folding(incident.key))? {
            server.store.write(|db| db.fold(incident.key))?;
            folded = true;
        }
    }
    Ok(folded)
}

/// Rests for twice as long as it has read, since a large collection takes seconds.
pub(crate) fn recount(server: &Server) -> Result<bool> {
    let start = Instant::now();
    for (incident, collection, _) in server.store.read(Db::stale_collections)? {
        let recount = server.store.read(|db| db.recount(incident, &collection))?;
        server.store.write(|db| db.save_recount(&recount))?;
    }
    thread::sleep(2 * start.elapsed());
    Ok(false)
}
