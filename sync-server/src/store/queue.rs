//! The reports that wait for the EOC, and those that it has decided on.

use super::{
    Db, Result,
    reports::report_columns,
    search::{IS_REPLACED, listed, marks},
};
use crate::model::{
    ids::IncidentKey,
    query::{Listed, Waiting},
};

/// The first part is that of the index `reports_to_review`.
const WAITS: &str = "(review = 'unverified' OR held IS NOT NULL OR conflict = 1)
    AND r.incident = ?1 AND r.withdrawn = 0 AND r.review <> 'dismissed'";

impl Db {
    pub(crate) fn count_waiting(&mut self, incident: IncidentKey) -> Result<Waiting> {
        let sql = format!(
            "SELECT COUNT(*), COUNT(CASE WHEN review = 'unverified' THEN 1 END), COUNT(held),
                    COUNT(CASE WHEN conflict = 1 THEN 1 END)
             FROM reports r WHERE {WAITS}"
        );
        self.one(&sql, &[&incident], |row| {
            Ok(Waiting {
                reports: row.take()?,
                unverified: row.take()?,
                held: row.take()?,
                conflicts: row.take()?,
            })
        })
    }

    /// Most urgent first: the worst, with what is unknown next to red, and then the oldest. Those
    /// that a team has been sent to, or whose site shows another report, come last. Each comes
    /// with whether a visit is open.
    pub(crate) fn queue(
        &mut self,
        incident: IncidentKey,
        skip: i64,
        limit: i64,
    ) -> Result<Vec<(Listed, bool)>> {
        let assigned = format!(
            "CAST(CASE WHEN r.id IN (
                 SELECT a.report FROM assignments a WHERE a.incident = ?1 AND a.cancelled = 0 AND NOT {}
             ) THEN 1 ELSE 0 END AS BIGINT)",
            super::assignments::DONE
        );
        let sql = format!(
            "SELECT {}, {}, {assigned} FROM reports r WHERE {WAITS}
             ORDER BY {IS_REPLACED} > 0, {assigned},
                 CASE WHEN r.damage = 'destroyed' THEN 0 WHEN r.status = 'red' THEN 1 WHEN r.status = 'unknown' THEN 2
                      WHEN r.damage = 'affected' THEN 4 WHEN r.status = 'yellow' THEN 3 ELSE 5 END,
                 r.number
             LIMIT ?3 OFFSET ?2",
            report_columns(), marks()
        );
        self.all(&sql, &[&incident, &skip, &limit], |row| Ok((listed(row)?, row.take()?)))
    }

    /// The last decided first.
    pub(crate) fn decided(
        &mut self,
        incident: IncidentKey,
        skip: i64,
        limit: i64,
    ) -> Result<Vec<Listed>> {
        let sql = format!(
            "SELECT {}, {} FROM (
                 SELECT v.report, MAX(d.id) AS last FROM reviews d JOIN revisions v ON v.position = d.revision
                 WHERE +v.incident = ?1 GROUP BY v.report
             ) decided JOIN reports r ON r.incident = ?1 AND r.id = decided.report
             WHERE r.review <> 'unverified' ORDER BY decided.last DESC LIMIT ?3 OFFSET ?2",
            report_columns(), marks()
        );
        self.all(&sql, &[&incident, &skip, &limit], listed)
    }
}
