//! What a server does with no request: forwarding, notices, webhooks, exercises' clocks and the
//! index. Any number of servers on one database may do all of it at once.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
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
    mail, national,
    notices::{self, subscriptions},
};
use crate::{
    log::sweep,
    model::error::Result,
    operations::{
        index::{self, Pace},
        inventory,
        jobs::Job,
        server::Server,
    },
};

const PAUSE: Duration = Duration::from_secs(1);
const LONGEST_LOG: u64 = 256_000_000;

/// Each has a thread, so that a slow hub holds up no webhook.
pub(crate) fn start(server: &Arc<Server>) {
    let job = |id, title| (Arc::downgrade(server), Job { id, title }, PAUSE);
    repeat(job("hubs", "Forwarding to hubs"), |own: &mut Forwarder, server| own.forward(server));
    repeat(job("webhooks", "Delivering webhooks"), |(), server| notices::deliver(server));
    repeat(job("notices", "Making notices"), |(), server| subscriptions::watch(server));
    if server.mailer.is_some() {
        repeat(job("mail", "Sending mail"), |(), server| mail::deliver(server));
        repeat(job("receipts", "Finding residents who want a receipt"), |(), server| {
            mail::queue_receipts(server)
        });
    }
    repeat(job("exercises", "Running exercises"), |(), server| {
        exercise::tick(server).map(|()| false)
    });
    repeat(job("index", "Indexing reports"), |pace: &mut Pace, server| {
        index::keep_up(server, pace)
    });
    repeat(job("counties", "Fetching counties"), |(), server| national::worker::step(server));
    // Each addition makes an edition, so those of a few seconds are made together.
    let (own, found, _) = job("buildings", "Adding buildings that teams found");
    repeat((own, found, PAUSE.saturating_mul(5)), |(), server| {
        inventory::add_found(server).map(|()| false)
    });
    repeat(job("totals", "Recounting totals"), |(), server| index::recount(server));
    if server.storage.database.is_none() {
        let job = (
            Arc::downgrade(server),
            Job { id: "log", title: "Trimming the database's log" },
            PAUSE.saturating_mul(10),
        );
        repeat(job, |(), server| Ok(server.store.trim_log(LONGEST_LOG).map(|_| false)?));
    }
    repeat(job("sweeps", "Applying new forms and boundaries"), |(), server| {
        sweep::step(&server.store)
    });
}

/// Imports a USGS feed until the server stops. It goes on trying, since the internet may come and go.
pub(crate) fn follow_usgs(server: &Arc<Server>, sources: Vec<(Slug, Url)>) {
    let job = Job { id: "usgs", title: "Following the USGS" };
    repeat((Arc::downgrade(server), job, fetch::EVERY), move |(), server| {
        let each = sources
            .iter()
            .map(|(slug, address)| fetch::usgs(server, slug, address, "USGS feed", false));
        // One that fails holds up no other.
        Vec::from_iter(each).into_iter().try_for_each(|outcome| outcome.map(drop)).map(|()| false)
    });
}

/// `work` says whether there is more to do at once. After a panic it starts with fresh state.
fn repeat<State: Default>(
    (server, job, pause): (Weak<Server>, Job, Duration),
    work: impl Fn(&mut State, &Server) -> Result<bool> + Send + 'static,
) {
    thread::spawn(move || {
        let mut state = State::default();
        while let Some(server) = server.upgrade() {
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&mut state, &server)));
            let has_more = matches!(outcome, Ok(Ok(true)));
            match outcome {
                Ok(Ok(_)) => server.jobs.succeeded(job),
                Ok(Err(error)) => server.jobs.failed(job, error.to_string()),
                Err(panic) => {
                    let text = panic.downcast_ref::<String>().map(String::as_str);
                    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
                    server.jobs.failed(job, format!("it panicked: {text}"));
                    state = State::default();
                }
            }
            drop(server);
            if !has_more {
                thread::sleep(pause);
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use std::sync::{
        Mutex,
        atomic::{AtomicU32, Ordering},
        mpsc,
    };

    use super::*;
    use crate::{model::error::Error, store::Storage};

    #[test]
    fn work_that_panics_or_fails_is_noted_and_goes_on_with_fresh_state() {
        let folder = tempfile::tempdir().unwrap();
        let server = Arc::new(Server::open(Storage::folder(folder.path())).unwrap());
        let (sender, seen) = mpsc::sync_channel(0);
        let (sender, round) = (Mutex::new(sender), AtomicU32::new(0));
        let job = Job { id: "test", title: "Testing" };
        repeat((Arc::downgrade(&server), job, Duration::ZERO), move |count: &mut u32, server| {
            let trouble = server.jobs.all().pop().and_then(|(_, state)| state.trouble);
            _ = sender.lock().unwrap().send((*count, trouble.map(|(_, cause)| cause)));
            *count += 1;
            match round.fetch_add(1, Ordering::Relaxed) {
                1 => panic!("out of order"),
                2 => Err(Error::Setup("no disk".into())),
                _ => Ok(false),
            }
        });
        let cause = |text: &str| Some(text.to_owned());
        assert_eq!(
            Vec::from_iter(seen.iter().take(5)),
            [
                (0, None),
                (1, None),
                (0, cause("it panicked: out of order")),
                (1, cause("no disk")),
                (2, None)
            ]
        );
        assert_eq!(server.jobs.all()[0].1.failures, 2);
    }
}
