//! Storing rows so that none is stored twice, and taking a whole import back.

use jiff::{Timestamp, tz::Offset};
use sizeup_shared::{
    FormVersion, Moment, Revision, Role,
    form::Form,
    merge::merge,
    place::Geometry,
    wire::{self, Receipt},
};

use super::{
    Job, Outcome,
    drafts::{Draft, digest},
};
use crate::{
    log,
    model::{
        access::{ActorKind, Caller, NewActor},
        assignment::Order,
        error::{Error, Result},
        ids::ActorId,
        import::Imported,
        incident::Incident,
        reconcile,
    },
    operations::assignments,
    store::Db,
};

/// Rows in one transaction, so that phones are never kept waiting long.
pub(super) const BATCH_ROWS: usize = 250;

impl Job<'_> {
    /// The import's own actor, which is made when it first has something to store.
    pub(super) fn author(&self, db: &mut Db, outcome: &mut Outcome) -> Result<Caller> {
        let actor = match outcome.import {
            Some(id) => db.actor(id)?,
            None => {
                let actor = db.insert_actor(
                    &NewActor::new(ActorKind::Import, Role::Eoc, None),
                    Timestamp::now(),
                )?;
                db.insert_import(self.incident.key, actor.id, self.file, self.who)?;
                db.audit(
                    Some(self.incident.key),
                    self.who,
                    "import",
                    &format!("{} {}", actor.id, self.file),
                )?;
                actor
            }
        };
        outcome.import = Some(actor.id);
        Ok(Caller { actor, incident: self.incident.clone() })
    }

    /// With no form, the rows are sites to assign.
    pub(super) fn store(
        &self,
        db: &mut Db,
        form: Option<&(FormVersion, Form)>,
        drafts: &[Draft],
        noun: &str,
        outcome: &mut Outcome,
    ) -> Result<()> {
        let mut revisions = Vec::new();
        for draft in drafts {
            let key = digest(&format!(
                "{} {} {}",
                self.incident.info.slug,
                form.map_or("", |(_, form)| form.id().as_str()),
                draft.key
            ));
            let (last, content) = (db.last_imported(&key)?, Some(draft.content()));
            let (mut row, is_new) = (
                Imported { key, content, revision: None, assignment: None },
                last.as_ref().is_none_or(|last| last.content.is_none()),
            );
            if last.as_ref().is_some_and(|last| last.content == row.content) {
                outcome.unchanged += 1;
                continue;
            }
            if let Some((version, form)) = form {
                let parent = last
                    .and_then(|last| last.revision)
                    .map(|id| db.entry(self.incident.key, id))
                    .transpose()?
                    .flatten();
                let revision =
                    revision(draft, version, form, parent.map(|entry| entry.revision).as_ref());
                if let Some(fault) =
                    draft.unread().map(str::to_owned).or_else(|| reconcile::fault(form, &revision))
                {
                    outcome.held += 1;
                    outcome.fault(format!("{noun} {}: {fault}", draft.number));
                }
                row.revision = Some(revision.id);
                revisions.push((revision, row, draft.number));
            } else {
                let order = order(draft)
                    .map_err(|why| outcome.fault(format!("{noun} {}: {why}", draft.number)));
                let Ok(order) = order else {
                    outcome.refused += 1;
                    continue;
                };
                if !self.dry_run {
                    let import = self.author(db, outcome)?.actor.id;
                    last.and_then(|last| last.assignment)
                        .map(|number| db.set_cancelled(number, true))
                        .transpose()?;
                    row.assignment = Some(assignments::insert(db, self.incident.key, order)?);
                    db.add_imported(import, &row)?;
                }
            }
            *if is_new { &mut outcome.added } else { &mut outcome.changed } += 1;
            outcome.unplaced += i64::from(draft.geometry.is_none() && draft.unread().is_none());
        }
        if self.dry_run || revisions.is_empty() {
            return Ok(());
        }
        let author = self.author(db, outcome)?;
        let batch: Vec<_> = revisions.iter().map(|(revision, ..)| revision.clone()).collect();
        for (Receipt { status, reason, .. }, (revision, row, number)) in
            send(db, &author, &batch)?.into_iter().zip(revisions)
        {
            if status == wire::Outcome::Rejected {
                *if revision.parents.is_empty() || outcome.changed == 0 {
                    &mut outcome.added
                } else {
                    &mut outcome.changed
                } -= 1;
                outcome.refused += 1;
                outcome
                    .fault(format!("{noun} {number} was left out: {}", reason.unwrap_or_default()));
            } else {
                db.add_imported(author.actor.id, &row)?;
            }
        }
        Ok(())
    }
}

/// In halves, if large shapes make it too much for one batch.
fn send(db: &mut Db, author: &Caller, revisions: &[Revision]) -> Result<Vec<Receipt>> {
    match (log::ingest_own(db, author, revisions), revisions.split_at(revisions.len() / 2)) {
        (Err(Error::TooLarge(why)), ([], _)) => {
            Ok(vec![Receipt { id: None, status: wire::Outcome::Rejected, reason: Some(why) }])
        }
        (Err(Error::TooLarge(_)), (first, second)) => {
            Ok([send(db, author, first)?, send(db, author, second)?].concat())
        }
        (sent, _) => sent,
    }
}

