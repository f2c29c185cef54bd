//! Reports being filled in. Each change is on disk before the next is taken.

use rusqlite::{Row, params};
use sizeup_shared::{
    Content, FormVersion, Moment, Occasion, ReportId, Revision, RevisionId, address,
    form::{Faults, Filling, Form},
    merge::Field,
};

use super::{
    Change, Device, IncidentKey, Result,
    buildings::Target,
    columns::{Json, Text, json, json_or_null, text},
    error::NO_DRAFT,
    views::{DraftRow, DraftView},
};

pub(super) struct Draft {
    pub(super) report: ReportId,
    pub(super) incident: IncidentKey,
    pub(super) form_version: FormVersion,
    pub(super) parents: Vec<RevisionId>,
    pub(super) content: Content,
    pub(super) occasion: Occasion,
    /// What a house number alone is completed with.
    pub(super) street: Option<String>,
    /// Whether a person has entered anything, as against the GPS alone.
    pub(super) touched: bool,
    /// The name of the report or assignment that it was started from.
    pub(super) about: Option<String>,
    pub(super) target: Option<Target>,
}

const DRAFTS: &str = "SELECT report, incident, form_version, parents, content, occasion, street, touched, about, target FROM drafts";

fn draft(row: &Row<'_>) -> rusqlite::Result<Draft> {
    Ok(Draft {
        report: text(row, 0)?,
        incident: row.get(1)?,
        form_version: text(row, 2)?,
        parents: json(row, 3)?,
        content: json(row, 4)?,
        occasion: json(row, 5)?,
        street: row.get(6)?,
        touched: row.get(7)?,
        about: row.get(8)?,
        target: json_or_null(row, 9)?,
    })
}

impl Draft {
    fn complete_address(&mut self, form: &Form) {
        let typed = form.street_question().and_then(|key| self.content.answers.get_mut(key));
        if let Some((typed, street)) = typed.zip(self.street.as_ref())
            && let Some(whole) =
                typed.as_str().and_then(|number| address::completed(number, street))
        {
            *typed = whole.into();
        }
    }
}

