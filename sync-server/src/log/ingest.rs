//! The one way into the log.

use std::collections::BTreeMap;

use jiff::SignedDuration;
use sizeup_shared::{
    Message, ReportId, Revision, Role,
    wire::{Causes, Outcome, Receipt, Receipts},
};

use super::{
    Forwarded, Parsed,
    commits::Commits,
    derive,
    inputs::{DeriveInputs, InputsCache},
    links,
    prepare::{Arrival, Fresh, Item, Prepared},
};
use crate::{
    model::{
        access::Caller,
        error::{Error, Result},
        forms::Offer,
        ids::{Position, ReportNumber},
        limits,
        mark::Mark,
        reconcile::{Entry, Reconciled, origin, reconcile},
    },
    store::{Body, Db, Store},
};

/// How long a batch may take to arrive on a weak link, by which its revisions seem younger.
const IN_TRANSIT: SignedDuration = SignedDuration::from_mins(10);

/// A batch's receipts, and the causes of its rejections as codes.
pub(crate) type Verdicts = (Receipts, Causes);

/// The state that this process's writers share.
#[derive(Default)]
pub(crate) struct Log {
    inputs: InputsCache,
    commits: Commits,
}

impl Log {
    /// Stores a batch and all that follows from it in one transaction, which it may share with
    /// others. The receipts exist only once that is on disk.
    pub(crate) fn ingest(&self, store: &Store, caller: &Caller, batch: Parsed) -> Result<Verdicts> {
        caller.may_add()?;
        let inputs = self.inputs.last(store, caller.incident.key)?;
        let find =
            |edition, keys: &[i64]| store.read(|db| Ok(db.buildings_to_link(edition, keys)?));
        self.commits.join(store, Prepared::new(caller, batch, inputs, find)?, |db, prepared| {
            let incident = prepared.arrival.caller.incident.key;
            let is_current = self.inputs.refresh(db, incident, &mut prepared.arrival.inputs)?;
            append(db, prepared, is_current)
        })
    }
}

/// For revisions that the server itself has made, as part of some larger work.
pub(crate) fn ingest_own(
    db: &mut Db,
    caller: &Caller,
    revisions: &[Revision],
) -> Result<Vec<Receipt>> {
    let batch = serde_json::to_vec(&serde_json::json!({"revisions": revisions}))
        .map_err(Error::internal)?;
    Ok(ingest_in(db, caller, Parsed::new(&batch)?)?.0.results)
}

/// As part of some larger work, which may have changed the incident's forms and may yet be undone.
pub(crate) fn ingest_in(db: &mut Db, caller: &Caller, batch: Parsed) -> Result<Verdicts> {
    caller.may_add()?;
    let inputs = DeriveInputs::read(db, caller.incident.key)?;
    let find = |edition, keys: &[i64]| Ok(db.buildings_to_link(edition, keys)?);
    let mut prepared = Prepared::new(caller, batch, inputs.into(), find)?;
    append(db, &mut prepared, true)
}

/// Work that was done ahead is used only if what it was derived from `is_current`. What is left of `prepared`
/// can be freed after the lock is.
fn append(db: &mut Db, prepared: &mut Prepared, is_current: bool) -> Result<Verdicts> {
    let Prepared { arrival, items, spent } = prepared;
    let (caller, incident) = (&arrival.caller, arrival.caller.incident.key);
    let ahead = items.iter().filter_map(|(_, item)| {
        if let Item::Fresh(fresh) = item { Some(&fresh.entry.revision) } else { None }
    });
    let (ids, reports): (Vec<_>, Vec<_>) =
        ahead.map(|revision| (revision.id, revision.report)).unzip();
    let (known_ids, known_reports) = db.logged(incident, &ids, &reports)?;
    let offers = if caller.actor.is_bound_by_offers() { db.offers(incident)? } else { Vec::new() };
    let mut intake =
        Intake { arrival, caller, offers, position: db.next_position()?, changed: BTreeMap::new() };
    let (mut results, (entries, fresh_reports)) = (Vec::new(), spent);
    let mut later = Causes::default();
    for (id, item) in items.drain(..) {
        let (status, reason) = match item {
            Item::Malformed(why) => (Outcome::Rejected, Some(why)),
            Item::Later(offered) => intake.offer(db, offered.0, offered.1)?,
            Item::Fresh(fresh) => {
                let Fresh { mut entry, body, mut reconciled } = *fresh;
                let revision = &entry.revision;
                let is_known =
                    known_ids.contains(&revision.id) || known_reports.contains(&revision.report);
                if is_known
                    || !is_current
                    || intake.objection(revision, &[], caller.actor.may_revise(&[])).is_some()
                {
                    intake.offer(db, body.revision()?, None)?
                } else {
                    entry.position = intake.position;
                    reconciled.report.number = ReportNumber::starting_at(intake.position);
                    intake.position.0 += 1;
                    let fault = reconciled.report.held.clone();
                    entries.push((entry, body));
                    fresh_reports.push(reconciled);
                    outcome(fault)
                }
            }
        };
        if status == Outcome::Rejected {
            later.causes.extend(id.clone().zip(reason.clone()));
        }
        results.push(Receipt { id, status, reason: reason.map(|reason| reason.text) });
    }
    db.append(incident, entries.iter().map(|(entry, body)| (entry, body)))?;
    Ok((Receipts { results, mark: intake.finish(db, fresh_reports)?.to_string() }, later))
}

