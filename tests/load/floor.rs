//! What the bare database does with the same payloads, in rows a second.

use std::{hint::black_box, path::Path};

use postgres::types::ToSql;
use rusqlite::Connection;

use crate::{harness::Storage, seconds, workload::Payload};

pub(crate) fn sqlite(payloads: &[Payload], size: usize) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let mut db = Connection::open(folder.path().join("floor.db")).unwrap();
    db.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
         CREATE TABLE floor (id TEXT NOT NULL UNIQUE, body TEXT NOT NULL)",
    )
    .unwrap();
    let insert = |batch: &[Payload]| {
        let transaction = db.transaction().unwrap();
        let mut statement =
            transaction.prepare_cached("INSERT INTO floor VALUES (?1, ?2)").unwrap();
        batch
            .iter()
            .for_each(|payload| _ = statement.execute([&payload.id, &payload.json]).unwrap());
        drop(statement);
        transaction.commit().unwrap();
    };
    payloads.len() as f64 / seconds(|| payloads.chunks(size).for_each(insert))
}

/// One prepared statement and one commit for each batch.
pub(crate) fn postgres(payloads: &[Payload], size: usize) -> f64 {
    let mut db =
        postgres::Client::connect(&Storage::postgres().addresses().unwrap().0, postgres::NoTls)
            .unwrap();
    db.batch_execute("CREATE TABLE floor (id TEXT NOT NULL UNIQUE, body TEXT NOT NULL)").unwrap();
    let rows = Vec::from_iter((0..size).map(|row| format!("(${}, ${})", 2 * row + 1, 2 * row + 2)));
    let statement = db.prepare(&format!("INSERT INTO floor VALUES {}", rows.join(", "))).unwrap();
    let insert = |batch: &[Payload]| {
        let values = Vec::from_iter(
            batch.iter().flat_map(|payload| [&payload.id as &(dyn ToSql + Sync), &payload.json]),
        );
        db.execute(&statement, &values).unwrap();
    };
    payloads.len() as f64 / seconds(|| payloads.chunks(size).for_each(insert))
}

/// Reads every column of a collection's features and their reports, from the server's own file.
pub(crate) fn scan(file: &Path, collection: &str) -> f64 {
    let db = Connection::open(file).unwrap();
    let sql = "SELECT r.*, f.* FROM features f JOIN reports r ON r.number = f.report
               WHERE f.incident = 1 AND f.collection = ?1 ORDER BY f.site";
    let (mut statement, mut count) = (db.prepare(sql).unwrap(), 0.0);
    let columns = statement.column_count();
    let time = seconds(|| {
        let mut rows = statement.query([collection]).unwrap();
        while let Some(row) = rows.next().unwrap() {
            (0..columns).for_each(|column| _ = black_box(row.get_ref(column).unwrap()));
            count += 1.0;
        }
    });
    count / time
}
