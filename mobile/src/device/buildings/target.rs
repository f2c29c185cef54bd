//! The building that a report names, as members of its revisions.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sizeup_shared::{Revision, RevisionId, wire::pack::VisitKind};

/// The id of a building that is not on the list starts so.
const NEW: &str = "new-";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::device) struct Target {
    pub(in crate::device) building: String,
    pub(in crate::device) kind: VisitKind,
}

impl Target {
    pub(in crate::device) fn full(building: String) -> Self {
        Self { building, kind: VisitKind::Full }
    }

    pub(in crate::device) fn unlisted(id: uuid::Uuid) -> Self {
        Self::full(format!("{NEW}{id}"))
    }

    pub(in crate::device) fn is_unlisted(&self) -> bool {
        self.building.starts_with(NEW)
    }

    /// What the newest revision that speaks of a building says. An app that knows no buildings
    /// leaves the members out of its edits, and so takes nothing away.
    pub(in crate::device) fn of(revisions: &[Revision], heads: &[RevisionId]) -> Option<Self> {
        let leading = heads.iter().filter_map(|id| revisions.iter().find(|own| own.id == *id));
        let mut all = leading.chain(revisions.iter().rev());
        let members = &all.find(|own| own.unknown.contains_key("building"))?.unknown;
        let is = |kind: &VisitKind| members.get(kind.as_str()) == Some(&Value::Bool(true));
        let kind = [VisitKind::Absent, VisitKind::Windshield].into_iter().find(is);
        let building = members.get("building")?.as_str()?.to_owned();
        Some(Self { building, kind: kind.unwrap_or(VisitKind::Full) })
    }

    pub(in crate::device) fn write(self, revision: &mut Revision) {
        // The server can add a building only at a place.
        if self.is_unlisted() && revision.geometry.is_none() {
            return;
        }
        revision.unknown.insert("building".to_owned(), self.building.into());
        // A correction that gives it damage says that something is there after all.
        let is_damaged = revision.answers.get("damage").is_some_and(|level| level != "none");
        match self.kind {
            VisitKind::Full => {}
            VisitKind::Absent if is_damaged => {}
            kind => drop(revision.unknown.insert(kind.to_string(), true.into())),
        }
    }
}
