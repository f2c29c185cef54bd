//! What the county board is made from: field reports summed up, and statuses set by hand.

use jiff::Timestamp;
use sizeup_shared::CountyFips;

use super::{Db, IncidentKey, Result, Scope, cell::Row};
use crate::board::{Evidence, Posting};

const POSTING: &str = "county_fips, topic, status, comment, who, posted_at";

fn posting(row: &mut Row) -> Result<Posting> {
    Ok(Posting {
        county: row.take()?,
        topic: row.take()?,
        status: row.take()?,
        comment: row.take()?,
        who: row.take()?,
        at: row.take()?,
    })
}

impl Db {
    pub(crate) fn evidence(
        &mut self,
        incident: IncidentKey,
        scope: Scope,
        aftershock: Option<Timestamp>,
    ) -> Result<Vec<Evidence>> {
        let sql = format!(
            "SELECT r.county_fips, f.collection, f.status, CAST(CASE WHEN r.observed_at < ?2 THEN 1 ELSE 0 END AS BIGINT),
                    COUNT(*), MAX(r.observed_at), MAX(r.updated_at)
             FROM features f JOIN reports r ON r.number = f.report
             WHERE f.incident = ?1 AND f.collection = f.eei AND r.county_fips IS NOT NULL {} GROUP BY 1, 2, 3, 4",
            scope.condition()
        );
        self.all(&sql, &[&incident, &aftershock], |row| {
            Ok(Evidence {
                county: row.take()?,
                collection: row.take()?,
                status: row.take()?,
                before_aftershock: row.take()?,
                sites: row.take()?,
                observed_at: row.take()?,
                received_at: row.take()?,
            })
        })
    }

    pub(crate) fn add_posting(&mut self, incident: IncidentKey, posting: &Posting) -> Result<()> {
        let (id, Posting { county, topic, status, comment, who, at }) =
            (self.next_id("postings", "id")?, posting);
        let sql = format!(
            "INSERT INTO postings (id, incident, {POSTING}) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)"
        );
        self.execute(&sql, &[&id, &incident, county, topic, status, comment, who, at])
    }

    /// Oldest first, each after its number.
    pub(crate) fn postings_after(
        &mut self,
        incident: IncidentKey,
        after: i64,
        limit: i64,
    ) -> Result<Vec<(i64, Posting)>> {
        let sql = format!(
            "SELECT id, {POSTING} FROM postings WHERE +incident = ?1 AND id > ?2 ORDER BY id LIMIT ?3"
        );
        self.all(&sql, &[&incident, &after, &limit], |row| Ok((row.take()?, posting(row)?)))
    }

    pub(crate) fn last_posting(&mut self) -> Result<i64> {
        Ok(self.next_id("postings", "id")? - 1)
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
