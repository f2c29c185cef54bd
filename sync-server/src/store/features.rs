//! The features of each collection.

use sizeup_shared::{
    PhotoId,
    eei::{DAMAGE, Eei},
    form::Rating,
};

use super::{
    Db, Result,
    cell::{Json, Row},
    connection::Rows,
    reports::{report, report_columns},
};
use crate::model::{
    declaration::PUBLIC_ASSISTANCE,
    ids::{IncidentKey, ReportNumber},
    query::{Scope, SiteFeature},
    reconcile::{Feature, Reconciled, Report},
    sites::Showing,
};

const FEATURE: &str = "f.collection, f.eei, f.status, f.damage, f.loss_cents, f.estimate_cents, f.roll, f.properties, f.private_properties";

/// The same as its own report gives it, whatever its site shows.
const OWN_FEATURE: &str = "f.collection, f.eei, COALESCE(f.own_status, f.status), f.damage,
    CASE WHEN f.own_status IS NULL THEN f.loss_cents ELSE f.own_loss_cents END,
    CASE WHEN f.own_status IS NULL THEN f.estimate_cents ELSE f.own_estimate_cents END,
    CASE WHEN f.own_status IS NULL THEN f.roll ELSE f.own_roll END,
    COALESCE(f.own_properties, f.properties), COALESCE(f.own_private_properties, f.private_properties)";

fn feature(row: &mut Row) -> Result<Feature> {
    Ok(Feature {
        collection: row.take()?,
        eei: row.take()?,
        rating: Rating { status: row.take()?, damage: row.take()? },
        loss_cents: row.take()?,
        estimate_cents: row.take()?,
        valuation: row.take::<Option<Json<_>>>()?.map(|json| json.0),
        properties: row.take()?,
        private_properties: row.take()?,
    })
}

pub(super) fn select_standing(condition: &str) -> String {
    format!(
        "SELECT {}, {FEATURE}, s.number, s.id, f.own_private_properties FROM features f JOIN reports r ON r.number = f.report
         JOIN reports s ON s.number = f.site WHERE {condition}",
        report_columns()
    )
}

pub(super) fn standing(row: &mut Row) -> Result<SiteFeature> {
    Ok(SiteFeature {
        report: report(row)?,
        feature: feature(row)?,
        site: row.take()?,
        site_id: row.take()?,
        own_private_properties: row.take()?,
    })
}

