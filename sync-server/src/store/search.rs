//! The reports that pass a filter: as a list, as totals, over time and on a map.

use jiff::Timestamp;
use sizeup_shared::{
    CountyFips, PhotoId, ReportId,
    eei::{DamageLevel, Status},
    form::Rating,
    place::LonLat,
};

use super::{
    Db, IncidentKey, Result, Scope,
    cell::Row,
    conditions::Conditions,
    reports::{report, report_columns},
};
use crate::reconcile::{Report, Source};

const HOUR: i64 = 3_600_000;

#[derive(Debug, Clone, Default)]
pub(crate) struct Filter {
    pub(crate) county: Option<CountyFips>,
    pub(crate) collection: Option<String>,
    pub(crate) level: Option<DamageLevel>,
    pub(crate) status: Option<Status>,
    pub(crate) source: Option<Source>,
    pub(crate) since: Option<Timestamp>,
    pub(crate) until: Option<Timestamp>,
    /// West, south, east and north.
    pub(crate) area: Option<[f64; 4]>,
    /// Each must be in a report's name, answers, team, USNG reference or receipt code.
    pub(crate) words: Vec<String>,
}

impl Filter {
    /// `rated` is the table whose status and level count.
    fn conditions(&self, incident: IncidentKey, rated: &str) -> Conditions {
        let mut all = Conditions::new(rated, incident);
        all.and("r.county_fips = ?", self.county.as_ref());
        all.and(&format!("{rated}.damage = ?"), self.level);
        all.and(&format!("{rated}.status = ?"), self.status);
        all.and("r.source = ?", self.source);
        all.and("r.observed_at >= ?", self.since);
        all.and("r.observed_at < ?", self.until);
        for (side, sql) in
            ["r.lon >= ?", "r.lat >= ?", "r.lon <= ?", "r.lat <= ?"].iter().enumerate()
        {
            all.and(sql, self.area.map(|area| area[side]));
        }
        for word in &self.words {
            all.and(
                "(LOWER(r.name || ' ' || COALESCE(r.team, '') || ' ' || COALESCE(r.usng, '') || ' ' || SUBSTR(r.id, 29, 4) || '-' || SUBSTR(r.id, 33))
                  LIKE LOWER(?) ESCAPE '!' OR EXISTS (
                      SELECT 1 FROM features w WHERE w.report = r.number
                      AND LOWER(w.properties || w.private_properties) LIKE LOWER(?) ESCAPE '!'))",
                Some(format!("%{}%", word.replace('!', "!!").replace('%', "!%").replace('_', "!_"))),
            );
        }
        all
    }

    /// For [`SITES`]: the features that the EEIs' collections show.
    fn of_sites(&self, incident: IncidentKey, scope: Scope) -> Conditions {
        let mut all = self.conditions(incident, "f");
        all.and("f.collection = ?", self.collection.as_ref());
        all.sql += &format!(" AND f.collection = f.eei {}", scope.condition());
        all
    }

    fn of_reports(&self, incident: IncidentKey) -> Conditions {
        let mut all = self.conditions(incident, "r");
        all.and(
            "EXISTS (SELECT 1 FROM features f WHERE f.report = r.number AND f.collection = ?)",
            self.collection.as_ref(),
        );
        all.sql += " AND r.withdrawn = 0";
        all
    }
}

pub(super) const SITES: &str = "features f JOIN reports r ON r.number = f.report";

/// The first photo of `reports r` that can be shown.
pub(super) const COVER: &str = "(
    SELECT a.photo FROM attachments a JOIN photos p ON p.incident = a.incident AND p.id = a.photo
    WHERE a.report = r.number AND a.position IS NOT NULL AND a.is_file = 0
    AND p.format IN ('image/jpeg', 'image/png', 'image/webp') ORDER BY a.position LIMIT 1)";

/// Whether the site of `reports r` shows another report in its place.
pub(super) const IS_REPLACED: &str =
    "(SELECT COUNT(*) FROM features g WHERE g.report = r.number AND g.site IS NULL)";

/// A report in a list.
pub(crate) struct Listed {
    pub(crate) report: Report,
    pub(crate) cover: Option<PhotoId>,
    pub(crate) is_replaced: bool,
}

pub(super) fn listed(row: &mut Row) -> Result<Listed> {
    Ok(Listed { report: report(row)?, cover: row.take()?, is_replaced: row.take()? })
}

/// The sites with one rating in one county.
#[derive(Debug, PartialEq)]
pub(crate) struct Tally {
    pub(crate) county: Option<CountyFips>,
    pub(crate) rating: Rating,
    pub(crate) count: i64,
    pub(crate) loss_cents: i64,
}

