//! Sites summed up: by county, over time, on a map and for the board.

use jiff::Timestamp;
use sizeup_shared::{
    eei::{DamageLevel, Status},
    form::Rating,
    place::LonLat,
};

use super::totals::{COUNTED, Grain, HOUR};
use crate::{
    model::{
        board::Evidence,
        ids::IncidentKey,
        query::{Cluster, Filter, Scope, Tally},
    },
    store::{Db, Result, conditions::Conditions},
};

/// What is to be summed.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    incident: IncidentKey,
    scope: Scope,
    filter: &'a Filter,
    /// The running totals that would serve, if any.
    grain: Option<Grain>,
    /// West, south, east and north.
    view: Option<[f64; 4]>,
    aftershock_at: Option<Timestamp>,
}

impl<'a> Wanted<'a> {
    /// Drops a grain that cannot tell apart what the filter does.
    fn new(incident: IncidentKey, scope: Scope, filter: &'a Filter, grain: Option<Grain>) -> Self {
        let Filter {
            county,
            state,
            level,
            source,
            since,
            until,
            area,
            search,
            recheck_before,
            lacks,
            severe_homes,
            collection: _,
            status: _,
            only_counted: _,
        } = filter;
        let is_plain = state.is_none()
            && source.is_none()
            && since.or(*until).or(*recheck_before).is_none()
            && area.is_none()
            && search.is_none()
            && lacks.is_none()
            && !severe_homes;
        let serves = |grain: &Grain| {
            is_plain
                && (*grain == Grain::County
                    || (county.is_none() && (*grain == Grain::Hour || level.is_none())))
        };
        Self {
            incident,
            scope,
            filter,
            grain: grain.filter(serves),
            view: None,
            aftershock_at: None,
        }
    }

    /// Rows in the shape of `totals`: its own up to the change `folded`, and one for each later site.
    fn parts(self, db: &mut Db, folded: i64) -> Result<Conditions> {
        let Self { incident, filter, view, .. } = self;
        let Some(grain) = self.grain.filter(|_| folded > 0) else {
            return match view.filter(|_| folded > 0) {
                Some(view) => self.near(db, view, folded),
                None => self.sites(
                    db,
                    Conditions::new("f", incident),
                    "features f CROSS JOIN reports r",
                ),
            };
        };
        let mut all = self.since(db, folded)?;
        all.sql += &format!(
            " UNION ALL SELECT y, collection, NULLIF(county_fips, ''), NULLIF(damage, ''), status, sites, loss_cents, loss_sites,
                  estimate_cents, estimate_sites, numbers,
                  lons, lats, west, south, east, north, observed_at, updated_at
              FROM totals r WHERE incident = ?1 AND grain = {} {}",
            grain as i64,
            self.scope.of_reports()
        );
        all.and("collection = ?", filter.collection.as_ref());
        all.and("county_fips = ?", filter.county.as_ref());
        all.and("damage = ?", filter.level);
        all.and("status = ?", filter.status);
        if let Some(([west, south, east, north], (_, side))) =
            view.zip(Grain::SQUARES.iter().find(|(own, _)| *own == grain))
        {
            for (sql, degrees) in [
                ("x >= ?", west + 180.0),
                ("y >= ?", south + 90.0),
                ("x <= ?", east + 180.0),
                ("y <= ?", north + 90.0),
            ] {
                all.and(sql, Some((degrees / side) as i64));
            }
        }
        Ok(all)
    }

    /// One row for each site in `from` that meets `start`.
    fn sites(self, db: &Db, start: Conditions, from: &str) -> Result<Conditions> {
        let mut all = self.filter.of_sites(db, start)?;
        for (side, sql) in
            ["r.lon >= ?", "r.lat >= ?", "r.lon <= ?", "r.lat <= ?"].iter().enumerate()
        {
            all.and(sql, self.view.map(|view| view[side]));
        }
        let y = match self.aftershock_at {
            Some(shock) => {
                format!("CASE WHEN r.observed_at < {} THEN 1 ELSE 0 END", all.place(shock))
            }
            None => "0".to_owned(),
        };
        all.sql = format!(
            "SELECT CAST({y} AS BIGINT) AS y, f.collection, r.county_fips, f.damage, f.status, CAST(1 AS BIGINT) AS sites,
                 COALESCE(f.loss_cents, 0) AS loss_cents,
                 CAST(CASE WHEN f.loss_cents IS NULL THEN 0 ELSE 1 END AS BIGINT) AS loss_sites,
                 COALESCE(f.estimate_cents, 0) AS estimate_cents,
                 CAST(CASE WHEN f.estimate_cents IS NULL THEN 0 ELSE 1 END AS BIGINT) AS estimate_sites,
                 r.number AS numbers, r.lon AS lons, r.lat AS lats,
                 r.lon AS west, r.lat AS south, r.lon AS east, r.lat AS north, r.observed_at, r.updated_at
             FROM {from} WHERE {} AND {COUNTED} {}",
            all.sql,
            self.scope.of_reports()
        );
        Ok(all)
    }

