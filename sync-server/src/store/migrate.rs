//! Brings a database up to this version's schema. A released migration is never edited.

use super::{Db, Result, Store, cell::Row, connection::Dialect};
use crate::model::error::StoreError;

const MIGRATIONS: &[&str] = &[
    include_str!("migrations/001_initial.sql"),
    include_str!("migrations/002_field_work.sql"),
    include_str!("migrations/003_eoc_figures.sql"),
    include_str!("migrations/004_other_files.sql"),
    include_str!("migrations/005_feature_index.sql"),
    include_str!("migrations/006_inventory.sql"),
    include_str!("migrations/007_overlays.sql"),
    include_str!("migrations/008_county_fetches.sql"),
    include_str!("migrations/009_areas.sql"),
    include_str!("migrations/010_calm_day.sql"),
];

pub(super) fn migrate(store: &Store) -> Result<()> {
    if store.read(applied)? == MIGRATIONS.len() {
        return Ok(());
    }
    store.write(|db| {
        // Another process may have done it while this one waited for the lock.
        let done = applied(db)?;
        db.connection
            .script("CREATE TABLE IF NOT EXISTS migrations (version BIGINT PRIMARY KEY)")?;
        for (version, sql) in (1_i64..).zip(MIGRATIONS).skip(done) {
            db.connection.script(sql)?;
            match version {
                2 | 4 => db.identify_assignments()?,
                3 => db.attribute_hubs()?,
                5 => db.number_forms().and_then(|()| drop_log_keys(db))?,
                _ => {}
            }
            db.execute("INSERT INTO migrations (version) VALUES (?1)", &[&version])?;
        }
        Ok(())
    })
}

/// PostgreSQL checks a foreign key with a query for each row, which doubles what a revision costs
/// it. These two cannot fail, since no incident or actor is ever deleted.
fn drop_log_keys(db: &mut Db) -> Result<()> {
    match db.dialect() {
        Dialect::Sqlite => Ok(()),
        Dialect::Postgres => db.connection.script(
            "ALTER TABLE revisions DROP CONSTRAINT IF EXISTS revisions_incident_fkey,
                 DROP CONSTRAINT IF EXISTS revisions_author_fkey",
        ),
    }
}

fn applied(db: &mut Db) -> Result<usize> {
    if !db.connection.has_table("migrations")? {
        return Ok(0);
    }
    let found: i64 = db.one("SELECT COALESCE(MAX(version), 0) FROM migrations", &[], Row::take)?;
    let known = MIGRATIONS.len() as i64;
    if found > known { Err(StoreError::TooNew { found, known }) } else { Ok(found as usize) }
}
