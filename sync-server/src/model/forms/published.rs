//! The form versions that an incident has published, compiled.

use std::collections::HashSet;

use sizeup_shared::{FormId, FormVersion, Role, form::Form};

/// Every version that one incident has published, oldest first.
pub(crate) struct Forms {
    all: Vec<(FormVersion, Form)>,
    stricter: HashSet<FormVersion>,
}

impl Forms {
    /// `stricter` has the versions in which a later one has made more questions private.
    pub(crate) fn new(all: Vec<(FormVersion, Form)>, stricter: HashSet<FormVersion>) -> Self {
        Self { all, stricter }
    }

    /// Whether a later version has made one of its questions private.
    pub(crate) fn hides_more_now(&self, version: &FormVersion) -> bool {
        self.stricter.contains(version)
    }

    pub(crate) fn hides_anything_more(&self) -> bool {
        !self.stricter.is_empty()
    }

    pub(crate) fn versions(
        &self,
        id: &FormId,
    ) -> impl DoubleEndedIterator<Item = (&FormVersion, &Form)> {
        self.all
            .iter()
            .filter(move |(_, form)| form.id() == id)
            .map(|(version, form)| (version, form))
    }

    pub(crate) fn newest(&self, id: &FormId) -> Option<(&FormVersion, &Form)> {
        self.versions(id).next_back()
    }

    /// The newest version of each form, in the order in which the forms first appeared.
    pub(crate) fn current(&self) -> Vec<(&FormVersion, &Form)> {
        let mut ids: Vec<&FormId> = Vec::new();
        for (_, form) in &self.all {
            if !ids.contains(&form.id()) {
                ids.push(form.id());
            }
        }
        ids.into_iter().filter_map(|id| self.newest(id)).collect()
    }
}

/// A form that a role has at some time been offered.
pub(crate) struct Offer {
    pub(crate) form: FormId,
    pub(crate) role: Role,
    pub(crate) stands: bool,
}
