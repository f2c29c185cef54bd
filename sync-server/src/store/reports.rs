//! Reports as reconciling left them.

use jiff::Timestamp;
use sizeup_shared::{Occasion, PhotoId, ReportId, form::Rating, place::LonLat};

use super::{Db, IncidentKey, Mark, Result, cell::Row, copy::places};
use crate::{
    access::ActorId,
    reconcile::{Owner, Reconciled, Report},
};

const COLUMNS: [&str; 27] = [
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
];

/// The columns that [`report`] reads, from `reports r`.
pub(super) fn report_columns() -> String {
    format!("r.{}", COLUMNS.join(", r."))
}

pub(super) fn report(row: &mut Row) -> Result<Report> {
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
        anchor: Option::zip(row.take()?, row.take()?).map(|(lon, lat)| LonLat { lon, lat }),
        accuracy: row.take()?,
        county: row.take()?,
        usng: row.take()?,
        photo_count: row.take()?,
        clock_corrected: row.take()?,
        method: row.take()?,
        occasion: Occasion { assignment: row.take()?, revisits: row.take()? },
    })
}

static UPSERT: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| {
    let updates = COLUMNS[2..].iter().map(|column| format!("{column} = excluded.{column}"));
    format!(
        "INSERT INTO reports (incident, changed, {}) VALUES ({})
         ON CONFLICT (number) DO UPDATE SET changed = excluded.changed, {}",
        COLUMNS.join(", "),
        places(COLUMNS.len() + 2),
        updates.collect::<Vec<_>>().join(", "),
    )
});

/// A report in a list, with the first of its photos that can be shown.
pub(crate) struct Listed {
    pub(crate) report: Report,
    pub(crate) cover: Option<PhotoId>,
}

/// Of the reports that are not withdrawn.
#[derive(Debug, PartialEq)]
pub(crate) struct Counts {
    pub(crate) reports: i64,
    pub(crate) held: i64,
    pub(crate) unverified: i64,
    pub(crate) updated_at: Option<Timestamp>,
}

/// Narrows a list to the reports that one author or team could own.
pub(crate) struct Whose<'a> {
    pub(crate) author: ActorId,
    pub(crate) team: Option<&'a str>,
}

impl Db {
    /// Replaces all that is derived from these reports' revisions, and makes each the latest change.
    pub(crate) fn save_reports(
        &mut self,
        incident: IncidentKey,
        reports: &[Reconciled],
    ) -> Result<Mark> {
        if reports.is_empty() {
            return self.last_mark();
        }
        let mark = self.add_mark(reports.len())?;
        for (change, reconciled) in (mark.position + 1 - reports.len() as i64..).zip(reports) {
            self.save_report(incident, change, reconciled)?;
        }
        Ok(mark)
    }

    fn save_report(
        &mut self,
        incident: IncidentKey,
        change: i64,
        reconciled: &Reconciled,
    ) -> Result<()> {
        let r = &reconciled.report;
        self.execute(
            &UPSERT,
            &[
                &incident,
                &change,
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
            ],
        )?;
        self.replace_features(incident, r.number, &reconciled.features)?;
        self.replace_attachments(incident, r.number, &reconciled.attachments)
    }

    /// Newest first, starting below the report numbered `before`.
    pub(crate) fn latest_reports(
        &mut self,
        incident: IncidentKey,
        before: i64,
        limit: i64,
    ) -> Result<Vec<Listed>> {
        let sql = format!(
            "SELECT {}, (
                 SELECT a.photo FROM attachments a
                 JOIN photos p ON p.incident = a.incident AND p.id = a.photo
                 WHERE a.report = r.number AND a.position IS NOT NULL AND a.is_file = 0
                 AND p.format IN ('image/jpeg', 'image/png', 'image/webp')
                 ORDER BY a.position LIMIT 1
             )
             FROM reports r WHERE incident = ?1 AND number < ?2 AND withdrawn = 0
             ORDER BY number DESC LIMIT ?3",
            report_columns()
        );
        self.all(&sql, &[&incident, &before, &limit], |row| {
            Ok(Listed { report: report(row)?, cover: row.take()? })
        })
    }

    /// Oldest first, starting above the report numbered `after`.
    pub(crate) fn reports_after(
        &mut self,
        incident: IncidentKey,
        after: i64,
        limit: i64,
    ) -> Result<Vec<Report>> {
        let sql = format!(
            "SELECT {} FROM reports r WHERE incident = ?1 AND number > ?2 ORDER BY number LIMIT ?3",
            report_columns()
        );
        self.all(&sql, &[&incident, &after, &limit], report)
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

    pub(crate) fn count_reports(&mut self, incident: IncidentKey) -> Result<Counts> {
        let sql = "SELECT COUNT(*), COUNT(held), COUNT(CASE WHEN review = 'unverified' THEN 1 END),
                          MAX(updated_at)
                   FROM reports WHERE incident = ?1 AND withdrawn = 0";
        self.one(sql, &[&incident], |row| {
            Ok(Counts {
                reports: row.take()?,
                held: row.take()?,
                unverified: row.take()?,
                updated_at: row.take()?,
            })
        })
    }

    /// All that is derived from one report's revisions, with its features in the order of their names.
    pub(crate) fn derived(
        &mut self,
        incident: IncidentKey,
        id: ReportId,
    ) -> Result<Option<Reconciled>> {
        let sql =
            format!("SELECT {} FROM reports r WHERE incident = ?1 AND id = ?2", report_columns());
        let Some(report) = self.optional(&sql, &[&incident, &id], report)? else { return Ok(None) };
        let (features, attachments) =
            (self.features_of(report.number)?, self.attachments_of(report.number)?);
        Ok(Some(Reconciled { report, features, attachments }))
    }

    /// In the order of their last change, each with that change's number.
    pub(crate) fn changed_reports(
        &mut self,
        incident: IncidentKey,
        whose: Option<Whose<'_>>,
        after: i64,
        limit: i64,
    ) -> Result<Vec<(Report, i64)>> {
        let sql = format!(
            "SELECT {}, changed FROM reports r
             WHERE incident = ?1 AND changed > ?2 AND (author = ?3 OR team = ?4 OR ?3 IS NULL)
             ORDER BY changed LIMIT ?5",
            report_columns()
        );
        let (author, team) = whose.map_or((None, None), |whose| (Some(whose.author), whose.team));
        self.all(&sql, &[&incident, &after, &author, &team, &limit], |row| {
            Ok((report(row)?, row.take()?))
        })
    }

    /// The numbers of reports that no first revision in the log stands behind.
    pub(crate) fn orphan_reports(&mut self) -> Result<Vec<i64>> {
        let sql = "SELECT number FROM reports r WHERE number <> COALESCE(
                       (SELECT MIN(position) FROM revisions v WHERE v.incident = r.incident AND v.report = r.id), 0)";
        self.all(sql, &[], Row::take)
    }

    pub(crate) fn delete_report(&mut self, number: i64) -> Result<()> {
        self.execute("DELETE FROM features WHERE report = ?1", &[&number])?;
        self.execute("DELETE FROM attachments WHERE report = ?1", &[&number])?;
        self.execute("DELETE FROM reports WHERE number = ?1", &[&number])
    }
}
