//! Reports as reconciling left them.

use jiff::Timestamp;
use sizeup_shared::{PhotoId, form::Rating, place::LonLat};

use super::{Db, IncidentKey, Result, cell::Row};
use crate::reconcile::{Owner, Reconciled, Report};

const COLUMNS: [&str; 23] = [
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
    })
}

static UPSERT: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| {
    let places: Vec<_> = (1..=COLUMNS.len() + 1).map(|number| format!("?{number}")).collect();
    let updates = COLUMNS[2..].iter().map(|column| format!("{column} = excluded.{column}"));
    format!(
        "INSERT INTO reports (incident, {}) VALUES ({}) ON CONFLICT (number) DO UPDATE SET {}",
        COLUMNS.join(", "),
        places.join(", "),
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

impl Db {
    /// Replaces all that is derived from one report's revisions.
    pub(crate) fn save_report(
        &mut self,
        incident: IncidentKey,
        reconciled: &Reconciled,
    ) -> Result<()> {
        let r = &reconciled.report;
        self.execute(
            &UPSERT,
            &[
                &incident,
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
                 WHERE a.report = r.number AND a.position IS NOT NULL AND p.format <> 'image/heic'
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
}