impl Device {
    pub(super) fn insert_draft(&self, draft: &Draft) -> Result<()> {
        let Draft {
            report,
            incident,
            form_version,
            parents,
            content,
            occasion,
            street,
            touched,
            about,
            target,
        } = draft;
        let values = params![
            Text(report),
            incident,
            Text(form_version),
            Json(parents),
            Json(content),
            Json(occasion),
            street,
            touched,
            about,
            target.as_ref().map(Json)
        ];
        let sql = "INSERT OR REPLACE INTO drafts (report, incident, form_version, parents, content, occasion, street, touched, about, target)
                   VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)";
        self.execute(sql, values).map(drop)
    }

    pub(super) fn stored_draft(&self, report: ReportId) -> Result<Draft> {
        let found = self.first(&format!("{DRAFTS} WHERE report = ?1"), [Text(report)], draft)?;
        found.ok_or(NO_DRAFT)
    }

    pub(super) fn filling(&self, draft: &Draft) -> Result<Filling> {
        let form = self.form(draft.incident, &draft.form_version)?;
        Ok(form
            .fill(&draft.content.answers, self.circumstances(draft.incident, &form, draft.report)?))
    }

    pub fn draft(&self, report: ReportId) -> Result<DraftView> {
        let draft = self.stored_draft(report)?;
        let (incident, form) = (draft.incident, self.form(draft.incident, &draft.form_version)?);
        let newer =
            self.newer_version(&draft)?.map(|version| self.form(incident, &version)).transpose()?;
        let check =
            draft.occasion.assignment.map(|id| self.to_check(incident, id)).transpose()?.flatten();
        let building = draft.target.as_ref().map(|target| self.building_view(incident, target));
        Ok(DraftView {
            building: building.transpose()?.flatten(),
            reported_as: check
                .and_then(|check| check.attributes.get("damage")?.as_str()?.parse().ok()),
            has_conflicts: !self.conflicts_before(&draft)?.is_empty(),
            touched: draft.touched,
            street: draft.street,
            about: draft.about,
            is_correction: !draft.parents.is_empty(),
            is_revisit: draft.occasion.revisits.is_some(),
            incident: self.incident(incident)?,
            definition: form.definition().clone(),
            circumstances: self.circumstances(incident, &form, report)?,
            newer: newer.map(|newer| newer.strays(&draft.content.answers).len()),
            content: draft.content,
        })
    }

    fn newer_version(&self, draft: &Draft) -> Result<Option<FormVersion>> {
        let form = self.form(draft.incident, &draft.form_version)?;
        let offered = self.offered(draft.incident)?.into_iter().find(|(id, _)| id == form.id());
        Ok(offered.map(|(_, version)| version).filter(|version| *version != draft.form_version))
    }

    /// Puts a draft on the version of its form that is now on offer. New questions get their defaults.
    pub fn move_draft(&self, report: ReportId) -> Result<()> {
        let mut draft = self.stored_draft(report)?;
        let Some(version) = self.newer_version(&draft)? else { return Ok(()) };
        let form = self.form(draft.incident, &version)?;
        let moved =
            form.start(&draft.content.answers, self.circumstances(draft.incident, &form, report)?);
        draft.content.answers.extend(moved.entered());
        let sql = "UPDATE drafts SET form_version = ?2, content = ?3 WHERE report = ?1";
        self.execute(sql, params![Text(report), Text(version), Json(draft.content)]).map(drop)
    }

    /// Newest first.
    pub(super) fn draft_rows(&self, incident: IncidentKey) -> Result<Vec<DraftRow>> {
        let sql = format!("{DRAFTS} WHERE incident = ?1 AND touched ORDER BY rowid DESC");
        let rows = self.all(&sql, [incident], draft)?.into_iter().map(|mut draft| {
            draft.complete_address(&self.form(incident, &draft.form_version)?);
            let mut filling = self.filling(&draft)?;
            self.translate(&mut filling);
            let name = filling.report_name();
            Ok(DraftRow { report: draft.report, name, observed_at: draft.content.observed_at })
        });
        rows.collect()
    }

    pub fn change_draft(&self, report: ReportId, change: Change) -> Result<()> {
        let Draft { mut content, parents, .. } = self.stored_draft(report)?;
        // A new draft takes a fix by itself, which is no reason to keep it.
        let touched = !matches!(&change, Change::Place { fix, .. } if fix.method == "gps")
            || !parents.is_empty();
        change.apply(&mut content);
        let sql = "UPDATE drafts SET content = ?2, touched = touched OR ?3 WHERE report = ?1";
        self.execute(sql, params![Text(report), Json(content), touched]).map(drop)
    }

    /// Every conflict of its report stands, but for the one `decided` and those in answers that the
    /// draft has changed.
    pub(super) fn revision_of(
        &self,
        draft: Draft,
        saved_at: Moment,
        decided: Option<&Field>,
    ) -> Result<Revision> {
        let conflicts = self.conflicts_before(&draft)?;
        let Draft { report, incident, form_version, parents, content, occasion, target, .. } =
            draft;
        let mut revision = Revision {
            id: self.environment.new_id().into(),
            report,
            parents,
            form: self.form(incident, &form_version)?.id().clone(),
            form_version: Some(form_version),
            observed_at: content.observed_at,
            saved_at: Some(saved_at),
            geometry: content.geometry,
            fix: content.fix,
            answers: content.answers,
            omitted: content.omitted,
            exercise: self.incident(incident)?.info.exercise,
            withdrawn: false,
            occasion: (occasion != Occasion::default()).then_some(occasion),
            unknown: Default::default(),
        };
        revision.set_by(self.holder_in(incident)?.as_deref());
        if let Some(target) = target {
            target.write(&mut revision);
        }
        if !conflicts.is_empty() {
            let undecided = conflicts.iter().filter(|conflict| Some(&conflict.field) != decided);
            revision.leave_unsettled(undecided, &self.revisions(incident, report)?);
        }
        Ok(revision)
    }

    /// The revision that a draft makes, unless its form finds fault with it.
    pub(super) fn finished(&self, mut draft: Draft) -> Result<Revision> {
        let (incident, form) = (draft.incident, self.form(draft.incident, &draft.form_version)?);
        let circumstances = self.circumstances(incident, &form, draft.report)?;
        let now = circumstances.now.clone();
        draft.complete_address(&form);
        let (mut filling, content) =
            (form.fill(&draft.content.answers, circumstances), &mut draft.content);
        filling.set_first_fix(content);
        filling.finish();
        let errors = filling.errors();
        if !errors.is_empty() {
            return Err(Faults(errors).into());
        }
        content.answers = filling.answers();
        filling.put_in_place(content);
        self.revision_of(draft, now, None)
    }

    /// Turns a draft into a revision and puts that in the outbox, or does neither.
    pub fn submit(&self, report: ReportId) -> Result<RevisionId> {
        let draft = self.stored_draft(report)?;
        let (incident, form) = (draft.incident, self.form(draft.incident, &draft.form_version)?);
        let revision = self.finished(draft)?;
        self.transaction(|| {
            self.save_own_revision(incident, &revision)?;
            for file in form.files(&revision.answers) {
                self.queue_photo(incident, report, &file.name.id)?;
            }
            self.delete_draft(report)?;
            Ok(revision.id)
        })
    }

    pub fn discard_draft(&self, report: ReportId) -> Result<()> {
        self.transaction(|| self.delete_draft(report))
    }

    fn delete_draft(&self, report: ReportId) -> Result<()> {
        self.execute("DELETE FROM drafts WHERE report = ?1", [Text(report)])?;
        self.release_draft_photos(report)
    }

    /// Forms that were opened and left. The newest stays: the page may have been killed on it, with
    /// the camera open.
    pub(super) fn forget_blank_drafts(&self) -> Result<()> {
        let sql =
            "DELETE FROM drafts WHERE NOT touched AND rowid < (SELECT MAX(rowid) FROM drafts)";
        self.execute(sql, []).map(drop)
    }
}
