//! Saved reports: each is the merge of its revisions.

use rusqlite::params;
use sizeup_shared::{
    FormId, FormVersion, Message, ReportId, Revision,
    form::{Circumstances, Filling, Form},
    merge::{Conflict, Field, Merged, merge},
};

use super::{
    Device, IncidentKey, Result,
    columns::{Text, json, message},
    error::NO_REPORT,
    views::{AnswerRow, Dispute, HistoryRow, ReportView, Rival},
};

pub(super) struct Current {
    pub(super) revisions: Vec<Revision>,
    pub(super) merged: Merged,
    pub(super) form_id: FormId,
    /// `None` if this phone has no version of its form.
    pub(super) form: Option<(FormVersion, Form)>,
    pub(super) filling: Option<Filling>,
}

/// Whether people gave the rival values. A calculation is made afresh, so its old ones cannot disagree.
pub(super) fn is_chosen(conflict: &Conflict, form: &Form) -> bool {
    !matches!(&conflict.field, Field::Answer(name) if form.is_automatic(name))
}

fn deed(revision: &Revision) -> Message {
    match (revision.withdrawn, revision.parents.is_empty()) {
        (true, _) => Message::new("withdrawn", revision.deed()),
        (false, true) => Message::new("reported", revision.deed()),
        (false, false) => Message::new("corrected", revision.deed()),
    }
}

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
        if let Some(filling) = &filling {
            merged.conflicts.retain(|conflict| is_chosen(conflict, filling.form()));
            filling.put_in_place(&mut merged.content);
        }
        Ok(Current { form_id: lead.form.clone(), merged, form, filling, revisions })
    }

    pub fn report(&self, incident: IncidentKey, id: ReportId) -> Result<ReportView> {
        let row =
            self.rows(incident, "id = ?2", params![incident, Text(id)])?.pop().ok_or(NO_REPORT)?;
        let Current { merged, form, mut filling, revisions, .. } = self.current(incident, id)?;
        filling.iter_mut().for_each(|filling| self.translate(filling));
        let sql = "SELECT author, sender FROM revisions WHERE incident = ?1 AND report = ?2 ORDER BY position";
        let senders = self.all(sql, params![incident, Text(id)], |row| message(row, 0))?;
        let history =
            Vec::from_iter(revisions.iter().zip(senders).map(|(revision, sender)| HistoryRow {
                deed: revision.deed().to_owned(),
                deed_message: deed(revision),
                author: sender.as_ref().map(Message::to_string),
                by: sender.map(|sender| revision.by().map_or(sender, Message::plain)),
                at: revision.saved_at.as_ref().unwrap_or(&revision.observed_at).clone(),
            }));

        let form = form.as_ref().map(|(_, form)| form);
        let disputes = Vec::from_iter(merged.conflicts.into_iter().map(
            |Conflict { field, revisions: rivals }| {
                let rivals = rivals.into_iter().filter_map(|rival| {
                    let index = revisions.iter().position(|revision| revision.id == rival)?;
                    let value = self.value_in(&revisions[index], &field, form);
                    let amount = match (&field, form) {
                        (Field::Answer(name), Some(form)) if form.asks_for_amount(name) => {
                            revisions[index].answers.get(name).and_then(|value| value.as_f64())
                        }
                        _ => None,
                    };
                    Some(Rival { revision: rival, value, amount, by: history[index].by.clone() })
                });
                Dispute { label: self.label_of(&field, form), rivals: rivals.collect(), field }
            },
        ));
        let conflicts = disputes.iter().map(|Dispute { label, rivals, .. }| {
            (label.to_string(), rivals.iter().map(|rival| rival.value.to_string()).collect())
        });
        let described = filling.iter().flat_map(Filling::described);
        let shown = described.filter(|answer| answer.kind.is_shown() && !answer.kind.is_file());
        let answers = shown.map(|answer| AnswerRow {
            label: answer.label,
            text: answer.text,
            amount: answer.amount,
        });
        Ok(ReportView {
            incident: self.incident(incident)?,
            row,
            answers: answers.collect(),
            faults: filling.iter().flat_map(Filling::error_messages).collect(),
            conflicts: conflicts.collect(),
            disputes,
            history: history.into_iter().rev().collect(),
            content: merged.content,
        })
    }

    fn label_of(&self, field: &Field, form: Option<&Form>) -> Message {
        match (field, form) {
            (Field::ObservedAt, _) => Message::new("observed", "Observed"),
            (Field::Place, _) => Message::new("location", "Location"),
            (Field::Answer(name), Some(form)) => {
                Message::plain(form.label_in(name, &self.language.borrow()))
            }
            (Field::Answer(name), None) => Message::plain(name),
        }
    }

    fn value_in(&self, revision: &Revision, field: &Field, form: Option<&Form>) -> Message {
        let words = match (field, form) {
            (Field::ObservedAt, _) => {
                let at = &revision.observed_at;
                Some(format!(
                    "{:.16}",
                    at.offset().to_datetime(at.instant()).to_string().replace('T', " ")
                ))
            }
            (Field::Place, _) => {
                revision.geometry.as_ref().and_then(|shape| shape.anchor()).map(|at| at.to_string())
            }
            (Field::Answer(name), form) => {
                revision.answers.get(name).filter(|value| !value.is_null()).map(|value| {
                    form.map_or_else(
                        || value.to_string(),
                        |form| form.describe_in(name, value, &self.language.borrow()),
                    )
                })
            }
        };
        words.map_or_else(|| Message::new("nothing", "(nothing)"), Message::plain)
    }
}
