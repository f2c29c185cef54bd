//! The SQLite engine: one file, shared safely by the server and any command run beside it.

use std::{path::Path, thread, time::Duration};

use rusqlite::{
    ErrorCode, ToSql, params_from_iter,
    types::{Assign, ValueRef},
};

use super::{
    Result,
    budget::Interrupt,
    cell::{Cell, unreadable},
    connection::{Access, Connection, Dialect},
};
use crate::model::error::StoreError;

/// With whether it has been given a writer's larger cache.
struct Sqlite(rusqlite::Connection, bool);

/// Tries each millisecond for half a minute. SQLite's own handler sleeps for so long that it would
/// miss the gaps between the pages of a command's work.
fn wait_for_lock(tries: i32) -> bool {
    thread::sleep(Duration::from_millis(1));
    tries < 30_000
}

pub(super) fn connect(file: &Path) -> Result<Box<dyn Connection>> {
    let open = || -> rusqlite::Result<_> {
        let mut connection = rusqlite::Connection::open(file)?;
        connection.busy_handler(Some(wait_for_lock))?;
        connection.set_prepared_statement_cache_capacity(128);
        // Planning statements again for their values takes a fifth of the simulation's time.
        #[cfg(test)]
        connection.set_db_config(rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
        // On macOS only `fullfsync` reaches the disk; elsewhere it changes nothing.
        connection.execute_batch(
            "PRAGMA page_size = 8192; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
             PRAGMA fullfsync = ON; PRAGMA foreign_keys = ON;",
        )?;
        Ok(connection)
    };
    // Two processes that both turn a new file to WAL do not wait for each other.
    let mut attempts = 0;
    loop {
        match open() {
            Ok(connection) => return Ok(Box::new(Sqlite(connection, false))),
            Err(e) if e.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) && attempts < 20 => {
                attempts += 1;
                thread::sleep(Duration::from_millis(50));
            }
            Err(error) => return Err(classify(&error, format!("{}: {error}", file.display()))),
        }
    }
}

/// Afterwards all of the database is in its one file, with no free pages, and its log is empty.
pub(super) fn scrub(file: &Path) -> Result<()> {
    let mut connection = rusqlite::Connection::open(file)?;
    connection.busy_handler(Some(wait_for_lock))?;
    connection.execute_batch("PRAGMA secure_delete = ON; VACUUM")?;
    let is_busy = connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))?;
    if is_busy { Err(StoreError::Locked) } else { Ok(()) }
}

impl Connection for Sqlite {
    fn dialect(&self) -> Dialect {
        Dialect::Sqlite
    }

    fn interrupt(&self) -> Interrupt {
        let handle = self.0.get_interrupt_handle();
        Box::new(move || handle.interrupt())
    }

    fn begin(&mut self, access: Access) -> Result<()> {
        if access == Access::Write && !std::mem::replace(&mut self.1, true) {
            // A longer log lets a page that many commits change be copied to the file once.
            self.script("PRAGMA cache_size = -12000; PRAGMA wal_autocheckpoint = 6000; PRAGMA journal_size_limit = 64000000")?;
        }
        self.script(if access == Access::Write { "BEGIN IMMEDIATE" } else { "BEGIN" })
    }

    fn script(&mut self, sql: &str) -> Result<()> {
        // Only a key declared INTEGER is the row's own id; any other costs a second index.
        let sql = sql.replace("BIGINT PRIMARY KEY", "INTEGER PRIMARY KEY");
        Ok(self.0.execute_batch(&sql.replace("/* WITHOUT ROWID */", "WITHOUT ROWID"))?)
    }

    fn insert(&mut self, head: &str, tail: &str, width: usize, cells: &[Cell]) -> Result<()> {
        let mut statement = self
            .0
            .prepare_cached(&format!("{head} VALUES (?{}) {tail}", ", ?".repeat(width - 1)))?;
        Ok(cells
            .chunks(width)
            .try_for_each(|row| statement.execute(params_from_iter(row)).map(drop))?)
    }

    fn query(&mut self, sql: &str, parameters: &[Cell]) -> Result<Vec<Vec<Cell>>> {
        let mut statement = self.0.prepare_cached(sql)?;
        let columns = statement.column_count();
        let rows = statement.query_and_then(params_from_iter(parameters), |row| {
            let mut cells = Vec::with_capacity(columns);
            (0..columns)
                .try_for_each(|column| cell(row.get_ref(column)?).map(|cell| cells.push(cell)))
                .map(|()| cells)
        })?;
        rows.collect()
    }

    fn has_table(&mut self, name: &str) -> Result<bool> {
        // A query, unlike `table_exists`, sees a table that another process has just made.
        Ok(self
            .0
            .prepare("SELECT 1 FROM sqlite_schema WHERE type = 'table' AND name = ?1")?
            .exists([name])?)
    }

    fn columns(&mut self, table: &str) -> Result<Vec<String>> {
        let statement = self.0.prepare(&format!("SELECT * FROM {table}"))?;
        Ok(statement.column_names().map(str::to_owned).collect())
    }

    fn damage(&mut self) -> Result<Vec<String>> {
        let mut check =
            self.0.prepare("SELECT * FROM pragma_integrity_check WHERE integrity_check <> 'ok'")?;
        Ok(check.query_map([], |row| row.get(0))?.collect::<rusqlite::Result<_>>()?)
    }
}

fn cell(value: ValueRef<'_>) -> Result<Cell> {
    Ok(match value {
        ValueRef::Null => Cell::Null,
        ValueRef::Integer(number) => Cell::Integer(number),
        ValueRef::Real(number) => Cell::Real(number),
        ValueRef::Text(text) | ValueRef::Blob(text) => {
            Cell::Text(String::from_utf8(text.to_vec()).map_err(unreadable)?)
        }
    })
}

impl ToSql for Cell {
    fn to_sql(&self, parameter: Assign) -> rusqlite::Result<()> {
        match self {
            Self::Null => parameter.assign_null(),
            Self::Integer(number) => number.to_sql(parameter),
            Self::Real(number) => number.to_sql(parameter),
            Self::Text(text) => text.to_sql(parameter),
        }
    }
}

fn classify(error: &rusqlite::Error, cause: String) -> StoreError {
    match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull) => StoreError::Full,
        Some(ErrorCode::ReadOnly) => StoreError::ReadOnly(cause),
        Some(ErrorCode::DatabaseBusy) => StoreError::Locked,
        Some(ErrorCode::SystemIoFailure | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
            StoreError::Disk(cause)
        }
        Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => StoreError::Unreadable(cause),
        _ => StoreError::Database(cause),
    }
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        classify(&error, error.to_string())
    }
}
