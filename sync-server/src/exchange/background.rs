//! What a server does with no request: forwarding, notices, webhooks, exercises' clocks and totals.
//! Any number of servers on one database may do all of it at once.

use std::{
    sync::{Arc, Weak},
    thread,
    time::Duration,
};

use reqwest::Url;
use sizeup_shared::Slug;

use super::{
    exercise,
    hubs::Forwarder,
    import::fetch,
    notices::{self, subscriptions},
};
use crate::{
    model::{error::Result, mark::Mark},
    operations::{
        server::Server,
        totals::{fold_when_idle, recount},
    },
};

const PAUSE: Duration = Duration::from_secs(1);

/// Each has a thread, so that a slow hub holds up no webhook.
pub(crate) fn start(server: &Arc<Server>) {
    let mut forwarder = Forwarder::default();
    repeat(Arc::downgrade(server), move |server| forwarder.forward(server));
    repeat(Arc::downgrade(server), notices::deliver);
    let mut last = Mark::default();
    repeat(Arc::downgrade(server), move |server| fold_when_idle(server, &mut last));
    repeat(Arc::downgrade(server), recount);
    repeat(Arc::downgrade(server), |server| {
        exercise::tick(server).and_then(|()| subscriptions::watch(server))
    });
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

/// Imports a USGS feed until the server stops. It goes on trying, since the internet may come and go.
pub(crate) fn follow_usgs(server: Weak<Server>, (incident, address): (Slug, Url)) {
    while let Some(outcome) =
        server.upgrade().map(|server| fetch::usgs(&server, &incident, &address, "USGS feed", false))
    {
        if let Err(error) = outcome {
            tracing::warn!("{error}");
        }
        std::thread::sleep(fetch::EVERY);
    }
}
