//! What is to be done about each row that becomes a report. Nothing here writes.

use jiff::{SignedDuration, Timestamp, tz::Offset};
use sizeup_shared::{FormVersion, Moment, Revision, form::Form};

use super::{
    Outcome,
    drafts::Draft,
    effects::Effects,
    known::Known,
    sources::{Inquiry, Keying, Subject},
    steps::{Action, Step},
    structures::{self, JOINED, Row, Rules},
    tools,
};
use crate::{
    log::{forecast::Prospect, links},
    model::{
        counties::Counties,
        error::Result,
        forms::Forms,
        ids::{ActorId, Position},
        import::{Imported, set_listing},
        reconcile::{Entry, Owner, Reconciled, Source, reconcile},
    },
    store::Db,
};

const LINKED_AT_ONCE: usize = 500;

pub(super) struct Planner<'a> {
    pub(super) inquiry: &'a Inquiry<'a>,
    pub(super) keying: Option<&'a Keying>,
    pub(super) forms: &'a Forms,
    pub(super) counties: &'a Counties,
    pub(super) version: &'a FormVersion,
    pub(super) form: &'a Form,
}

impl Planner<'_> {
    pub(super) fn steps(
        &self,
        db: &mut Db,
        known: Vec<Known>,
        outcome: &mut Outcome,
    ) -> Result<Vec<Step>> {
        let Inquiry { job, source, drafts, options, .. } = self.inquiry;
        let alone = drafts.iter().map(|draft| self.derive(Vec::new(), self.revision(draft, None)));
        let mut alone = alone.peekable();
        let mut prospects = Vec::new();
        while alone.peek().is_some() {
            prospects.extend(
                self.linked(db, alone.by_ref().take(LINKED_AT_ONCE))?
                    .map(|own| own.map(Prospect::new)),
            );
        }
        let alone = prospects;
        let marks = self.marks(&alone, &known);

        let (mut steps, mut effects) = (Vec::new(), Effects::default());
        for (((draft, known), mark), alone) in drafts.iter().zip(known).zip(marks).zip(alone) {
            let content = Imported::content(draft.content(), mark.as_deref());
            effects.only_alike.extend(known.is_only_alike.then_some(draft.number));
            let mut step = Step { number: draft.number, known, content, action: Action::Keep };
            if let Some((draft, parent)) =
                self.change(db, &mut step, draft, mark.as_deref(), &mut effects)?
            {
                let listing = mark.filter(|mark| mark != JOINED);
                let mut revision = self.revision(&draft, parent.as_ref());
                set_listing(&mut revision, listing.as_deref());
                let prospect = match parent {
                    Some(parent) => {
                        let history = db.history(job.incident.key, parent.report)?;
                        let revised = self.derive(history, revision.clone());
                        self.linked(db, [revised])?.next().flatten().map(Prospect::revising)
                    }
                    None => alone.map(|own| own.listed(listing)),
                };
                effects.add(&draft, prospect, source.noun, outcome);
                step.action = Action::Report(revision.into());
            }
            steps.push(step);
        }
        effects.tell(db, job.incident.key, source.noun, options, outcome)?;
        Ok(steps)
    }

    /// What is to be stored of a row, and the revision that it follows. `None` if it is there already.
    fn change(
        &self,
        db: &mut Db,
        step: &mut Step,
        draft: &Draft,
        mark: Option<&str>,
        effects: &mut Effects,
    ) -> Result<Option<(Draft, Option<Revision>)>> {
        let Some(Imported { content: stored, revision: Some(id), .. }) = &step.known.last else {
            return Ok(Some((draft.clone(), None)));
        };
        if stored.as_ref() == Some(&step.content) {
            return Ok(None);
        }
        let parent = db.entry(self.inquiry.job.incident.key, *id)?.map(|entry| entry.revision);
        let Some((stored, last)) = stored.as_ref().zip(parent.as_ref()) else {
            return Ok(Some((draft.clone(), parent)));
        };
        if last.form != *self.form.id() {
            effects.on_other_form.push(draft.number);
            step.known.names.clear();
            return Ok(None);
        }
        let mut draft = draft.clone();
        draft.complete_from(&last.answers);
        step.content = Imported::content(draft.content(), mark);
        // A list that was once given its date keeps it.
        let observed_at = draft.observed_at.clone().or(Some(last.observed_at.clone()));
        let dated = Imported::content(Draft { observed_at, ..draft.clone() }.content(), mark);
        if [&step.content, &dated].contains(&stored) {
            return Ok(None);
        }
        let before = Subject::of(Some(self.form), &last.answers, last.geometry.as_ref());
        let after = Subject::of(Some(self.form), &draft.answers, draft.geometry.as_ref());
        effects.moved.extend(before.differences(&after).contains(&true).then_some(draft.number));
        Ok(Some((draft, parent)))
    }

    fn marks(&self, alone: &[Option<Prospect>], known: &[Known]) -> Vec<Option<String>> {
        let rows = self.inquiry.drafts.iter().zip(alone).zip(known).map(|((draft, own), known)| {
            let member = own.as_ref().map(|own| &own.member);
            Row {
                draft,
                identity: member.and_then(|own| own.identity.as_deref()),
                at: member.and_then(|own| own.at),
                mark: known.last.as_ref().and_then(Imported::mark),
            }
        });
        let source = self.keying.map(|keying| keying.sources[0].as_str());
        let rules = Rules {
            form: self.form,
            sharing: self.inquiry.options.sharing,
            has_ids: self.keying.is_some() || tools::has_row_ids(self.inquiry.source),
            source: source.filter(|name| !name.is_empty()),
        };
        structures::marks(&Vec::from_iter(rows), &rules)
    }

    /// The same reports, each with the building that storing it will give it.
    fn linked<T: IntoIterator<Item = Option<Reconciled>>>(
        &self,
        db: &mut Db,
        reports: T,
    ) -> Result<impl Iterator<Item = Option<Reconciled>> + use<T>> {
        let reports = Vec::from_iter(reports);
        let are_there = Vec::from_iter(reports.iter().map(Option::is_some));
        let mut reports = Vec::from_iter(reports.into_iter().flatten());
        links::attach(db, self.inquiry.job.incident.key, self.counties, &mut reports)?;
        let mut reports = reports.into_iter();
        Ok(are_there.into_iter().map(move |is_there| if is_there { reports.next() } else { None }))
    }

    /// The report that a history will make once the log has this revision too.
    fn derive(&self, mut history: Vec<Entry>, revision: Revision) -> Option<Reconciled> {
        history.push(Entry {
            position: Position::END,
            sender: Owner { author: ActorId::default(), source: Source::Import, team: None },
            form_version: revision.form_version.clone(),
            received_at: Timestamp::now(),
            clock_correction: SignedDuration::ZERO,
            relayed: false,
            revision,
            review: None,
            reviewed_at: None,
        });
        reconcile(&history, self.forms, self.counties)
    }

    /// It follows the row's last import, so a correction by the EOC since then is merged and not lost.
    fn revision(&self, draft: &Draft, parent: Option<&Revision>) -> Revision {
        let now = Timestamp::now();
        // Noon of today may be still to come. Only a row with no date is observed as it is saved.
        let soon = now - SignedDuration::from_secs(1)..now + SignedDuration::from_hours(12);
        let observed_at = match &draft.observed_at {
            Some(at) if soon.contains(&at.instant()) => {
                Moment::new(now - SignedDuration::from_secs(2), Offset::UTC)
            }
            Some(at) => at.clone(),
            None => Moment::new(now, Offset::UTC),
        };
        Revision {
            id: uuid::Uuid::now_v7().into(),
            report: parent.map_or_else(|| uuid::Uuid::now_v7().into(), |parent| parent.report),
            parents: Vec::from_iter(parent.map(|parent| parent.id)),
            form: self.form.id().clone(),
            form_version: Some(self.version.clone()),
            observed_at,
            saved_at: Some(Moment::new(now, Offset::UTC)),
            geometry: draft.geometry.clone(),
            fix: draft.fix.clone(),
            answers: draft.answers.clone(),
            withdrawn: draft.is_rejected && parent.is_some(),
            occasion: None,
            omitted: draft.omitted(),
            exercise: false,
            unknown: Default::default(),
        }
    }
}
