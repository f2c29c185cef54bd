//! Reports by their buildings, and staff's word on them.

use std::collections::HashMap;

use sizeup_shared::{ReportId, eei::DAMAGE};

use crate::{
    model::{
        areas::Visit,
        ids::{IncidentKey, ReportNumber},
        inventory::{Building, Link, LinkDecision},
        query::{Scope, SiteFeature},
    },
    store::{
        Db, Result,
        cell::Row,
        features::{select_standing, standing},
    },
};

/// Joins each linked report `m` of the incident that has damage to the feature `f` that its site
/// shows, of the report `r`.
fn of_linked(scope: Scope) -> String {
    format!(
        "FROM reports m CROSS JOIN features own CROSS JOIN features f CROSS JOIN reports r
         WHERE +m.incident = ?1 AND m.building IS NOT NULL {} AND own.report = m.number AND own.collection = '{DAMAGE}'
         AND f.incident = ?1 AND f.collection = '{DAMAGE}' AND f.site = COALESCE(m.site, m.number)
         AND r.number = f.report {}",
        scope.of("m"),
        scope.of_reports()
    )
}

impl Db {
    pub(crate) fn link_decisions(
        &mut self,
        reports: &[ReportNumber],
    ) -> Result<HashMap<ReportNumber, LinkDecision>> {
        let select =
            "SELECT report, building, basis FROM link_decisions WHERE report > ?1 AND report";
        let all = self.among(select, &0, reports, |row| {
            Ok((row.take()?, LinkDecision { building: row.take()?, basis: row.take()? }))
        });
        Ok(all?.into_iter().collect())
    }

    /// `None` leaves it to what the report says.
    pub(crate) fn decide_link(
        &mut self,
        report: ReportNumber,
        decision: Option<&LinkDecision>,
    ) -> Result<()> {
        self.execute("DELETE FROM link_decisions WHERE report = ?1", &[&report])?;
        let Some(LinkDecision { building, basis }) = decision else { return Ok(()) };
        let sql = "INSERT INTO link_decisions (report, building, basis) VALUES (?1, ?2, ?3)";
        self.execute(sql, &[&report, building, basis])
    }

    /// The damage that stands for each of these buildings that has been assessed, by its id. Of a
    /// building's several sites, that is the worst.
    pub(crate) fn damage_of_buildings(
        &mut self,
        incident: IncidentKey,
        scope: Scope,
        ids: &[&str],
    ) -> Result<HashMap<String, SiteFeature>> {
        let select = format!(
            "SELECT m.building, CAST(CASE f.damage WHEN 'destroyed' THEN 5 WHEN 'major' THEN 4 WHEN 'minor' THEN 3
                 WHEN 'affected' THEN 2 WHEN 'none' THEN 1 ELSE 0 END AS BIGINT), r.number, m.portion
             {} AND m.building",
            of_linked(scope)
        );
        let mut found = self.among(&select, &incident, ids, |row| {
            let (building, rank, report): (String, i64, ReportNumber) =
                (row.take()?, row.take()?, row.take()?);
            Ok((!Link::names_outbuilding(&row.take::<String>()?), rank, report, building))
        })?;
        // A destroyed shed speaks for a house only if nobody has seen the house.
        found.sort_unstable();
        let worst =
            HashMap::<_, _>::from_iter(found.into_iter().map(|(.., report, id)| (id, report)));
        let select = select_standing("f.collection = ?1 AND f.report");
        let reports = Vec::from_iter(worst.values().copied());
        let features = self.among(&select, &DAMAGE, &reports, standing)?;
        let features =
            HashMap::<_, _>::from_iter(features.into_iter().map(|own| (own.report.number, own)));
        Ok(worst
            .into_iter()
            .filter_map(|(id, report)| Some((id, features.get(&report)?.clone())))
            .collect())
    }

    /// One for each building that [`Self::damage_of_buildings`] would give, and for ids that are no building's.
    pub(crate) fn visits(&mut self, incident: IncidentKey, scope: Scope) -> Result<Vec<Visit>> {
        let sql = format!(
            "SELECT m.building, MIN(m.observed_at) {} GROUP BY m.building",
            of_linked(scope)
        );
        self.all(&sql, &[&incident], |row| Ok(Visit { building: row.take()?, at: row.take()? }))
    }

    /// The ids of those where a verified report found nothing.
    pub(crate) fn absent_buildings(&mut self, incident: IncidentKey) -> Result<Vec<String>> {
        let sql =
            "SELECT DISTINCT building FROM reports WHERE incident = ?1 AND linked_by = 'absent'
                   AND review = 'verified' AND withdrawn = 0";
        self.all(sql, &[&incident], Row::take)
    }

    /// The verified reports of teams and staff in real, open incidents that name a new building.
    pub(crate) fn reports_of_new_buildings(&mut self) -> Result<Vec<(IncidentKey, ReportId)>> {
        let sql = "SELECT r.incident, r.id FROM reports r CROSS JOIN incidents i WHERE r.linked_by = 'new'
                   AND i.id = r.incident AND i.closed = 0 AND i.exercise = 0 AND r.review = 'verified' AND r.withdrawn = 0
                   AND r.source <> 'public' ORDER BY r.number";
        self.all(sql, &[], |row| Ok((row.take()?, row.take()?)))
    }

    /// Those whose links may change as a building comes or goes: its own, and any that may have its address.
    pub(crate) fn reports_about(
        &mut self,
        incident: IncidentKey,
        building: &Building,
    ) -> Result<Vec<(ReportId, ReportNumber)>> {
        let pattern =
            building.spelling.as_ref().map(|own| format!("|{}|%{}%", own.number, own.first_word()));
        let sql = "SELECT id, number FROM reports WHERE +incident = ?1 AND building = ?2
                   UNION SELECT id, number FROM reports WHERE incident = ?1 AND identity LIKE ?3";
        self.all(sql, &[&incident, &building.id, &pattern], |row| Ok((row.take()?, row.take()?)))
    }

    /// Newest first.
    pub(crate) fn reports_on_building(
        &mut self,
        incident: IncidentKey,
        id: &str,
        limit: i64,
    ) -> Result<Vec<ReportNumber>> {
        let sql = "SELECT number FROM reports WHERE number IN (
                       SELECT number FROM reports WHERE +incident = ?1 AND building = ?2
                       UNION SELECT o.number FROM reports m JOIN reports o ON o.site = m.site
                       WHERE +m.incident = ?1 AND m.building = ?2 AND o.building IS NULL
                   ) ORDER BY observed_at DESC, number DESC LIMIT ?3";
        self.all(sql, &[&incident, &id, &limit], Row::take)
    }

    /// The reports before `before`, newest first, that stand for a damage site with no building, and
    /// of which staff have not said that they have none.
    pub(crate) fn unlinked_reports(
        &mut self,
        incident: IncidentKey,
        before: ReportNumber,
        limit: i64,
    ) -> Result<Vec<ReportNumber>> {
        let sql = format!(
            "SELECT r.number FROM reports r CROSS JOIN features f WHERE r.incident = ?1 AND r.number < ?2
             AND r.review <> 'dismissed' AND f.report = r.number AND f.collection = '{DAMAGE}' AND f.site IS NOT NULL
             AND f.roll IS NULL AND NOT EXISTS (SELECT 1 FROM link_decisions d WHERE d.report = r.number AND d.building IS NULL)
             ORDER BY r.number DESC LIMIT ?3"
        );
        self.all(&sql, &[&incident, &before, &limit], Row::take)
    }
}
