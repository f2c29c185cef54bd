//! The sites that papers are made from, with their answers and photos.

use serde_json::{Map, Value};
use sizeup_shared::{CountyFips, PhotoId, photo::Format};

use super::{
    Db, Result,
    cell::Row,
    conditions::Conditions,
    features::{select_standing, standing},
};
use crate::model::{
    collection::FORM_PREFIX,
    ids::{IncidentKey, ReportNumber},
    query::{Scope, SiteFeature},
};

impl Db {
    /// A page of a collection's verified sites. With a `county`, only its own and those in none.
    pub(crate) fn verified_sites(
        &mut self,
        incident: IncidentKey,
        collection: &str,
        county: Option<&CountyFips>,
        after: ReportNumber,
        limit: i64,
    ) -> Result<Vec<SiteFeature>> {
        let mut all = Conditions::new("f", incident);
        all.and("f.collection = ?", Some(collection));
        all.and("f.site > ?", Some(after));
        all.and("(r.county_fips IS NULL OR r.county_fips = ?)", county);
        let limit = all.place(limit);
        let condition =
            format!("{} {} ORDER BY f.site LIMIT {limit}", all.sql, Scope::STAFF.of_reports());
        self.all(&select_standing(&condition), &all.parameters(), standing)
    }

    /// Each report's answers, as its form's collection has them.
    pub(crate) fn answers_of(
        &mut self,
        reports: &[ReportNumber],
    ) -> Result<Vec<(ReportNumber, Map<String, Value>)>> {
        let select = "SELECT report, properties, private_properties FROM features WHERE collection LIKE ?1 AND report";
        self.among(select, &format!("{FORM_PREFIX}%"), reports, |row| {
            let (report, mut answers): (_, Map<_, _>) = (row.take()?, row.json()?);
            answers.extend(row.json::<Map<_, _>>()?);
            Ok((report, answers))
        })
    }

    /// The open photos of these sites' verified reports, the latest report's first. Each comes after its
    /// site, and has no format if it has not arrived.
    pub(crate) fn photos_of_sites(
        &mut self,
        incident: IncidentKey,
        sites: &[ReportNumber],
    ) -> Result<Vec<(ReportNumber, PhotoId, Option<Format>)>> {
        let mut found = Vec::new();
        for column in ["m.site IS NULL AND m.number", "m.site IS NOT NULL AND m.site"] {
            let select = format!(
                "SELECT -m.observed_at, a.position, COALESCE(m.site, m.number), a.photo,
                     (SELECT MIN(p.format) FROM photos p WHERE p.id = a.photo AND p.incident = a.incident)
                 FROM reports m CROSS JOIN attachments a WHERE +m.incident = ?1 AND a.report = m.number
                 AND a.position IS NOT NULL AND a.private = 0 AND a.is_file = 0
                 AND m.review = 'verified' AND m.withdrawn = 0 AND {column}"
            );
            found.extend(self.among(&select, &incident, sites, |row| {
                let order: (i64, i64) = (row.take()?, row.take()?);
                Ok((order, (row.take()?, row.take()?, Row::take(row)?)))
            })?);
        }
        found.sort_by_key(|(order, _)| *order);
        Ok(found.into_iter().map(|(_, photo)| photo).collect())
    }
}
