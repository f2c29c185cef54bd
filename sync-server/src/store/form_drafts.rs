//! The forms that are being edited.

use sizeup_shared::FormId;

use super::{
    Db, Result,
    cell::{Json, Row},
};
use crate::model::{forms::Draft, ids::IncidentKey};

const SELECT: &str =
    "SELECT number, definition, based_on, who, saved_at FROM form_drafts WHERE incident = ?1";

fn draft(row: &mut Row) -> Result<Draft> {
    Ok(Draft {
        number: row.take()?,
        definition: row.json()?,
        based_on: row.take()?,
        who: row.take()?,
        saved_at: row.take()?,
    })
}

impl Db {
    pub(crate) fn form_draft(
        &mut self,
        incident: IncidentKey,
        form: &FormId,
    ) -> Result<Option<Draft>> {
        self.optional(&format!("{SELECT} AND form = ?2"), &[&incident, form], draft)
    }

    pub(crate) fn form_draft_number(
        &mut self,
        incident: IncidentKey,
        form: &FormId,
    ) -> Result<Option<i64>> {
        self.optional(
            "SELECT number FROM form_drafts WHERE incident = ?1 AND form = ?2",
            &[&incident, form],
            Row::take,
        )
    }

    /// The last saved comes first.
    pub(crate) fn form_drafts(&mut self, incident: IncidentKey) -> Result<Vec<Draft>> {
        self.all(&format!("{SELECT} ORDER BY saved_at DESC"), &[&incident], draft)
    }

    pub(crate) fn save_form_draft(&mut self, incident: IncidentKey, draft: &Draft) -> Result<()> {
        let Draft { number, definition, based_on, who, saved_at } = draft;
        self.delete_form_draft(incident, &definition.id)?;
        self.execute(
            "INSERT INTO form_drafts (incident, form, number, definition, based_on, who, saved_at) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
            &[&incident, &definition.id, number, &Json(definition), based_on, who, saved_at],
        )
    }

    pub(crate) fn delete_form_draft(&mut self, incident: IncidentKey, form: &FormId) -> Result<()> {
        self.execute(
            "DELETE FROM form_drafts WHERE incident = ?1 AND form = ?2",
            &[&incident, form],
        )
    }

    pub(crate) fn count_reports_on(&mut self, incident: IncidentKey, form: &FormId) -> Result<i64> {
        self.one(
            "SELECT COUNT(*) FROM reports WHERE incident = ?1 AND form = ?2",
            &[&incident, form],
            Row::take,
        )
    }
}
