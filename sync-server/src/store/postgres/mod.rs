//! The PostgreSQL engine, which any number of servers can share.

mod address;
mod tls;

use std::{error::Error, sync::Arc};

use address::Address;
use bytes::BytesMut;
use postgres::{
    Client, SimpleQueryMessage, Statement,
    binary_copy::BinaryCopyInWriter,
    error::SqlState,
    types::{IsNull, ToSql, Type, to_sql_checked},
};
use quick_cache::unsync::Cache;

use super::{
    Result,
    budget::Interrupt,
    cell::Cell,
    connection::{Access, Connection, Dialect, places},
};
use crate::model::error::StoreError;

/// Writers take turns, as they do in SQLite. Ids therefore rise in the order of commits, and a
/// reader that has seen one has seen all below it. A server that hangs loses its turn in a minute.
/// A receipt promises that a commit is on disk, whatever the database's own default.
const BEGIN_WRITE: &str = "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL jit = off;
    SET LOCAL idle_in_transaction_session_timeout = '60s';
    SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';
    SELECT current_setting('transaction_read_only') = 'on', pg_advisory_xact_lock(126922513413488)";
/// Compiling a query, or starting workers for it, takes longer than most of ours run. Workers would
/// also let one dashboard take every core.
const BEGIN_READ: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off;
    SET LOCAL max_parallel_workers_per_gather = 0";
const IS_READ_ONLY: &str =
    "SELECT pg_is_in_recovery() OR current_setting('default_transaction_read_only') = 'on'";

const ANALYSED_AT: [i64; 3] = [500, 2_000, 8_000];
/// A tenth of the usual sample is enough to plan by until autovacuum has looked.
const ANALYSE: &str = "SET LOCAL default_statistics_target = 10;
    ANALYZE (SKIP_LOCKED) marks, revisions (incident, id, report),
    reports (number, incident, id, changed, identity, building, site, review, official_use, shape, held, conflict, withdrawn, assignment, revisits),
    features (report, incident, collection, eei, site), totals (incident, grain, stale), layer_totals (incident, collection, stale),
    feature_index (incident, collection, shape, review, official_use)";

const MOST_ROWS: usize = 256;
/// For fewer, the extra round trip of `COPY` costs more than it saves.
const LEAST_COPIED: usize = 32;
const MOST_STATEMENTS: usize = 512;

struct Postgres {
    client: Client,
    address: Arc<Address>,
    /// Prepared statements, by their text. They last as long as the connection, unless evicted.
    statements: Cache<String, Statement>,
}

pub(super) fn connector(url: &str) -> Result<impl Fn() -> Result<Box<dyn Connection>> + use<>> {
    let address = Arc::new(Address::parse(url)?);
    Ok(move || {
        let statements = Cache::new(MOST_STATEMENTS);
        Ok(Box::new(Postgres { client: address.connect()?, address: address.clone(), statements })
            as Box<dyn Connection>)
    })
}

impl Postgres {
    fn prepared(&mut self, name: &str, sql: impl FnOnce() -> String) -> Result<Statement> {
        if let Some(statement) = self.statements.get(name) {
            return Ok(statement.clone());
        }
        let statement = self.client.prepare(&sql().replace('?', "$"))?;
        self.statements.insert(name.to_owned(), statement.clone());
        Ok(statement)
    }

    /// The last row of `sql` starts with whether this server is read-only.
    fn refuse_if_read_only(&mut self, sql: &str) -> Result<()> {
        let is_read_only = self.client.simple_query(sql)?.iter().rev().find_map(|own| match own {
            SimpleQueryMessage::Row(row) => Some(row.get(0) == Some("t")),
            _ => None,
        });
        if is_read_only == Some(true) {
            let cause = "this PostgreSQL server is a standby, or has been set read-only";
            return Err(StoreError::ReadOnly(cause.into()));
        }
        Ok(())
    }

    fn copy(&mut self, table_and_columns: &str, width: usize, cells: &[Cell]) -> Result<()> {
        let one = format!("INSERT INTO {table_and_columns} VALUES ({})", places(1..=width));
        let one = self.prepared(&one, || one.clone())?;
        let copy = format!("COPY {table_and_columns} FROM STDIN BINARY");
        let copy = self.prepared(&copy, || copy.clone())?;
        let mut writer = BinaryCopyInWriter::new(self.client.copy_in(&copy)?, one.params());
        cells.chunks(width).try_for_each(|row| writer.write_raw(row))?;
        Ok(writer.finish().map(drop)?)
    }
}

impl Connection for Postgres {
    fn dialect(&self) -> Dialect {
        Dialect::Postgres
    }

    fn interrupt(&self) -> Interrupt {
        let (token, address) = (self.client.cancel_token(), self.address.clone());
        // If this fails it is tried again, for as long as the statement runs.
        Box::new(move || _ = token.cancel_query(address.tls()))
    }

    fn begin(&mut self, access: Access) -> Result<()> {
        match access {
            Access::Write => self.refuse_if_read_only(BEGIN_WRITE),
            Access::Read => self.script(BEGIN_READ),
        }
    }

    fn check_writable(&mut self) -> Result<()> {
        self.refuse_if_read_only(IS_READ_ONLY)
    }

