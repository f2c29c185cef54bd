//! What goes to a hub next, and what is left behind.

use std::collections::BTreeMap;

use serde_json::value::to_raw_value;
use sizeup_shared::PhotoId;

use super::wire::{Forward, History, Line};
use crate::{
    model::{
        board::Topic,
        collection::FORM_PREFIX,
        error::{Error, Result},
        forms::{Forms, privacy::private_names},
        hub::{Hub, Terms},
        ids::{ChangeNumber, PostingId},
        reconcile::{Report, Review, Source},
    },
    store::Db,
};

const PAGE: i64 = 200;
/// A page of reports ends early at about this size, and a photo goes in pieces of it.
pub(super) const REQUEST_BYTES: usize = 256 * 1024;

pub(super) struct Page {
    pub(super) forward: Forward,
    pub(super) photos: Vec<PhotoId>,
    /// The last change and posting that it covers.
    pub(super) change: ChangeNumber,
    pub(super) posting: PostingId,
}

impl Page {
    pub(super) fn read(db: &mut Db, hub: &Hub) -> Result<Self> {
        let (Hub { incident, terms, progress, .. }, mut bytes) = (hub, 0);
        let exercise = db.incident_of(*incident)?.info.exercise;
        let forward = Forward {
            exercise,
            forms: BTreeMap::new(),
            reports: Vec::new(),
            statuses: Vec::new(),
            behind: (0, 0),
        };
        let mut page = Self {
            forward,
            photos: Vec::new(),
            change: progress.change,
            posting: progress.posting,
        };
        let forms = db.forms(*incident)?;
        for (report, change) in db.changed_reports(*incident, None, progress.change, PAGE)? {
            if bytes > REQUEST_BYTES {
                break;
            }
            page.change = change;
            if terms.covers(&forms, &report) {
                bytes += page.add(db, hub, &forms, &report)?;
            }
        }
        for (number, posting) in db.postings_after(*incident, progress.posting, PAGE)? {
            page.posting = number;
            let mut sources = Topic::named(&posting.topic).into_iter().flat_map(Topic::sources);
            if terms.statuses && sources.all(|eei| terms.has(&eei.id)) {
                page.forward.statuses.push(posting.for_partners());
            }
        }
        Ok(page)
    }

    /// Gives the bytes that it adds.
    fn add(&mut self, db: &mut Db, hub: &Hub, forms: &Forms, report: &Report) -> Result<usize> {
        let (history, terms) = (db.history(hub.incident, report.id)?, &hub.terms);
        // Keep forwarding a report that was once verified, so that the hub sees its dismissal.
        let was_verified = report.review == Review::Verified
            || history.first().is_some_and(|first| first.sender.source != Source::Public)
            || db
                .reviews_of(hub.incident, report.id)?
                .iter()
                .any(|(_, review, _)| *review == Review::Verified);
        // One that is held goes only while an earlier state of it still counts.
        if !was_verified || (report.held.is_some() && db.features_of(report.number)?.is_empty()) {
            return Ok(0);
        }
        let mut entries = Vec::new();
        for entry in &history {
            let form = entry.form(forms).ok();
            let version = forms
                .versions(&entry.revision.form)
                .find(|(_, own)| Some(*own) == form)
                .map(|(version, _)| version);
            // The hub hides only what that version itself does.
            let revision = if terms.private && !version.is_some_and(|own| forms.hides_more_now(own))
            {
                entry.revision.clone()
            } else {
                entry.revision.abridged(form, terms.photos)
            };
            if let Some(form) = form.filter(|_| report.review == Review::Verified && terms.photos) {
                self.photos
                    .extend(form.files(&revision.answers).into_iter().map(|file| file.name.id));
            }
            entries.push(Line {
                id: revision.id,
                revision: to_raw_value(&revision).map_err(Error::internal)?,
                author: db.actor(entry.sender.author)?.name,
                source: entry.sender.source,
                team: entry.sender.team.clone(),
                form_version: version.cloned(),
                clock_correction_seconds: entry.clock_correction.as_secs(),
                relayed: entry.relayed,
                review: entry.review.zip(entry.reviewed_at),
            });
        }
        let bytes = entries.iter().map(|line| line.revision.get().len()).sum();
        let sites = db.pairings_of(report.number)?;
        let newest = forms.newest(&report.form).map(|(_, form)| form);
        let known = history.iter().filter_map(|entry| entry.form(forms).ok()).chain(newest);
        let private = known.flat_map(|form| private_names(form.definition())).collect();
        self.forward.reports.push(History { report: report.id, entries, sites, private });
        Ok(bytes)
    }
}

impl Terms {
    fn has(&self, collection: &str) -> bool {
        self.collections.is_empty() || self.collections.iter().any(|chosen| chosen == collection)
    }

    /// By its form, so that the hub also hears when a report leaves a collection.
    fn covers(&self, forms: &Forms, report: &Report) -> bool {
        let mut fed = forms.versions(&report.form).flat_map(|(_, form)| &form.definition().feeds);
        self.has(&format!("{FORM_PREFIX}{}", report.form))
            || fed.any(|feed| self.has(&feed.collection))
    }
}
