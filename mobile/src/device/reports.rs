//! Saved reports: each is the merge of its revisions.

use rusqlite::params;
use sizeup_shared::{
    FormId, FormVersion, ReportId, Revision,
    form::{Circumstances, Definition, Filling, Form, Kind},
    merge::{Conflict, Field, Merged, merge},
};

use super::{
    Device, Error, IncidentKey, Result,
    columns::{Json, Text, json, text},
    views::{AnswerRow, FormRow, HistoryRow, Home, PhotoRow, ReportRow, ReportView, Summary},
};

pub(super) struct Current {
    pub(super) revisions: Vec<Revision>,
    pub(super) merged: Merged,
    pub(super) form_id: FormId,
    /// `None` if this phone has no version of its form.
    pub(super) form: Option<(FormVersion, Form)>,
    filling: Option<Filling>,
}

const NO_REPORT: Error = Error::NotFound("That report is not on this phone.");

impl Device {
    /// In the order in which they reached this phone.
    pub fn revisions(&self, incident: IncidentKey, report: ReportId) -> Result<Vec<Revision>> {
        let sql =
            "SELECT body FROM revisions WHERE incident = ?1 AND report = ?2 ORDER BY position";
        self.all(sql, params![incident, Text(report)], |row| json(row, 0))
    }

    pub(super) fn current(&self, incident: IncidentKey, report: ReportId) -> Result<Current> {
        let revisions = self.revisions(incident, report)?;
        let mut merged = merge(&revisions, |_| true).ok_or(NO_REPORT)?;
        let lead =
            revisions.iter().find(|revision| revision.id == merged.heads[0]).ok_or(NO_REPORT)?;
        let form = match self.nearest_version(incident, &lead.form, lead.form_version.as_ref())? {
            Some(version) => Some((version.clone(), self.form(incident, &version)?)),
            None => None,
        };
        let filling = form
            .as_ref()
            .map(|(_, form)| form.fill(&merged.content.answers, Circumstances::of(lead)));
        if let Some((_, form)) = &form {
            merged.conflicts.retain(|conflict| !matches!(&conflict.field, Field::Answer(name) if form.is_automatic(name)));
        }
        Ok(Current { form_id: lead.form.clone(), merged, form, filling, revisions })
    }

    /// Brings a report's line in the list up to date with its revisions.
    pub(super) fn summarise(&self, incident: IncidentKey, report: ReportId) -> Result<()> {
        let Current { merged, filling, form_id, .. } = self.current(incident, report)?;
        let mut summary = Summary {
            name: form_id.to_string(),
            rating: None,
            observed_at: merged.content.observed_at,
            withdrawn: merged.withdrawn,
            conflict: !merged.conflicts.is_empty(),
            photos: Vec::new(),
        };
        if let Some(filling) = filling {
            summary.name = filling.report_name();
            summary.rating = filling.rating();
            let files = filling.form().files(&filling.answers()).into_iter();
            summary.photos = files.map(|file| (file.name.id, file.kind != Kind::Image)).collect();
        }
        self.execute(
            "INSERT INTO reports (incident, id, summary) VALUES (?1, ?2, ?3)
             ON CONFLICT DO UPDATE SET summary = excluded.summary",
            params![incident, Text(report), Json(summary)],
        )
        .map(drop)
    }

    fn row(&self, incident: IncidentKey, (id, summary, held): Listed) -> Result<ReportRow> {
        let Summary { name, rating, observed_at, withdrawn, conflict, photos } = summary;
        let photos = photos.into_iter().map(|(photo, is_file)| {
            Ok(PhotoRow {
                delivery: self.photo_delivery(incident, id, &photo)?,
                id: photo,
                is_file,
            })
        });
        let (photos, delivery) =
            (photos.collect::<Result<_>>()?, self.delivery(incident, id, held)?);
        Ok(ReportRow { id, name, rating, observed_at, withdrawn, conflict, delivery, photos })
    }

    /// The first screen, with the newest `count` reports. `None` until an incident is joined.
    pub fn home(&self, count: u32) -> Result<Option<Home>> {
        let mut incidents = self.incidents()?.into_iter();
        let Some(incident) = incidents.next() else { return Ok(None) };
        let key = incident.key;
        let forms = self.offered(key)?.into_iter().map(|(id, version)| {
            let form = self.form(key, &version)?;
            let Definition { description, languages, .. } = form.definition();
            let description = description.get(languages.iter().map(String::as_str)).to_owned();
            Ok(FormRow { id, title: form.title().to_owned(), description })
        });
        let sql = format!("{REPORTS} ORDER BY number DESC LIMIT ?2 + 1");
        let mut listed = self.all(&sql, params![key, count], listed)?;
        let has_more = listed.len() > count as usize;
        listed.truncate(count as usize);
        Ok(Some(Home {
            forms: forms.collect::<Result<_>>()?,
            drafts: self.draft_rows(key)?,
            reports: listed
                .into_iter()
                .map(|listed| self.row(key, listed))
                .collect::<Result<_>>()?,
            has_more,
            unsent: self.unsent(key)?,
            trouble: self.links.get(&key).and_then(|link| link.trouble.clone()),
            others: incidents.collect(),
            incident,
        }))
    }

    pub fn report(&self, incident: IncidentKey, id: ReportId) -> Result<ReportView> {
        let listed =
            self.first(&format!("{REPORTS} AND id = ?2"), params![incident, Text(id)], listed)?;
        let row = self.row(incident, listed.ok_or(NO_REPORT)?)?;
        let Current { merged, form, filling, revisions, .. } = self.current(incident, id)?;
        let known_form = form.as_ref().map(|(_, form)| form);
        let conflicts = merged.conflicts.iter().map(|Conflict { field, revisions: rivals }| {
            let rivals =
                rivals.iter().filter_map(|id| revisions.iter().find(|revision| revision.id == *id));
            (
                field.label(known_form),
                rivals.map(|rival| field.describe(rival, known_form)).collect(),
            )
        });
        let conflicts = conflicts.collect();
        let sql =
            "SELECT author FROM revisions WHERE incident = ?1 AND report = ?2 ORDER BY position";
        let authors = self.all(sql, params![incident, Text(id)], |row| row.get(0))?;
        let history = revisions.iter().zip(authors).rev().map(|(revision, author)| {
            let at = revision.saved_at.as_ref().unwrap_or(&revision.observed_at).clone();
            HistoryRow { deed: revision.deed().to_owned(), author, at }
        });
        let history = history.collect();
        let described = filling.iter().flat_map(Filling::described);
        let shown = described.filter(|answer| answer.kind.is_shown() && !answer.kind.is_file());
        let answers =
            shown.map(|answer| AnswerRow { label: answer.label, text: answer.text }).collect();
        Ok(ReportView {
            incident: self.incident(incident)?,
            row,
            answers,
            conflicts,
            history,
            content: merged.content,
        })
    }
}

type Listed = (ReportId, Summary, Option<String>);

const REPORTS: &str = "SELECT id, summary, held FROM reports WHERE incident = ?1";

fn listed(row: &rusqlite::Row<'_>) -> rusqlite::Result<Listed> {
    Ok((text(row, 0)?, json(row, 1)?, row.get(2)?))
}
