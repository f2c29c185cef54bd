//! The features of each collection, and the totals over them.

use sizeup_shared::{
    CountyFips,
    eei::{DAMAGE, DamageLevel},
    form::Rating,
};

use super::{
    Db, IncidentKey, Result,
    cell::Row,
    reports::{report, report_columns},
};
use crate::reconcile::{Feature, Report};

const FEATURE: &str =
    "f.collection, f.eei, f.status, f.damage, f.loss_cents, f.properties, f.private_properties";

fn feature(row: &mut Row) -> Result<Feature> {
    Ok(Feature {
        collection: row.take()?,
        eei: row.take()?,
        rating: Rating { status: row.take()?, damage: row.take()? },
        loss_cents: row.take()?,
        properties: row.take()?,
        private_properties: row.take()?,
    })
}

/// The structures at one level of damage in one county.
#[derive(Debug, PartialEq)]
pub(crate) struct Tally {
    pub(crate) county: Option<CountyFips>,
    pub(crate) level: DamageLevel,
    pub(crate) count: i64,
    pub(crate) loss_cents: i64,
}

impl Db {
    pub(super) fn replace_features(
        &mut self,
        incident: IncidentKey,
        report: i64,
        features: &[Feature],
    ) -> Result<()> {
        self.execute("DELETE FROM features WHERE report = ?1", &[&report])?;
        for f in features {
            self.execute(
                "INSERT INTO features (report, incident, collection, eei, status, damage, loss_cents,
                                       properties, private_properties)
                 VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)",
                &[
                    &report, &incident, &f.collection, &f.eei, &f.rating.status, &f.rating.damage,
                    &f.loss_cents, &f.properties, &f.private_properties,
                ],
            )?;
        }
        Ok(())
    }

    /// In the order of their collections' names.
    pub(crate) fn features_of(&mut self, report: i64) -> Result<Vec<Feature>> {
        let sql = format!("SELECT {FEATURE} FROM features f WHERE report = ?1");
        let mut features = self.all(&sql, &[&report], feature)?;
        // Engines order text differently.
        features.sort_by(|a, b| a.collection.cmp(&b.collection));
        Ok(features)
    }

    /// A page of a collection, in the order of arrival, starting above the report numbered `after`.
    pub(crate) fn features(
        &mut self,
        incident: IncidentKey,
        collection: &str,
        scope: Scope,
        after: i64,
        limit: i64,
    ) -> Result<Vec<(Report, Feature)>> {
        let sql = format!(
            "SELECT {}, {FEATURE} FROM features f JOIN reports r ON r.number = f.report
             WHERE f.incident = ?1 AND f.collection = ?2 AND f.report > ?3 {}
             ORDER BY f.report LIMIT ?4",
            report_columns(),
            scope.condition(),
        );
        self.all(&sql, &[&incident, &collection, &after, &limit], |row| {
            Ok((report(row)?, feature(row)?))
        })
    }

    pub(crate) fn tallies(&mut self, incident: IncidentKey, scope: Scope) -> Result<Vec<Tally>> {
        let sql = format!(
            "SELECT r.county_fips, f.damage, COUNT(*), CAST(COALESCE(SUM(f.loss_cents), 0) AS BIGINT)
             FROM features f JOIN reports r ON r.number = f.report
             WHERE f.incident = ?1 AND f.collection = ?2 AND f.damage IS NOT NULL {}
             GROUP BY r.county_fips, f.damage",
            scope.condition(),
        );
        self.all(&sql, &[&incident, &DAMAGE], |row| {
            Ok(Tally {
                county: row.take()?,
                level: row.take()?,
                count: row.take()?,
                loss_cents: row.take()?,
            })
        })
    }
}

/// Which reports a reader's features and totals are drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub(crate) any_review: bool,
    pub(crate) official_use: bool,
}

impl Scope {
    /// A report gives way to its revisit in an EEI's collection, and stays in its form's own.
    fn condition(self) -> String {
        let review = if self.any_review { "<> 'dismissed'" } else { "= 'verified'" };
        let official = if self.official_use { "" } else { "AND r.official_use = 0" };
        format!(
            "AND r.review {review} {official} AND NOT EXISTS (
                 SELECT 1 FROM reports later JOIN features g ON g.report = later.number
                 WHERE later.revisits = r.id AND +later.incident = r.incident AND later.review = 'verified'
                 AND g.collection = f.collection AND f.collection = f.eei
             )"
        )
    }
}
