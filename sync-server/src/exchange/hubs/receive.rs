//! The hub's end. It all goes through the one ingest path, under a stand-in for each author.

use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};
use sizeup_shared::{FormVersion, form::Form, wire::Outcome};

use super::wire::{Forward, History, Taken};
use crate::{
    log::{self, Forwarded, Parsed, derive::rederive},
    model::{
        access::{Action, Caller, Contact},
        board::Posting,
        error::{Error, Result},
        forms::privacy::with_private,
        limits,
        reconcile::{Owner, origin},
    },
    operations::{board, server::Server, sites},
    store::Db,
};

/// More than any clock is wrong by.
const MOST_CORRECTION_SECONDS: i64 = 100_000_000_000;

pub(crate) fn receive(server: &Server, caller: &Caller, body: &[u8]) -> Result<Taken> {
    caller.actor.may(Action::Forward)?;
    caller.may_add()?;
    let forward: Forward = serde_json::from_slice(&log::inflate(body, limits::FORWARD_BYTES)?)
        .map_err(|why| Error::Invalid(format!("The body is not what a server forwards: {why}.")))?;
    if forward.exercise != caller.incident.info.exercise {
        let kind = |exercise| if exercise { "an exercise" } else { "a real incident" };
        return Err(Error::Invalid(format!(
            "This link is for {}, and takes nothing from {}.",
            kind(!forward.exercise),
            kind(forward.exercise)
        )));
    }
    server.store.write(|db| {
        let (reports, photos) = forward.behind;
        db.set_contact(
            caller.actor.id,
            Contact { at: Timestamp::now(), reports: reports.max(0), photos: photos.max(0) },
        )?;
        let mut intake = Intake { caller, db, taken: Taken::default() };
        intake.take_forms(&forward)?;
        if intake.taken.needs_forms.is_empty() {
            intake.take_reports(&forward.reports)?;
            forward.statuses.iter().try_for_each(|posting| intake.take_status(posting))?;
        }
        Ok(Taken { mark: intake.db.last_mark()?.to_string(), hides: true, ..intake.taken })
    })
}

struct Intake<'a> {
    caller: &'a Caller,
    db: &'a mut Db,
    taken: Taken,
}

