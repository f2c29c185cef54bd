//! Reports as reconciling left them.

use sizeup_shared::{Occasion, ReportId, form::Rating, place::LonLat};

use super::{Db, Result, cell::Row, connection::Rows, sites::place};
use crate::model::{
    ids::{ChangeNumber, IncidentKey, ReportNumber},
    inventory::{Lead, Link},
    mark::Mark,
    query::Whose,
    reconcile::{Owner, Reconciled, Report},
};

const COLUMNS: [&str; 39] = [
    "number",
    "id",
    "author",
    "source",
    "team",
    "review",
    "form",
    "name",
    "status",
    "damage",
    "held",
    "withdrawn",
    "conflict",
    "official_use",
    "observed_at",
    "updated_at",
    "geometry",
    "lon",
    "lat",
    "accuracy",
    "county_fips",
    "usng",
    "photo_count",
    "clock_corrected",
    "method",
    "assignment",
    "revisits",
    "identity",
    "part",
    "listing",
    "undated",
    "shape",
    "west",
    "south",
    "east",
    "north",
    "building",
    "linked_by",
    "portion",
];

/// The columns that [`report`] reads, from `reports r`.
pub(super) fn report_columns() -> String {
    format!("r.{}", COLUMNS.join(", r."))
}

pub(crate) fn report(row: &mut Row) -> Result<Report> {
    Ok(Report {
        number: row.take()?,
        id: row.take()?,
        owner: Owner { author: row.take()?, source: row.take()?, team: row.take()? },
        review: row.take()?,
        form: row.take()?,
        name: row.take()?,
        rating: Rating { status: row.take()?, damage: row.take()? },
        held: row.take()?,
        withdrawn: row.take()?,
        conflict: row.take()?,
        official_use: row.take()?,
        observed_at: row.take()?,
        updated_at: row.take()?,
        geometry: row.take()?,
        anchor: place(row)?,
        accuracy: row.take()?,
        county: row.take()?,
        usng: row.take()?,
        photo_count: row.take()?,
        clock_corrected: row.take()?,
        method: row.take()?,
        occasion: Occasion { assignment: row.take()?, revisits: row.take()? },
        identity: row.take()?,
        part: row.take()?,
        listing: row.take()?,
        is_undated: row.take()?,
        shape: row.take()?,
        bounds: bounds(row)?,
        link: link(row)?,
    })
}

pub(super) fn link(row: &mut Row) -> Result<Option<Link>> {
    let parts = Option::zip(row.take()?, row.take()?).zip(row.take()?);
    Ok(parts.map(|((building, by), portion)| Link { building, by, portion }))
}

pub(crate) fn bounds(row: &mut Row) -> Result<Option<[f64; 4]>> {
    let corners = Option::zip(place(row)?, place(row)?);
    Ok(corners.map(|(low, high)| [low.lon, low.lat, high.lon, high.lat]))
}

fn push(rows: &mut Rows, incident: IncidentKey, change: i64, reconciled: &Reconciled) {
    let r = &reconciled.report;
    let [west, south, east, north] = r.bounds.map_or([None; 4], |bounds| bounds.map(Some));
    rows.push(&[
        &incident,
        &change,
        &reconciled.words,
        &r.number,
        &r.id,
        &r.owner.author,
        &r.owner.source,
        &r.owner.team,
        &r.review,
        &r.form,
        &r.name,
        &r.rating.status,
        &r.rating.damage,
        &r.held,
        &r.withdrawn,
        &r.conflict,
        &r.official_use,
        &r.observed_at,
        &r.updated_at,
        &r.geometry,
        &r.anchor.map(|at| at.lon),
        &r.anchor.map(|at| at.lat),
        &r.accuracy,
        &r.county,
        &r.usng,
        &r.photo_count,
        &r.clock_corrected,
        &r.method,
        &r.occasion.assignment,
        &r.occasion.revisits,
        &r.identity,
        &r.part,
        &r.listing,
        &r.is_undated,
        &r.shape,
        &west,
        &south,
        &east,
        &north,
        &r.link.as_ref().map(|link| &link.building),
        &r.link.as_ref().map(|link| link.by),
        &r.link.as_ref().map(|link| &link.portion),
    ]);
}