fn outcome(fault: Option<String>) -> (Outcome, Option<Message>) {
    (if fault.is_some() { Outcome::Held } else { Outcome::Accepted }, fault.map(Message::plain))
}

struct Intake<'a> {
    arrival: &'a Arrival,
    caller: &'a Caller,
    offers: Vec<Offer>,
    position: Position,
    /// The whole history of each report that this batch has added to, the fresh ones apart.
    changed: BTreeMap<ReportId, Vec<Entry>>,
}

impl Intake<'_> {
    fn offer(
        &mut self,
        db: &mut Db,
        revision: Revision,
        forwarded: Option<Forwarded>,
    ) -> Result<(Outcome, Option<Message>)> {
        let incident = self.caller.incident.key;
        let forms = &self.arrival.inputs.forms;
        let known = db.entry(incident, revision.id)?;
        match &known {
            Some(known) if revision.is_part_of(&known.revision) => {
                return Ok((Outcome::Duplicate, known.fault(forms).map(Message::plain)));
            }
            Some(known) if !known.revision.is_part_of(&revision) => {
                let reason = "this id is already stored with other content; an edit needs a new id";
                return Ok((Outcome::Rejected, Some(Message::new("id_taken", reason))));
            }
            // A phone's copy must not bring back what was purged.
            Some(known)
                if db.settings(incident)?.purged_at.is_some_and(|at| at >= known.received_at) =>
            {
                return Ok((Outcome::Duplicate, None));
            }
            _ => {}
        }

        let mut stored = Vec::new();
        let history = match self.changed.get(&revision.report) {
            Some(history) => history,
            None => {
                stored = db.history(incident, revision.report)?;
                &stored
            }
        };
        let may_revise = match &forwarded {
            Some(known) => known.report == revision.report,
            None => {
                self.caller.actor.may_revise(history)
                    || self.was_made_as_teammate(db, &revision, history)?
            }
        };
        if let Some(reason) = self.objection(&revision, history, may_revise) {
            return Ok((Outcome::Rejected, Some(reason)));
        }

        let arrived = Entry { position: self.position, ..self.arrival.entry(revision, forwarded) };
        let history = self.changed.entry(arrived.revision.report).or_insert(stored);
        let fault =
            match history.iter_mut().find(|logged| logged.revision.id == arrived.revision.id) {
                Some(logged) => {
                    // Radio brings no reading of the phone's clock.
                    if self.arrival.clocks.sender.is_some() || logged.clock_correction.is_zero() {
                        logged.clock_correction = arrived.clock_correction;
                    }
                    logged.revision = arrived.revision;
                    db.complete(logged)?;
                    logged.fault(forms)
                }
                None => {
                    db.append(incident, [(&arrived, &Body::of(&arrived.revision)?)])?;
                    self.position.0 += 1;
                    let fault = arrived.fault(forms);
                    history.push(arrived);
                    fault
                }
            };
        Ok(outcome(fault))
    }

    /// Whether the sender saved this before it left the team that owns the report.
    fn was_made_as_teammate(
        &self,
        db: &mut Db,
        revision: &Revision,
        history: &[Entry],
    ) -> Result<bool> {
        let (actor, clocks) = (&self.caller.actor, &self.arrival.clocks);
        let team = origin(history).and_then(|entry| entry.sender.team.as_deref());
        let (Some(team), Some(saved_at), Role::Assessor) = (team, &revision.saved_at, actor.role)
        else {
            return Ok(false);
        };
        // Ages are compared, since the two clocks need not agree.
        let age = clocks.sender.unwrap_or(clocks.now).duration_since(saved_at.instant());
        let left_at = db.left_team_at(actor.id, team)?;
        Ok(left_at.is_some_and(|left_at| age + IN_TRANSIT >= clocks.now.duration_since(left_at)))
    }

    /// Why a revision may not be stored at all. Failing its form is never such a reason.
    fn objection(
        &self,
        revision: &Revision,
        history: &[Entry],
        may_revise: bool,
    ) -> Option<Message> {
        let form = &revision.form;
        Some(if revision.exercise && !self.caller.incident.info.exercise {
            Message::new(
                "exercise",
                "not allowed: this report is from an exercise, and this incident is real",
            )
        } else if !self.caller.actor.may_fill(form, &self.offers) {
            Message::with(
                "not_public",
                "not allowed: no form named {0} is open to the public",
                &[form],
            )
        } else if !may_revise {
            Message::new("not_owner", "not allowed: this report belongs to someone else")
        } else if history.len() >= limits::REPORT_REVISIONS {
            Message::with(
                "many_edits",
                "too many edits: a report keeps {0} revisions at most",
                &[&history.len()],
            )
        } else if history.iter().map(Entry::size).sum::<usize>() >= limits::REPORT_BYTES {
            let most = limits::REPORT_BYTES / 1024;
            Message::with(
                "long_history",
                "too large: a report keeps {0} kB of revisions at most",
                &[&most],
            )
        } else {
            return None;
        })
    }

    fn finish(self, db: &mut Db, fresh: &[Reconciled]) -> Result<Mark> {
        let mut histories: Vec<_> = self.changed.into_values().collect();
        histories.sort_by_key(|history| history.last().map(|entry| entry.position));
        let DeriveInputs { forms, counties, .. } = &*self.arrival.inputs;
        let mut reports = Vec::from_iter(
            histories.iter().filter_map(|history| reconcile(history, forms, counties)),
        );
        let incident = self.caller.incident.key;
        links::attach(db, incident, counties, &mut reports)?;
        derive::save_with_fresh(db, incident, fresh, &reports)
    }
}
