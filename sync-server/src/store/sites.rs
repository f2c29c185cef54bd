//! Which reports share a site, and the evidence for it.

use std::collections::BTreeMap;

use jiff::Timestamp;
use sizeup_shared::{Occasion, ReportId, eei::Status, place::LonLat};

use super::{
    Db, Result,
    cell::{Row, ToCell},
    reports::{link, report, report_columns},
};
use crate::model::{
    ids::{IncidentKey, ReportNumber},
    mark::Mark,
    reconcile::Report,
    sites::{Claim, Decision, Find, Member, Pairing, Placing},
};

pub(super) fn place(row: &mut Row) -> Result<Option<LonLat>> {
    Ok(Option::zip(row.take()?, row.take()?).map(|(lon, lat)| LonLat { lon, lat }))
}

fn member(row: &mut Row) -> Result<Member> {
    let mut member = Member {
        number: row.take()?,
        id: row.take()?,
        site: row.take()?,
        identity: row.take()?,
        part: row.take()?,
        listing: row.take()?,
        is_undated: row.take()?,
        link: link(row)?,
        at: place(row)?,
        review: row.take()?,
        official_use: row.take()?,
        source: row.take()?,
        observed_at: row.take()?,
        occasion: Occasion { assignment: row.take()?, revisits: row.take()? },
        is_named: row.take()?,
        claims: Vec::new(),
    };
    if let Some(collection) = row.take()? {
        let is_known = row.take::<Status>()? != Status::Unknown;
        let (site, damage, is_detailed) = (row.take()?, row.take()?, row.take()?);
        member.claims.push(Claim {
            collection,
            is_known,
            damage,
            is_detailed,
            is_altered: row.take()?,
            site,
        });
    }
    Ok(member)
}

impl Db {
    /// In the order of their numbers.
    pub(crate) fn site_members(
        &mut self,
        incident: IncidentKey,
        find: Find,
    ) -> Result<Vec<Member>> {
        // The plus keeps SQLite from preferring an index that starts with the incident.
        let (condition, value): (_, &dyn ToCell) = match &find {
            Find::Number(number) => ("+r.incident = ?1 AND r.number = ?2", number),
            Find::Id(id) => ("r.incident = ?1 AND r.id = ?2", id),
            Find::Site(site) => ("+r.incident = ?1 AND r.site = ?2", site),
            Find::Revisiting(id) => ("+r.incident = ?1 AND r.revisits = ?2", id),
            Find::Assignment(id) => ("+r.incident = ?1 AND r.assignment = ?2", id),
            Find::ChangedAfter(change) => ("r.incident = ?1 AND r.changed > ?2", change),
        };
        self.members_where(condition, &[&incident, value])
    }

    /// Whether any report says that it revisits one of these.
    pub(crate) fn are_revisited(
        &mut self,
        incident: IncidentKey,
        reports: &[ReportId],
    ) -> Result<bool> {
        let select =
            "SELECT number FROM reports WHERE +incident = ?1 AND revisits IS NOT NULL AND revisits";
        Ok(!self.among(select, &incident, reports, |_| Ok(()))?.is_empty())
    }

    /// Those of these identities that any report has.
    pub(crate) fn identities_among(
        &mut self,
        incident: IncidentKey,
        identities: &[String],
    ) -> Result<Vec<String>> {
        let select = "SELECT DISTINCT identity FROM reports WHERE +incident = ?1 AND identity IS NOT NULL AND identity";
        self.among(select, &incident, identities, Row::take)
    }

    /// The reports with one identity between two latitudes.
    pub(crate) fn namesakes(
        &mut self,
        incident: IncidentKey,
        identity: &str,
        south: f64,
        north: f64,
    ) -> Result<Vec<Member>> {
        let condition = "+r.incident = ?1 AND r.identity = ?2 AND r.lat BETWEEN ?3 AND ?4";
        self.members_where(condition, &[&incident, &identity, &south, &north])
    }

    /// The reports that are linked to any of these buildings, less those that are `known`.
    pub(crate) fn members_on_buildings(
        &mut self,
        incident: IncidentKey,
        buildings: &[String],
        known: &BTreeMap<ReportNumber, Member>,
    ) -> Result<Vec<Member>> {
        let select =
            "SELECT number FROM reports WHERE +incident = ?1 AND building IS NOT NULL AND building";
        let mut members = Vec::new();
        for number in self.among(select, &incident, buildings, Row::take)? {
            if !known.contains_key(&number) {
                members.extend(self.site_members(incident, Find::Number(number))?);
            }
        }
        Ok(members)
    }

    /// Those that these reports are now linked to.
    pub(crate) fn buildings_of_reports(&mut self, reports: &[ReportNumber]) -> Result<Vec<String>> {
        self.among(
            "SELECT building FROM reports WHERE building <> ?1 AND number",
            &"",
            reports,
            Row::take,
        )
    }