    fn script(&mut self, sql: &str) -> Result<()> {
        // After a failed statement COMMIT would roll back and report success. SELECT fails instead.
        let sql = if sql == "COMMIT" { "SELECT; COMMIT" } else { sql };
        Ok(self.client.batch_execute(sql)?)
    }

    fn query(&mut self, sql: &str, parameters: &[Cell]) -> Result<Vec<Vec<Cell>>> {
        let statement = self.prepared(sql, || sql.to_owned())?;
        let rows = self.client.query(&statement, &self::parameters(parameters))?;
        rows.iter().map(|row| (0..row.len()).map(|column| cell(row, column)).collect()).collect()
    }

    /// Each round trip takes a power of two of the rows, so that few statements are prepared.
    fn insert(&mut self, head: &str, tail: &str, width: usize, mut cells: &[Cell]) -> Result<()> {
        if let Some(table_and_columns) = head.strip_prefix("INSERT INTO ")
            && tail.is_empty()
            && cells.len() >= LEAST_COPIED * width
        {
            return self.copy(table_and_columns, width, cells);
        }
        while !cells.is_empty() {
            let rows = MOST_ROWS.min(1 << (cells.len() / width).ilog2());
            let statement = self.prepared(&format!("{rows} {head} {tail}"), || {
                let values = (0..rows)
                    .map(|row| format!("({})", places(row * width + 1..=(row + 1) * width)));
                format!("{head} VALUES {} {tail}", Vec::from_iter(values).join(", "))
            })?;
            let (now, later) = cells.split_at(rows * width);
            self.client.execute(&statement, &parameters(now))?;
            cells = later;
        }
        Ok(())
    }

    /// Plans made for empty tables read every row, and autovacuum takes a minute to notice.
    fn grew(&mut self, from: i64, to: i64) -> Result<()> {
        if ANALYSED_AT.iter().any(|size| (from + 1..=to).contains(size)) {
            self.analyse()?;
        }
        Ok(())
    }

    fn analyse(&mut self) -> Result<()> {
        self.script(ANALYSE)
    }

    fn has_table(&mut self, name: &str) -> Result<bool> {
        // Unlike `to_regclass`, this sees a table made while the transaction waited for its turn.
        let sql =
            "SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename::text = $1";
        Ok(self.client.query_opt(sql, &[&name])?.is_some())
    }

    fn columns(&mut self, table: &str) -> Result<Vec<String>> {
        let statement = self.client.prepare(&format!("SELECT * FROM {table}"))?;
        Ok(statement.columns().iter().map(|column| column.name().to_owned()).collect())
    }

    /// PostgreSQL checks its own pages as it reads them.
    fn damage(&mut self) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

fn parameters(cells: &[Cell]) -> Vec<&(dyn ToSql + Sync)> {
    cells.iter().map(|cell| cell as _).collect()
}

fn cell(row: &postgres::Row, column: usize) -> Result<Cell> {
    let cell = match *row.columns()[column].type_() {
        Type::INT8 => row.try_get::<_, Option<_>>(column)?.map(Cell::Integer),
        Type::FLOAT8 => row.try_get::<_, Option<_>>(column)?.map(Cell::Real),
        _ => row.try_get::<_, Option<_>>(column)?.map(Cell::Text),
    };
    Ok(cell.unwrap_or(Cell::Null))
}

impl ToSql for Cell {
    fn to_sql(
        &self,
        kind: &Type,
        out: &mut BytesMut,
    ) -> Result<IsNull, Box<dyn Error + Sync + Send>> {
        match self {
            Self::Null => Ok(IsNull::Yes),
            Self::Integer(number) => number.to_sql_checked(kind, out),
            Self::Real(number) => number.to_sql_checked(kind, out),
            Self::Text(text) => text.to_sql_checked(kind, out),
        }
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    to_sql_checked!();
}

fn describe(error: &postgres::Error) -> String {
    error.source().map_or_else(|| error.to_string(), |cause| format!("{error}: {cause}"))
}

impl From<postgres::Error> for StoreError {
    fn from(error: postgres::Error) -> Self {
        let cause = describe(&error);
        let is_network = error.source().is_some_and(|cause| cause.is::<std::io::Error>());
        match error.code() {
            Some(&SqlState::DISK_FULL) => Self::Full,
            Some(&SqlState::IO_ERROR) => Self::Disk(cause),
            Some(&SqlState::READ_ONLY_SQL_TRANSACTION) => Self::ReadOnly(cause),
            Some(&SqlState::NUMERIC_VALUE_OUT_OF_RANGE | &SqlState::DATETIME_FIELD_OVERFLOW) => {
                Self::OutOfRange(cause)
            }
            Some(&SqlState::DATA_CORRUPTED | &SqlState::INDEX_CORRUPTED) => Self::Unreadable(cause),
            Some(&SqlState::DUPLICATE_PSTATEMENT | &SqlState::UNDEFINED_PSTATEMENT) => {
                Self::Database(format!(
                    "{cause}; a pooler such as PgBouncer must be in session mode"
                ))
            }
            // A lost connection, and a server that is stopping or starting.
            Some(code) if code.code().starts_with("08") || code.code().starts_with("57P") => {
                Self::Unreachable(cause)
            }
            None if is_network || error.is_closed() => Self::Unreachable(cause),
            _ => Self::Database(cause),
        }
    }
}
