//! The marks that the database has made. `model/mark.rs` says what one is.

use super::{Db, Result, cell::Row};
use crate::model::{error::StoreError, ids::ChangeNumber, mark::Mark};

impl Db {
    pub(crate) fn last_mark(&mut self) -> Result<Mark> {
        let sql = "SELECT position, tag FROM marks ORDER BY position DESC LIMIT 1";
        let mark =
            self.optional(sql, &[], |row| Ok(Mark { position: row.take()?, tag: row.take()? }));
        Ok(mark?.unwrap_or_default())
    }

    /// Marks a commit of this many changes.
    pub(super) fn add_mark(&mut self, changes: usize) -> Result<Mark> {
        let tag = getrandom::u64().map_err(|cause| StoreError::Database(cause.to_string()))?;
        let before = self.last_mark()?.position.0;
        let mark =
            Mark { position: ChangeNumber(before + changes as i64), tag: format!("{tag:016x}") };
        self.execute(
            "INSERT INTO marks (position, tag) VALUES (?1, ?2)",
            &[&mark.position, &mark.tag],
        )?;
        self.connection.grew(before, mark.position.0)?;
        Ok(mark)
    }

    pub(crate) fn has_mark(&mut self, mark: &Mark) -> Result<bool> {
        let sql = "SELECT tag FROM marks WHERE position = ?1";
        Ok(mark.position.0 == 0
            || self.optional(sql, &[&mark.position], Row::take)? == Some(mark.tag.clone()))
    }
}