    fn members_where(
        &mut self,
        condition: &str,
        parameters: &[&dyn ToCell],
    ) -> Result<Vec<Member>> {
        let sql = format!(
            "SELECT r.number, r.id, r.site, r.identity, r.part, r.listing, r.undated, r.building, r.linked_by, r.portion,
                 r.lon, r.lat, r.review,
                 r.official_use, r.source, r.observed_at,
                    r.assignment, r.revisits,
                    CAST(CASE WHEN EXISTS (SELECT 1 FROM reports later WHERE later.revisits = r.id)
                              OR EXISTS (SELECT 1 FROM site_decisions WHERE earlier = r.number)
                              OR EXISTS (SELECT 1 FROM site_decisions WHERE later = r.number)
                         THEN 1 ELSE 0 END AS BIGINT),
                    f.collection, COALESCE(f.own_status, f.status), f.site, f.damage,
                 CAST(CASE WHEN f.own_loss_cents IS NOT NULL
                     OR (f.own_status IS NULL AND f.loss_cents IS NOT NULL)
                     OR (COALESCE(f.own_properties, f.properties) LIKE '%\"dwelling\":\"%'
                         AND COALESCE(CASE WHEN f.own_status IS NULL THEN f.roll ELSE f.own_roll END, '') NOT LIKE '%\"filled\":[\"dwelling%')
                 THEN 1 ELSE 0 END AS BIGINT),
                 CAST(CASE WHEN f.own_status IS NULL THEN 0 ELSE 1 END AS BIGINT)
             FROM reports r LEFT JOIN features f ON f.report = r.number AND f.collection = f.eei
             WHERE {condition}"
        );
        let mut members = self.all(&sql, parameters, member)?;
        members.sort_by_key(|member| member.number);
        members.dedup_by(|next, kept| {
            let is_same = next.number == kept.number;
            if is_same {
                kept.claims.append(&mut next.claims);
            }
            is_same
        });
        Ok(members)
    }

    /// Makes each the latest change, since what it shows to a reader of changes may differ.
    pub(crate) fn place_reports(&mut self, placings: &[Placing]) -> Result<Mark> {
        let mark = self.add_mark(placings.len().max(1))?;
        let reports = Vec::from_iter(placings.iter().map(|placing| placing.report));
        if let Some(&first) = reports.first() {
            let incident = self.incident_of_report(first)?;
            self.unfold(incident, &reports, mark.position)?;
        }
        for (change, Placing { report, site, features, showings }) in
            (mark.position.0 + 1 - placings.len() as i64..).zip(placings)
        {
            self.execute(
                "UPDATE reports SET site = ?2, changed = ?3 WHERE number = ?1",
                &[report, site, &change],
            )?;
            for (collection, site) in features {
                if site.is_some() {
                    let sql = "INSERT INTO comebacks (report, came_at) SELECT report, CAST(?3 AS BIGINT) FROM features
                               WHERE report = ?1 AND collection = ?2 AND site IS NULL ON CONFLICT DO NOTHING";
                    self.execute(sql, &[report, collection, &Timestamp::now()])?;
                }
                let sql = "UPDATE features SET site = ?3 WHERE report = ?1 AND collection = ?2";
                self.execute(sql, &[report, collection, site])?;
            }
            showings.iter().try_for_each(|showing| self.save_showing(*report, showing))?;
        }
        self.recount_small()?;
        Ok(mark)
    }

    /// Whether this report's site shows another in its place, which was observed no earlier.
    pub(crate) fn is_replaced_by_later(&mut self, report: ReportNumber) -> Result<bool> {
        let sql = "SELECT later.number FROM reports r
                   JOIN features own ON own.report = r.number AND own.site IS NULL
                   JOIN reports later ON later.site = r.site AND later.observed_at >= r.observed_at
                   JOIN features shown ON shown.report = later.number AND shown.collection = own.collection
                   WHERE r.number = ?1 AND shown.site IS NOT NULL LIMIT 1";
        Ok(self.optional(sql, &[&report], |_| Ok(()))?.is_some())
    }

    pub(crate) fn comebacks(&mut self, report: ReportNumber) -> Result<Vec<Timestamp>> {
        self.all("SELECT came_at FROM comebacks WHERE report = ?1", &[&report], Row::take)
    }

    pub(crate) fn site_decisions_about(&mut self, report: ReportNumber) -> Result<Vec<Decision>> {
        let sql = "SELECT earlier, later, together FROM site_decisions WHERE (earlier = ?1 OR later = ?1) AND together IS NOT NULL";
        self.all(sql, &[&report], |row| {
            Ok(Decision { earlier: row.take()?, later: row.take()?, together: row.take()? })
        })
    }

    pub(crate) fn pairings_of(&mut self, report: ReportNumber) -> Result<Vec<Pairing>> {
        let sql = "SELECT (SELECT id FROM reports WHERE number = earlier + later - ?1), together, decided_at
                   FROM site_decisions WHERE earlier = ?1 OR later = ?1";
        self.all(sql, &[&report], |row| {
            Ok(Pairing { other: row.take()?, together: row.take()?, at: row.take()? })
        })
    }

    /// `None` leaves the two to the evidence.
    pub(crate) fn decide_site(
        &mut self,
        a: ReportNumber,
        b: ReportNumber,
        together: Option<bool>,
        at: Timestamp,
    ) -> Result<()> {
        let sql = "INSERT INTO site_decisions (earlier, later, together, decided_at)
            VALUES (?1, ?2, ?3, ?4) ON CONFLICT (earlier, later)
                   DO UPDATE SET together = excluded.together, decided_at = excluded.decided_at";
        self.execute(sql, &[&a.min(b), &a.max(b), &together, &at])
    }

    /// The reports of this one's site, itself among them, newest first, each with whether the
    /// site shows it.
    pub(crate) fn site_reports(
        &mut self,
        report_number: ReportNumber,
        limit: i64,
    ) -> Result<Vec<(Report, bool)>> {
        let sql = format!(
            "SELECT {}, (SELECT COUNT(f.site) FROM features f WHERE f.report = r.number AND f.collection = f.eei)
             FROM reports r WHERE r.number = ?1 OR r.site = (SELECT site FROM reports WHERE number = ?1)
             ORDER BY r.observed_at DESC, r.number DESC LIMIT ?2",
            report_columns()
        );
        self.all(&sql, &[&report_number, &limit], |row| Ok((report(row)?, row.take()?)))
    }
}
