//! What a server does with no request: forwarding, notices, webhooks and exercises' clocks.
//! Any number of servers on one database may do all of it at once.

use std::{
    sync::{Arc, Weak},
    thread,
    time::Duration,
};

use crate::{
    error::Result,
    exchange::{self, hubs::Forwarder, subscriptions},
    exercise,
    server::Server,
};

const PAUSE: Duration = Duration::from_secs(1);

/// Each has a thread, so that a slow hub holds up no webhook.
pub(crate) fn start(server: &Arc<Server>) {
    let mut forwarder = Forwarder::default();
    repeat(Arc::downgrade(server), move |server| forwarder.forward(server));
    repeat(Arc::downgrade(server), exchange::deliver);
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
