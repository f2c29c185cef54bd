//! Group commit: the batches that come while one is being written share the next transaction, and
//! so one wait for the disk. Each still waits for that before it is answered.

use std::sync::{
    Mutex, MutexGuard, PoisonError,
    mpsc::{self, SyncSender},
};

use super::{ingest::Verdicts, prepare::Prepared};
use crate::{
    model::error::{Error, Result},
    store::{Db, Store},
};

enum Turn {
    /// Write all that waits.
    Lead,
    /// The batch comes back, so that its own thread frees it.
    Done(Result<Verdicts>, Box<Prepared>),
}

#[derive(Default)]
pub(crate) struct Commits(Mutex<Queue>);

#[derive(Default)]
struct Queue {
    waiting: Vec<(Prepared, SyncSender<Turn>)>,
    has_leader: bool,
}

/// Hands the lead on, even if its holder panics.
struct Lead<'a>(&'a Commits);

impl Drop for Lead<'_> {
    fn drop(&mut self) {
        let mut queue = self.0.queue();
        queue.has_leader = queue.waiting.iter().any(|(_, next)| next.send(Turn::Lead).is_ok());
    }
}

impl Commits {
    /// Queues a batch, and waits until it is on disk. Whichever thread leads calls its own `write`
    /// for every batch of its group.
    pub(super) fn join(
        &self,
        store: &Store,
        prepared: Prepared,
        write: impl Fn(&mut Db, &mut Prepared) -> Result<Verdicts>,
    ) -> Result<Verdicts> {
        let (sender, turns) = mpsc::sync_channel(2);
        let mut queue = self.queue();
        if !std::mem::replace(&mut queue.has_leader, true) {
            // Its receiver is right here.
            let _ = sender.send(Turn::Lead);
        }
        queue.waiting.push((prepared, sender));
        drop(queue);
        loop {
            match turns
                .recv()
                .map_err(|_| Error::internal("a batch that shared this one's transaction failed"))?
            {
                Turn::Lead => self.lead(store, &write),
                Turn::Done(outcome, _spent) => return outcome,
            }
        }
    }

    /// Only a failing store fails a batch, so if one fails, all do.
    fn lead(&self, store: &Store, write: impl Fn(&mut Db, &mut Prepared) -> Result<Verdicts>) {
        let lead = Lead(self);
        let mut group = std::mem::take(&mut self.queue().waiting);
        let written = store.write(|db| {
            group.iter_mut().map(|(prepared, _)| write(db, prepared)).collect::<Result<Vec<_>>>()
        });
        drop(lead);
        let mut outcomes = written.map(Vec::into_iter);
        for (prepared, sender) in group {
            let outcome = match &mut outcomes {
                Ok(receipts) => {
                    receipts.next().ok_or_else(|| Error::internal("a batch has no receipts"))
                }
                Err(Error::Store(cause)) => Err(cause.clone().into()),
                Err(other) => Err(Error::internal(other)),
            };
            // Its thread waits for nothing else.
            let _ = sender.send(Turn::Done(outcome, prepared.into()));
        }
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