/// The sites with one status in one square of a map.
pub(crate) struct Cluster {
    pub(crate) square: (i64, i64),
    pub(crate) status: Status,
    pub(crate) count: i64,
    pub(crate) centre: LonLat,
    /// West, south, east and north.
    pub(crate) extent: [f64; 4],
    /// These describe the site if it is the only one.
    pub(crate) report: ReportId,
    pub(crate) name: String,
    pub(crate) level: Option<DamageLevel>,
}

impl Db {
    /// Newest first, starting below the report numbered `before`.
    pub(crate) fn search(
        &mut self,
        incident: IncidentKey,
        filter: &Filter,
        before: i64,
        limit: i64,
    ) -> Result<Vec<Listed>> {
        let mut all = filter.of_reports(incident);
        all.and("r.number < ?", Some(before));
        let limit = all.place(limit);
        let sql = format!(
            "SELECT {}, {COVER}, {IS_REPLACED} FROM reports r WHERE {} ORDER BY r.number DESC LIMIT {limit}",
            report_columns(),
            all.sql
        );
        self.all(&sql, &all.parameters(), listed)
    }

    pub(crate) fn listed(&mut self, number: i64) -> Result<Listed> {
        let sql = format!(
            "SELECT {}, {COVER}, {IS_REPLACED} FROM reports r WHERE r.number = ?1",
            report_columns()
        );
        self.one(&sql, &[&number], listed)
    }

    pub(crate) fn counties_with_reports(
        &mut self,
        incident: IncidentKey,
    ) -> Result<Vec<CountyFips>> {
        let sql = "SELECT DISTINCT county_fips FROM reports WHERE incident = ?1 AND county_fips IS NOT NULL";
        self.all(sql, &[&incident], Row::take)
    }

    /// How many reports pass, and when the last of them was received.
    pub(crate) fn count_reports(
        &mut self,
        incident: IncidentKey,
        filter: &Filter,
    ) -> Result<(i64, Option<Timestamp>)> {
        let all = filter.of_reports(incident);
        let sql = format!("SELECT COUNT(*), MAX(r.updated_at) FROM reports r WHERE {}", all.sql);
        self.one(&sql, &all.parameters(), |row| Ok((row.take()?, row.take()?)))
    }

    pub(crate) fn tallies(
        &mut self,
        incident: IncidentKey,
        scope: Scope,
        filter: &Filter,
    ) -> Result<Vec<Tally>> {
        let all = filter.of_sites(incident, scope);
        let sql = format!(
            "SELECT r.county_fips, f.status, f.damage, COUNT(*), CAST(COALESCE(SUM(f.loss_cents), 0) AS BIGINT)
             FROM {SITES} WHERE {} GROUP BY r.county_fips, f.status, f.damage",
            all.sql
        );
        self.all(&sql, &all.parameters(), |row| {
            Ok(Tally {
                county: row.take()?,
                rating: Rating { status: row.take()?, damage: row.take()? },
                count: row.take()?,
                loss_cents: row.take()?,
            })
        })
    }

    /// How many sites of each status were assessed in each hour.
    pub(crate) fn sites_by_hour(
        &mut self,
        incident: IncidentKey,
        filter: &Filter,
    ) -> Result<Vec<(Timestamp, Status, i64)>> {
        let all = filter.of_sites(incident, Scope::STAFF);
        let sql = format!(
            "SELECT r.observed_at / {HOUR} * {HOUR}, f.status, COUNT(*) FROM {SITES} WHERE {} GROUP BY 1, 2",
            all.sql
        );
        self.all(&sql, &all.parameters(), |row| Ok((row.take()?, row.take()?, row.take()?)))
    }

    /// The squares are `width` by `height` degrees.
    pub(crate) fn clusters(
        &mut self,
        incident: IncidentKey,
        filter: &Filter,
        width: f64,
        height: f64,
    ) -> Result<Vec<Cluster>> {
        let mut all = filter.of_sites(incident, Scope::STAFF);
        let (width, height) = (all.place(width), all.place(height));
        let sql = format!(
            "SELECT CAST((r.lon + 180) / {width} AS BIGINT), CAST((r.lat + 90) / {height} AS BIGINT), f.status, COUNT(*),
                    AVG(r.lon), AVG(r.lat), MIN(r.lon), MIN(r.lat), MAX(r.lon), MAX(r.lat), MIN(r.id), MIN(r.name), MIN(f.damage)
             FROM {SITES} WHERE {} AND r.lon IS NOT NULL GROUP BY 1, 2, 3",
            all.sql
        );
        self.all(&sql, &all.parameters(), |row| {
            Ok(Cluster {
                square: (row.take()?, row.take()?),
                status: row.take()?,
                count: row.take()?,
                centre: LonLat { lon: row.take()?, lat: row.take()? },
                extent: [row.take()?, row.take()?, row.take()?, row.take()?],
                report: row.take()?,
                name: row.take()?,
                level: row.take()?,
            })
        })
    }
}
