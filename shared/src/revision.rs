//! The unit of everything that is saved, sent and stored.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::{
    AssignmentId, FormId, FormVersion, Moment, ReportId, RevisionId,
    place::{Fix, Geometry},
};

/// Answers by question name.
pub type Answers = BTreeMap<String, Value>;

/// An immutable, full snapshot of one report.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Revision {
    pub id: RevisionId,
    pub report: ReportId,
    #[serde(default, deserialize_with = "null_as_empty")]
    pub parents: Vec<RevisionId>,
    pub form: FormId,
    /// Absent means the newest version when the server first sees the revision.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub form_version: Option<FormVersion>,
    pub observed_at: Moment,
    /// When this snapshot was made. It only picks between conflicting edits.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub saved_at: Option<Moment>,
    #[serde(default)]
    pub geometry: Option<Geometry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fix: Option<Fix>,
    #[serde(default, deserialize_with = "null_as_empty")]
    pub answers: Answers,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub withdrawn: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub occasion: Option<Occasion>,
    /// The answers that this copy lacks, wholly or in part, as when it came by radio. A copy that
    /// has them may take its place.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub omitted: Vec<String>,
    /// No real incident takes it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub exercise: bool,
    /// Members that this version does not know, kept for one that does. Those that were added after
    /// this type was released are here too, and have methods: `by` and `unsettled`.
    #[serde(flatten)]
    pub unknown: BTreeMap<String, Value>,
}

/// Why a report was started. It stands in the report's first revision.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Occasion {
    /// The assignment that it closes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assignment: Option<AssignmentId>,
    /// An earlier report about the same site, which it replaces in totals.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub revisits: Option<ReportId>,
}

/// The member that names the person who saved a revision.
pub(crate) const BY: &str = "by";
const LONGEST_NAME: usize = 80;

impl Revision {
    /// Who held the phone when this was saved, by their own word.
    pub fn by(&self) -> Option<String> {
        person(self.unknown.get(BY)?.as_str()?)
    }

    pub fn set_by(&mut self, name: Option<&str>) {
        match name.and_then(person) {
            Some(name) => self.unknown.insert(BY.to_owned(), name.into()),
            None => self.unknown.remove(BY),
        };
    }

    /// What its author did, for a history.
    pub fn deed(&self) -> &'static str {
        match (self.withdrawn, self.parents.is_empty()) {
            (true, _) => "Withdrawn",
            (false, true) => "Reported",
            (false, false) => "Corrected",
        }
    }
}

/// A person's name as one short line. `None` if it is blank.
pub(crate) fn person(typed: &str) -> Option<String> {
    let words = typed.split(|c: char| c.is_whitespace() || c.is_control());
    let name = Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ");
    (!name.is_empty()).then(|| name.chars().take(LONGEST_NAME).collect())
}

/// What a person enters in a report: a draft, or the result of a merge.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Content {
    pub observed_at: Moment,
    pub geometry: Option<Geometry>,
    pub fix: Option<Fix>,
    pub answers: Answers,
    /// As in [`Revision::omitted`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub omitted: Vec<String>,
}

fn null_as_empty<'de, D, T>(deserializer: D) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de> + Default,
{
    Option::deserialize(deserializer).map(Option::unwrap_or_default)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_from_a_newer_app_survive_a_round_trip() {
        let sent = serde_json::json!({
            "id": "00000000-0000-0000-0000-000000000001",
            "report": "00000000-0000-0000-0000-000000000002",
            "parents": [], "form": "quick", "observed_at": "2026-03-08T14:05:00-06:00",
            "geometry": {"type": "Point", "coordinates": [-118.659630112125, 34.039128131812]},
            "answers": {"damage": "major"}, "battery": {"percent": 12},
        });
        let revision: Revision = serde_json::from_str(&sent.to_string()).unwrap();
        assert_eq!(serde_json::to_value(revision).unwrap(), sent);
    }
}
