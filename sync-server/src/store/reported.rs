//! The damage reports at an address, for whoever is about to enter another.

use sizeup_shared::eei::DAMAGE;

use super::{
    Db, Result,
    cell::Row,
    reports::{report, report_columns},
};
use crate::model::{ids::IncidentKey, reconcile::Report};

fn with_properties(row: &mut Row) -> Result<(Report, String)> {
    Ok((report(row)?, row.take()?))
}

impl Db {
    /// Those with this house number or on these buildings, newest first, each with its open
    /// properties. A report whose address is private is left out.
    pub(crate) fn reported_at(
        &mut self,
        incident: IncidentKey,
        house_number: &str,
        buildings: &[&str],
    ) -> Result<Vec<(Report, String)>> {
        let select = format!(
            "SELECT {}, COALESCE(f.own_properties, f.properties) FROM reports r CROSS JOIN features f
             WHERE +r.incident = ?1 AND f.report = r.number AND f.collection = '{DAMAGE}'
             AND r.review <> 'dismissed'
             AND COALESCE(f.own_private_properties, f.private_properties) NOT LIKE '%\"address\":\"%'",
            report_columns()
        );
        // The range holds every street in any collation, and may hold other numbers too.
        let (first, last) = (format!("|{house_number}|"), format!("|{house_number}|zzzzzzzz"));
        let numbered = format!("{select} AND r.identity BETWEEN ?2 AND ?3");
        let mut found = self.all(&numbered, &[&incident, &first, &last], with_properties)?;
        let linked = format!("{select} AND r.building IS NOT NULL AND r.building");
        found.extend(self.among(&linked, &incident, buildings, with_properties)?);
        found.sort_by_key(|(report, _)| std::cmp::Reverse(report.number));
        found.dedup_by_key(|(report, _)| report.number);
        Ok(found)
    }
}