fn now() -> Moment {
    Moment::new(Timestamp::now(), Offset::UTC)
}

/// It follows the row's last import, so a correction by the EOC since then is merged and not lost.
fn revision(
    draft: &Draft,
    version: &FormVersion,
    form: &Form,
    parent: Option<&Revision>,
) -> Revision {
    Revision {
        id: uuid::Uuid::now_v7().into(),
        report: parent.map_or_else(|| uuid::Uuid::now_v7().into(), |parent| parent.report),
        parents: Vec::from_iter(parent.map(|parent| parent.id)),
        form: form.id().clone(),
        form_version: Some(version.clone()),
        // Noon of today may be still to come.
        observed_at: draft
            .observed_at
            .clone()
            .filter(|at| {
                !(0..12).contains(&at.instant().duration_since(Timestamp::now()).as_hours())
                    || at.instant() < Timestamp::now()
            })
            .unwrap_or_else(now),
        saved_at: Some(now()),
        geometry: draft.geometry.clone(),
        fix: draft.fix.clone(),
        answers: draft.answers.clone(),
        withdrawn: false,
        occasion: None,
        omitted: Vec::new(),
        exercise: false,
        unknown: Default::default(),
    }
}

fn order(draft: &Draft) -> Result<Order, String> {
    if let Some(why) = draft.unread() {
        return Err(why.to_owned());
    }
    let text = |name: &str| {
        Some(
            draft
                .answers
                .get(name)?
                .as_str()?
                .replace(char::is_control, " ")
                .chars()
                .take(200)
                .collect(),
        )
    };
    let at = draft
        .geometry
        .as_ref()
        .map(Geometry::normalised)
        .transpose()
        .map_err(|why| why.to_string())?
        .and_then(|shape| shape.anchor());
    let name = text("address")
        .or(at.map(|at| at.to_string()))
        .ok_or("it has neither an address nor a place")?;
    Ok(Order { name: Some(name), at, report: None, team: text("team"), note: text("notes") })
}

/// Withdraws the reports that it added, and puts back those that it changed. Gives how many.
pub(crate) fn undo(db: &mut Db, incident: &Incident, import: ActorId, who: &str) -> Result<i64> {
    let found = db.imports(incident.key)?.into_iter().find(|own| own.id == import);
    if found
        .ok_or_else(|| Error::NotFound(format!("This incident has no import {import}.")))?
        .undone
    {
        return Err(Error::Invalid(format!("Import {import} is already undone.")));
    }
    if let Some(later) = db.import_over(import)? {
        return Err(Error::Invalid(format!(
            "Import {later} has changed some of these rows since. Undo that first."
        )));
    }
    let (author, keys) = (
        Caller { actor: db.actor(import)?, incident: incident.clone() },
        db.imported_keys(import)?,
    );
    for batch in keys.chunks(BATCH_ROWS) {
        let mut revisions = Vec::new();
        for key in batch {
            let (Some(last), before) = (
                db.last_imported(key)?,
                db.imported_before(key, import)?.filter(|before| before.content.is_some()),
            ) else {
                continue;
            };
            let mut row = before.unwrap_or(Imported {
                key: key.clone(),
                content: None,
                revision: None,
                assignment: None,
            });
            last.assignment.map(|number| db.set_cancelled(number, true)).transpose()?;
            row.assignment.map(|number| db.set_cancelled(number, false)).transpose()?;
            let mut read = |id: Option<_>| {
                id.map(|id| db.entry(incident.key, id))
                    .transpose()
                    .map(|entry| entry.flatten().map(|entry| entry.revision))
            };
            if let (Some(latest), earlier) = (read(last.revision)?, read(row.revision)?) {
                // An edit would beat a withdrawal that did not follow it.
                let history = db.history(incident.key, latest.report)?;
                let heads = merge(history.iter().map(|entry| &entry.revision), |_| true)
                    .filter(|_| earlier.is_none());
                let parents = heads.map_or(vec![latest.id], |merged| merged.heads);
                let revision = Revision {
                    id: uuid::Uuid::now_v7().into(),
                    parents,
                    saved_at: Some(now()),
                    withdrawn: earlier.is_none(),
                    ..earlier.unwrap_or(latest)
                };
                row.revision = Some(revision.id);
                revisions.push(revision);
            }
            db.add_imported(import, &row)?;
        }
        if let Some(refused) = send(db, &author, &revisions)?
            .into_iter()
            .find(|receipt| receipt.status == wire::Outcome::Rejected)
        {
            return Err(Error::Invalid(format!(
                "Nothing was undone: {}.",
                refused.reason.unwrap_or_default()
            )));
        }
    }
    db.set_undone(import)?;
    db.audit(Some(incident.key), who, "import.undo", &import.to_string())?;
    Ok(keys.len() as i64)
}
