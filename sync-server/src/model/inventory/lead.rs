//! What a report's own revisions say about its building.

use serde_json::Value;
use sizeup_shared::{
    Answers, Revision, RevisionId,
    form::{Filling, Form},
};

use super::Building;
use crate::model::reconcile::Entry;

/// What a report's revisions say that bears on its building. Linking uses it up.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Lead {
    pub(crate) named: Option<String>,
    /// Whether the revision that names it has `windshield`, and whether `absent`.
    pub(crate) is_windshield: bool,
    pub(crate) is_absent: bool,
    /// Whether its own place may be anywhere, as an evacuee's is.
    pub(crate) is_away: bool,
}

impl Lead {
    /// An app that knows no buildings leaves the member out of its edits, and so takes nothing away.
    fn naming<'a>(history: &'a [Entry], heads: &[RevisionId]) -> Option<&'a Revision> {
        history.iter().find(|entry| entry.revision.unknown.contains_key("building"))?;
        let (mut ids, mut next) = (heads.to_vec(), 0);
        while let Some(&id) = ids.get(next) {
            next += 1;
            let Some(Entry { revision, .. }) = history.iter().find(|own| own.revision.id == id)
            else {
                continue;
            };
            if revision.unknown.contains_key("building") {
                return Some(revision);
            }
            let parents =
                Vec::from_iter(revision.parents.iter().filter(|own| !ids.contains(own)).copied());
            ids.extend(parents);
        }
        None
    }

    /// With `is_away` still to be set.
    pub(crate) fn of(history: &[Entry], heads: &[RevisionId]) -> Self {
        let Some(Revision { unknown, .. }) = Self::naming(history, heads) else {
            return Self::default();
        };
        let id = match unknown.get("building") {
            Some(Value::String(id)) => id.trim().to_owned(),
            Some(Value::Number(id)) => id.to_string(),
            _ => String::new(),
        };
        if id.is_empty() || id.len() > 4 * Building::LONGEST_ID || id.contains(char::is_control) {
            return Self::default();
        }
        let has = |name| unknown.get(name) == Some(&Value::Bool(true));
        Self {
            named: Some(id),
            is_windshield: has("windshield"),
            is_absent: has("absent"),
            is_away: false,
        }
    }

    /// Whether the form asks if the person is at the site, and they have said so.
    pub(crate) fn stands_there(form: &Form, filling: &Filling, answers: &Answers) -> bool {
        let mut questions = form.definition().questions.iter();
        let away = questions.find(|own| own.appearance.split(' ').any(|word| word == "off-site"));
        let Some(condition) = away.and_then(|own| own.relevant.as_ref()) else { return false };
        let mut asked = condition.split("${").skip(1).filter_map(|rest| rest.split_once('}'));
        !filling.is_off_site() && asked.all(|(name, _)| answers.contains_key(name))
    }
}
