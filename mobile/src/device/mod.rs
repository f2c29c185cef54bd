//! The device core: all that a phone keeps, and how it reaches the server. It knows no screen.
//!
//! Every method that changes something does so in one transaction, which is on disk when the
//! method returns `Ok`.

mod assignments;
mod basemap;
mod buildings;
mod bundles;
mod carried;
mod change;
#[cfg(feature = "ui")]
pub(crate) mod channel;
mod columns;
mod drafts;
mod edits;
mod environment;
mod error;
mod forms;
mod holder;
mod incidents;
mod lists;
mod migrate;
pub(crate) mod neighbours;
mod outbox;
mod photos;
mod received;
mod reports;
#[cfg(feature = "ui")]
pub(crate) mod service;
mod starts;
mod storage;
pub(crate) mod summaries;
pub mod sync;
mod teams;
mod uploads;
pub mod views;

use std::{cell::RefCell, collections::HashMap};

pub use change::{Change, Edit};
pub use environment::{Environment, System};
pub use error::Error;
pub use incidents::IncidentKey;
pub use lists::{Filter, Only};
use rusqlite::Connection;
pub use starts::Start;

type Result<T, E = Error> = std::result::Result<T, E>;

pub struct Device {
    db: Connection,
    environment: Box<dyn Environment>,
    forms: forms::Cache,
    /// The tag of the language in which forms' words are given, as in `es`.
    language: RefCell<String>,
    /// How syncing has gone since the app started.
    links: HashMap<IncidentKey, sync::Link>,
}

impl Device {
    /// Takes over a database, new or from any earlier version. A newer one is refused, untouched.
    pub fn open(db: Connection, environment: impl Environment + 'static) -> Result<Self> {
        if migrate::check(&db)? == 0 {
            // Lets freed photos give their space back. It can be chosen only for a new database.
            db.pragma_update(None, "auto_vacuum", "INCREMENTAL")?;
        }
        // SQLite stays with the first journal mode where storage cannot do the second, as OPFS.
        db.execute_batch(
            "PRAGMA journal_mode = TRUNCATE; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
             PRAGMA fullfsync = ON; PRAGMA foreign_keys = ON; PRAGMA temp_store = MEMORY;",
        )?;
        db.set_prepared_statement_cache_capacity(64);
        migrate::migrate(&db)?;
        let environment = Box::new(environment);
        let device = Self {
            db,
            environment,
            forms: forms::Cache::default(),
            language: RefCell::default(),
            links: HashMap::new(),
        };
        // A full disk must not keep a phone from starting and sending what it has.
        let _ = device.forget_blank_drafts();
        let _ = device.summarise_stale();
        let _ = device.list_carried_items();
        Ok(device)
    }

    pub fn set_language(&self, tag: &str) {
        self.language.replace(tag.to_owned());
    }

    fn transaction<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let transaction = self.db.unchecked_transaction()?;
        let value = work()?;
        transaction.commit()?;
        Ok(value)
    }
}
