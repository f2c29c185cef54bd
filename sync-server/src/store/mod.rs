//! All SQL, behind methods named for what the server does. Work happens in transactions, on [`Db`].

mod actors;
mod aggregates;
mod assignments;
mod audit;
mod blobs;
mod board;
mod cache;
mod cached;
mod cell;
mod conditions;
mod connection;
#[cfg(test)]
pub(crate) mod contract;
mod copy;
#[cfg(test)]
pub(crate) mod faults;
mod features;
mod filter;
mod forms;
mod hubs;
mod imports;
mod incidents;
mod injects;
mod join_links;
pub(crate) mod keys;
mod marks;
mod messages;
mod migrate;
mod parts;
mod photos;
mod pool;
mod postgres;
mod queue;
mod radio;
mod reports;
mod revisions;
mod search;
mod settings;
mod shapes;
mod sites;
mod sitreps;
mod sqlite;
mod storage;
mod subscriptions;

use std::{
    path::Path,
    sync::{Mutex, PoisonError},
};

pub(crate) use blobs::Blobs;
use connection::Access;
pub(crate) use connection::Db;
use pool::Pool;
pub(crate) use revisions::Body;
pub(crate) use storage::Storage;

use crate::model::error::StoreError;

type Result<T, E = StoreError> = std::result::Result<T, E>;

pub(crate) struct Store {
    pool: Pool,
    /// Writers in this process queue here, instead of each holding a connection while it waits.
    writer: Mutex<()>,
}

impl Store {
    pub(crate) fn sqlite(file: &Path) -> Result<Self> {
        let file = file.to_owned();
        Self::open(Pool::new(move || sqlite::connect(&file)))
    }

    pub(crate) fn postgres(url: &str) -> Result<Self> {
        Self::open(Pool::new(postgres::connector(url)?))
    }

    fn open(pool: Pool) -> Result<Self> {
        let store = Self { pool, writer: Mutex::new(()) };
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
}

/// The SQLite database's name in a data folder or a backup.
pub(crate) const DATABASE_FILE: &str = "sizeup.db";