impl Db {
    /// Replaces all that is derived from these reports' revisions, and makes each the latest change.
    /// Each is left standing as a site of its own, which `sites::save` puts right. Nothing has been
    /// derived before for the `fresh` ones.
    pub(crate) fn save_reports(
        &mut self,
        incident: IncidentKey,
        fresh: &[Reconciled],
        others: &[Reconciled],
    ) -> Result<Mark> {
        let count = fresh.len() + others.len();
        if count == 0 {
            return self.last_mark();
        }
        let (mark, all) = (self.add_mark(count)?, fresh.iter().chain(others));
        let head =
            format!("INSERT INTO reports (incident, changed, words, {})", COLUMNS.join(", "));
        let mut changes = mark.position.0 + 1 - count as i64..;
        let mut rows = Rows::default();
        fresh
            .iter()
            .zip(&mut changes)
            .for_each(|(reconciled, change)| push(&mut rows, incident, change, reconciled));
        self.insert(&head, rows, "")?;
        let numbers = Vec::from_iter(others.iter().map(|own| own.report.number));
        self.unfold(incident, &numbers, mark.position)?;
        for (reconciled, change) in others.iter().zip(changes) {
            let updates = COLUMNS[2..]
                .iter()
                .chain(&["words"])
                .map(|column| format!(", {column} = excluded.{column}"));
            let mut row = Rows::default();
            push(&mut row, incident, change, reconciled);
            self.forget_derived(reconciled.report.number)?;
            self.insert(
                &head,
                row,
                &format!(
                    "ON CONFLICT (number) DO UPDATE SET changed = excluded.changed{}",
                    String::from_iter(updates)
                ),
            )?;
        }
        self.insert_features(incident, all.clone())?;
        self.insert_attachments(incident, all)?;
        if !others.is_empty() {
            self.recount_small()?;
        }
        Ok(mark)
    }

    fn forget_derived(&mut self, number: ReportNumber) -> Result<()> {
        self.execute("DELETE FROM features WHERE report = ?1", &[&number])?;
        self.execute("DELETE FROM attachments WHERE report = ?1", &[&number])
    }

    /// The reports whose ids end in these lower-case hex digits.
    pub(crate) fn reports_ending(
        &mut self,
        incident: IncidentKey,
        end: &str,
    ) -> Result<Vec<ReportId>> {
        self.all(
            "SELECT id FROM reports WHERE incident = ?1 AND id LIKE ?2 LIMIT 10",
            &[&incident, &format!("%{end}")],
            Row::take,
        )
    }

    /// All that is derived from one report's revisions, with its features in the order of their names.
    pub(crate) fn derived(
        &mut self,
        incident: IncidentKey,
        id: ReportId,
    ) -> Result<Option<Reconciled>> {
        let sql = format!(
            "SELECT {}, words FROM reports r WHERE incident = ?1 AND id = ?2",
            report_columns()
        );
        let found =
            self.optional(&sql, &[&incident, &id], |row| Ok((report(row)?, row.take()?)))?;
        let Some((report, words)) = found else { return Ok(None) };
        let (features, attachments) =
            (self.features_of(report.number)?, self.attachments_of(report.number)?);
        Ok(Some(Reconciled { report, features, attachments, words, lead: Lead::default() }))
    }

    /// Rewrites a report that reads as it did, so that it is no change to phones, hubs or totals.
    pub(crate) fn respell_report(&mut self, reconciled: &Reconciled) -> Result<()> {
        let Reconciled { report, features, words, .. } = reconciled;
        let sql = "UPDATE reports SET identity = ?2, part = ?3, words = ?4, undated = ?5 WHERE number = ?1";
        self.execute(
            sql,
            &[&report.number, &report.identity, &report.part, words, &report.is_undated],
        )?;
        let sqls = [
            "UPDATE features SET properties = ?3, private_properties = ?4
             WHERE report = ?1 AND collection = ?2 AND own_status IS NULL",
            "UPDATE features SET own_properties = ?3, own_private_properties = ?4
             WHERE report = ?1 AND collection = ?2 AND own_status IS NOT NULL",
        ];
        for own in features {
            for sql in sqls {
                self.execute(
                    sql,
                    &[&report.number, &own.collection, &own.properties, &own.private_properties],
                )?;
            }
        }
        Ok(())
    }

