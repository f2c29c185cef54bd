//! Brings the phone's database up to this version's schema. A released migration is never edited.

use rusqlite::Connection;

use super::{Error, Result};

const MIGRATIONS: &[&str] = &[
    include_str!("migrations/001_initial.sql"),
    include_str!("migrations/002_field_work.sql"),
    include_str!("migrations/003_addresses.sql"),
    include_str!("migrations/004_buildings.sql"),
    include_str!("migrations/005_hazard.sql"),
];

/// How many migrations the database has had, unless it is from a newer app.
pub(super) fn check(db: &Connection) -> Result<usize> {
    let applied: u32 = db.pragma_query_value(None, "user_version", |row| row.get(0))?;
    Some(applied as usize).filter(|&applied| applied <= MIGRATIONS.len()).ok_or(Error::TooNew)
}

pub(super) fn migrate(db: &Connection) -> Result<()> {
    for (version, sql) in (1_u32..).zip(MIGRATIONS).skip(check(db)?) {
        let transaction = db.unchecked_transaction()?;
        db.execute_batch(sql)?;
        db.pragma_update(None, "user_version", version)?;
        transaction.commit()?;
    }
    Ok(())
}
