//! The forms on offer, and every older version that a draft or report may still need.

use std::{cell::RefCell, collections::HashMap};

use rusqlite::params;
use sizeup_shared::{
    FormId, FormVersion, ReportId, Revision,
    form::{Circumstances, Definition, Filling, Form},
    wire::PublishedForm,
};

use super::{
    Device, Error, IncidentKey, Result,
    columns::{Json, Text, json, text},
    error::NO_FORM,
    views::FormRow,
};

#[derive(Default)]
pub(super) struct Cache(RefCell<HashMap<(IncidentKey, FormVersion), Form>>);

impl Device {
    pub(super) fn form(&self, incident: IncidentKey, version: &FormVersion) -> Result<Form> {
        let key = (incident, version.clone());
        if let Some(form) = self.forms.0.borrow().get(&key) {
            return Ok(form.clone());
        }
        let sql = "SELECT definition FROM forms WHERE incident = ?1 AND version = ?2";
        let definition = self.first(sql, params![incident, Text(version)], |row| json(row, 0))?;
        let form = Form::new(definition.ok_or(NO_FORM)?);
        let form = form.map_err(|flaws| Error::Storage(flaws.to_string()))?;
        self.forms.0.borrow_mut().insert(key, form.clone());
        Ok(form)
    }

    pub(super) fn circumstances(
        &self,
        incident: IncidentKey,
        form: &Form,
        report: ReportId,
    ) -> Result<Circumstances> {
        let mut circumstances = Circumstances::new(report, self.environment.now());
        circumstances.user = self.incident(incident)?.team;
        circumstances.device = format!("sizeup:{:.16}", self.secret_for("deviceid")?);
        if form.reads_last_saved() {
            let sql = "SELECT body FROM revisions WHERE +incident = ?1 AND author IS NULL
                       AND body ->> 'form' = ?2 ORDER BY position DESC LIMIT 1";
            let last: Option<Revision> =
                self.first(sql, params![incident, Text(form.id())], |row| json(row, 0))?;
            let sql = "SELECT COALESCE(first_answers -> ?2, '{}') FROM incidents WHERE id = ?1";
            let path = format!("$.\"{}\"", form.id());
            circumstances.last_saved =
                self.first(sql, params![incident, path], |row| json(row, 0))?.unwrap_or_default();
            circumstances.last_saved.extend(last.into_iter().flat_map(|revision| revision.answers));
        }
        Ok(circumstances)
    }

    /// The forms that a new report can be started on.
    pub(super) fn offered(&self, incident: IncidentKey) -> Result<Vec<(FormId, FormVersion)>> {
        let sql = "SELECT form, version FROM forms WHERE incident = ?1 AND position IS NOT NULL
                   ORDER BY position";
        self.all(sql, [incident], |row| Ok((text(row, 0)?, text(row, 1)?)))
    }

    pub(super) fn offered_form(
        &self,
        incident: IncidentKey,
        id: &FormId,
    ) -> Result<(FormVersion, Form)> {
        let offered = self.offered(incident)?.into_iter().find(|(offered, _)| offered == id);
        let (_, version) = offered.ok_or(NO_FORM)?;
        let form = self.form(incident, &version)?;
        Ok((version, form))
    }

    /// Puts a filling into the user's language, if its form has that.
    pub(super) fn translate(&self, filling: &mut Filling) {
        if let Some(language) = filling.form().clone().language_for(&self.language.borrow()) {
            filling.set_language(language);
        }
    }

    pub(super) fn form_rows(&self, incident: IncidentKey) -> Result<Vec<FormRow>> {
        let rows = self.offered(incident)?.into_iter().map(|(id, version)| {
            let form = self.form(incident, &version)?;
            let words = |text| form.words(text, &self.language.borrow()).to_owned();
            Ok(FormRow {
                id,
                title: words(&form.definition().title),
                description: words(&form.definition().description),
            })
        });
        rows.collect()
    }

    /// The version wanted if this phone has it, or else its newest of that form.
    pub(super) fn nearest_version(
        &self,
        incident: IncidentKey,
        form: &FormId,
        wanted: Option<&FormVersion>,
    ) -> Result<Option<FormVersion>> {
        self.first(
            "SELECT version FROM forms WHERE incident = ?1 AND form = ?2
             ORDER BY version IS ?3 DESC, position IS NULL, rowid DESC",
            params![incident, Text(form), wanted.map(Text)],
            |row| text(row, 0),
        )
    }

    /// Where a version is too new for this app to run, the one before it stays on offer.
    pub(super) fn save_forms(
        &self,
        incident: IncidentKey,
        published: &[PublishedForm],
    ) -> Result<()> {
        let before = self.offered(incident)?;
        let mut after = Vec::new();
        for PublishedForm { version, definition } in published {
            if let Some(known) = before.iter().find(|(_, known)| known == version) {
                after.push(known.clone());
            } else if let Some(form) = runnable(definition) {
                self.execute(
                    "INSERT OR IGNORE INTO forms (incident, version, form, position, definition)
                     VALUES (?1, ?2, ?3, NULL, ?4)",
                    params![incident, Text(version), Text(form.id()), Json(definition)],
                )?;
                after.push((form.id().clone(), version.clone()));
            } else {
                after
                    .extend(before.iter().find(|(id, _)| definition["id"] == id.as_str()).cloned());
            }
        }
        if after != before {
            self.execute("UPDATE forms SET position = NULL WHERE incident = ?1", [incident])?;
            for (position, (_, version)) in (0_i64..).zip(&after) {
                let sql = "UPDATE forms SET position = ?3 WHERE incident = ?1 AND version = ?2";
                self.execute(sql, params![incident, Text(version), position])?;
            }
        }
        Ok(())
    }
}

fn runnable(definition: &serde_json::Value) -> Option<Form> {
    Form::new(serde_json::from_value::<Definition>(definition.clone()).ok()?).ok()
}