    /// In the order of their last change, each with that change's number.
    pub(crate) fn changed_reports(
        &mut self,
        incident: IncidentKey,
        whose: Option<Whose<'_>>,
        after: ChangeNumber,
        limit: i64,
    ) -> Result<Vec<(Report, ChangeNumber)>> {
        let sql = format!(
            "SELECT {}, changed FROM reports r
             WHERE incident = ?1 AND changed > ?2 AND changed <= ?6 AND (author = ?3 OR team = ?4 OR ?3 IS NULL)
             ORDER BY changed LIMIT ?5",
            report_columns()
        );
        let spans = match &whose {
            Some(whose) => self.spans_of(incident, whose, after)?,
            None => vec![(after.0, i64::MAX)],
        };
        let (author, team) = whose.map_or((None, None), |whose| (Some(whose.author), whose.team));
        let mut found = Vec::new();
        for (from, to) in spans {
            let left @ 1.. = limit - found.len() as i64 else { break };
            found.extend(self.all(
                &sql,
                &[&incident, &from, &author, &team, &left, &to],
                |row| Ok((report(row)?, row.take()?)),
            )?);
        }
        Ok(found)
    }

    pub(crate) fn count_stale_reports(&mut self) -> Result<i64> {
        self.one("SELECT COUNT(*) FROM stale_reports", &[], Row::take)
    }

    /// Some of those that a migration or an archive has marked to be derived.
    pub(crate) fn stale_reports(
        &mut self,
        limit: i64,
    ) -> Result<Vec<(IncidentKey, ReportId, ReportNumber)>> {
        let sql =
            "SELECT v.incident, v.report, v.position FROM stale_reports s CROSS JOIN revisions v
                   WHERE v.position = s.report ORDER BY s.report LIMIT ?1";
        self.all(sql, &[&limit], |row| Ok((row.take()?, row.take()?, row.take()?)))
    }

    pub(crate) fn unmark_stale(&mut self, number: ReportNumber) -> Result<()> {
        self.execute("DELETE FROM stale_reports WHERE report = ?1", &[&number])
    }

    /// The places of the last few reports that count or may yet, or else of the last assignments.
    pub(crate) fn recent_places(
        &mut self,
        incident: IncidentKey,
        limit: i64,
    ) -> Result<Vec<LonLat>> {
        let of_reports = "SELECT lon, lat FROM (
                              SELECT lon, lat, withdrawn, review FROM reports WHERE incident = ?1
                              ORDER BY number DESC LIMIT ?2
                          ) recent WHERE withdrawn = 0 AND review <> 'dismissed'";
        let of_assignments =
            "SELECT lon, lat FROM assignments WHERE incident = ?1 ORDER BY number DESC LIMIT ?2";
        for sql in [of_reports, of_assignments] {
            let places =
                Vec::from_iter(self.all(sql, &[&incident, &limit], place)?.into_iter().flatten());
            if !places.is_empty() {
                return Ok(places);
            }
        }
        Ok(Vec::new())
    }

    /// The numbers of reports that no first revision in the log stands behind.
    pub(crate) fn orphan_reports(&mut self) -> Result<Vec<ReportNumber>> {
        let sql = "SELECT number FROM reports r WHERE number <> COALESCE(
                       (SELECT MIN(position) FROM revisions v WHERE v.incident = r.incident AND v.report = r.id), 0)";
        self.all(sql, &[], Row::take)
    }

    pub(super) fn incident_of_report(&mut self, number: ReportNumber) -> Result<IncidentKey> {
        self.one("SELECT incident FROM reports WHERE number = ?1", &[&number], Row::take)
    }

    pub(crate) fn delete_report(&mut self, number: ReportNumber) -> Result<()> {
        let (incident, mark) = (self.incident_of_report(number)?, self.add_mark(1)?);
        self.unfold(incident, &[number], mark.position)?;
        self.forget_derived(number)?;
        self.execute("UPDATE incidents SET deletions = deletions + 1 WHERE id = ?1", &[&incident])?;
        self.execute("DELETE FROM reports WHERE number = ?1", &[&number])
    }
}