impl Db {
    pub(super) fn insert_features<'a>(
        &mut self,
        incident: IncidentKey,
        reports: impl Iterator<Item = &'a Reconciled>,
    ) -> Result<()> {
        let mut rows = Rows::default();
        for Reconciled { report: Report { number, .. }, features, .. } in reports {
            for Feature {
                collection,
                eei,
                rating,
                loss_cents,
                estimate_cents,
                valuation,
                properties,
                private_properties,
            } in features
            {
                rows.push(&[
                    number,
                    number,
                    &incident,
                    collection,
                    eei,
                    &rating.status,
                    &rating.damage,
                    loss_cents,
                    estimate_cents,
                    &valuation.as_ref().map(Json),
                    properties,
                    private_properties,
                ]);
            }
        }
        let head = "INSERT INTO features (report, site, incident, collection, eei, status, damage, loss_cents, estimate_cents, roll,
            properties, private_properties)";
        self.insert(head, rows, "")
    }

    /// A report's own, in the order of their collections' names.
    pub(crate) fn features_of(&mut self, report: ReportNumber) -> Result<Vec<Feature>> {
        let sql = format!("SELECT {OWN_FEATURE} FROM features f WHERE report = ?1");
        let mut features = self.all(&sql, &[&report], feature)?;
        // Engines order text differently.
        features.sort_by(|a, b| a.collection.cmp(&b.collection));
        Ok(features)
    }

    /// The features that these reports have in one collection, each after its report's number.
    pub(crate) fn showings(
        &mut self,
        collection: &str,
        reports: &[ReportNumber],
    ) -> Result<Vec<(ReportNumber, Showing)>> {
        let select = format!(
            "SELECT f.report, {OWN_FEATURE}, {FEATURE} FROM features f WHERE f.collection = ?1 AND f.report"
        );
        self.among(&select, &collection, reports, |row| {
            Ok((row.take()?, Showing { own: feature(row)?, shown: feature(row)? }))
        })
    }

    pub(super) fn save_showing(
        &mut self,
        report: ReportNumber,
        Showing { own, shown }: &Showing,
    ) -> Result<()> {
        let kept = Some(own).filter(|own| *own != shown);
        self.execute(
            "UPDATE features SET status = ?3, loss_cents = ?4, properties = ?5, private_properties = ?6,
                 own_status = ?7, own_loss_cents = ?8, own_properties = ?9, own_private_properties = ?10,
                 estimate_cents = ?11, roll = ?12, own_estimate_cents = ?13, own_roll = ?14
             WHERE report = ?1 AND collection = ?2",
            &[&report, &own.collection, &shown.rating.status, &shown.loss_cents, &shown.properties, &shown.private_properties,
              &kept.map(|own| own.rating.status), &kept.and_then(|own| own.loss_cents), &kept.map(|own| &own.properties), &kept.map(|own| &own.private_properties),
              &shown.estimate_cents, &shown.valuation.as_ref().map(Json), &kept.and_then(|own| own.estimate_cents), &kept.and_then(|own| own.valuation.as_ref().map(Json))],
        )
    }

    /// Those of these sites that are verified in one EEI's collection.
    pub(crate) fn counted_sites(
        &mut self,
        incident: IncidentKey,
        eei: &Eei,
        sites: &[ReportNumber],
    ) -> Result<Vec<SiteFeature>> {
        // The id is from the built-in catalogue.
        let condition = format!(
            "f.incident = ?1 AND f.collection = '{}' {} AND f.site",
            eei.id,
            Scope::STAFF.of_reports()
        );
        self.among(&select_standing(&condition), &incident, sites, standing)
    }

    /// The reports above `after` and up to `last` that stand for a site in one collection, and that
    /// themselves say green.
    pub(crate) fn green_reports(
        &mut self,
        incident: IncidentKey,
        collection: &str,
        after: ReportNumber,
        last: ReportNumber,
    ) -> Result<Vec<ReportNumber>> {
        let sql = "SELECT r.number FROM reports r CROSS JOIN features f WHERE r.incident = ?1 AND r.number > ?3 AND r.number <= ?4
                   AND f.report = r.number AND f.collection = ?2 AND f.site IS NOT NULL AND COALESCE(f.own_status, f.status) = 'green'";
        self.all(sql, &[&incident, &collection, &after, &last], Row::take)
    }

    /// The damaged sites of a county or state that have photos fit to print, worst first, each
    /// with the first three of its verified reports, the latest report's first.
    pub(crate) fn exhibits(
        &mut self,
        incident: IncidentKey,
        fips: &str,
        skip: i64,
        limit: i64,
    ) -> Result<Vec<(Report, Vec<PhotoId>)>> {
        const PRINTABLE: &str = "FROM reports m JOIN attachments a ON a.report = m.number WHERE a.position IS NOT NULL AND a.private = 0 AND a.is_file = 0
            AND m.review = 'verified' AND m.withdrawn = 0
            AND EXISTS (SELECT 1 FROM photos p WHERE p.id = a.photo AND p.incident = a.incident
                        AND p.format IN ('image/jpeg', 'image/png', 'image/webp'))";
        let sql = format!(
            "SELECT {} FROM features f JOIN reports r ON r.number = f.report
             WHERE f.incident = ?1 AND f.collection IN (?2, ?3) AND r.county_fips LIKE ?4 {}
             AND COALESCE(f.damage, '') <> 'none' AND EXISTS (SELECT 1 {PRINTABLE} AND (m.number = r.number OR m.site = r.site))
             ORDER BY CASE f.damage WHEN 'destroyed' THEN 0 WHEN 'major' THEN 1 WHEN 'minor' THEN 3 WHEN 'affected' THEN 4 ELSE 2 END, r.number
             LIMIT ?6 OFFSET ?5",
            report_columns(),
            Scope::STAFF.condition()
        );
        let reports = self.all(
            &sql,
            &[&incident, &DAMAGE, &PUBLIC_ASSISTANCE, &format!("{fips}%"), &skip, &limit],
            report,
        )?;
        let sql = format!(
            "SELECT a.photo {PRINTABLE}
                 AND (m.number = ?1 OR m.site = (SELECT site FROM reports WHERE number = ?1))
             GROUP BY a.photo ORDER BY MAX(m.observed_at) DESC, MIN(a.position) LIMIT 3"
        );
        reports
            .into_iter()
            .map(|report| {
                self.all(&sql, &[&report.number], Row::take).map(|photos| (report, photos))
            })
            .collect()
    }

    /// Those of one report's features that stand for its site.
    pub(crate) fn standing_features_of(
        &mut self,
        report: ReportNumber,
    ) -> Result<Vec<SiteFeature>> {
        self.all(&select_standing("f.report = ?1"), &[&report], standing)
    }
}

impl Scope {
    pub(super) fn condition(self) -> String {
        format!("AND f.site IS NOT NULL {}", self.of_reports())
    }

    pub(super) fn of_reports(self) -> String {
        self.of("r")
    }

    /// For any table that has a report's `review` and `official_use`.
    pub(super) fn of(self, table: &str) -> String {
        let review = if self.any_review { "<> 'dismissed'" } else { "= 'verified'" };
        let official =
            if self.official_use { String::new() } else { format!("AND {table}.official_use = 0") };
        format!("AND {table}.review {review} {official}")
    }
}
