//! What people were told was saved, kept apart from the code under test.

use std::collections::{BTreeMap, BTreeSet};

use sizeup_shared::{ReportId, Revision, RevisionId, form::files_in};

use super::world::World;

#[derive(Default)]
pub(super) struct Ledger {
    pub(super) saved: BTreeMap<RevisionId, Revision>,
    /// The ids of the revisions and photos that must end up on the server.
    pub(super) owed: BTreeSet<String>,
    /// The phone that started each report.
    pub(super) reporters: BTreeMap<ReportId, usize>,
    /// The revision in which each text was first saved. No text is typed twice.
    pub(super) typed: BTreeMap<String, (RevisionId, String)>,
    photos: BTreeSet<String>,
}

impl Ledger {
    pub(super) fn record(&mut self, revision: Revision) {
        self.owed.insert(revision.id.to_string());
        for photo in files_in(revision.answers.get("photos")) {
            if self.photos.insert(photo.to_string()) {
                self.owed.insert(photo.to_string());
            }
        }
        for (question, answer) in &revision.answers {
            if let Some(text) = answer.as_str().filter(|text| text.starts_with("text ")) {
                self.typed.entry(text.to_owned()).or_insert((revision.id, question.clone()));
            }
        }
        self.saved.insert(revision.id, revision);
    }
}

impl World {
    /// Does something that destroys data on purpose. What thereby loses its last copy anywhere is
    /// no longer owed; nothing may have lost it before.
    pub(super) fn destroy(&mut self, deed: impl FnOnce(&mut Self)) {
        let before = self.copies();
        assert_eq!(
            self.ledger.owed.difference(&before).next(),
            None,
            "something saved has no copy left"
        );
        deed(self);
        let after = self.copies();
        self.ledger.owed.retain(|id| after.contains(id));
    }

    fn copies(&self) -> BTreeSet<String> {
        let revisions = self.host.log().into_iter().map(|revision| revision.id.to_string());
        let photos = self.host.photos().into_iter().map(|photo| photo.to_string());
        revisions
            .chain(photos)
            .chain(self.phones.iter().flat_map(|phone| phone.holdings()))
            .collect()
    }
}
