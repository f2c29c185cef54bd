//! What a server does with no request: forwarding, notices, webhooks, exercises' clocks and totals.
//! Any number of servers on one database may do all of it at once.

use std::{
    sync::{Arc, Weak},
    thread,
    time::{Duration, Instant},
};

use super::{exercise, hubs::Forwarder, notices::subscriptions};
use crate::{
    exchange,
    model::{error::Result, mark::Mark},
    operations::server::Server,
    store::Db,
};

const PAUSE: Duration = Duration::from_secs(1);
/// No more than this many in one pause is as good as none.
const QUIET_CHANGES: i64 = 500;

/// Each has a thread, so that a slow hub holds up no webhook.
pub(crate) fn start(server: &Arc<Server>) {
    let mut forwarder = Forwarder::default();
    repeat(Arc::downgrade(server), move |server| forwarder.forward(server));
    repeat(Arc::downgrade(server), exchange::deliver);
    let mut last = Mark::default();
    repeat(Arc::downgrade(server), move |server| fold_when_idle(server, &mut last));
    repeat(Arc::downgrade(server), recount);
    repeat(Arc::downgrade(server), |server| {
        exercise::tick(server).and_then(|()| subscriptions::watch(server))
    });
}

/// While reports pour in, their writers fold in larger and cheaper steps.
fn fold_when_idle(server: &Server, last: &mut Mark) -> Result<bool> {
    let before = std::mem::replace(last, server.store.read(Db::last_mark)?);
    if last.position - before.position > QUIET_CHANGES {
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
fn recount(server: &Server) -> Result<bool> {
    let start = Instant::now();
    for (incident, collection, _) in server.store.read(Db::stale_collections)? {
        let recount = server.store.read(|db| db.recount(incident, &collection))?;
        server.store.write(|db| db.save_recount(&recount))?;
    }
    thread::sleep(2 * start.elapsed());
    Ok(false)
}

/// `work` says whether there is more to do at once.
fn repeat(server: Weak<Server>, mut work: impl FnMut(&Server) -> Result<bool> + Send + 'static) {
    thread::spawn(move || {
        while let Some(outcome) = server.upgrade().map(|server| work(&server)) {
            // A failing store is logged by every request, and would fill the log from here.
            if !outcome.inspect_err(|error| tracing::debug!("{error}")).unwrap_or(false) {
                thread::sleep(PAUSE);
            }
        }
    });
}