    fn since(self, db: &Db, folded: i64) -> Result<Conditions> {
        let mut start = Conditions::new("r", self.incident);
        start.and("r.changed > ?", Some(folded));
        self.sites(db, start, "reports r CROSS JOIN features f")
    }

    /// The sites in a view, found through the index.
    fn near(self, db: &mut Db, view: [f64; 4], folded: i64) -> Result<Conditions> {
        let mut start = Conditions::new("+r", self.incident);
        let only = self.filter.collection.as_ref();
        let indexed = db.indexed_near(&mut start, self.incident, view, |eei| {
            only.is_none_or(|only| *only == eei.id)
        })?;
        let found = format!(
            "({indexed} UNION ALL SELECT number FROM reports WHERE incident = ?1 AND changed > {}) near
             CROSS JOIN reports r CROSS JOIN features f",
            start.place(folded)
        );
        start.sql += " AND r.number = near.report";
        self.sites(db, start, &found)
    }
}

impl Db {
    pub(crate) fn tallies(
        &mut self,
        incident: IncidentKey,
        scope: Scope,
        filter: &Filter,
    ) -> Result<Vec<Tally>> {
        let folded = self.fold_of(incident)?.changed;
        self.tallies_of(Wanted::new(incident, scope, filter, Some(Grain::County)), folded)
    }

    fn tallies_of(&mut self, wanted: Wanted<'_>, folded: i64) -> Result<Vec<Tally>> {
        let parts = wanted.parts(self, folded)?;
        let sql = format!(
            "SELECT collection, county_fips, status, damage, CAST(SUM(sites) AS BIGINT),
                 CAST(SUM(loss_cents) AS BIGINT), CAST(SUM(loss_sites) AS BIGINT),
                 CAST(SUM(estimate_cents) AS BIGINT), CAST(SUM(estimate_sites) AS BIGINT)
             FROM ({}) parts GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4",
            parts.sql
        );
        self.all(&sql, &parts.parameters(), |row| {
            Ok(Tally {
                collection: row.take()?,
                county: row.take()?,
                rating: Rating { status: row.take()?, damage: row.take()? },
                count: row.take()?,
                loss_cents: row.take()?,
                loss_sites: row.take()?,
                estimate_cents: row.take()?,
                estimate_sites: row.take()?,
            })
        })
    }

    /// Whether every grain of the running totals gives what the reports themselves do.
    pub(crate) fn are_totals_right(&mut self, incident: IncidentKey) -> Result<bool> {
        let (folded, filter, world) =
            (self.fold_of(incident)?.changed, Filter::default(), [-180.0, -90.0, 180.0, 90.0]);
        let everything = Scope { any_review: true, official_use: true };
        let by_county = Wanted::new(incident, everything, &filter, Some(Grain::County));
        let mut is_right = self.tallies_of(by_county, folded)? == self.tallies_of(by_county, 0)?;
        for (grain, view) in [
            (Some(Grain::Hour), None),
            (Some(Grain::Coarse), Some(world)),
            (Some(Grain::Fine), Some(world)),
            (None, Some(world)),
        ] {
            let wanted = Wanted { view, ..Wanted::new(incident, Scope::STAFF, &filter, grain) };
            let [kept, fresh] = [folded, 0].map(|folded| {
                let parts = wanted.parts(self, folded)?;
                let sql = format!("SELECT status, CAST(SUM(sites) AS BIGINT), CAST(SUM(numbers) AS BIGINT) FROM ({}) parts GROUP BY 1 ORDER BY 1", parts.sql);
                self.all(&sql, &parts.parameters(), |row| Ok(row.rest()))
            });
            is_right &= kept? == fresh?;
        }
        if self.stale_collections()?.iter().all(|(stale, ..)| *stale != incident) {
            let by_shock =
                Wanted { aftershock_at: self.fold_of(incident)?.aftershock_at, ..by_county };
            is_right &= self.evidence_of(by_shock, folded)? == self.evidence_of(by_shock, 0)?;
        }
        Ok(is_right && self.is_index_right(incident)?)
    }

