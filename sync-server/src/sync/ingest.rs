//! The one way into the log.

use std::collections::BTreeMap;

use jiff::Timestamp;
use sizeup_shared::{
    ReportId, Revision, RevisionId,
    wire::{Outcome, Receipt, Receipts},
};

use super::{Forwarded, Parsed, clock::Clocks, parse::Offered};
use crate::{
    access::Caller,
    counties,
    error::{Error, Result},
    forms::Forms,
    limits,
    reconcile::{Entry, reconcile, to_millisecond},
    server::Server,
    sites,
    store::{Db, Mark, Offer},
};

/// Stores a batch and all that follows from it in one transaction. The receipts exist only once
/// that is on disk.
pub(crate) fn ingest(server: &Server, caller: &Caller, batch: Parsed) -> Result<Receipts> {
    server.store.write(|db| ingest_in(server, db, caller, batch))
}

/// For revisions that the server itself has made, as part of some larger work.
pub(crate) fn ingest_own(
    server: &Server,
    db: &mut Db,
    caller: &Caller,
    revisions: &[Revision],
) -> Result<Vec<Receipt>> {
    let batch = serde_json::to_vec(&serde_json::json!({"revisions": revisions}))
        .map_err(Error::internal)?;
    Ok(ingest_in(server, db, caller, Parsed::new(&batch)?)?.results)
}

pub(crate) fn ingest_in(
    server: &Server,
    db: &mut Db,
    caller: &Caller,
    batch: Parsed,
) -> Result<Receipts> {
    caller.may_add()?;
    let Parsed { offered, sent_at, relayed, .. } = batch;
    let mut intake = Intake {
        caller,
        forms: server.forms.of(db, caller.incident.key)?,
        offers: db.offers(caller.incident.key)?,
        clocks: Clocks {
            opened: caller.incident.created_at,
            now: to_millisecond(Timestamp::now()),
            sender: sent_at,
        },
        relayed,
        position: db.next_position()?,
        changed: BTreeMap::new(),
    };
    let mut results = Vec::new();
    for Offered { id, revision, forwarded } in offered {
        let (status, reason) = match revision {
            Ok(revision) => intake.offer(db, revision, forwarded)?,
            Err(malformed) => (Outcome::Rejected, Some(malformed)),
        };
        results.push(Receipt { id, status, reason });
    }
    Ok(Receipts { results, mark: intake.finish(db)?.to_string() })
}

struct Intake<'a> {
    caller: &'a Caller,
    forms: Forms,
    offers: Vec<Offer>,
    clocks: Clocks,
    /// Sorted.
    relayed: Vec<RevisionId>,
    position: i64,
    /// The whole history of each report that this batch has added to.
    changed: BTreeMap<ReportId, Vec<Entry>>,
}

impl Intake<'_> {
    fn offer(
        &mut self,
        db: &mut Db,
        revision: Revision,
        forwarded: Option<Forwarded>,
    ) -> Result<(Outcome, Option<String>)> {
        let incident = self.caller.incident.key;
        let known = db.entry(incident, revision.id)?;
        match &known {
            Some(known) if revision.is_part_of(&known.revision) => {
                return Ok((Outcome::Duplicate, known.fault(&self.forms)));
            }
            Some(known) if !known.revision.is_part_of(&revision) => {
                let reason = "this id is already stored with other content; an edit needs a new id";
                return Ok((Outcome::Rejected, Some(reason.to_owned())));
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
        if let Some(reason) = self.objection(&revision, history, forwarded.as_ref()) {
            return Ok((Outcome::Rejected, Some(reason)));
        }

        let arrived = self.entry(revision, forwarded);
        let history = self.changed.entry(arrived.revision.report).or_insert(stored);
        let fault =
            match history.iter_mut().find(|logged| logged.revision.id == arrived.revision.id) {
                Some(logged) => {
                    // Radio brings no reading of the phone's clock.
                    if self.clocks.sender.is_some() || logged.clock_correction.is_zero() {
                        logged.clock_correction = arrived.clock_correction;
                    }
                    logged.revision = arrived.revision;
                    db.complete(logged)?;
                    logged.fault(&self.forms)
                }
                None => {
                    db.append(incident, &arrived)?;
                    self.position += 1;
                    let fault = arrived.fault(&self.forms);
                    history.push(arrived);
                    fault
                }
            };
        Ok((if fault.is_some() { Outcome::Held } else { Outcome::Accepted }, fault))
    }

    fn entry(&self, revision: Revision, forwarded: Option<Forwarded>) -> Entry {
        let Forwarded { sender, form_version, clock_correction, relayed, .. } = forwarded
            .unwrap_or_else(|| {
                let relayed = self.relayed.binary_search(&revision.id).is_ok();
                Forwarded {
                    report: revision.report,
                    sender: self.caller.actor.as_owner(),
                    form_version: None,
                    clock_correction: self.clocks.correction(&revision, relayed),
                    relayed,
                }
            });
        let newest = || self.forms.newest(&revision.form).map(|(version, _)| version.clone());
        Entry {
            position: self.position,
            form_version: revision.form_version.clone().or(form_version).or_else(newest),
            received_at: self.clocks.now,
            sender,
            clock_correction,
            relayed,
            revision,
            review: None,
            reviewed_at: None,
        }
    }

    /// Why a revision may not be stored at all. Failing its form is never such a reason.
    fn objection(
        &self,
        revision: &Revision,
        history: &[Entry],
        forwarded: Option<&Forwarded>,
    ) -> Option<String> {
        let actor = &self.caller.actor;
        let form = &revision.form;
        if revision.exercise && !self.caller.incident.info.exercise {
            Some(
                "not allowed: this report is from an exercise, and this incident is real"
                    .to_owned(),
            )
        } else if !actor.may_fill(form, &self.offers) {
            Some(format!("not allowed: no form named {form} is open to the public"))
        } else if !forwarded
            .map_or_else(|| actor.may_revise(history), |known| known.report == revision.report)
        {
            Some("not allowed: this report belongs to someone else".to_owned())
        } else if history.len() >= limits::REPORT_REVISIONS {
            Some(format!("too many edits: a report keeps {} revisions at most", history.len()))
        } else if history.iter().map(Entry::size).sum::<usize>() >= limits::REPORT_BYTES {
            Some(format!(
                "too large: a report keeps {} kB of revisions at most",
                limits::REPORT_BYTES / 1024
            ))
        } else {
            None
        }
    }

    fn finish(self, db: &mut Db) -> Result<Mark> {
        let mut histories: Vec<_> = self.changed.into_values().collect();
        histories.sort_by_key(|history| history.last().map(|entry| entry.position));
        let counties = counties::of(db, self.caller.incident.key)?;
        let reports: Vec<_> = histories
            .iter()
            .filter_map(|history| reconcile(history, &self.forms, &counties))
            .collect();
        sites::save(db, self.caller.incident.key, &reports)
    }
}