impl Intake<'_> {
    /// Also keeps a team there from passing for one of the same name here.
    fn via(&self, name: &str) -> String {
        format!("{:.200} via {}", name.replace(char::is_control, " "), self.caller.actor.name)
    }

    fn take_forms(&mut self, forward: &Forward) -> Result<()> {
        let incident = self.caller.incident.key;
        let known = BTreeSet::from_iter(
            self.db.published_versions(incident)?.into_iter().map(|(_, version)| version),
        );
        let lines = forward.reports.iter().flat_map(|history| &history.entries);
        let named = lines.filter_map(|line| line.form_version.as_ref()).chain(forward.forms.keys());
        let named = BTreeSet::from_iter(named.cloned());
        for version in named.difference(&known) {
            match forward.forms.get(version).map(|definition| read_form(version, definition)) {
                None => self.taken.needs_forms.push(version.clone()),
                Some(_) if forward.forms[version].is_empty() => {}
                Some(Ok(form)) => {
                    self.db.add_form(
                        incident,
                        form.id(),
                        version,
                        &forward.forms[version],
                        true,
                    )?;
                    self.db.audit(
                        Some(incident),
                        &self.caller.actor.name,
                        "form.forward",
                        &format!("{} {version}", form.id()),
                    )?;
                }
                // Its reports are still stored, and held.
                Some(Err(why)) => {
                    self.taken.refusals.push(format!("Form version {version}: {why}"))
                }
            }
        }
        Ok(())
    }

    fn take_reports(&mut self, reports: &[History]) -> Result<()> {
        let incident = self.caller.incident.key;
        let (mut admitted, mut revisions) = (Vec::new(), Vec::new());
        for history in reports {
            // Feeds do not show a revision's id, so naming the first one shows that the sender was given the report.
            let first =
                origin(&self.db.history(incident, history.report)?).map(|entry| entry.revision.id);
            if first.is_some_and(|first| history.entries.iter().all(|line| line.id != first)) {
                self.taken
                    .refusals
                    .push(format!("Report {} belongs to someone else at the hub.", history.report));
                continue;
            }
            admitted.push(history);
            for line in &history.entries {
                let (name, team) =
                    (self.via(&line.author), line.team.as_deref().map(|team| self.via(team)));
                let forwarded = Forwarded {
                    report: history.report,
                    sender: Owner {
                        author: self.db.stand_in(self.caller.actor.id, name)?,
                        source: line.source,
                        team,
                    },
                    form_version: line.form_version.clone(),
                    clock_correction: SignedDuration::from_secs(
                        line.clock_correction_seconds
                            .clamp(-MOST_CORRECTION_SECONDS, MOST_CORRECTION_SECONDS),
                    ),
                    relayed: line.relayed,
                };
                revisions.push((&*line.revision, Some(forwarded)));
            }
        }
        let receipts = log::ingest_in(self.db, self.caller, Parsed::of(revisions))?.0.results;
        let rejected = receipts.into_iter().filter(|receipt| receipt.status == Outcome::Rejected);
        self.taken.refusals.extend(rejected.map(|receipt| {
            format!(
                "Revision {}: {}",
                receipt.id.unwrap_or_default(),
                receipt.reason.unwrap_or_default()
            )
        }));
        self.take_privacy(&admitted)?;
        self.take_decisions(&admitted)?;
        admitted
            .iter()
            .try_for_each(|history| sites::adopt(self.db, incident, history.report, &history.sites))
    }

    /// Ties each revision to a copy of its form in which the sender's private questions are private.
    /// So a sender hides answers in its own reports, and in nobody else's.
    fn take_privacy(&mut self, reports: &[&History]) -> Result<()> {
        let incident = self.caller.incident.key;
        let forms = self.db.forms(incident)?;
        let mut hidden = BTreeSet::new();
        for History { report, private, .. } in
            reports.iter().filter(|history| !history.private.is_empty())
        {
            let history = self.db.history(incident, *report)?;
            let Some(first) = origin(&history) else { continue };
            if !self.db.stands_in_for(first.sender.author, self.caller.actor.id)? {
                continue;
            }
            for entry in &history {
                let Ok(own) = entry.form(&forms) else { continue };
                let original = forms.versions(own.id()).find(|(_, form)| std::ptr::eq(*form, own));
                let Some(((original, _), stricter)) =
                    original.zip(with_private(own.definition(), private))
                else {
                    continue;
                };
                let form = Form::new(stricter).map_err(Error::internal)?;
                let (version, definition) = form.to_stored().map_err(Error::internal)?;
                self.db.add_stricter_form(incident, original, &version, &definition)?;
                self.db.set_stricter_version(entry, &version)?;
                hidden.insert(*report);
            }
        }
        rederive(self.db, incident, hidden)
    }

    fn take_decisions(&mut self, reports: &[&History]) -> Result<()> {
        let (incident, mut decided) = (self.caller.incident.key, BTreeSet::new());
        for history in reports {
            for (id, (review, at)) in
                history.entries.iter().filter_map(|line| Some((line.id, line.review?)))
            {
                let entry = self
                    .db
                    .entry(incident, id)?
                    .filter(|entry| entry.revision.report == history.report);
                if let Some(entry) = entry.filter(|entry| entry.reviewed_at < Some(at)) {
                    self.db.add_review(&entry, review, at)?;
                    decided.insert(history.report);
                }
            }
        }
        rederive(self.db, incident, decided)
    }

    fn take_status(&mut self, posting: &Posting) -> Result<()> {
        let incident = self.caller.incident.key;
        if self
            .db
            .postings_of_cell(incident, &posting.county, &posting.topic)?
            .iter()
            .any(|held| held.at >= posting.at)
        {
            return Ok(());
        }
        let posting = Posting { who: self.via(&posting.who), ..posting.clone() };
        match board::post(self.db, incident, &posting) {
            Err(Error::NotFound(why) | Error::Invalid(why)) => self.taken.refusals.push(why),
            posted => posted?,
        }
        Ok(())
    }
}

fn read_form(version: &FormVersion, definition: &str) -> Result<Form, String> {
    if FormVersion::of(definition) != *version {
        return Err("its definition does not match its hash".to_owned());
    }
    Form::new(serde_json::from_str(definition).map_err(|why| why.to_string())?)
        .map_err(|why| why.to_string())
}
