//! What every engine must do. Each test runs on SQLite with a folder, and on PostgreSQL with S3.

use std::{io::Write, sync::mpsc, thread};

use uuid::Uuid;

use super::{cell::Row, connection::Db, copy::TABLES, storage::Storage};
use crate::model::{error::StoreError, ids::AuditId};

pub(crate) fn postgres(folder: &std::path::Path) -> Option<Storage> {
    let Ok(base) = std::env::var("SIZEUP_TEST_POSTGRES") else {
        writeln!(std::io::stderr(), "skipped on PostgreSQL: run under scripts/with-services")
            .unwrap();
        return None;
    };
    let name = format!("contract_{}", Uuid::now_v7().simple());
    let mut client =
        ::postgres::Client::connect(&format!("{base}/postgres"), ::postgres::NoTls).unwrap();
    client.batch_execute(&format!("CREATE DATABASE {name}")).unwrap();
    let (database, photos) = (Some(format!("{base}/{name}")), Some(format!("s3://sizeup/{name}")));
    Some(Storage { database, photos, ..Storage::folder(folder) })
}

/// Makes two tests of each function, one for each engine.
macro_rules! contract {
    ($($test:ident,)+) => {
        mod on_sqlite {$(
            #[test]
            fn $test() {
                super::$test(&$crate::store::Storage::folder(tempfile::tempdir().unwrap().path()));
            }
        )+}

        mod on_postgres {$(
            #[test]
            fn $test() {
                $crate::store::contract::postgres(tempfile::tempdir().unwrap().path()).iter().for_each(super::$test);
            }
        )+}
    };
}

pub(crate) use contract;

contract! {
    a_failed_write_leaves_nothing,
    writers_in_two_processes_take_turns,
    a_blob_is_whole_or_absent,
}

impl Db {
    /// Each table that a backup holds, with its rows as text.
    pub(crate) fn backed_up_rows(&mut self) -> super::Result<Vec<(&'static str, String)>> {
        let tables = TABLES.iter().map(|&(table, key)| {
            let sql = format!("SELECT * FROM {table} ORDER BY {}", key.join(", "));
            Ok((table, format!("{:?}", self.all(&sql, &[], |row| Ok(row.rest()))?)))
        });
        tables.collect()
    }

    /// Leaves out the two tables that a backup is not meant to hold.
    pub(crate) fn count_sqlite_tables(&mut self) -> super::Result<usize> {
        let sql = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT IN ('migrations', 'photo_parts')";
        Ok(self.all(sql, &[], Row::take::<String>)?.len())
    }
}

fn a_failed_write_leaves_nothing(storage: &Storage) {
    let store = storage.database().unwrap();
    let failed = store.write(|db| {
        db.audit(None, "test", "first", "")?;
        db.execute("INSERT INTO no_such_table (id) VALUES (1)", &[])
    });
    assert!(matches!(failed, Err(StoreError::Database(cause)) if cause.contains("no_such_table")));
    assert_eq!(store.read(|db| db.audit_entries(None, AuditId::default())).unwrap(), []);
}

/// So a change that commits late cannot have a number that a reader has already passed.
fn writers_in_two_processes_take_turns(storage: &Storage) {
    let (slow, quick) = (storage.database().unwrap(), storage.database().unwrap());
    let (numbered, has_number) = mpsc::channel();
    thread::scope(|scope| {
        scope.spawn(move || {
            has_number.recv().unwrap();
            assert_eq!(quick.write(|db| db.add_mark(1)).unwrap().position.0, 201);
        });
        let late = slow.write(|db| {
            db.add_mark(1)?;
            numbered.send(()).unwrap();
            (1..200).try_for_each(|_| db.add_mark(1).map(drop))
        });
        late.unwrap();
    });
}

fn a_blob_is_whole_or_absent(storage: &Storage) {
    let blobs = storage.photos().unwrap();
    let state = || (blobs.has("a/b").unwrap(), blobs.get("a/b").unwrap());
    assert_eq!(state(), (false, None));
    blobs.put("a/b", b"the first").unwrap();
    blobs.put("a/b", b"next").unwrap();
    assert_eq!(state(), (true, Some(b"next".to_vec())));
    blobs.delete("a/b").unwrap();
    blobs.delete("a/b").unwrap();
    assert_eq!(state(), (false, None));
}
