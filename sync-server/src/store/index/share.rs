//! What one feature brings to the index and to the running totals.

use sizeup_shared::{
    CountyFips,
    eei::{DAMAGE, DamageLevel, Shape, Status},
    form::Rating,
    place::LonLat,
};

use crate::{
    model::{
        declaration::{Figure, PUBLIC_ASSISTANCE},
        ids::{IncidentKey, ReportNumber},
        reconcile::{Feature, Review, Source},
    },
    store::{
        Db, Result,
        cell::{Json, Row},
        reports::bounds,
        sites::place,
    },
};

/// The changes that are read at once.
const PAGE: i64 = 2_500;

pub(in crate::store) struct Share {
    pub(in crate::store) number: i64,
    pub(in crate::store) changed: i64,
    pub(in crate::store) site: i64,
    pub(in crate::store) county: Option<CountyFips>,
    pub(in crate::store) source: Source,
    pub(in crate::store) review: Review,
    pub(in crate::store) official_use: bool,
    pub(in crate::store) observed_at: i64,
    pub(in crate::store) updated_at: i64,
    pub(in crate::store) shape: Shape,
    pub(in crate::store) at: Option<LonLat>,
    /// West, south, east and north, for a point too.
    pub(in crate::store) bounds: Option<[f64; 4]>,
    pub(in crate::store) collection: String,
    pub(in crate::store) status: Status,
    pub(in crate::store) damage: Option<DamageLevel>,
    pub(in crate::store) loss_cents: Option<i64>,
    pub(in crate::store) estimate_cents: Option<i64>,
    /// What it adds to its county's declaration.
    pub(in crate::store) figures: Vec<Figure>,
}

/// A condition on `reports r` is to follow.
fn select() -> String {
    let is_declared =
        format!("r.review = 'verified' AND f.collection IN ('{DAMAGE}', '{PUBLIC_ASSISTANCE}')");
    format!(
        "SELECT r.number, r.changed, f.site, r.county_fips, r.source, r.review, r.official_use, r.observed_at, r.updated_at,
             r.shape, r.lon, r.lat, r.west, r.south, r.east, r.north, f.collection, f.status, f.damage, f.loss_cents,
             f.estimate_cents, CASE WHEN {is_declared} THEN f.roll END,
             CASE WHEN {is_declared} THEN f.properties END, CASE WHEN {is_declared} THEN f.private_properties END
         FROM reports r CROSS JOIN features f
         WHERE f.report = r.number AND f.site IS NOT NULL AND r.review <> 'dismissed' AND"
    )
}

fn share(row: &mut Row) -> Result<Share> {
    let mut share = Share {
        number: row.take()?,
        changed: row.take()?,
        site: row.take()?,
        county: row.take()?,
        source: row.take()?,
        review: row.take()?,
        official_use: row.take()?,
        observed_at: row.take()?,
        updated_at: row.take()?,
        shape: row.take()?,
        at: place(row)?,
        bounds: bounds(row)?,
        collection: row.take()?,
        status: row.take()?,
        damage: row.take()?,
        loss_cents: row.take()?,
        estimate_cents: row.take()?,
        figures: Vec::new(),
    };
    let valuation = row.take::<Option<Json<_>>>()?.map(|json| json.0);
    share.bounds = share.bounds.or(share.at.map(|LonLat { lon, lat }| [lon, lat, lon, lat]));
    if let Some((properties, private_properties)) = Option::zip(row.take()?, row.take()?) {
        share.figures = Figure::all_of(&Feature {
            collection: share.collection.clone(),
            eei: None,
            rating: Rating { status: share.status, damage: share.damage },
            loss_cents: share.loss_cents,
            estimate_cents: share.estimate_cents,
            valuation,
            properties,
            private_properties,
        });
    }
    Ok(share)
}

impl Db {
    /// Visits those of the reports whose last change is after `from` and no later than `to`.
    pub(super) fn each_share(
        &mut self,
        incident: IncidentKey,
        mut from: i64,
        to: i64,
        mut visit: impl FnMut(Share),
    ) -> Result<()> {
        let sql = format!("{} r.incident = ?1 AND r.changed > ?2 AND r.changed <= ?3", select());
        while from < to {
            let end = self.nth_change(incident, from, PAGE)?.map_or(to, |end| end.min(to));
            self.all(&sql, &[&incident, &from, &end], share)?.into_iter().for_each(&mut visit);
            from = end;
        }
        Ok(())
    }

    /// Those of these reports that are in the index.
    pub(super) fn folded_shares(
        &mut self,
        reports: &[ReportNumber],
        folded: i64,
    ) -> Result<Vec<Share>> {
        self.among(&format!("{} +r.changed <= ?1 AND r.number", select()), &folded, reports, share)
    }

    /// The last change of the report that comes `count` after the change `from`, if there are so many.
    pub(super) fn nth_change(
        &mut self,
        incident: IncidentKey,
        from: i64,
        count: i64,
    ) -> Result<Option<i64>> {
        let sql = "SELECT changed FROM reports WHERE incident = ?1 AND changed > ?2 ORDER BY changed LIMIT 1 OFFSET ?3";
        self.optional(sql, &[&incident, &from, &(count - 1)], Row::take)
    }
}