    pub(crate) fn evidence(
        &mut self,
        incident: IncidentKey,
        scope: Scope,
        aftershock_at: Option<Timestamp>,
    ) -> Result<Vec<Evidence>> {
        let (fold, filter) = (self.fold_of(incident)?, Filter::default());
        let grain = (fold.aftershock_at == aftershock_at).then_some(Grain::County);
        let wanted = Wanted { aftershock_at, ..Wanted::new(incident, scope, &filter, grain) };
        self.evidence_of(wanted, fold.changed)
    }

    fn evidence_of(&mut self, wanted: Wanted<'_>, folded: i64) -> Result<Vec<Evidence>> {
        let parts = wanted.parts(self, folded)?;
        let sql = format!(
            "SELECT county_fips, collection, status, y, CAST(SUM(sites) AS BIGINT), MAX(observed_at), MAX(updated_at)
             FROM ({}) parts WHERE county_fips IS NOT NULL GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4",
            parts.sql
        );
        self.all(&sql, &parts.parameters(), |row| {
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

    /// How many sites of each status were assessed in each hour.
    pub(crate) fn sites_by_hour(
        &mut self,
        incident: IncidentKey,
        filter: &Filter,
    ) -> Result<Vec<(Timestamp, Status, i64)>> {
        let folded = self.fold_of(incident)?.changed;
        let parts =
            Wanted::new(incident, Scope::STAFF, filter, Some(Grain::Hour)).parts(self, folded)?;
        let sql = format!(
            "SELECT observed_at / {HOUR} * {HOUR}, status, CAST(SUM(sites) AS BIGINT) FROM ({}) parts GROUP BY 1, 2",
            parts.sql
        );
        self.all(&sql, &parts.parameters(), |row| Ok((row.take()?, row.take()?, row.take()?)))
    }

    /// The squares are `width` by `height` degrees. A `view` may take in sites just outside it.
    pub(crate) fn clusters(
        &mut self,
        incident: IncidentKey,
        filter: &Filter,
        view: Option<[f64; 4]>,
        width: f64,
        height: f64,
    ) -> Result<Vec<Cluster>> {
        let grain =
            Grain::SQUARES.into_iter().find(|(_, side)| *side <= width).map(|(grain, _)| grain);
        let wanted = Wanted { view, ..Wanted::new(incident, Scope::STAFF, filter, grain) };
        let mut folded = self.fold_of(incident)?.changed;
        if grain.is_some() && wanted.grain.is_none() {
            // Over so wide a view, a filter is quicker by a scan than through the index.
            folded = 0;
        }
        let mut parts = wanted.parts(self, folded)?;
        let (width, height) = (parts.place(width), parts.place(height));
        let sql = format!(
            "SELECT c.*, r.id, r.name, r.damage FROM (
                 SELECT CAST((lons / sites + 180) / {width} AS BIGINT) AS x, CAST((lats / sites + 90) / {height} AS BIGINT) AS y, status,
                        CAST(SUM(sites) AS BIGINT) AS sites, SUM(lons) AS lons, SUM(lats) AS lats, MIN(west) AS west,
                        MIN(south) AS south, MAX(east) AS east, MAX(north) AS north, CAST(SUM(numbers) AS BIGINT) AS numbers
                 FROM ({}) parts WHERE lons IS NOT NULL GROUP BY 1, 2, 3
             ) c LEFT JOIN reports r ON r.number = CASE WHEN c.sites = 1 THEN c.numbers END",
            parts.sql
        );
        self.all(&sql, &parts.parameters(), |row| {
            let (square, status, count) =
                ((row.take()?, row.take()?), row.take()?, row.take::<i64>()?);
            let centre = LonLat {
                lon: row.take::<f64>()? / count as f64,
                lat: row.take::<f64>()? / count as f64,
            };
            let (extent, _numbers) =
                ([row.take()?, row.take()?, row.take()?, row.take()?], row.take::<i64>()?);
            let (named, level) =
                (Option::zip(row.take()?, row.take()?), row.take::<Option<DamageLevel>>()?);
            let only = named.map(|(report, name)| {
                (report, name, level.filter(|level| level.status() == status))
            });
            Ok(Cluster { square, status, count, centre, extent, only })
        })
    }
}
