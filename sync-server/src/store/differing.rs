//! The sites to which two teams have given different levels of damage at much the same time.

use sizeup_shared::eei::DAMAGE;

use super::{Db, Result, cell::Row};
use crate::model::ids::{IncidentKey, ReportNumber};

/// A report that is more than a day later may well show new damage, or repairs.
const SAME_DAY_MILLISECONDS: i64 = 24 * 3_600_000;

/// Joins each report `r` that a site shows to the others `o` that gainsay it. A visit that was
/// asked for settles the matter, and a look from the road is expected to differ.
fn pairs() -> String {
    let is_assessment = |own: &str| {
        format!(
            "{own}.source = 'assessor' AND {own}.review = 'verified' AND {own}.withdrawn = 0 AND {own}.damage <> 'inaccessible'
             AND COALESCE({own}.linked_by, '') NOT IN ('windshield', 'absent')"
        )
    };
    format!(
        "FROM reports o CROSS JOIN features f CROSS JOIN reports r
         WHERE o.site > 0 AND +o.incident = ?1 AND {} AND f.incident = ?1 AND f.collection = '{DAMAGE}' AND f.site = o.site
         AND r.number = f.report AND {} AND r.revisits IS NULL AND r.assignment IS NULL AND r.damage <> o.damage
         AND COALESCE(r.team, '') <> COALESCE(o.team, '') AND ABS(r.observed_at - o.observed_at) <= {SAME_DAY_MILLISECONDS}",
        is_assessment("o"),
        is_assessment("r")
    )
}

impl Db {
    pub(crate) fn count_differing_levels(&mut self, incident: IncidentKey) -> Result<i64> {
        self.one(&format!("SELECT COUNT(DISTINCT r.number) {}", pairs()), &[&incident], Row::take)
    }

    /// For each site, newest first: the report that it shows, and the last of those that differ.
    pub(crate) fn differing_levels(
        &mut self,
        incident: IncidentKey,
        skip: i64,
        limit: i64,
    ) -> Result<Vec<[ReportNumber; 2]>> {
        let sql = format!(
            "SELECT r.number, MAX(o.number) {} GROUP BY r.number ORDER BY r.number DESC LIMIT ?3 OFFSET ?2",
            pairs()
        );
        self.all(&sql, &[&incident, &skip, &limit], |row| Ok([row.take()?, row.take()?]))
    }
}
