//! All SQL, behind methods named for what the server does. Work happens in transactions, on [`Db`].

mod accounts;
mod actors;
mod aggregates;
mod areas;
mod assignments;
mod audit;
mod blobs;
mod board;
mod budget;
mod building_map;
mod cache;
mod cached;
mod cell;
mod conditions;
mod connection;
#[cfg(test)]
pub(crate) mod contract;
mod copy;
mod differing;
#[cfg(test)]
pub(crate) mod faults;
mod features;
mod fetches;
mod filter;
mod form_drafts;
mod forms;
mod gallery;
mod hubs;
mod imports;
mod incidents;
mod index;
mod injects;
mod inventory;
mod join_links;
pub(crate) mod keys;
mod mail;
mod marks;
mod messages;
mod migrate;
mod overlays;
mod packs;
mod papers;
mod parts;
mod photos;
mod pool;
mod postgres;
mod purge;
mod query;
mod queue;
mod radio;
mod reported;
mod reports;
mod revisions;
mod search;
mod sequel;
mod settings;
mod shapes;
mod sites;
mod sitreps;
mod sqlite;
mod storage;
mod subscriptions;
mod suggestions;
mod sweeps;
mod transfer;

use std::{
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    time::Duration,
};

pub(crate) use blobs::Blobs;
pub(crate) use budget::{Budget, Lane};
use connection::Access;
pub(crate) use connection::Db;
use pool::Pool;
pub(crate) use revisions::Body;
pub(crate) use storage::Storage;

use crate::model::error::StoreError;

type Result<T, E = StoreError> = std::result::Result<T, E>;

/// Long enough for a writer that waits, in any process, to take its turn.
const REST: Duration = Duration::from_millis(3);

pub(crate) struct Store {
    pool: Pool,
    /// Writers in this process queue here, instead of each holding a connection while it waits.
    writer: Mutex<()>,
    /// SQLite's write-ahead log.
    log: Option<PathBuf>,
}

impl Store {
    pub(crate) fn sqlite(file: &Path) -> Result<Self> {
        let (log, file) = (file.with_extension("db-wal"), file.to_owned());
        Ok(Self { log: Some(log), ..Self::open(Pool::new(move || sqlite::connect(&file)))? })
    }

    pub(crate) fn postgres(url: &str) -> Result<Self> {
        Self::open(Pool::new(postgres::connector(url)?))
    }

    fn open(pool: Pool) -> Result<Self> {
        let store = Self { pool, writer: Mutex::new(()), log: None };
        migrate::migrate(&store)?;
        Ok(store)
    }

    /// Sees one unchanging state of the database.
    pub(crate) fn read<T, E: From<StoreError>>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T, E>,
    ) -> Result<T, E> {
        self.pool.transaction(Access::Read, work)
    }

    /// Runs alone among all writers, in any process. `Ok` means that the work is on disk; after
    /// an error from `work` none of it is.
    pub(crate) fn write<T, E: From<StoreError>>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T, E>,
    ) -> Result<T, E> {
        let _turn = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        self.pool.transaction(Access::Write, work)
    }

    /// Writes one page of some long work, and then makes way. Neither the lock in this process nor
    /// SQLite's is fair, so page after page would else keep phones waiting until the last.
    pub(crate) fn write_page<T, E: From<StoreError>>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T, E>,
    ) -> Result<T, E> {
        self.write(work).inspect(|_| std::thread::sleep(REST))
    }

    /// SQLite starts its log afresh only at a moment when nobody reads from it, which busy dashboards
    /// never leave. So once it has grown past `most_bytes`, feeds are held back for two commits: one
    /// that copies it to the database, and one that starts it again. Says whether they were.
    pub(crate) fn trim_log(&self, most_bytes: u64) -> Result<bool> {
        let size = self.log.as_ref().and_then(|log| log.metadata().ok()).map(|about| about.len());
        if size.is_none_or(|size| size <= most_bytes) {
            return Ok(false);
        }
        let commit = |_| self.write_page(|db| db.add_mark(1).map(drop));
        self.pool.without(Lane::Feeds, || (0..2).try_for_each(commit)).map(|()| true)
    }

    /// Has SQLite write its files afresh, so that nothing deleted is left in them. Writers wait
    /// meanwhile. False on PostgreSQL, which keeps its own files.
    pub(crate) fn scrub(&self) -> Result<bool> {
        let Some(log) = &self.log else { return Ok(false) };
        let _turn = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        sqlite::scrub(&log.with_extension("db")).map(|()| true)
    }

    /// Fails unless reports can be stored now. It takes the write lock only after a write has failed.
    pub(crate) fn check_health(&self) -> Result<()> {
        if self.pool.has_failed_to_write() {
            return self.write(|db| db.add_mark(1).map(drop));
        }
        let check =
            || self.read(|db| db.last_mark().and_then(|_| db.call(|own| own.check_writable())));
        // A failure closes every connection, so the second try finds the server that is there now.
        check().or_else(|_| check())
    }
}

/// The SQLite database's name in a data folder or a backup.
pub(crate) const DATABASE_FILE: &str = "sizeup.db";

#[cfg(test)]
mod tests {
    use std::{sync::mpsc, thread};

    use super::*;

    #[test]
    fn a_log_that_a_feed_has_kept_from_starting_afresh_is_trimmed_once_that_read_ends() {
        const MOST: u64 = 64_000_000;
        let folder = tempfile::tempdir().unwrap();
        let store = &Store::sqlite(&folder.path().join(DATABASE_FILE)).unwrap();
        let ((has_begun, begun), (may_end, end)) = (mpsc::channel(), mpsc::channel());
        thread::scope(|scope| {
            scope.spawn(move || {
                let read = |db: &mut Db| db.last_mark().map(|_| (has_begun.send(()), end.recv()));
                Budget::new(Lane::Feeds).spend(|| store.read(read)).unwrap()
            });
            begun.recv().unwrap();
            assert!(!store.trim_log(MOST).unwrap());
            let detail = "x".repeat(MOST as usize / 6);
            (0..7).for_each(|_| store.write(|db| db.audit(None, "test", "fill", &detail)).unwrap());
            let trimmer = scope.spawn(|| store.trim_log(MOST).unwrap());
            may_end.send(()).unwrap();
            assert!(trimmer.join().unwrap());
        });
        assert!(!store.trim_log(MOST).unwrap());
    }
}
