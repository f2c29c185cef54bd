//! What "Get my county" has been asked for, and how far it is.

use super::{Db, Result, cell::Row};
use crate::model::fetch::Fetch;

const COLUMNS: &str = "county, source, address, incident, may_replace, who, stage, done, total, said, worker, basemap, updated_at";

impl Db {
    /// By county, and then in the order of the sources.
    pub(crate) fn fetches(&mut self) -> Result<Vec<Fetch>> {
        let mut all = self.all(&format!("SELECT {COLUMNS} FROM fetches"), &[], |row| {
            Ok(Fetch {
                county: row.take()?,
                source: row.take()?,
                address: row.take()?,
                incident: row.take()?,
                may_replace: row.take()?,
                who: row.take()?,
                stage: row.take()?,
                done: row.take()?,
                total: row.take()?,
                said: row.take()?,
                worker: row.take()?,
                basemap: row.take()?,
                updated_at: row.take()?,
            })
        })?;
        all.sort_by_key(|fetch| (fetch.county.clone(), fetch.source));
        Ok(all)
    }

    /// Replaces any of the same county and source.
    pub(crate) fn save_fetch(&mut self, fetch: &Fetch) -> Result<()> {
        let sql = "DELETE FROM fetches WHERE county = ?1 AND source = ?2";
        self.execute(sql, &[&fetch.county, &fetch.source])?;
        self.execute(
            &format!(
                "INSERT INTO fetches ({COLUMNS}) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13)"
            ),
            &[
                &fetch.county,
                &fetch.source,
                &fetch.address,
                &fetch.incident,
                &fetch.may_replace,
                &fetch.who,
                &fetch.stage,
                &fetch.done,
                &fetch.total,
                &fetch.said,
                &fetch.worker,
                &fetch.basemap,
                &fetch.updated_at,
            ],
        )
    }

    /// A number that changes whenever a fetch does.
    pub(crate) fn last_fetch_change(&mut self) -> Result<i64> {
        self.one("SELECT COALESCE(MAX(updated_at), 0) FROM fetches", &[], Row::take)
    }
}
