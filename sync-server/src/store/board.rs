//! The statuses that are set by hand on the county board.

use sizeup_shared::CountyFips;

use super::{Db, Result, cell::Row};
use crate::model::{
    board::Posting,
    ids::{IncidentKey, PostingId},
};

const POSTING: &str = "county_fips, topic, status, comment, staff_only, who, posted_at";

fn posting(row: &mut Row) -> Result<Posting> {
    Ok(Posting {
        county: row.take()?,
        topic: row.take()?,
        status: row.take()?,
        comment: row.take()?,
        staff_only: row.take()?,
        who: row.take()?,
        at: row.take()?,
    })
}

impl Db {
    pub(crate) fn add_posting(&mut self, incident: IncidentKey, posting: &Posting) -> Result<()> {
        let (id, Posting { county, topic, status, comment, staff_only, who, at }) =
            (self.next_id::<PostingId>("postings", "id")?, posting);
        let sql = format!(
            "INSERT INTO postings (id, incident, {POSTING}) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)"
        );
        self.execute(&sql, &[&id, &incident, county, topic, status, comment, staff_only, who, at])
    }

    /// Oldest first, each after its number.
    pub(crate) fn postings_after(
        &mut self,
        incident: IncidentKey,
        after: PostingId,
        limit: i64,
    ) -> Result<Vec<(PostingId, Posting)>> {
        let sql = format!(
            "SELECT id, {POSTING} FROM postings WHERE +incident = ?1 AND id > ?2 ORDER BY id LIMIT ?3"
        );
        self.all(&sql, &[&incident, &after, &limit], |row| Ok((row.take()?, posting(row)?)))
    }

    pub(crate) fn last_posting(&mut self) -> Result<PostingId> {
        self.last_id("postings")
    }

    /// The last for each cell.
    pub(crate) fn postings(&mut self, incident: IncidentKey) -> Result<Vec<Posting>> {
        let sql = format!(
            "SELECT {POSTING} FROM postings WHERE id IN (
                 SELECT MAX(id) FROM postings WHERE incident = ?1 GROUP BY county_fips, topic)"
        );
        self.all(&sql, &[&incident], posting)
    }

    /// Newest first.
    pub(crate) fn postings_of_cell(
        &mut self,
        incident: IncidentKey,
        county: &CountyFips,
        topic: &str,
    ) -> Result<Vec<Posting>> {
        let sql = format!(
            "SELECT {POSTING} FROM postings WHERE incident = ?1 AND county_fips = ?2 AND topic = ?3 ORDER BY id DESC LIMIT 50"
        );
        self.all(&sql, &[&incident, county, &topic], posting)
    }
}
