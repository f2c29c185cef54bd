//! Saved reports: each is the merge of its revisions.

use rusqlite::params;
use sizeup_shared::{
    FormId, FormVersion, ReportId, Revision,
    eei::Status,
    form::{Circumstances, Filling, Form, Kind},
    merge::{Conflict, Field, Merged, merge},
};

use super::{
    Device, Error, IncidentKey, Result,
    columns::{Json, Text, json},
    views::{AnswerRow, HistoryRow, ReportView, Summary},
};

pub(super) struct Current {
    pub(super) revisions: Vec<Revision>,
    pub(super) merged: Merged,
    pub(super) form_id: FormId,
    /// `None` if this phone has no version of its form.
    pub(super) form: Option<(FormVersion, Form)>,
    pub(super) filling: Option<Filling>,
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
        let Current { merged, filling, form_id, revisions, .. } = self.current(incident, report)?;
        let mut summary = Summary {
            name: form_id.to_string(),
            rating: None,
            observed_at: merged.content.observed_at,
            withdrawn: merged.withdrawn,
            conflict: !merged.conflicts.is_empty(),
            photos: Vec::new(),
        };
        let mut words = report.receipt();
        if let Some(filling) = filling {
            words.extend(filling.described().iter().map(|answer| format!(" {}", answer.text)));
            summary.name = filling.report_name();
            summary.rating = filling.rating();
            let files = filling.form().files(&filling.answers()).into_iter();
            summary.photos = files.map(|file| (file.name.id, file.kind != Kind::Image)).collect();
        }
        let stands = !merged.withdrawn;
        let status =
            stands.then(|| Text(summary.rating.map_or(Status::Unknown, |rating| rating.status)));
        let at = merged.content.geometry.filter(|_| stands).and_then(|shape| shape.anchor());
        let occasion = revisions
            .iter()
            .find_map(|revision| revision.occasion)
            .filter(|_| stands)
            .unwrap_or_default();
        self.execute(
            "INSERT INTO reports (incident, id, summary, words, status, lon, lat, assignment, revisits)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)
             ON CONFLICT DO UPDATE SET (summary, words, status, lon, lat, assignment, revisits) = (?3, ?4, ?5, ?6, ?7, ?8, ?9)",
            params![
                incident, Text(report), Json(&summary), format!("{} {words}", summary.name).to_lowercase(), status,
                at.map(|at| at.lon), at.map(|at| at.lat), occasion.assignment.map(Text), occasion.revisits.map(Text),
            ],
        )
        .map(drop)
    }

    pub fn report(&self, incident: IncidentKey, id: ReportId) -> Result<ReportView> {
        let row =
            self.rows(incident, "id = ?2", params![incident, Text(id)])?.pop().ok_or(NO_REPORT)?;
        let Current { merged, form, mut filling, revisions, .. } = self.current(incident, id)?;
        if let Some((filling, language)) = filling
            .as_mut()
            .zip(form.as_ref().and_then(|(_, form)| form.language_for(&self.language.borrow())))
        {
            filling.set_language(language);
        }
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
