//! The photos of the reports that pass a filter.

use sizeup_shared::PhotoId;

use super::{
    Db, Result,
    cell::Row,
    reports::report_columns,
    search::{listed, marks},
};
use crate::model::{
    ids::{IncidentKey, ReportNumber},
    query::{Filter, Listed},
};

/// The photos `a` that have arrived and can be shown, and that are not private.
const SHOWN: &str = "a.position IS NOT NULL AND a.is_file = 0 AND a.private = 0 AND EXISTS (
    SELECT 1 FROM photos p WHERE p.id = a.photo AND p.incident = a.incident
    AND p.format IN ('image/jpeg', 'image/png', 'image/webp'))";

impl Db {
    /// The newest reports below `before` that have such photos, each with them. `only_open` keeps to
    /// those that a partner may read.
    pub(crate) fn gallery(
        &mut self,
        incident: IncidentKey,
        filter: &Filter,
        only_open: bool,
        before: ReportNumber,
        limit: i64,
    ) -> Result<Vec<(Listed, Vec<PhotoId>)>> {
        let mut all = filter.of_reports(self, incident)?;
        all.and("r.number < ?", Some(before));
        let review = if only_open {
            "r.review = 'verified' AND r.held IS NULL AND r.withdrawn = 0 AND r.official_use = 0"
        } else {
            "r.review <> 'dismissed'"
        };
        let limit = all.place(limit);
        let sql = format!(
            "SELECT {}, {} FROM reports r WHERE {} AND {review} AND r.photo_count > 0
             AND EXISTS (SELECT 1 FROM attachments a WHERE a.report = r.number AND {SHOWN})
             ORDER BY r.number DESC LIMIT {limit}",
            report_columns(),
            marks(),
            all.sql
        );
        let reports = self.all(&sql, &all.parameters(), listed)?;
        let sql = format!(
            "SELECT a.photo FROM attachments a WHERE a.report = ?1 AND {SHOWN} ORDER BY a.position"
        );
        let each = reports.into_iter().map(|own| {
            self.all(&sql, &[&own.report.number], Row::take).map(|photos| (own, photos))
        });
        each.collect()
    }
}
