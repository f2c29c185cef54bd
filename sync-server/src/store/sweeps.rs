//! How far each sweep has got, and the reports that come next in it.

use sizeup_shared::{CountyFips, FormId, ReportId, place::LonLat};

use super::{Db, Result, cell::Row, sites::place};
use crate::model::{
    ids::{IncidentKey, ReportNumber, SweepId},
    sweep::{Cause, Sweep},
};

/// What a sweep needs to know whether a report is any of its business.
pub(crate) struct Passing {
    pub(crate) number: ReportNumber,
    pub(crate) id: ReportId,
    pub(crate) form: String,
    /// Whether it is held or withdrawn, and so shows in no collection.
    pub(crate) is_hidden: bool,
    pub(crate) at: Option<LonLat>,
    pub(crate) county: Option<CountyFips>,
    /// Whether it has a building, or an address that might give it one.
    pub(crate) may_have_building: bool,
}

impl Db {
    pub(crate) fn insert_sweep(
        &mut self,
        incident: IncidentKey,
        cause: Cause,
        form: Option<&FormId>,
    ) -> Result<Sweep> {
        let sql = "SELECT COALESCE(MAX(number), 0) FROM reports WHERE incident = ?1";
        let (id, last) = (self.next_id("sweeps", "id")?, self.one(sql, &[&incident], Row::take)?);
        self.execute(
            "INSERT INTO sweeps (id, incident, cause, form, done, last_report, changed) VALUES (?1, ?2, ?3, ?4, 0, ?5, 0)",
            &[&id, &incident, &cause, &form, &last],
        )?;
        Ok(Sweep { id, incident, cause, form: form.cloned(), done: ReportNumber::default(), last })
    }

    /// The oldest that is not finished, after any that hides answers.
    pub(crate) fn open_sweep(&mut self) -> Result<Option<Sweep>> {
        let sql = "SELECT id, incident, cause, form, done, last_report FROM sweeps WHERE done < last_report
                   ORDER BY cause <> 'privacy', id LIMIT 1";
        self.optional(sql, &[], |row| {
            Ok(Sweep {
                id: row.take()?,
                incident: row.take()?,
                cause: row.take()?,
                form: row.take()?,
                done: row.take()?,
                last: row.take()?,
            })
        })
    }

    /// Whether some of an incident's features may still show an answer that has been made private.
    pub(crate) fn is_still_hiding(&mut self, incident: IncidentKey) -> Result<bool> {
        let sql = "SELECT id FROM sweeps WHERE incident = ?1 AND cause = ?2 AND done < last_report LIMIT 1";
        Ok(self.optional(sql, &[&incident, &Cause::Privacy], |_| Ok(()))?.is_some())
    }

    pub(crate) fn next_in_sweep(&mut self, sweep: &Sweep, limit: usize) -> Result<Vec<Passing>> {
        let sql = "SELECT number, id, form, CAST(CASE WHEN held IS NULL THEN withdrawn ELSE 1 END AS BIGINT), lon, lat, county_fips,
                       CAST(CASE WHEN building IS NOT NULL OR identity LIKE '|%' THEN 1 ELSE 0 END AS BIGINT)
                   FROM reports WHERE incident = ?1 AND number > ?2 AND number <= ?3 ORDER BY number LIMIT ?4";
        self.all(sql, &[&sweep.incident, &sweep.done, &sweep.last, &(limit as i64)], |row| {
            Ok(Passing {
                number: row.take()?,
                id: row.take()?,
                form: row.take()?,
                is_hidden: row.take()?,
                at: place(row)?,
                county: row.take()?,
                may_have_building: row.take()?,
            })
        })
    }

    pub(crate) fn advance_sweep(
        &mut self,
        id: SweepId,
        done: ReportNumber,
        changed: usize,
    ) -> Result<()> {
        let sql = "UPDATE sweeps SET done = ?2, changed = changed + ?3 WHERE id = ?1";
        self.execute(sql, &[&id, &done, &(changed as i64)])
    }

    /// How many reports it has had to derive again so far.
    pub(crate) fn changed_by_sweep(&mut self, id: SweepId) -> Result<i64> {
        self.one("SELECT changed FROM sweeps WHERE id = ?1", &[&id], Row::take)
    }
}
